"""The rows of Tables A1 to A3, and their estimates."""

import logging
from itertools import product
from typing import NamedTuple

import numpy as np
import pandas as pd

from macrofin.core.arrays import Floats
from macrofin.econometrics.empirical_likelihood import Infeasible
from macrofin.studies.slow_consumption.exhibits.model_free.euler import (
    EulerEquation,
    EulerFit,
    Intercepts,
    euler_equation,
)
from macrofin.studies.slow_consumption.sampler.assets import (
    ASSETS,
    BONDS,
    INDUSTRIES,
    SIX_PORTFOLIOS,
    SIZE_VALUE,
)

CROSS_SECTIONS = {
    "bonds": BONDS,
    "six": BONDS + SIX_PORTFOLIOS,
    "six_industries": BONDS + SIX_PORTFOLIOS + INDUSTRIES,
    "twenty_five": BONDS + SIZE_VALUE,
    "all": ASSETS,
}
_JOINT, _HORIZONS = list(CROSS_SECTIONS)[1:], (0, 10, 11, 12)
_OTHER_INTERCEPTS: tuple[Intercepts, ...] = ("none", "by_class")
#: The fields of a `Row` that name it in each table.
ROW_KEYS = {
    "table_a1": ["horizon"],
    "table_a2": ["cross_section", "horizon"],
    "table_a3": ["cross_section", "intercepts", "horizon"],
}


class Row(NamedTuple):
    exhibit: str
    cross_section: str
    intercepts: Intercepts
    horizon: int

    @property
    def key(self) -> str:
        """The row's name in its table, and in the scorecard."""
        return "/".join(str(getattr(self, field)) for field in ROW_KEYS[self.exhibit])

    def equation(self, panel: pd.DataFrame, without: pd.Period | None = None) -> EulerEquation:
        """`without` is a quarter whose returns are left out, of a panel that excludes none."""
        assets = CROSS_SECTIONS[self.cross_section]
        equation = euler_equation(panel, assets, self.horizon, self.intercepts)
        return equation.without(panel.index.get_loc(without)) if without else equation


BOND_ROWS = tuple(Row("table_a1", "bonds", "common", horizon) for horizon in range(15))
ROWS = (
    *BOND_ROWS,
    *(Row("table_a2", name, "common", horizon) for name in _JOINT for horizon in _HORIZONS),
    *(Row("table_a3", *key) for key in product(_JOINT, _OTHER_INTERCEPTS, _HORIZONS)),
)


def price(panel: pd.DataFrame, row: Row, without: pd.Period | None = None) -> dict[str, float]:
    """The numbers of one row, in printed units; none if the sample holds an arbitrage."""
    return price_equation(row.equation(panel, without), row)


def price_equation(equation: EulerEquation, row: Row) -> dict[str, float]:
    try:
        return _cells(equation.fit())
    except Infeasible:
        logging.getLogger(__name__).warning("%s is left empty: some portfolio never loses", row)
        return {"fit/r_squared": np.nan}


def _cells(fit: EulerFit) -> dict[str, float]:
    estimate, spare = fit.estimate, fit.estimate.overidentification()
    cells = {"fit/r_squared": 100 * fit.adjusted_r_squared}
    cells |= estimate_cells(estimate.parameters, estimate.standard_errors)
    for name, test in (("no_curvature", fit.curvature_test), ("all_moments", spare)):
        cells |= {f"{name}/ratio": test.statistic, f"{name}/p_value": test.p_value}
    return cells


def estimate_cells(parameters: Floats, errors: Floats) -> dict[str, float]:
    cells: dict[str, float] = {}
    for name, value, error in zip(
        parameter_names(len(parameters)), parameters, errors, strict=True
    ):
        cells |= {f"{name}/estimate": value, f"{name}/se": error}
    return cells


def parameter_names(count: int) -> list[str]:
    return [*("intercept", "stock_intercept")[: count - 1], "curvature"]
