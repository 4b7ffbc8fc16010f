"""Fits, which run in this process."""

import sys
from collections.abc import Callable, Sequence
from pathlib import Path

from epiweave import _core
from epiweave._messages import Progress, ProgressLine, warn
from epiweave._options import FilePath, Scratch, Shapes, Table
from epiweave._result import Fit


class Interrupted(KeyboardInterrupt):
    """Ctrl-C stopped a fit. `fit` has the draws so far, and can be saved and resumed."""

    def __init__(self, fit: Fit) -> None:
        super().__init__("the fit stopped early; this exception's `fit` has its draws so far")
        self.fit = fit


def fit(
    counts: "Table | Sequence[Table] | None" = None,
    *,
    units: "Table | None" = None,
    borders: "Table | None" = None,
    graph: "Table | None" = None,
    shapes: Shapes | None = None,
    config: FilePath | Sequence[FilePath] | None = None,
    seed: int | None = None,
    draws: int | None = None,
    out: FilePath | None = None,
    start_from: Fit | FilePath | None = None,
    quiet: bool = False,
    on_progress: Callable[[Progress], object] | None = None,
    **options: object,
) -> Fit:
    """Samples the posterior, with the draws that `epiweave fit` makes of the same data and seed.

    Args:
        counts: Wide (a row per time, a column per unit) or long (time, unit, count).
        units: An id for each unit, and any of name, population, lon, lat and covariates.
        borders: The pairs of units that touch, as columns `from` and `to` or as a matrix.
        graph: "infer", "none", or a fixed graph in the same form as `borders`.
        shapes: Outlines: a GeoDataFrame, or GeoJSON as a dict or a file.
        config: A recommended model ("network", "forecast", "germany" or
            "endemic-epidemic"), or an INI file.
        seed: By default 1.
        draws: Per chain. By default it runs until it has converged, or can say why it will not.
        out: A result file, which is also the checkpoint. Without it the result is in memory.
        start_from: A fit of the same model to these or fewer rows, whose chains to start from.
        quiet: Show neither progress nor notes. Warnings are still raised.
        on_progress: Called about every second, in place of the progress bar.
        **options: Any other option of `epiweave fit`, with _ for -, such as `family="negbin"`,
            `unit_effects=True`, `edge_covariates=["distance"]` or `prior={"migration": (1, 4)}`.

    Raises:
        Error: For bad input or usage.
        Interrupted: On Ctrl-C.
    """
    tables = {"counts": counts, "units": units, "borders": borders, "graph": graph}
    named = {"shapes": shapes, "config": config, "seed": seed, "draws": draws, "out": out}
    line = ProgressLine()

    def show_progress(status: str, fraction: float, seconds_left: float) -> None:
        if on_progress or not quiet:
            (on_progress or line)(Progress(status, fraction, seconds_left))

    with Scratch() as scratch:

        def show_note(text: str, warning: bool) -> None:
            line.clear()
            if warning:
                warn(scratch.restate(text))
            elif not quiet:
                print(scratch.restate(text), file=sys.stderr)

        if isinstance(start_from, Fit):
            start_from.save(saved := scratch.file("start_from", ".h5"))
            start_from = saved
        keywords = scratch.keywords(tables | named | {"start_from": start_from} | options)
        try:
            result, raised = _core.fit(keywords, show_progress, show_note)
        except _core.Error as error:
            raise _core.Error(scratch.restate(str(error))) from None
        finally:
            line.clear()
    fitted = Fit(result, None if out is None else Path(out).absolute())
    if isinstance(raised, KeyboardInterrupt):
        raise Interrupted(fitted)
    if raised is not None:
        raise raised
    fitted._warn_if_unconverged()
    return fitted
