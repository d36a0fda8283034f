"""The job that writes Tables 1, 2 and A1 to A3."""

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

import pandas as pd

from macrofin.data.panels import read_panel
from macrofin.inference.posterior import read_posterior
from macrofin.report.exhibits import Exhibits
from macrofin.studies.slow_consumption.exhibits.model_free.clustering import read_forecast_errors
from macrofin.studies.slow_consumption.exhibits.model_free.clustering_table import (
    offer_vintage,
    write_clustering,
)
from macrofin.studies.slow_consumption.exhibits.model_free.pricing_tables import write_pricing
from macrofin.studies.slow_consumption.exhibits.model_free.selection_table import write_selection
from macrofin.studies.slow_consumption.experiments import euler_tables
from macrofin.studies.slow_consumption.experiments.other_data import with_vintage
from macrofin.studies.slow_consumption.sampler.assets import longest_run


def run(
    panel: Path,
    consumption: Path,
    orders: Path,
    euler_estimates: Path,
    forecast_errors: Path,
    posterior: Path,
    files: list[Path],
    run: Mapping[str, Any],
    published: Sequence[Path] = (),
) -> None:
    """`published` names the files that are read, so that the workflow sees an edit in them."""
    one_factor, lines = read_posterior(posterior), pd.read_csv(euler_estimates)
    data, spec = longest_run(read_panel(panel)), one_factor.spec
    errors = read_forecast_errors(forecast_errors)[data.index]
    with Exhibits(files, run) as out:
        write_selection(out, pd.read_csv(orders, dtype={"order": str}))
        write_clustering(out, data, errors, one_factor)
        if spec.paper_data:
            offer_vintage(out, with_vintage(data, read_panel(consumption)), errors)
        write_pricing(out, lines, spec)
        euler_tables.offer_reasons(out, lines)
        bonds = euler_tables.bond_tables(lines)
        euler_tables.write_variants(out, bonds, spec)
        out.state(euler_tables.bond_fit_claim(bonds), [spec])
