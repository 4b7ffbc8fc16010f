"""Backtests, which run the `epiweave` program and live in a file."""

import json
import shutil
import tempfile
import weakref
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import pandas as pd

from epiweave._commands import _execute, run
from epiweave._core import Error
from epiweave._options import FilePath, Scratch, Table
from epiweave._result import Page, _read_table


def _read(command: str, path: Path, *options: str) -> str:
    """Without the warnings, which the run has given already."""
    with Scratch() as scratch:
        return _execute([command, str(path), *options], scratch, echo=False)


class Backtest:
    """The backtest in a file. It prints as `epiweave summary` does, and `compare` takes it."""

    def __init__(self, path: FilePath) -> None:
        self.path = Path(path).absolute()
        # All of `epiweave summary --json`.
        self.details: dict[str, Any] = json.loads(_read("summary", self.path, "--json"))
        if self.details.get("kind") != "backtest":
            raise Error(f"{path} is not the result of a backtest")

    def table(self, name: str = "horizons") -> pd.DataFrame:
        """What `epiweave export --what` gives, such as "horizons", "scores" or "origins"."""
        return _read_table(_read("export", self.path, f"--what={name}"))

    def report(
        self,
        path: FilePath | None = None,
        *,
        title: str = "Report on a backtest",
        force: bool = False,
    ) -> Page:
        """The self-contained HTML page, written to `path` if that is given."""
        with Scratch() as scratch:
            page = Path(path or scratch.file("report", ".html"))
            options = [f"--out={page}", f"--title={title}", f"--force={str(force).lower()}"]
            _read("report", self.path, *options)
            return Page(page.read_text(encoding="utf-8"))

    def __fspath__(self) -> str:
        return str(self.path)

    def __str__(self) -> str:
        return _read("summary", self.path)

    def __repr__(self) -> str:
        return f"<epiweave.Backtest: {self.details['verdict']['headline']}>"


def backtest(
    counts: "Table | Sequence[Table] | None" = None,
    *,
    out: FilePath | None = None,
    **options: object,
) -> Backtest:
    """Refits at past dates and scores the forecasts, as in `backtest(cases, origins=26)`.

    Options are those of `epiweave backtest`, given as to `fit`. Without `out`, the result's file
    lasts as long as the object.
    """
    if out is not None:
        run("backtest", counts=counts, out=out, **options)
        return Backtest(out)
    folder = tempfile.mkdtemp(prefix="epiweave-")
    try:
        result = backtest(counts, out=Path(folder, "backtest.h5"), **options)
    except BaseException:
        shutil.rmtree(folder)
        raise
    weakref.finalize(result, shutil.rmtree, folder, ignore_errors=True)
    return result
