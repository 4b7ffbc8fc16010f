import datetime

from method import REFERENCE, MethodTest


class TextTest(MethodTest):
    def test_word_counts(self):
        self.write("m.csv", "text\nI love ICE cream\n#ice is ice\nÄrger im ärger\n")
        self.write("stop.txt", "I\nis\n")
        counts = {row.pop("word"): row for row in self.rows("text m.csv --stop-words stop.txt")}
        self.assertEqual(list(counts), ["ice", "ärger", "cream", "im", "love"])
        self.assertEqual(counts["ice"], {"count": "3", "messages": "2"})

    def test_sentiment_is_the_mean_of_the_scores_that_are_not_zero(self):
        self.write("m.csv", "text\nI hate cold frozen yogurt\nnot cold at all\nvitamin D\n")
        self.write("lexicon.tsv", "hate\t-0.8\ncold\t-0.6\nfrozen\t0\nnot cold\t0.2\n:-D\t1\n")
        rows = self.rows("text m.csv --lexicon lexicon.tsv")
        self.assertEqual([round(float(row["sentiment"]), 12) for row in rows], [-0.7, 0.2, 0])

    def test_the_classifier_agrees_with_scikit_learn(self):
        for case in REFERENCE["classifiers"]:
            self.write_rows("train.csv", [["text", "label"], *case["training"]])
            self.write_rows("m.csv", [["id", "text"], *enumerate(case["new"])])
            rows = self.rows(f"text m.csv --train train.csv --penalty {case['penalty']}")
            self.assertEqual([row["label"] for row in rows], case["labels"])
            for row, scores in zip(rows, case["scores"], strict=True):
                for ours, theirs in zip(list(row.values())[-len(scores) :], scores, strict=True):
                    self.assertAlmostEqual(float(ours), theirs, places=8)

    def test_weights_and_held_out_accuracy(self):
        self.write("m.csv", "text,label\n" + "a fever,ill\na walk,well\na walk,well\n" * 3)
        weights, notes = self.finish(self.start("text m.csv --what weights"), 0)
        self.assertTrue(weights.splitlines()[1].startswith("ill,fever,"))
        self.assertIn("(3 messages): 1.000, against 0.667", notes)

    def test_weeks_gaps_and_units(self):
        self.write(
            "m.csv", "date,town,text\n2020-12-31,A,flu\n2021-01-03,B,sun\n2021-01-11,B,flu\n"
        )
        line = "text m.csv --what signal --keywords flu"
        self.assertEqual(
            self.output(line).split(),
            ["time,messages,word_flu", "2020-W53,2,0.5", f"2021-W01,0,{2 / 3}", "2021-W02,1,1"],
        )
        for options, first, messages in [
            ("--week-ends 2030-01-05", "2021-01-02", "111"),
            ("--week-starts 2020-01-06 --lag 1", "2021-01-04", "201"),
            ("--unit-column town", "2020-W53", "110001"),
        ]:
            rows = self.rows(f"{line} {options}")
            self.assertEqual(rows[0]["time"], first)
            self.assertEqual("".join(row["messages"] for row in rows), messages)

    def test_the_signal_by_unit_is_read_as_covariates(self):
        self.write("m.csv", "date,town,text\n2021-01-04,B,flu\n2021-01-19,A,sun\n")
        self.write("c.csv", "week,A,B\n2021-W01,1,2\n2021-W02,3,4\n2021-W03,5,6\n")
        self.write(
            "s.csv", self.output("text m.csv --what signal --keywords flu --unit-column town")
        )
        covariates = self.json("inspect --counts c.csv --covariates s.csv")["covariates"]
        self.assertEqual([column["name"] for column in covariates], ["messages", "word_flu"])

    def test_a_fit_finds_the_signal(self):
        messages, counts = [["date", "text"]], [["week", "cases"]]
        for week in range(60):
            day = datetime.date(2023, 1, 4) + datetime.timedelta(weeks=week)
            ill = week * week % 7
            messages += [[day, "flu" if k < ill else "sun"] for k in range(6)]
            counts.append([day.strftime("%G-W%V"), round(20 * 1.5**ill)])
        self.write_rows("m.csv", messages)
        self.write_rows("c.csv", counts)
        self.write("lexicon.csv", "word,score\nflu,-1\nsun,1\n")
        signal = self.rows("text m.csv --what signal --lexicon lexicon.csv")
        self.write_rows("s.csv", [["time", "mood"], *([r["time"], r["sentiment"]] for r in signal)])
        self.fit("--time-covariates s.csv")
        parameters = self.summary("r.h5")["parameters"]
        (effect,) = (value for name, value in parameters.items() if "time_coef" in name)
        self.assertLess(effect["hpd_high"], 0)

    def test_bad_input(self):
        self.write("m.csv", "date,text,label\n2021-02-30,flu,ill\n")
        self.refused("text m.csv --what signal", "line 2")
        self.refused("text m.csv --train m.csv", "from 2 to 100 different labels")
        self.refused("text m.csv --text-column body", "body")
        self.refused("text m.csv --lag 1", "is for --what signal")
        self.write("lexicon.csv", "word,score\nflu,bad\n")
        self.refused("text m.csv --lexicon lexicon.csv", "line 2")
