"""Footnote 8: the model with a volatility for each shock, beside the paper's own."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np
from matplotlib.figure import Figure

from macrofin.data.recessions import recession_share
from macrofin.inference.posterior import Posterior, read_posterior
from macrofin.report import figures, shapes
from macrofin.report.exhibits import Exhibits
from macrofin.report.tables import Table, frame
from macrofin.studies.dsge_volatility.exhibits.estimate_tables import interval
from macrofin.studies.dsge_volatility.exhibits.results import LABELS
from macrofin.studies.dsge_volatility.parameters import NAMES, SEPARATE_LAWS
from macrofin.studies.dsge_volatility.simulation.pricing import prices_at

_PRICED_DRAWS = 500
_LABELS = LABELS | {
    "common": "Common volatility",
    "separate": "A volatility for each shock",
    "premium": "Equity premium, % a quarter",
}
_PROCESSES = {"tech": "variance", "pref": "variance_pref", "invest": "variance_invest"}


def run(posteriors: list[Path], files: list[Path], run: Mapping[str, Any]) -> None:
    """`posteriors` are those of as_printed and separate_volatilities."""
    both = dict(zip(("common", "separate"), map(read_posterior, posteriors), strict=True))
    with Exhibits(files, run) as out:
        out.table("separate_volatilities", _table(both), both.values())
        notes = (
            "Each shock's volatility over its steady-state value: posterior means between the 5% "
            "and 95% points. Bars are NBER recessions."
        )
        out.figure("separate_volatility_paths", _figure(both), both.values(), notes=notes)


def _table(both: Mapping[str, Posterior]) -> Table:
    rows: dict[Any, Any] = {name: {} for name in (*NAMES, *SEPARATE_LAWS, "premium")}
    for column, posterior in both.items():
        for name, draws in posterior.draws().items():
            rows[name][column] = interval(draws.to_numpy())
        points = posterior.draws(_PRICED_DRAWS).to_dict("records")
        premia = [prices_at(point, posterior.spec.model["variant"]).premium for point in points]
        rows["premium"][column] = interval(100 * np.array(premia))
    return Table(
        frame(rows),
        labels=_LABELS,
        formats="{:.3f}",
        notes="Low and High bound the 90% highest-density interval. With a volatility for each "
        "shock, $\\rho_\\sigma$ and $\\varphi_\\sigma$ are those of technology, the subscript "
        "$\\upsilon$ (upsilon) is time preference, and $\\nu$ (nu) investment.",
    )


def _figure(both: Mapping[str, Posterior]) -> Figure:
    figure, axes = figures.panels(len(_PROCESSES), 1, height=6.2, sharex=True)
    for panel, (shock, process) in zip(axes, _PROCESSES.items(), strict=True):
        for (column, posterior), color in zip(
            both.items(), (figures.RED, figures.BLUE), strict=True
        ):
            steady = posterior.state_draws()["sigma"].to_numpy()[:, None] / 100
            variances = posterior.states[process if column == "separate" else "variance"]
            ratios = np.sqrt(variances.values.reshape(len(steady), -1)) / steady
            low, high = np.quantile(ratios, [0.05, 0.95], axis=0)
            quarters, line = (
                variances.indexes["quarter"],
                {"color": color, "label": _LABELS[column]},
            )
            shapes.interval(panel, quarters, low, ratios.mean(axis=0), high, **line)
        shapes.recession_bars(panel, recession_share(quarters))
        panel.set(title=LABELS[shock], ylabel="Ratio to the steady state")
    figures.legend(figure)
    return figure
