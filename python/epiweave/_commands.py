"""The other commands, which run the `epiweave` program."""

import json
import os
import re
import shutil
import signal
import subprocess
import sys
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from importlib import metadata
from typing import Any

import pandas as pd

from epiweave._core import Error
from epiweave._messages import ConvergenceWarning, EpiweaveWarning, warn
from epiweave._options import FilePath, Scratch, Table
from epiweave._result import Fit, _read_table

BAD_INPUT = 2
STOPPED_EARLY = 75


def _program() -> str:
    """$EPIWEAVE, or the program that came with this package, or one on the PATH."""
    if named := os.environ.get("EPIWEAVE"):
        return os.path.abspath(shutil.which(named) or named)
    for package in metadata.distributions(name="epiweave"):
        for file in package.files or []:
            if file.name == "epiweave" and os.path.isfile(path := str(file.locate())):
                return path
    if found := shutil.which("epiweave"):
        return os.path.abspath(found)
    raise FileNotFoundError("the epiweave program is not on the PATH, nor named by $EPIWEAVE")


def _execute(
    words: Sequence[str], scratch: Scratch, *, inside: bool = False, echo: bool = True
) -> str:
    """Returns standard output. It runs `inside` the scratch folder or else in the working one, and
    with `echo` its notes and warnings are passed on as they come."""
    output = scratch.folder / ".output"
    failure: list[str] = []
    with (
        output.open("wb") as stream,
        subprocess.Popen(
            [_program(), *words],
            cwd=scratch.folder if inside else None,
            stdin=subprocess.DEVNULL,
            stdout=stream,
            stderr=subprocess.PIPE,
            encoding="utf-8",
            errors="replace",
        ) as process,
    ):
        try:
            for raw in process.stderr or []:
                line = scratch.restate(raw.rstrip("\n"))
                if failure or re.match(r"epiweave: error: |.*: error while loading shared", line):
                    failure.append(line.removeprefix("epiweave: error: "))
                elif echo and (mark := re.match(r"(epiweave: )?warning: ", line, re.IGNORECASE)):
                    text = line[mark.end() :]
                    warn(text, ConvergenceWarning if "not converged" in text else EpiweaveWarning)
                elif echo:
                    print(line, file=sys.stderr)
        except BaseException:
            process.send_signal(signal.SIGINT)  # A resumable command saves its work.
            process.communicate()
            raise
    if process.returncode == BAD_INPUT:
        raise Error("\n".join(failure))
    if process.returncode not in (0, STOPPED_EARLY):
        raise RuntimeError("\n".join(failure) or f"epiweave ended with status {process.returncode}")
    return output.read_text(encoding="utf-8", errors="replace")


def _argument(scratch: Scratch, label: str, value: Fit | FilePath) -> str:
    if not isinstance(value, Fit):
        return os.fspath(value)
    value.save(path := scratch.file(label, ".h5"))
    return str(path)


def _option_words(scratch: Scratch, options: Mapping[str, object]) -> list[str]:
    return [f"--{name}={text}" for name, text in scratch.keywords(options)]


def run(command: str, /, *arguments: Fit | FilePath, **options: object) -> str:
    """Runs any command, such as "intervene" or "graph stats", and returns what it prints.

    A fit may stand for its file, and options are given as to `fit`.
    """
    with Scratch() as scratch:
        words = [_argument(scratch, f"fit{k + 1}", value) for k, value in enumerate(arguments)]
        words += _option_words(scratch, options)
        return scratch.restate(_execute([*command.split(), *words], scratch))


def inspect(counts: "Table | Sequence[Table]", **options: object) -> str:
    """Says how the data were understood. It takes the reading options of `fit`."""
    return run("inspect", counts=counts, **options)


def trajectories(
    fit: Fit | FilePath, horizon: int = 4, samples: int = 100, seed: int | None = None
) -> pd.DataFrame:
    """Whole simulated futures: the rows of one `sample` are one, in every place and step."""
    options = {"horizon": horizon, "samples": samples, "seed": seed, "time_labels": True}
    hub = _read_table(run("forecast", fit, **options))
    rows = hub[hub["output_type"] == "sample"].reset_index(drop=True)
    rows = rows.rename(columns={"target_end_date": "time", "output_type_id": "sample"})
    return rows[["location", "horizon", "time", "sample", "value"]].astype({"sample": int})


@dataclass(frozen=True, repr=False)
class Comparison:
    """Fits or backtests side by side. It prints as `epiweave compare` does."""

    text: str
    details: dict[str, Any]  # All of `epiweave compare --json`.

    @property
    def fits(self) -> pd.DataFrame:
        """A row for each fit: its scores, its shares of cases and its number of likely edges."""
        rows = self.details.get("fits") or self.details["backtests"]
        return pd.json_normalize(rows).set_index("path").rename_axis("fit")

    @property
    def differences(self) -> pd.DataFrame:
        """Of backtests: the scores of each (`backtest`) less the first's, with 95% intervals."""
        return pd.DataFrame(
            {"backtest": pair["second"], **row}
            for pair in self.details.get("pairs", [])
            for row in pair["differences"]
        )

    @property
    def edges(self) -> pd.DataFrame:
        """Likely edges, with their probability in each fit.

        `group` is "common" or, among fits with and without shocks, "survive_shocks",
        "explained_by_shocks" or "only_with_shocks". An edge can be in two groups.
        """
        rows = [
            [group, edge["from"], edge["to"], *edge["probabilities"]]
            for group, edges in (self.details.get("edges") or {}).items()
            for edge in edges
        ]
        return pd.DataFrame(rows, columns=["group", "from", "to", *self.fits.index])

    def __repr__(self) -> str:
        return self.text


def compare(
    *fits: Fit | FilePath, threshold: float | None = None, **named: Fit | FilePath
) -> Comparison:
    """Compares fits of the same counts, as in `compare(shocks=a, plain=b)` or `compare(a, b)`.

    An edge is likely if its probability is above `threshold`, by default 0.5. Backtests are each
    compared with the first.
    """
    labelled = [(f"fit{k + 1}", fit) for k, fit in enumerate(fits)] + list(named.items())
    with Scratch() as scratch:
        # The program runs in the folder, so that it knows each fit by its label alone.
        for label, fit in labelled:
            if not re.fullmatch(r"\w[\w .-]*", label):
                raise Error(f"'{label}' cannot name a fit: use letters, digits and spaces")
            if isinstance(fit, Fit):
                fit.save(scratch.folder / label)
            else:
                (scratch.folder / label).symlink_to(os.path.realpath(fit, strict=True))
        words = ["compare", *(label for label, _ in labelled)]
        words += _option_words(scratch, {"threshold": threshold})
        text = _execute(words, scratch, inside=True)
        details = _execute([*words, "--json"], scratch, inside=True, echo=False)
    return Comparison(text, json.loads(details))
