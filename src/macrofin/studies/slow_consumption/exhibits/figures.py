"""The job that draws the figures of the state-space model."""

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

from macrofin.inference.storage import read_groups
from macrofin.report.exhibits import Exhibits
from macrofin.studies.slow_consumption.exhibits import (
    asset_figures,
    consumption_figures,
    volatility_figures,
)
from macrofin.studies.slow_consumption.exhibits.estimates import read_estimates


def run(
    posteriors: Sequence[Path],
    panels: Sequence[Path],
    monte_carlo: Path,
    files: Sequence[Path],
    run: Mapping[str, Any],
) -> None:
    estimates = read_estimates(posteriors, panels)
    one, two, unrestricted = (estimates[name] for name in ("one_factor", "two_factor", "sv_8"))
    simulated = read_groups(monte_carlo, "monte_carlo")[0]["results"]
    with Exhibits(files, run) as out:
        consumption_figures.figure_1(out, one)
        consumption_figures.figure_2(out, simulated, one)
        consumption_figures.figure_3(out, one)
        consumption_figures.variance_figure(out, "figure_4", one)
        asset_figures.stock_loadings(out, "figure_7", one)
        asset_figures.stock_shares(out, "figure_8", one)
        asset_figures.figure_9(out, one, two)
        asset_figures.figure_10(out, two)
        asset_figures.figure_11(out, one, two)
        asset_figures.figure_12(out, one)
        asset_figures.figure_13(out, one)
        volatility_figures.figure_15(out, estimates["sv_1"])
        volatility_figures.figure_16(out, unrestricted)
        asset_figures.figure_a5(out, simulated, one)
        consumption_figures.figure_a6(out, two)
        consumption_figures.variance_figure(out, "figure_a7", two)
        asset_figures.stock_loadings(out, "figure_a8", two)
        asset_figures.stock_shares(out, "figure_a9", two)
        volatility_figures.figure_a10(out, unrestricted)
