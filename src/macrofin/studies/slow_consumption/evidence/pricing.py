"""The rows of Tables A1 to A3, on our data and on slightly different data."""

import logging
from collections.abc import Iterator
from itertools import product
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pandas as pd

from macrofin.core.files import write_text
from macrofin.data.panels import read_panel
from macrofin.econometrics.components import principal_components
from macrofin.econometrics.empirical_likelihood import Infeasible
from macrofin.studies.slow_consumption.assets import (
    ASSETS,
    BONDS,
    INDUSTRIES,
    SIX_PORTFOLIOS,
    SIZE_VALUE,
    complete,
)
from macrofin.studies.slow_consumption.evidence.euler import EulerFit, Intercepts, euler_equation

CROSS_SECTIONS = {
    "bonds": BONDS,
    "six": BONDS + SIX_PORTFOLIOS,
    "six_industries": BONDS + SIX_PORTFOLIOS + INDUSTRIES,
    "twenty_five": BONDS + SIZE_VALUE,
    "all": ASSETS,
}
_JOINT, _HORIZONS = list(CROSS_SECTIONS)[1:], (0, 10, 11, 12)
_OTHER_INTERCEPTS: tuple[Intercepts, ...] = ("none", "by_class")
#: A nudge moves a portfolio's mean by this many of its standard deviations. Over 224 quarters
#: that is worth a likelihood ratio of 20, the size of those that Table A1 prints.
NUDGE = 0.3
#: How many of the bonds' least volatile principal components are nudged, each up and down.
THIN_PORTFOLIOS = 4
#: The first quarter in the title of Table A3.
_TITLE_START = pd.Period("1967Q3")


class Row(NamedTuple):
    exhibit: str
    cross_section: str
    intercepts: Intercepts
    horizon: int


ROWS = (
    *(Row("table_a1", "bonds", "common", horizon) for horizon in range(15)),
    *(Row("table_a2", name, "common", horizon) for name in _JOINT for horizon in _HORIZONS),
    *(Row("table_a3", *key) for key in product(_JOINT, _OTHER_INTERCEPTS, _HORIZONS)),
)


def price(panel: pd.DataFrame, row: Row) -> dict[str, float]:
    """The numbers of one row, in printed units; none if the sample holds an arbitrage."""
    assets = CROSS_SECTIONS[row.cross_section]
    try:
        return _cells(euler_equation(panel, assets, row.horizon, row.intercepts).fit())
    except Infeasible:
        logging.getLogger(__name__).warning("%s is left empty: some portfolio never loses", row)
        return {"fit/r_squared": np.nan}


def with_other_bill(panel: pd.DataFrame, column: str) -> pd.DataFrame:
    """The panel with returns in excess of a rate that lies above the bill's by this column."""
    spread, changed = complete(panel, [column])[column], panel.copy()
    assets = [*ASSETS, *SIX_PORTFOLIOS]
    changed[assets] = panel[assets].sub(spread, axis=0)
    changed["real_bill_return"] += spread
    return changed


def nudges(panel: pd.DataFrame) -> pd.DataFrame:
    """Constant errors in the bonds' log returns, a row each, along their thinnest portfolios.

    A curve of four to six parameters prices nine bonds, so some portfolios of them are all but
    riskless, and the estimator gives those the most weight.
    """
    components = principal_components(complete(panel, BONDS), len(BONDS))
    steps = (NUDGE * components.scores.std(axis=0) * components.loadings).T[-THIN_PORTFOLIOS:]
    return pd.DataFrame(np.vstack([steps, -steps]), columns=list(BONDS))


def variants(panel: pd.DataFrame) -> Iterator[tuple[str, pd.DataFrame]]:
    """Variations of the data, by the name of the experiment."""
    yield "curve_bill", with_other_bill(panel, "bond_3m")
    yield "late_bill", with_other_bill(panel, "bill_change")
    for _, errors in nudges(panel).iterrows():
        yield "bond_errors", panel.assign(**{bond: panel[bond] + errors[bond] for bond in BONDS})
    yield "from_1967", panel.loc[_TITLE_START:]


def run(panel: Path, destination: Path, settings: dict[str, bool], paper_data: bool) -> None:
    """A line for each row and data set. Experiments explain the scorecard, so need its data."""
    data = read_panel(panel)
    panels = [("", data), *(variants(data) if settings["experiments"] and paper_data else ())]
    lines = [
        {"experiment": name, "trial": trial} | row._asdict() | price(variant, row)
        for trial, (name, variant) in enumerate(panels)
        for row in ROWS
    ]
    write_text(destination, pd.DataFrame(lines).to_csv(index=False, lineterminator="\n"))


def _cells(fit: EulerFit) -> dict[str, float]:
    estimate, spare = fit.estimate, fit.estimate.overidentification()
    names = [*("intercept", "stock_intercept")[: len(estimate.parameters) - 1], "curvature"]
    cells = {"fit/r_squared": 100 * fit.adjusted_r_squared}
    for name, value, error in zip(
        names, estimate.parameters, estimate.standard_errors, strict=True
    ):
        cells |= {f"{name}/estimate": value, f"{name}/se": error}
    for name, test in (("no_curvature", fit.curvature_test), ("all_moments", spare)):
        cells |= {f"{name}/ratio": test.statistic, f"{name}/p_value": test.p_value}
    return cells
