"""A regression test of priced variance: does a variance, filtered from the past, predict stocks?"""

from typing import NamedTuple

import numpy as np
from scipy.signal import lfilter

from macrofin.core.arrays import Floats
from macrofin.studies.slow_consumption.sampler.priced_state import Observed

#: In quarters, of the weights on past squares. The test allows for the choice among them.
HALF_LIVES = (1, 2, 4, 8)
#: Quarters that only start the filter.
_START = 4


class VarianceRegression(NamedTuple):
    """Arrays are by (variance, half-life): the factor's variance, and then the residuals'."""

    #: Of White's t-statistic.
    ratios: Floats
    #: For each variance, the share of random orders of the quarters with as large a ratio.
    p_values: Floats
    #: The same for the largest ratio of either variance.
    p_value: float


def regress_on_variances(
    data: Observed, orders: int, rng: np.random.Generator
) -> VarianceRegression:
    """Each random order is filtered again, so it has the bias that skewed returns give a slope."""
    portfolio, others = data.portfolio[data.seen], data.others[data.seen]
    # The columns after the first two span the residuals, which they weight by Sigma^-1.
    basis = np.linalg.qr(np.column_stack([np.ones(len(portfolio)), portfolio, others])).Q
    squares = np.array([portfolio**2, np.sum(basis[:, 2:] ** 2, axis=1)])
    dates = np.tile(np.arange(len(portfolio)), (orders + 1, 1))
    dates[1:] = rng.permuted(dates[1:], axis=1)
    ratios = np.stack(
        [_ratios(portfolio[dates], filtered(squares[:, dates], h)) for h in HALF_LIVES], axis=-1
    )
    largest = np.abs(ratios).max(axis=-1)
    either = largest.max(axis=0)
    p_values = np.mean(largest >= largest[:, :1], axis=1)
    return VarianceRegression(ratios[:, 0], p_values, float(np.mean(either >= either[0])))


def filtered(squares: Floats, half_life: float) -> Floats:
    """The mean of the `squares` up to each date, with weights that fall exponentially."""
    recursion = [1.0], [1.0, -(0.5 ** (1 / half_life))]
    return lfilter(*recursion, squares) / lfilter(*recursion, np.ones(squares.shape[-1]))


def _ratios(returns: Floats, variances: Floats) -> Floats:
    """Of each return on the variance of the quarter before."""
    pair = returns[..., _START:], variances[..., _START - 1 : -1]
    y, x = (values - values.mean(axis=-1, keepdims=True) for values in pair)
    product = np.sum(x * y, axis=-1)
    errors = y - x * (product / np.sum(x**2, axis=-1))[..., None]
    return product / np.linalg.norm(x * errors, axis=-1)
