"""Posterior predictive simulation (section 4.3): one sample, as long as the data, for each draw."""

from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pandas as pd
import xarray as xr

from macrofin.inference.posterior import Posterior, read_posterior
from macrofin.inference.storage import read_groups, write_groups
from macrofin.studies.long_run_risks.checks.economies import solve_draws
from macrofin.studies.long_run_risks.checks.paths import draw_shocks, simulate_months
from macrofin.studies.long_run_risks.checks.rounding import rounding_points
from macrofin.studies.long_run_risks.checks.series import Series
from macrofin.studies.long_run_risks.checks.smoothed import release_months
from macrofin.studies.long_run_risks.checks.statistics import simulated_statistics

_KIND = "predictive check"
#: Samples simulated at once, which bounds the memory.
_BATCH = 500


@dataclass(frozen=True)
class Predictive:
    """Columns are the statistics of `checks.statistics`."""

    samples: pd.DataFrame
    rounding: list[pd.DataFrame]
    """For a spec at the published medians, more samples at each point that rounds to them."""


def run(
    posterior: Path, settings: Mapping[str, int], rng: np.random.Generator, destination: Path
) -> None:
    chains = read_posterior(posterior)
    samples = predictive_statistics(chains, settings["samples"], rng)
    statistics = {"statistic": list(samples.columns)}
    arrays = {"samples": xr.DataArray(samples.to_numpy(), statistics, ("sample", "statistic"))}
    if chains.spec.published:
        sizes = settings["rounding_points"], settings["rounding_samples"]
        values = np.array(rounding_statistics(chains, *sizes, rng), dtype=np.float32)
        arrays["rounding"] = xr.DataArray(values, statistics, ("point", "repeat", "statistic"))
    write_groups(destination, _KIND, {"statistics": xr.Dataset(arrays)}, {})


def read_predictive(path: Path) -> Predictive:
    stored = read_groups(path, _KIND)[0]["statistics"]
    names = list(map(str, stored["statistic"].values))
    points = stored["rounding"].values if "rounding" in stored else []
    return Predictive(
        pd.DataFrame(stored["samples"].values, columns=names),
        [pd.DataFrame(values, columns=names) for values in points],
    )


def predictive_statistics(
    posterior: Posterior, samples: int, rng: np.random.Generator
) -> pd.DataFrame:
    draws, batches = _draws(posterior, samples), []
    for start in range(0, samples, _BATCH):
        batch = draws.iloc[start : start + _BATCH]
        model = solve_draws(batch, posterior.spec.model)
        shocks = draw_shocks(_months(posterior), len(batch), rng)
        batches.append(simulated_statistics(model, shocks, release_months(posterior)))
    return pd.concat(batches, ignore_index=True)


def rounding_statistics(
    posterior: Posterior, points: int, samples: int, rng: np.random.Generator
) -> list[pd.DataFrame]:
    """All points share their shocks, so that simulation noise does not widen the range."""
    spec = posterior.spec
    grid = rounding_points(spec, posterior.medians(), points, rng)
    shocks = draw_shocks(_months(posterior), samples, rng)
    models = (solve_draws(grid.loc[[point] * samples], spec.model) for point in grid.index)
    return [simulated_statistics(model, shocks, release_months(posterior)) for model in models]


def predictive_series(
    posterior: Posterior, samples: int, rng: np.random.Generator, years: int | None = None
) -> Series:
    """Observed monthly series by (sample, month), over `years` or else the spec's sample."""
    model = solve_draws(_draws(posterior, samples), posterior.spec.model)
    shocks = draw_shocks(12 * years if years else _months(posterior), samples, rng)
    return simulate_months(model, shocks, release_months(posterior))[0]


def _draws(posterior: Posterior, samples: int) -> pd.DataFrame:
    """Evenly spaced draws; a short chain's are repeated."""
    draws = posterior.draws()
    return draws.iloc[np.arange(samples) * len(draws) // samples]


def _months(posterior: Posterior) -> int:
    """The months of the spec's whole calendar years: 996 in the paper."""
    sample = posterior.spec.sample
    first, last = pd.Period(sample.start, "M") - 1, pd.Period(sample.end, "M") + 1
    return 12 * (last.year - first.year - 1)
