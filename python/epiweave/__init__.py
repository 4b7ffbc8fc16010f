"""Bayesian inference on infectious-disease data.

fit = epiweave.fit(cases, units=districts, config="network")
fit.converged, fit.summary(), fit.edges(), fit.forecast()
"""

try:
    from epiweave._core import Error, version
except ModuleNotFoundError:
    raise
except ImportError as error:
    raise ImportError(
        f"epiweave cannot load a system library: {error}. Install the package that has it "
        "(docs/install.md lists them), or build epiweave on this machine."
    ) from None

from epiweave._backtest import Backtest, backtest
from epiweave._commands import Comparison, compare, inspect, run, trajectories
from epiweave._fitting import Interrupted, fit
from epiweave._messages import ConvergenceWarning, EpiweaveWarning, Progress
from epiweave._result import Fit, open

__version__ = version()
__all__ = [
    "Backtest",
    "Comparison",
    "ConvergenceWarning",
    "EpiweaveWarning",
    "Error",
    "Fit",
    "Interrupted",
    "Progress",
    "backtest",
    "compare",
    "fit",
    "inspect",
    "open",
    "run",
    "trajectories",
]
