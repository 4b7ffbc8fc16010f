"""Writes reference.json: random inputs, and what SciPy and scikit-learn make of them."""

import json
import random
from pathlib import Path

import scipy
import sklearn
from scipy.cluster.hierarchy import linkage
from scipy.spatial.distance import pdist
from sklearn.feature_extraction.text import TfidfVectorizer
from sklearn.linear_model import RidgeClassifier

RANDOM = random.Random(1)
WORDS = {
    "ill": "fever Cough sick ÜBELKEIT bed flu грипп",
    "well": "fine Running sun holiday Grüße fit",
    "news": "report cases 2024 minister covid_19 flu",
}


def tree(count, length, changes):
    sequences = [RANDOM.choices("ACGT", k=length)]
    while len(sequences) < count:
        child = list(RANDOM.choice(sequences))
        for _ in range(RANDOM.randint(0, changes)):
            child[RANDOM.randrange(length)] = RANDOM.choice("ACGT-")
        sequences.append(child)
    distances = (pdist([[ord(b) for b in s] for s in sequences], "hamming") * length).round()
    return {
        "sequences": ["".join(s) for s in sequences],
        "joins": linkage(distances, "average").tolist(),
    }


def message(label):
    own, other = WORDS[label].split(), WORDS[RANDOM.choice(list(WORDS))].split()
    words = RANDOM.choices(
        own + own + other + ["I", "a", "the", "isn't", "today"], k=RANDOM.randint(1, 9)
    )
    return "".join(word + RANDOM.choice([" ", " ", ", ", "! ", " 😷 ", "—"]) for word in words)


def classifier(classes, penalty):
    labels = RANDOM.choices(classes, k=45)
    training = [message(label) for label in labels]
    new = [message(RANDOM.choice(classes)) + " unseen" for _ in range(10)]
    features = TfidfVectorizer(token_pattern=r"\w+").fit(training)
    model = RidgeClassifier(alpha=penalty, solver="cholesky")
    model.fit(features.transform(training).toarray(), labels)
    unseen = features.transform(new).toarray()
    return {
        "penalty": penalty,
        "training": list(zip(training, labels, strict=True)),
        "new": new,
        "labels": model.predict(unseen).tolist(),
        # Of two classes, only the second has a score.
        "scores": model.decision_function(unseen).reshape(len(new), -1).round(12).tolist(),
    }


reference = {
    "versions": {"scipy": scipy.__version__, "scikit-learn": sklearn.__version__},
    "trees": [tree(30, 150, 40), tree(40, 20, 2)],
    "classifiers": [classifier(["ill", "well"], 1), classifier(list(WORDS), 0.1)],
}
text = json.dumps(reference, ensure_ascii=False).replace("], ", "],\n")
Path(__file__).with_name("reference.json").write_text(text + "\n", encoding="utf-8")
