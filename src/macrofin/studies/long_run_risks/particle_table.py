"""The exhibit `particle_check`: which point the data prefer, and how noisy the filter is."""

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from scipy.special import logsumexp

from macrofin.core.arrays import Floats
from macrofin.inference.posterior import read_posterior
from macrofin.report.exhibits import Exhibits
from macrofin.report.tables import Table, frame

_LABELS = {
    "generalized": "Generalized model",
    "benchmark": "Benchmark model",
    "ours": "Our median",
    "published": "Table 3",
    "difference": "Difference",
    "level": "A. Log densities",
    "log_likelihood": "Log likelihood",
    "log_prior": "Log prior",
    "log_posterior": "Log posterior",
    "error": "Monte Carlo error",
    "variance": "B. Variance of the log likelihood, by number of particles",
}


def pooled(estimates: Floats) -> tuple[float, float]:
    """The log of the mean of independent likelihood estimates, and its jackknife standard error."""
    count = len(estimates)
    without = np.array([logsumexp(np.delete(estimates, i)) for i in range(count)])
    return float(logsumexp(estimates) - np.log(count)), float(np.sqrt((count - 1) * without.var()))


def columns_of(runs: pd.DataFrame) -> dict[str, dict[tuple[str, str], float]]:
    """One model's cells, by column and row, from the rows that `particle_check.run` wrote."""
    columns = {}
    for point, own in runs.groupby("point", sort=False):
        by_size = own.groupby("particles")["log_likelihood"]
        likelihood, error = pooled(by_size.get_group(own["particles"].max()).to_numpy())
        prior = own["log_prior"].iloc[0]
        columns[str(point)] = {
            ("level", "log_likelihood"): likelihood,
            ("level", "log_prior"): prior,
            ("level", "log_posterior"): likelihood + prior,
            ("level", "error"): error,
            **{("variance", str(size)): v.var(skipna=False) for size, v in by_size},
        }
    ours, published = columns["ours"], columns["published"]
    gap = {key: ours[key] - published[key] for key in ours if key[0] == "level"}
    gap["level", "error"] = float(np.hypot(ours["level", "error"], published["level", "error"]))
    return columns | {"difference": gap}


def run(
    estimates: Sequence[Path],
    posteriors: Sequence[Path],
    files: Sequence[Path],
    run: Mapping[str, Any],
) -> None:
    """Write the table from each model's file of estimates, which is named after the model."""
    runs = {path.stem: pd.read_csv(path) for path in estimates}
    rows: dict[Any, dict[Any, Any]] = {}
    for model, table in runs.items():
        for column, cells in columns_of(table).items():
            for row, value in cells.items():
                rows.setdefault(row, {}).setdefault(model, {})[column] = value
    everything = pd.concat(runs)
    sizes = next(iter(runs.values())).query("point == 'ours'")["particles"]
    notes = (
        f"Panel A averages the likelihood over {(sizes == sizes.max()).sum()} independent runs of "
        f"the particle filter with {sizes.max():,} particles; the error is the jackknife's. The "
        "log of such an average is biased down, the more so the larger the variance in panel B. "
        "The log posterior omits the marginal likelihood. Our median is that of the mode with the "
        "most draws. Table 3's medians are taken as printed, "
        "some to one digit, with the measurement errors, which it does not print, at their "
        "posterior medians given the rest."
    )
    for failure in everything["failure"].dropna().unique():
        notes += f" Cells are empty where {failure}."
    table = Table(frame(rows), _LABELS, {"": "{:.1f}", "error": "({:.1f})"}, notes)
    with Exhibits(files, run) as out:
        out.table("particle_check", table, built_on=[read_posterior(path) for path in posteriors])
