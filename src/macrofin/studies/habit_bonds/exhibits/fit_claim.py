"""The appendix's claim that Table A.3 fits the asset pricing moments (Section D.1)."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd
from scipy.special import ndtri

from macrofin.core.arrays import Floats
from macrofin.report.claims import LEVEL, Check, Claim, judge
from macrofin.report.published import read_published
from macrofin.studies.habit_bonds.exhibits.empirical import BREAK, bond_beta, subperiod
from macrofin.studies.habit_bonds.exhibits.signs import volatility

_SPECS = ("before_1987", "after_1987")
_MOMENTS = ("equity_volatility", "nominal_bond_volatility", "nominal_bond_beta")
#: Shared among the moments. It is low because errors from 41 quarters are too small.
_LEVEL = 0.005


def fit_claim(panel: pd.DataFrame, simulated: Mapping[str, Any]) -> Claim:
    """The baseline is the calibration without a break, which serves for both subperiods."""
    samples = [subperiod(panel, half) for half in BREAK]
    model = [simulated[spec]["mean"] for spec in _SPECS]
    cells = {
        (number.row, number.column): number.value
        for number in read_published("habit_bonds")
        if number.exhibit == "table_a3"
    }
    printed = [{m: cells[f"returns/{m}", f"{spec}/model"] for m in _MOMENTS} for spec in _SPECS]
    ours, theirs, baseline = (
        misses(samples, moments)
        for moments in (model, printed, [simulated["baseline"]["mean"]] * 2)
    )
    before, after = (
        f"{moments['nominal_bond_volatility']:.1f}% against "
        f"{200 * rows['nominal_bond_return'].std():.1f}%"
        for moments, rows in zip(model, samples, strict=True)
    )
    return Claim(
        "With a break in 1987, the model fits the volatilities of stocks and bonds and their beta",
        fits(ours, baseline),
        f"The bond's volatility is {before} in the data before 1987, and {after} after. The worst "
        f"of the {ours.size} moments misses by {np.abs(ours).max():.1f} standard errors. In root "
        f"mean square they miss by {_size(ours):.1f}, and by {_size(baseline):.1f} without the "
        "break.",
        checks=(Check("taking the model's moments as printed", fits(theirs, baseline)),),
        gist="the model fits the volatilities of stocks and bonds",
    )


def misses(samples: Sequence[pd.DataFrame], model: Sequence[Mapping[str, float]]) -> Floats:
    """The model's moments less the data's, in the data's standard errors."""
    found = []
    for rows, moments in zip(samples, model, strict=True):
        for asset in ("equity", "nominal_bond"):
            value, error = volatility(200 * rows[f"{asset}_return"])
            found.append((np.log(moments[f"{asset}_volatility"]) - value) / error)
        value, error = bond_beta(rows)
        found.append((moments["nominal_bond_beta"] - value) / error)
    return np.array(found)


def fits(own: Floats, baseline: Floats) -> bool | None:
    worst = np.abs(own).max()
    return judge(
        supported=worst < ndtri(1 - LEVEL / 2) and _size(own) < _size(baseline),
        refuted=worst > ndtri(1 - _LEVEL / 2 / own.size),
    )


def _size(values: Floats) -> float:
    return float(np.sqrt(np.mean(values**2)))
