"""ArviZ, imported only when it is needed, since that takes seconds; and the calls that we make.

ArviZ 1 moved the functions of arrays to `arviz_stats`, and changed their arguments. Draws are one
chain, or (chain, draw).
"""

import warnings
from functools import cache
from types import ModuleType
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from macrofin.core.arrays import Floats

#: The quantiles whose effective sample size is the tail's.
_TAILS = (0.05, 0.95)


def load_arviz() -> ModuleType:
    """ArviZ, without its daily notice of a coming release."""
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", category=FutureWarning, module="arviz")
        import arviz
    return arviz


def rhat(draws: ArrayLike) -> float:
    """Split, rank-normalised and folded."""
    return float(_functions().rhat(np.atleast_2d(draws)))


def ess(draws: ArrayLike, method: str = "bulk") -> float:
    """The effective sample size: `bulk`, `tail` or `mean`."""
    tails = {"prob": _TAILS} if method == "tail" else {}
    return float(_functions().ess(np.atleast_2d(draws), method=method, **tails))


def mcse(draws: ArrayLike) -> float:
    """The Monte Carlo standard error of the mean."""
    return float(np.asarray(_functions().mcse(np.atleast_2d(draws))).item())


def hdi(draws: Floats, probability: float) -> tuple[float, float]:
    """The shortest interval that holds this share of a flat array of draws."""
    low, high = _functions().hdi(draws, probability)
    return float(low), float(high)


def autocorr(draws: Floats) -> Floats:
    """Of each chain, from lag zero on."""
    return np.asarray(_functions().autocorr(draws))


def psislw(log_ratios: Floats, efficiency: float) -> tuple[Floats, float]:
    """Pareto-smoothed log weights that sum to one, and k-hat. `efficiency` is ESS over draws."""
    if _functions() is load_arviz():
        smoothed, k_hat = _functions().psislw(log_ratios.copy(), reff=efficiency)
    else:  # it takes log likelihoods, whose negatives are the ratios of leaving one out
        smoothed, k_hat = _functions().psislw(-log_ratios, r_eff=efficiency)
    return smoothed - np.logaddexp.reduce(smoothed), float(k_hat)


@cache
def _functions() -> Any:
    if (arviz := load_arviz()).__version__.startswith("0."):
        return arviz
    from arviz_stats.base import array_stats

    return array_stats
