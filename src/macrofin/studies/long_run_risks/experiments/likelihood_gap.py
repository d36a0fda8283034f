"""The exhibit `likelihood_gap`: in which series and years our estimates fit better than Table 3.

The likelihood is a product of conditional densities. Filtering the first series over the first
eras gives each partial product, and differences of those give each cell.
"""

from collections.abc import Hashable, Mapping, Sequence
from itertools import product
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from macrofin.core.arrays import Floats
from macrofin.core.errors import ConfigError
from macrofin.data.panels import read_panel
from macrofin.inference.posterior import read_posterior
from macrofin.report.exhibits import Exhibits
from macrofin.report.tables import Table, frame
from macrofin.statespace import particle_filter
from macrofin.studies.long_run_risks.experiments.particle_check import central_draw
from macrofin.studies.long_run_risks.sampler.observations import COLUMNS
from macrofin.studies.long_run_risks.sampler.particle import ParticlePosterior

#: The observables in the order of conditioning, which reverses the filter's.
_SERIES = dict(
    zip(COLUMNS[::-1], ("Consumption", "Dividends", "Market return", "Risk-free rate"), strict=True)
)
#: The last year of each era but the last.
_BREAKS = (1949, 1979)


def write_table(
    panel: Path,
    ours: Path,
    published: Path,
    settings: Mapping[str, int],
    rng: np.random.Generator,
    files: Sequence[Path],
    run: Mapping[str, Any],
) -> None:
    particles, runs = settings["particles"], settings["runs"]
    if particles < 1 or runs < 2:
        raise ConfigError("settings.likelihood_gap needs 2 runs or more, and positive particles")
    both = [read_posterior(ours), read_posterior(published)]
    posterior = ParticlePosterior(both[0].spec, read_panel(panel))
    years = posterior.months.year.to_numpy()
    ends = [*(year for year in _BREAKS if years[0] <= year < years[-1]), years[-1]]
    first, second = (
        [partial_likelihoods(posterior, point, ends, particles, rng) for _ in range(runs)]
        for point in map(central_draw, both)
    )
    starts = [years[0], *(end + 1 for end in ends[:-1])]
    eras = [f"{start}–{end}" for start, end in zip(starts, ends, strict=True)]
    gaps = with_totals(np.array(first) - np.array(second))
    panels = {"gap": gaps.mean(axis=0), "error": gaps.std(axis=0, ddof=1) / np.sqrt(runs)}
    rows: dict[Hashable, Any] = {
        (name, series): dict(zip([*eras, "total"], cells, strict=True))
        for name, values in panels.items()
        for series, cells in zip([*_SERIES, "total"], values, strict=True)
    }
    table = Table(
        frame(rows),
        _SERIES | {"gap": "Ours less Table 3", "error": "Monte Carlo error", "total": "Total"},
        {"": "{:.0f}", "error": "({:.0f})"},
        notes="The log likelihood at the draw nearest our medians, less that at Table 3's medians. "
        "Each series is conditional on those above it, and each era on the earlier ones. Cells "
        f"average {runs} runs of the particle filter with {particles:,} particles. Its log is "
        "biased down, and more so where the model fits badly, so the gaps are on the high side.",
    )
    with Exhibits(files, run) as out:
        out.table("likelihood_gap", table, both)


def partial_likelihoods(
    posterior: ParticlePosterior,
    values: Mapping[str, float],
    ends: Sequence[int],
    particles: int,
    rng: np.random.Generator,
) -> Floats:
    """By (series, era), the log likelihood of the series and the years up to those."""
    system, found = posterior.system(values), np.empty((len(_SERIES), len(ends)))
    data = pd.DataFrame(posterior.data.values, posterior.months.year, COLUMNS)
    for count, era in product(range(len(_SERIES)), range(len(ends))):
        seen = data.copy()
        seen[list(_SERIES)[count + 1 :]] = seen.loc[ends[era] + 1 :] = np.nan
        found[count, era] = particle_filter.log_likelihood(system, seen.to_numpy(), particles, rng)
    return found


def with_totals(partial: Floats) -> Floats:
    """Each cell's own part, from partial sums on the last two axes, and a total on each."""
    for axis in (-2, -1):
        parts = np.diff(partial, axis=axis, prepend=0.0), partial.take([-1], axis=axis)
        partial = np.concatenate(parts, axis=axis)
    return partial
