"""The exhibit `particle_check`: which point the data prefer, and how noisy the filter is."""

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from macrofin.inference.posterior import read_posterior
from macrofin.report.exhibits import Exhibits
from macrofin.report.tables import Table, frame

_LABELS = {
    "generalized": "Generalized model",
    "benchmark": "Benchmark model",
    "ours": "Our centre",
    "published": "Table 3",
    "difference": "Difference",
    "level": "A. Log densities",
    "log_likelihood": "Log likelihood",
    "log_prior": "Log prior",
    "log_posterior": "Log posterior",
    "error": "Monte Carlo error",
    "variance": "B. Variance of the log likelihood, by number of particles",
    "mean": "C. Mean of the log likelihood, by number of particles",
}


def columns_of(runs: pd.DataFrame) -> dict[str, dict[tuple[str, str], float]]:
    """One model's cells, by column and row, from the rows that `particle_check.run` wrote."""
    columns = {}
    for point, own in runs.groupby("point", sort=False):
        by_size = own.groupby("particles")["log_likelihood"]
        # Logs are averaged: one run dominates an average of likelihoods, and hides its error.
        largest = by_size.get_group(own["particles"].max())
        likelihood, error = largest.mean(skipna=False), largest.sem(skipna=False)
        prior = own["log_prior"].iloc[0]
        columns[str(point)] = {
            ("level", "log_likelihood"): likelihood,
            ("level", "log_prior"): prior,
            ("level", "log_posterior"): likelihood + prior,
            ("level", "error"): error,
            **{("variance", str(size)): v.var(skipna=False) for size, v in by_size},
            **{("mean", str(size)): v.mean(skipna=False) for size, v in by_size},
        }
    ours, published = columns["ours"], columns["published"]
    gap = {key: ours[key] - published[key] for key in ours if key[0] != "variance"}
    gap["level", "error"] = float(np.hypot(ours["level", "error"], published["level", "error"]))
    return columns | {"difference": gap}


def run(
    estimates: Sequence[Path],
    posteriors: Sequence[Path],
    files: Sequence[Path],
    run: Mapping[str, Any],
) -> None:
    """Write the table from each model's file of estimates, which is named after the model.

    A model whose priors or equations a user has changed has no such file.
    """
    built_on = [read_posterior(path) for path in posteriors]
    with Exhibits(files, run) as out:
        if estimates:
            out.table("particle_check", _table(estimates), built_on)
        else:
            out.skip("particle_check", built_on)


def _table(estimates: Sequence[Path]) -> Table:
    runs = {path.stem: pd.read_csv(path) for path in estimates}
    rows: dict[Any, dict[Any, Any]] = {}
    for model, table in runs.items():
        for column, cells in columns_of(table).items():
            for row, value in cells.items():
                rows.setdefault(row, {}).setdefault(model, {})[column] = value
    everything = pd.concat(runs)
    sizes = next(iter(runs.values())).query("point == 'ours'")["particles"]
    notes = (
        f"Panel A averages {(sizes == sizes.max()).sum()} independent runs of the particle filter "
        f"with {sizes.max():,} particles. The log of its estimate is biased down, and the Monte "
        "Carlo error leaves that out: a difference counts only if it is large beside the rise "
        "that remains in panel C. The log posterior omits the marginal likelihood. Our centre is "
        "the draw nearest the medians of the mode with the most draws. Table 3's medians are taken "
        "as printed, some to one digit, with the measurement errors, which it does not print, at "
        "their posterior's centre given the rest."
    )
    for failure in everything["failure"].dropna().unique():
        notes += f" Cells are empty where {failure}."
    return Table(frame(rows), _LABELS, {"": "{:.1f}", "error": "({:.1f})"}, notes)
