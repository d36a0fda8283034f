"""Regressions of a sum of future values on today's predictors."""

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from macrofin.core.arrays import Floats
from macrofin.econometrics.checks import named_matrix, named_vector, require_observations
from macrofin.econometrics.regression import Regression, ols


def future_sum(series: ArrayLike, horizon: int, lead: int = 1) -> Floats:
    """Element t is the sum of `horizon` values from date t + `lead` on, for all t that have it."""
    values, name = named_vector(series)
    require_observations(len(values), lead + horizon, f"a sum of {horizon} values of {name}")
    return np.lib.stride_tricks.sliding_window_view(values[lead:], horizon).sum(axis=1)


def predictive_regression(
    series: ArrayLike,
    predictors: ArrayLike,
    horizon: int,
    lead: int = 1,
    hac_lags: int | None = None,
) -> Regression:
    """Regress y_{t+lead} + ... + y_{t+lead+horizon-1} on a constant and the predictors at t.

    The sums overlap, so classical errors (`hac_lags=None`) hold only at a horizon of one.
    """
    outcome = future_sum(series, horizon, lead)
    values, names = named_matrix(predictors)
    return ols(outcome, pd.DataFrame(values[: len(outcome)], columns=names), hac_lags=hac_lags)
