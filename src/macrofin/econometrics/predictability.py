"""Statistics of many samples at once, for predictive checks.

Time is the last axis of a series. Any axes before it count samples, so that the data and thousands
of simulations go through the same code.
"""

from collections.abc import Sequence

import numpy as np

from macrofin.core.arrays import Floats
from macrofin.econometrics.checks import require_observations


def correlation(first: Floats, second: Floats) -> Floats:
    a, b = centred(first), centred(second)
    return np.vecdot(a, b) / np.sqrt(np.vecdot(a, a) * np.vecdot(b, b))


def autocorrelation(series: Floats, lag: int = 1) -> Floats:
    """About the whole sample's mean and variance, as in Box and Jenkins."""
    require_observations(series.shape[-1], lag + 2, f"an autocorrelation at lag {lag}")
    values = centred(series)
    return np.vecdot(values[..., lag:], values[..., :-lag]) / np.vecdot(values, values)


def moving_sum(series: Floats, horizon: int) -> Floats:
    """Overlapping sums of `horizon` values. Element t starts at date t."""
    require_observations(series.shape[-1], horizon + 2, f"sums over {horizon} periods")
    return np.lib.stride_tricks.sliding_window_view(series, horizon, axis=-1).sum(axis=-1)


def horizon_r_squared(series: Floats, predictor: Floats, horizon: int) -> Floats:
    """R-squared of y_{t+1} + ... + y_{t+horizon} on a constant and the predictor at t."""
    return correlation(moving_sum(series[..., 1:], horizon), predictor[..., :-horizon]) ** 2


def var_r_squared(series: Sequence[Floats], horizons: int) -> Floats:
    """The predictable share of each series' sum over 1 to `horizons` periods, by a VAR(1).

    This is the implied R-squared of Hodrick (1992), with axes (..., series, horizon). It takes the
    variables' covariance from the sample and not from the VAR, and so is defined even where the
    estimated VAR is explosive.
    """
    values = np.stack(series, axis=-2)
    size, dates = values.shape[-2:]
    require_observations(dates, 2 * size + 2, f"a VAR of {size} series")
    past, present = centred(values[..., :-1]), centred(values[..., 1:])
    transition = np.linalg.solve(past @ past.mT, past @ present.mT).mT
    errors = present - transition @ past
    state_covariance, error_covariance = past @ past.mT, errors @ errors.mT

    shares, unexplained = [], 0.0
    # The effect of a shock on the sum of the next h values: I + A + ... + A^(h-1).
    cumulative = np.broadcast_to(np.eye(size), transition.shape)
    for _ in range(horizons):
        forecast = transition @ cumulative
        explained = np.vecdot(forecast @ state_covariance, forecast)
        unexplained = unexplained + np.vecdot(cumulative @ error_covariance, cumulative)
        shares.append(explained / (explained + unexplained))
        cumulative = forecast + np.eye(size)
    return np.stack(shares, axis=-1)


def instrumented_slope(outcome: Floats, regressor: Floats, instruments: Sequence[Floats]) -> Floats:
    """The two-stage least squares slope, with a constant in both stages."""
    z = centred(np.stack(instruments, axis=-2))
    require_observations(z.shape[-1], len(instruments) + 2, "two-stage least squares")
    first_stage = np.linalg.solve(z @ z.mT, z @ regressor[..., None])
    fitted = (first_stage.mT @ z)[..., 0, :]
    return np.vecdot(fitted, outcome) / np.vecdot(fitted, regressor)


def centred(series: Floats) -> Floats:
    return series - series.mean(axis=-1, keepdims=True)
