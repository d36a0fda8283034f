"""The job that estimates Tables A1 to A3, on our data and on slightly different data."""

from collections.abc import Callable, Mapping, Sequence
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd
from scipy.special import chdtrc

from macrofin.core.arrays import Floats
from macrofin.core.files import write_text
from macrofin.data.panels import read_panel
from macrofin.econometrics.empirical_likelihood import tilt
from macrofin.report.published import read_published
from macrofin.studies.slow_consumption.exhibits.model_free.pricing import (
    BOND_ROWS,
    ROWS,
    Row,
    estimate_cells,
    parameter_names,
    price,
    price_equation,
)
from macrofin.studies.slow_consumption.experiments.other_data import with_curve, with_vintage
from macrofin.studies.slow_consumption.sampler.assets import ASSETS, SIX_PORTFOLIOS, complete

#: The fitted curve ends this quarter with a three-month yield 2.7 points below the bill's.
ODD_QUARTER = pd.Period("1973Q2")
#: Each drops a tenth of the quarters at random, which cannot be why a number differs.
PLACEBOS = tuple(f"placebo_{k}" for k in range(3))

Printed = Mapping[tuple[str, str, str], float]
#: By name, what gives the numbers of a row.
Experiments = dict[str, Callable[[Row], dict[str, float]]]


def with_other_bill(panel: pd.DataFrame, column: str) -> pd.DataFrame:
    """The panel with returns in excess of a rate that lies above the bill's by this column."""
    spread, changed = complete(panel, [column])[column], panel.copy()
    assets = [*ASSETS, *SIX_PORTFOLIOS]
    changed[assets] = panel[assets].sub(spread, axis=0)
    changed["real_bill_return"] += spread
    return changed


def at_printed_estimates(panel: pd.DataFrame, printed: Printed, row: Row) -> dict[str, float]:
    """The fit and the standard errors that this panel gives at the paper's estimates."""
    equation, point = row.equation(panel), _printed_point(printed, row)
    cells = estimate_cells(point, equation.unweighted_standard_errors(point))
    errors = {column: value for column, value in cells.items() if column.endswith("/se")}
    return {"fit/r_squared": 100 * equation.adjusted_r_squared(point)} | errors


def fixed_intercept_test(
    panel: pd.DataFrame, printed: Printed, row: Row, without: pd.Period | None = None
) -> dict[str, float]:
    """The test of zero curvature at the paper's estimates, with its intercepts held fixed."""
    equation, point = row.equation(panel, without), _printed_point(printed, row)
    null, free = (tilt(equation.moments(p)[0]).ratio for p in (np.append(point[:-1], 0), point))
    ratio = max(null - free, 0.0)
    return {"no_curvature/ratio": ratio, "no_curvature/p_value": float(chdtrc(1, ratio))}


def _printed_point(printed: Printed, row: Row) -> Floats:
    names = parameter_names({"none": 1, "common": 2, "by_class": 3}[row.intercepts])
    return np.array([printed[row.exhibit, row.key, f"{name}/estimate"] for name in names])


def experiments(panel: pd.DataFrame, consumption: pd.DataFrame) -> Experiments:
    """Those on all three tables."""
    late = with_other_bill(panel, "bill_change")
    then = with_vintage(late, consumption)
    printed = {(p.exhibit, p.row, p.column): p.value for p in read_published("slow_consumption")}
    return {
        "vintage_2017": partial(price, with_vintage(panel, consumption)),
        "curve_bill": partial(price, with_other_bill(panel, "bond_3m")),
        "late_bill": partial(price, late),
        "at_printed_2017": partial(at_printed_estimates, then, printed),
        "fixed_intercept": partial(fixed_intercept_test, then, printed, without=ODD_QUARTER),
    }


def placebos(panel: pd.DataFrame) -> Experiments:
    """Their quarters are the same in every run, as the experiments' are."""

    def thinned(seed: int, row: Row) -> dict[str, float]:
        equation, order = row.equation(panel), np.random.default_rng(seed).permutation(len(panel))
        dropped = order[: len(panel) // 10]
        return price_equation(equation.without(dropped[dropped < len(equation.growth)]), row)

    return {name: partial(thinned, seed) for seed, name in enumerate(PLACEBOS)}


def bond_variants(
    panel: pd.DataFrame, consumption: pd.DataFrame, bonds: pd.DataFrame
) -> Experiments:
    """Table A1 by curve and vintage. `late_start` is our curve on the sample of Liu and Wu's."""
    variants: Experiments = {}
    for vintage, data in (("today", panel), ("2017", with_vintage(panel, consumption))):
        other = with_curve(data, bonds)
        variants |= {
            f"board/{vintage}": partial(price, data),
            f"one_less/{vintage}": partial(price, data, without=ODD_QUARTER),
            f"late_start/{vintage}": partial(price, data.loc[other.index]),
            f"liu_wu/{vintage}": partial(price, other),
        }
    return variants


def run(
    panel: Path,
    consumption: Path,
    bonds: Path,
    destination: Path,
    settings: dict[str, bool],
    paper_data: bool,
    published: Sequence[Path] = (),
) -> None:
    """A line for each row and experiment. Experiments explain the scorecard, so need its data.

    `published` names the files that are read, so that the workflow sees an edit in them.
    """
    data, vintage = read_panel(panel), read_panel(consumption)
    whole: Experiments = {"": partial(price, data)}
    if settings["experiments"] and paper_data:
        whole |= experiments(data, vintage) | placebos(data)
    variants = bond_variants(data, vintage, read_panel(bonds)) if paper_data else {}
    lines = [
        {"experiment": name, "trial": trial} | row._asdict() | cells(row)
        for trial, (name, cells) in enumerate((whole | variants).items())
        for row in (ROWS if name in whole else BOND_ROWS)
    ]
    write_text(destination, pd.DataFrame(lines).to_csv(index=False, lineterminator="\n"))
