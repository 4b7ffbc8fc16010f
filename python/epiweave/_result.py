"""The result of a fit."""

import html
import importlib
import io
import json
import re
from pathlib import Path
from types import ModuleType
from typing import TYPE_CHECKING, Any

import pandas as pd

from epiweave import _core
from epiweave._messages import ConvergenceWarning, warn
from epiweave._options import FilePath, Scratch

if TYPE_CHECKING:
    import networkx

# Columns that stay text even where they look like numbers, as the id 01001 does.
LABEL = re.compile(r"(.*_)?(time|unit|name)|from|to|source|target|origin|location|.*_date|failure")


def _read_table(text: str) -> pd.DataFrame:
    table = pd.read_csv(io.StringIO(text), dtype=str, keep_default_na=False)
    for name in table.columns:
        # The apostrophe keeps a spreadsheet from taking text for a formula.
        column = table[name].str.replace(r"^'(?=[=+\-@\t\r])", "", regex=True)
        table[name] = column
        if not LABEL.fullmatch(name):
            for kind in (int, float):
                try:
                    table[name] = [kind("nan" if cell == "NA" else cell) for cell in column]
                    break
                except (ValueError, OverflowError):
                    continue
    return table


def _optional(name: str) -> ModuleType:
    try:
        return importlib.import_module(name)
    except ModuleNotFoundError as error:
        if error.name != name:
            raise
        raise ModuleNotFoundError(f"this needs {name}: pip install {name}", name=name) from None


def _whole(name: str, value: int | None) -> None:
    if value is not None and not 0 <= value < 2**63:
        raise _core.Error(f"{name}: {value} is out of range")


