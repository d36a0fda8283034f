"""The groups of a posterior file that ArviZ's predictive plots and comparisons read."""

import numpy as np
import pandas as pd
import xarray as xr

from macrofin.core.arrays import Floats, Ints
from macrofin.models.dynamics import Dynamics
from macrofin.models.histories import History, deviations, draw_histories
from macrofin.models.smoother import Smoother
from macrofin.models.solution import solve
from macrofin.models.tracing import TracedModel

#: The most draws of a chain that get a log likelihood by period, and a new sample.
_DENSITIES, _SAMPLES = 250, 100


def gaps_of(dynamics: Dynamics, paths: Floats) -> Floats:
    """(processes, periods) volatility paths as `Dynamics.shocks_given` takes them."""
    return np.vstack([np.zeros(len(paths)), paths.T - dynamics.laws[:, 0]])


def predictive_groups(
    model: TracedModel,
    values: Floats,
    paths: Floats,
    numbers: Ints,
    data: pd.DataFrame,
    rng: np.random.Generator,
) -> dict[str, xr.Dataset]:
    """For a chain's draws of these `numbers`: (draws, free) `values`, and volatility `paths`.

    `log_likelihood` holds each period's density given the earlier periods and the volatility paths.
    `posterior_predictive` holds new samples. Each is for evenly spaced draws, to save time.
    """
    every = slice(None, None, -(-len(values) // _DENSITIES))
    values, paths, numbers = values[every], paths[every], numbers[every]
    table, kept = data.to_numpy(dtype=float), range(0, len(values), -(-len(values) // _SAMPLES))
    densities, samples = np.empty((len(values), len(data))), []
    for i, (point, path) in enumerate(zip(values, paths, strict=True)):
        dynamics = Dynamics.of(solve(model, point.copy()))
        smoother = Smoother(dynamics, table, gaps_of(dynamics, path))
        densities[i] = smoother.one_step().log_densities
        if i in kept:
            samples.append(np.where(np.isnan(table), np.nan, _replicate(smoother, len(data), rng)))
    periods, scored = data.index.rename("period"), scored_periods(model, table, densities)
    # A slash would start a new group of the file.
    names = [name.replace("/", "∕") for name in model.observables]
    columns = np.array(samples, dtype=np.float32).transpose(2, 0, 1)
    date = next(name for name in ("period", "date", "period_") if name not in names)
    return {
        "observed_data": xr.Dataset(
            {name: (date, x) for name, x in zip(names, table.T, strict=True)},
            {date: periods.rename(date)},
        ),
        "log_likelihood": xr.Dataset(
            {"data": (("draw", "period"), densities[:, scored])},
            {"draw": numbers, "period": periods[scored]},
        ),
        "posterior_predictive": xr.Dataset(
            {name: (("draw", date), x) for name, x in zip(names, columns, strict=True)},
            {"draw": numbers[kept], date: periods.rename(date)},
        ),
    }


def scored_periods(model: TracedModel, data: Floats, densities: Floats) -> np.ndarray:
    """Which periods have data, and a one-step density under each draw, after any presample."""
    scored = np.asarray(~np.isnan(data).all(axis=1) & ~np.isnan(densities).any(axis=0))
    scored[: model.presample] = False
    return scored


def _replicate(smoother: Smoother, periods: int, rng: np.random.Generator) -> Floats:
    """A new sample of the observables. A unit root starts where the data did."""
    dynamics, observed = smoother.dynamics, smoother.dynamics.model.observed
    start, shocks = draw_histories(dynamics.at_rest(), smoother.gaps, rng)
    if dynamics.diffuse.size:
        start = start + smoother.expected().start @ dynamics.diffuse @ dynamics.diffuse.T
    made = deviations(dynamics, History(start, shocks), observed)[0]
    return dynamics.path(periods)[:, observed] + made
