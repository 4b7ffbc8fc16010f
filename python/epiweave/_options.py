"""Python values as the command line's options.

A frame goes through a temporary file, so that it meets the same readers as a user's file: every
layout, the matching of names, and the warnings about totals among the units and running sums.
"""

import json
import os
import re
import tempfile
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any, Protocol, Self, TypeAlias

import pandas as pd

from epiweave._core import Error


class HasGeoInterface(Protocol):
    @property
    def __geo_interface__(self) -> Mapping[str, Any]: ...


FilePath: TypeAlias = str | os.PathLike[str]
Table: TypeAlias = "pd.DataFrame | pd.Series[Any] | FilePath"
Shapes: TypeAlias = HasGeoInterface | Mapping[str, Any] | FilePath

# A list for one of these repeats the option. For the others it is joined with commas.
REPEATED = {
    "config",
    "counts",
    "fix",
    "missing-mark",
    "prior",
    "simulate-with",
    "sweep",
    "where",
    "zero-mark",
}

OUTLINED = {"borders", "graph", "shapes"}  # These take GeoJSON.


def _is_list(value: object) -> bool:
    return isinstance(value, Iterable) and not isinstance(value, str | bytes | Mapping)


def _is_frame(value: object) -> bool:
    return isinstance(value, pd.DataFrame | pd.Series)


def _word(name: str, value: Any) -> str:
    if pd.api.types.is_bool(value):
        return "true" if value else "false"
    if isinstance(value, os.PathLike):
        return os.fsdecode(value)
    if isinstance(value, pd.Timestamp | pd.Period):
        return str(_plain_times(pd.Series([value])).astype(str).iloc[0])
    if isinstance(value, float) and value.is_integer() and abs(value) < 2**53:
        return str(int(value))
    if getattr(value, "ndim", 1) <= 1 and _is_list(value):
        return ",".join(_word(name, item) for item in value)
    if hasattr(value, "__len__") and not isinstance(value, str):
        raise TypeError(f"{name} cannot be a {type(value).__name__}; a table is a pandas frame")
    return str(value)


def _plain_times(column: "pd.Series[Any]") -> "pd.Series[Any]":
    """pandas writes a week as a span of dates; the readers take its first day."""
    if isinstance(column.dtype, pd.PeriodDtype) and not column.dtype.name.startswith("period[M"):
        return pd.Series(pd.PeriodIndex(column).start_time)
    return column


def _write_table(table: "pd.DataFrame | pd.Series[Any]", path: Path) -> None:
    if isinstance(table, pd.Series):
        table = table.to_frame("count" if table.name is None else table.name)
    if table.columns.nlevels > 1:
        raise Error(f"{path.stem}: the columns have {table.columns.nlevels} levels, and need one")
    table = table.loc[:, [dtype.name != "geometry" for dtype in table.dtypes]]
    index = table.index.to_frame(index=False)
    columns = [column for _, column in (*index.items(), *table.reset_index(drop=True).items())]
    # An index with no name gets no heading, and the readers drop it unless it is needed.
    headings = [name or "" for name in table.index.names]
    dated = isinstance(table.index, pd.DatetimeIndex | pd.PeriodIndex)
    # Headings that are all numbers would pass for a row of counts.
    numbered = (
        isinstance(table.index, pd.RangeIndex) and table.columns.astype(str).str.isdigit().all()
    )
    if not headings[0] and (dated or (numbered and path.stem.startswith("counts"))):
        headings = ["time"]
    headings += [_word(path.stem, name) for name in table.columns]
    plain = pd.concat([_plain_times(column) for column in columns], axis=1, ignore_index=True)
    plain.to_csv(path, header=[str(name) for name in headings], index=False, na_rep="NA")


def _write_shapes(shapes: Any, path: Path) -> None:
    if getattr(shapes, "crs", None) is not None:
        shapes = shapes.to_crs("EPSG:4326")
    path.write_text(json.dumps(getattr(shapes, "__geo_interface__", shapes), default=str))


class Scratch:
    """A temporary folder for the frames of one call."""

    def __enter__(self) -> Self:
        self._temporary = tempfile.TemporaryDirectory(prefix="epiweave-")
        self.folder = Path(self._temporary.name)
        self._labels: dict[str, str] = {}
        return self

    def __exit__(self, *_: object) -> None:
        self._temporary.cleanup()

    def keywords(self, options: Mapping[str, object]) -> list[tuple[str, str]]:
        """Pairs of an option's name and its text. None leaves an option out."""
        return [
            (name.replace("_", "-"), word)
            for name, value in options.items()
            if value is not None
            for word in self._words(name.replace("_", "-"), value)
        ]

    def restate(self, message: str) -> str:
        """Names a frame in place of its file, and its rows, from 1, in place of lines."""

        def row(match: re.Match[str]) -> str:
            line = int(match[2])
            return match[1] + (f", row {line - 1}" if line > 1 else ", headings")

        for path, label in self._labels.items():
            message = re.sub(rf"({re.escape(path)}), line (\d+)", row, message).replace(path, label)
        return message

    def file(self, label: str, suffix: str) -> Path:
        path = self.folder / f"{label}{suffix}"
        self._labels[str(path)] = label
        return path

    def _words(self, name: str, value: Any, number: str = "") -> list[str]:
        if name in OUTLINED and (hasattr(value, "__geo_interface__") or isinstance(value, Mapping)):
            _write_shapes(value, path := self.file(name + number, ".geojson"))
            return [str(path)]
        if _is_frame(value):
            _write_table(value, path := self.file(name + number, ".csv"))
            return [str(path)]
        if isinstance(value, Mapping) and name not in ("counts", "units"):
            return [f"{key}={_word(name, item) or 'none'}" for key, item in value.items()]
        if name in REPEATED and isinstance(value, list | tuple):
            parts = (self._words(name, item, f"[{k}]") for k, item in enumerate(value))
            return [word for part in parts for word in part]
        return [_word(name, value)]
