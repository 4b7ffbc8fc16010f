"""Progress, notes and warnings."""

import math
import sys
import time
import warnings
from dataclasses import dataclass
from pathlib import Path
from types import FrameType


class EpiweaveWarning(UserWarning):
    """Something about the data or the run calls for action."""


class ConvergenceWarning(EpiweaveWarning):
    """The fit's verdict is that its estimates cannot be relied on yet."""


def warn(text: str, category: type[Warning] = EpiweaveWarning) -> None:
    """Blames the nearest caller outside this package."""
    frame: FrameType | None = sys._getframe()
    level = 1
    while frame and Path(frame.f_code.co_filename).parent == Path(__file__).parent:
        frame = frame.f_back
        level += 1
    warnings.warn(text, category, stacklevel=level)


@dataclass(frozen=True)
class Progress:
    """How far a fit has come."""

    status: str  # Such as "draw 120 of 1000".
    fraction: float  # From 0 to 1; with a target, an estimate.
    seconds_left: float  # NaN if unknown.

    def __str__(self) -> str:
        text = f"{self.fraction:4.0%} {self.status}"
        if not math.isfinite(self.seconds_left):
            return text
        if self.seconds_left < 100:
            return f"{text}, about {math.ceil(self.seconds_left)} s left"
        return f"{text}, about {self.seconds_left / 60:.0f} min left"


class ProgressLine:
    """One line that is redrawn, in a terminal or a notebook. A log gets ever fewer lines."""

    def __init__(self) -> None:
        self._redraws = sys.stderr.isatty() or "ipykernel" in sys.modules
        self._start = self._shown = time.monotonic()
        self._width = 0

    def __call__(self, progress: Progress) -> None:
        now = time.monotonic()
        if self._redraws:
            line = f"[{'#' * int(20 * progress.fraction):<20}] {progress}"
            print("\r" + line.ljust(self._width), end="", file=sys.stderr, flush=True)
            self._width = len(line)
        elif now - self._shown >= max(5, (now - self._start) / 4):
            print(progress, file=sys.stderr, flush=True)
            self._shown = now

    def clear(self) -> None:
        if self._width:
            print("\r" + " " * self._width, end="\r", file=sys.stderr, flush=True)
        self._width = 0
