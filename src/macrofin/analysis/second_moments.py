"""What follows from the parameters alone: responses, moments and shares of variances."""

from collections.abc import Sequence

import numpy as np
import xarray as xr

from macrofin.analysis.dates import check_horizon
from macrofin.analysis.runs import Names, Run
from macrofin.core.arrays import Floats, Ints
from macrofin.models.dynamics import Dynamics
from macrofin.models.histories import impulse_responses

UNCONDITIONAL = "unconditional"
#: A variance this small beside the model's largest is what rounding leaves of zero.
_ROUNDING = 1e-24


def responses(run: Run, horizon: int = 20, variables: Names = None) -> xr.DataArray:
    """To a shock of one average standard deviation, by draw, shock, horizon and variable."""
    check_horizon(horizon)
    names, rows = run.select(variables)
    return xr.DataArray(
        np.array([impulse_responses(dynamics, horizon, rows) for dynamics in run.solved]),
        {"shock": list(run.model.shocks), "horizon": range(horizon + 1), "variable": names},
        ("draw", "shock", "horizon", "variable"),
    )


def moments(run: Run, variables: Names = None, lags: int = 5) -> xr.Dataset:
    """Each draw's `steady_state`, risk-adjusted `mean`, `sd` and `autocorrelation`.

    A variable with a unit root has no second moments, and gets NaN.
    """
    names, rows = run.select(variables)
    found = (autocovariances(dynamics, rows, lags) for dynamics in run.solved)
    variances, lagged = map(
        np.array, zip(*((c.diagonal().copy(), x) for c, x in found), strict=True)
    )
    sd, by_variable = np.sqrt(variances), ("draw", "variable")
    with np.errstate(invalid="ignore", divide="ignore"):
        autocorrelation = np.where(sd[:, None] > 0, lagged / variances[:, None], np.nan)
    return xr.Dataset(
        {
            "steady_state": (by_variable, [d.steady_state[rows] for d in run.solved]),
            "mean": (by_variable, [d.mean[rows] for d in run.solved]),
            "sd": (by_variable, sd),
            "autocorrelation": (("draw", "lag", "variable"), autocorrelation),
        },
        {"variable": names, "lag": range(1, lags + 1)},
    )


def correlations(run: Run, variables: Names = None) -> xr.DataArray:
    """The posterior mean of each variable's unconditional correlation with each `other`."""
    (names, rows), total = run.select(variables), np.zeros(())
    for dynamics in run.solved:
        covariance = autocovariances(dynamics, rows, 0)[0]
        sd = np.sqrt(np.where(np.diag(covariance) > 0, np.diag(covariance), np.nan))
        total = total + covariance / sd / sd[:, None] / len(run.solved)
    return xr.DataArray(total, {"variable": names, "other": names})


def autocovariances(dynamics: Dynamics, rows: Ints, lags: int) -> tuple[Floats, Floats]:
    """The covariance matrix of these variables, and each one's with its own first `lags` lags."""
    n, rule = dynamics.states, dynamics.rule
    spread = dynamics.covariance(dynamics.variances)
    own = np.where(dynamics.stationary[rows, None], rule[rows], np.nan)
    covariance, lagged = own @ spread @ own.T, np.empty((lags, len(rows)))
    constant = np.diag(covariance) < _ROUNDING * np.diag(spread).max(initial=0.0)
    covariance[constant], covariance[:, constant] = 0.0, 0.0
    with_states = dynamics.stationary_rule @ spread @ own.T
    for lag in range(lags):
        lagged[lag] = (own[:, :n] * with_states.T).sum(axis=1)
        with_states = dynamics.stationary_rule[:, :n] @ with_states
    return covariance, lagged


def variance_shares(
    run: Run, horizons: Sequence[int] = (1, 4, 20), variables: Names = None
) -> xr.DataArray:
    """Each shock's share in the variance of forecast errors, by draw, `ahead`, variable and shock.

    The last of `ahead` is "unconditional". Shares add up to one, or are NaN where there is no
    error or no finite variance. Each shock has its average variance.
    """
    for horizon in horizons:
        check_horizon(horizon)
    (names, rows), found = run.select(variables), []
    for dynamics in run.solved:
        squares = impulse_responses(dynamics, max(horizons, default=1), rows) ** 2
        own = np.where(dynamics.stationary[rows, None], dynamics.rule[rows], np.nan)
        lasting = [
            ((own @ dynamics.covariance(alone)) * own).sum(axis=1) if alone.any() else 0 * own[:, 0]
            for alone in np.diag(dynamics.variances)
        ]
        parts = np.array([*(squares[:, :h].sum(axis=1) for h in horizons), lasting])
        totals = parts.reshape(len(parts), -1, len(rows)).sum(axis=1, keepdims=True)
        # What is known a period ahead has no forecast error but rounding.
        least = np.fmax(1e-16 * np.fmax.reduce(totals), _ROUNDING * squares.max(initial=0.0))
        found.append(np.maximum(parts, 0.0) / np.where(totals > least, totals, np.nan))
    ahead = [*map(str, horizons), UNCONDITIONAL]
    return xr.DataArray(
        np.array(found).mT,
        {"ahead": ahead, "variable": names, "shock": list(run.model.shocks)},
        ("draw", "ahead", "variable", "shock"),
    )