class Fit:
    """What `fit` and `open` return. `print` gives the whole of `epiweave summary`."""

    def __init__(self, result: _core.Result, path: Path | None) -> None:
        self._result = result
        self._path = path

    @property
    def converged(self) -> bool:
        """The verdict. `details()["verdict"]` has its reasons."""
        return self._result.converged()

    @property
    def finished(self) -> bool:
        """False if the run stopped early."""
        return self._result.finished()

    @property
    def units(self) -> list[str]:
        """The units' ids, in the order of the fit."""
        return self._result.units()

    @property
    def tables(self) -> list[str]:
        """All that `table` takes."""
        return [name for name in self._result.tables() if name != "graphml"]

    def details(self) -> dict[str, Any]:
        """All of `epiweave summary --json`: the verdict, findings, warnings, scores and more."""
        details: dict[str, Any] = json.loads(self._result.summary_json())
        return details

    def summary(self) -> pd.DataFrame:
        """Estimates, 95% intervals and diagnostics, indexed by quantity."""
        rows = self.details()["parameters"]
        return pd.DataFrame.from_dict(rows, orient="index", dtype=float).rename_axis("quantity")

    def table(self, name: str) -> pd.DataFrame:
        """What `epiweave export --what` gives, such as "fitted", "split" or "lambda"."""
        if name == "graphml":
            raise _core.Error("graphml is not a table: use to_networkx()")
        return _read_table(self._result.csv(name))

    def draws(self, *names: str) -> pd.DataFrame:
        """Draws, indexed by chain and draw.

        A name is a scalar, an element such as "lambda_t[20]", or a whole vector such as "gamma".
        With none, the quantities of `summary` are given.
        """
        if not names:
            draws = _read_table(self._result.csv("draws"))
            return draws.set_index(["chain", "draw"]).astype(float)
        known = self._result.names()
        columns = {
            element: [value for chain in self._result.draws(element) for value in chain]
            for name in names
            for element in [each for each in known if each.startswith(f"{name}[")] or [name]
        }
        shape = [range(self._result.chains()), range(self._result.draws_per_chain())]
        return pd.DataFrame(columns, pd.MultiIndex.from_product(shape, names=["chain", "draw"]))

    def edges(self, min_probability: float = 0) -> pd.DataFrame:
        """Pairs of units with the probability that they are linked, the likeliest first."""
        edges = self.table("edges").astype({"probability": float})
        return edges[edges["probability"] >= min_probability]

    def forecast(self, horizon: int = 4, seed: int | None = None) -> pd.DataFrame:
        """The hubs' 23 quantiles (`level`) for each step ahead, by unit and for the `total`."""
        _whole("horizon", horizon)
        _whole("seed", seed)
        rows = self._result.forecast(horizon, seed)
        return pd.DataFrame(rows, columns=["location", "horizon", "time", "level", "value"])

    def to_arviz(self) -> Any:
        """The result as `arviz.from_netcdf` reads it, held in memory."""
        arviz = _optional("arviz")
        with Scratch() as scratch:
            self.save(path := scratch.file("fit", ".h5"))
            return arviz.from_netcdf(str(path)).load()

    def to_networkx(self, min_probability: float = 0) -> "networkx.Graph[str]":
        """Every unit, with its name and coordinates, and the edges with their `probability`."""
        graph: networkx.Graph[str] = _optional("networkx").parse_graphml(
            self._result.csv("graphml")
        )
        edges = graph.edges(data="probability")
        graph.remove_edges_from([(a, b) for a, b, p in edges if p < min_probability])
        return graph

    def report(
        self,
        path: FilePath | None = None,
        *,
        title: str = "Report on a fit",
        horizon: int | None = None,
        force: bool = False,
    ) -> "Page":
        """The self-contained HTML page, written to `path` if that is given."""
        _whole("horizon", horizon)
        if path is not None and Path(path).exists():
            if self._path and self._path.exists() and self._path.samefile(path):
                raise _core.Error(f"{path} is the result that is being read")
            if not force:
                raise _core.Error(f"{path} exists. Overwrite it with force.")
        page = Page(self._result.report(title, horizon))
        if path is not None:
            Path(path).write_text(page, encoding="utf-8")
        return page

    def save(self, path: FilePath, *, force: bool = False) -> None:
        """Writes a result file, which `open`, R and every command take."""
        self._result.save(path, force)

    def _warn_if_unconverged(self) -> None:
        if not self.converged:
            verdict = self.details()["verdict"]
            warn(" ".join([verdict["headline"], *verdict["problems"]]), ConvergenceWarning)

    def __str__(self) -> str:
        return self._result.summary_text()

    def __repr__(self) -> str:
        return (
            f"<epiweave.Fit: {self._result.chains()} chains of {self._result.draws_per_chain()} "
            f"draws, {'' if self.converged else 'not '}converged>"
        )

    def _repr_html_(self) -> str:
        def listing(lines: list[str]) -> str:
            return "<ul>" + "".join(f"<li>{html.escape(line)}</li>" for line in lines) + "</ul>"

        details = self.details()
        parts = [
            f"<p><strong>{html.escape(details['verdict']['headline'])}</strong></p>",
            listing(details["verdict"]["problems"]),
        ]
        for key in ("findings", "warnings"):
            if details.get(key):
                parts += [f"<p><strong>{key.title()}</strong></p>", listing(details[key])]
        shown = self.summary().filter(["mean", "sd", "hpd_low", "hpd_high", "ess_bulk", "rhat"])
        parts.append(shown.to_html(float_format="{:.4g}".format, na_rep="-", max_rows=60))
        return f"<div>{''.join(parts)}</div>"


class Page(str):
    """The text of an HTML page, which a notebook shows in a frame."""

    def __repr__(self) -> str:
        return f"<epiweave report: {len(self)} characters of HTML>"

    def _repr_html_(self) -> str:
        return (
            f'<iframe srcdoc="{html.escape(self)}" sandbox="allow-scripts" title="Report" '
            'style="width:100%;height:80vh;border:0"></iframe>'
        )


def open(path: FilePath) -> Fit:
    """Reads the result of any fit, also one that ran on a cluster or is still running."""
    fit = Fit(_core.open(path), Path(path).absolute())
    fit._warn_if_unconverged()
    return fit
