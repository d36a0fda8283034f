"""Structural shocks of a VAR from long-run restrictions (Blanchard and Quah 1989)."""

from itertools import islice

import numpy as np
from numpy.typing import ArrayLike

from macrofin.core.arrays import Floats
from macrofin.core.errors import DataError
from macrofin.econometrics.var import Var, posterior_vars

#: Give up when fewer than one posterior draw in this many is stable.
_DRAWS_PER_STABLE = 10


def long_run_impact(var: Var) -> Floats:
    """Impact of unit-variance shocks whose cumulated effects form a lower triangular matrix.

    With D the Cholesky factor of [I - B(1)]^-1 Omega [I - B(1)]^-1', the impact is [I - B(1)] D.
    Only the first shock moves the first variable's level for good, and it raises it.
    """
    gap = np.eye(len(var.intercept)) - var.coefficients.sum(axis=0)
    multiplier = np.linalg.inv(gap)
    return gap @ np.linalg.cholesky(multiplier @ var.covariance @ multiplier.T)


def cumulative_responses(var: Var, horizon: int) -> Floats:
    """Element [h, i, k]: variable i summed over periods 0 to h after structural shock k."""
    return np.cumsum(var.moving_average(horizon) @ long_run_impact(var), axis=0)


def posterior_responses(
    data: ArrayLike, lags: int, horizon: int, draws: int, rng: np.random.Generator
) -> Floats:
    """`cumulative_responses` of posterior draws, stacked. Explosive draws have no long run."""
    candidates = islice(posterior_vars(data, lags, rng), _DRAWS_PER_STABLE * draws)
    stable = list(islice(filter(Var.is_stable, candidates), draws))
    if len(stable) < draws:
        raise DataError("the VAR is explosive in nearly all draws; its series must be stationary")
    return np.array([cumulative_responses(var, horizon) for var in stable])
