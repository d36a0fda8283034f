"""Samples drawn from the model, and Table 1's statistics of a sample."""

import numpy as np
import pandas as pd

from macrofin.core.arrays import Floats
from macrofin.inference.volatility.level_volatility import VarianceLaw, simulate_variances
from macrofin.models.histories import deviations, draw_histories
from macrofin.studies.dsge_volatility.parameters import Parameters
from macrofin.studies.dsge_volatility.simulation.pricing import solved

STATISTICS = ("mean", "volatility", "minimum", "maximum", "autocorrelation")
_TRIES = 2000


def positive_variances(p: Parameters, periods: int, rng: np.random.Generator) -> Floats | None:
    """A path of eq. 2.7 that stays positive, as in the posterior; None if that is too rare."""
    law = VarianceLaw(p.mean_variance, p.rho_sigma, p.vol_of_vol * 1e-4)
    paths = (simulate_variances(law, periods, rng) for _ in range(_TRIES))
    return next((path for path in paths if path.min() > 0), None)


def simulate_observables(p: Parameters, variances: Floats, rng: np.random.Generator) -> Floats:
    """The five observables of eq. 6.1 without measurement error, (T, 5), given sigma[t]^2."""
    dynamics = solved(p)
    model = dynamics.model
    gaps = np.zeros((len(variances) + 1, len(model.processes)))
    gaps[1:, model.processes.index("variance")] = variances - p.mean_variance
    history = draw_histories(dynamics, gaps, rng)
    history.shocks[..., -len(model.noisy) :] = 0.0
    return dynamics.mean[model.observed] + deviations(dynamics, history, model.observed)[0]


def summary_statistics(series: Floats | pd.DataFrame) -> Floats:
    """For each column, a row of `STATISTICS`: percent, but for the autocorrelation. Skips NaN."""
    percent = 100 * np.asarray(series, dtype=float)
    mean = np.nanmean(percent, axis=0)
    centred = percent - mean
    autocorrelation = np.nansum(centred[1:] * centred[:-1], axis=0) / np.nansum(centred**2, axis=0)
    spread = np.nanstd(percent, axis=0, ddof=1)
    return np.column_stack(
        [mean, spread, np.nanmin(percent, axis=0), np.nanmax(percent, axis=0), autocorrelation]
    )
