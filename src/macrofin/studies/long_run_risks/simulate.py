"""Posterior predictive simulation (section 4.3): one sample, as long as the data, for each draw."""

from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pandas as pd
import xarray as xr

from macrofin.core.arrays import Floats
from macrofin.inference.posterior import Posterior, read_posterior
from macrofin.inference.storage import read_groups, write_groups
from macrofin.studies.long_run_risks.model import Solution
from macrofin.studies.long_run_risks.sampler.observations import reads_years
from macrofin.studies.long_run_risks.simulation.economies import solve_draws
from macrofin.studies.long_run_risks.simulation.paths import Normals, draw_shocks, simulate_months
from macrofin.studies.long_run_risks.simulation.rounding import rounding_points, smaller_growth_risk
from macrofin.studies.long_run_risks.simulation.series import Series
from macrofin.studies.long_run_risks.simulation.smoothed import release_months
from macrofin.studies.long_run_risks.simulation.statistics import simulated_statistics

QUANTILES = {"q05": 0.05, "median": 0.5, "q95": 0.95}
_KIND = "predictive check"
#: Samples simulated at once, which bounds the memory.
_BATCH = 500


@dataclass(frozen=True)
class Predictive:
    samples: pd.DataFrame
    """A row for each simulated sample, a column for each statistic of `checks.statistics`."""
    experiments: Mapping[str, xr.DataArray]
    """For a spec at the published medians: quantiles by (point, quantile, statistic), at the
    medians and then at other points. The experiments are "rounding" and "growth_risk"."""


def run(
    posterior: Path, settings: Mapping[str, int], rng: np.random.Generator, destination: Path
) -> None:
    chains = read_posterior(posterior)
    samples = predictive_statistics(chains, settings["samples"], rng)
    statistics = {"statistic": list(samples.columns)}
    arrays = {"samples": xr.DataArray(samples.to_numpy(), statistics, ("sample", "statistic"))}
    if (spec := chains.spec).published:
        grids = {
            "rounding": rounding_points(spec, chains.medians(), settings["rounding_points"], rng)
        }
        if spec.model["variant"] == "benchmark":
            grids["growth_risk"] = smaller_growth_risk(spec, chains.medians())
        shocks = draw_shocks(_months(chains), settings["rounding_samples"], rng)
        for name, grid in grids.items():
            values = _quantiles(samples) + quantile_changes(chains, grid, shocks)
            labels = {f"{name}_point": grid.index.to_numpy(), "level": list(QUANTILES)}
            arrays[name] = xr.DataArray(values, labels | statistics, [*labels, "statistic"])
    write_groups(destination, _KIND, {"statistics": xr.Dataset(arrays)}, {})


def read_predictive(path: Path) -> Predictive:
    stored = dict(read_groups(path, _KIND)[0]["statistics"].data_vars)
    samples = stored.pop("samples").to_pandas()
    return Predictive(samples, {str(name): values for name, values in stored.items()})


def predictive_statistics(
    posterior: Posterior, samples: int, rng: np.random.Generator
) -> pd.DataFrame:
    draws, batches = _draws(posterior, samples), []
    for start in range(0, samples, _BATCH):
        batch = draws.iloc[start : start + _BATCH]
        model = solve_draws(batch, posterior.spec.model)
        shocks = draw_shocks(_months(posterior), len(batch), rng)
        batches.append(_statistics(posterior, model, shocks))
    return pd.concat(batches, ignore_index=True)


def quantile_changes(posterior: Posterior, points: pd.DataFrame, shocks: Normals) -> Floats:
    """How the quantiles move from the first point to each, by (point, quantile, statistic).

    All points share their shocks, so that little simulation noise enters the changes.
    """
    found = []
    for position in range(len(points)):
        repeated = points.iloc[[position] * shocks.growth.shape[1]]
        model = solve_draws(repeated, posterior.spec.model)
        found.append(_quantiles(_statistics(posterior, model, shocks)))
    return np.array(found) - found[0]


def predictive_series(
    posterior: Posterior, samples: int, rng: np.random.Generator, years: int | None = None
) -> Series:
    """Observed monthly series by (sample, month), over `years` or else the spec's sample."""
    model = solve_draws(_draws(posterior, samples), posterior.spec.model)
    shocks = draw_shocks(12 * years if years else _months(posterior), samples, rng)
    return simulate_months(model, shocks, release_months(posterior))[0]


def _statistics(posterior: Posterior, model: Solution, shocks: Normals) -> pd.DataFrame:
    summed = reads_years(posterior.spec.model)
    return simulated_statistics(model, shocks, release_months(posterior), summed)


def _quantiles(samples: pd.DataFrame) -> Floats:
    return np.quantile(samples.to_numpy(), list(QUANTILES.values()), axis=0)


def _draws(posterior: Posterior, samples: int) -> pd.DataFrame:
    """Evenly spaced draws; a short chain's are repeated."""
    draws = posterior.draws()
    return draws.iloc[np.arange(samples) * len(draws) // samples]


def _months(posterior: Posterior) -> int:
    """The months of the spec's whole calendar years: 996 in the paper."""
    sample = posterior.spec.sample
    first, last = pd.Period(sample.start, "M") - 1, pd.Period(sample.end, "M") + 1
    return 12 * (last.year - first.year - 1)
