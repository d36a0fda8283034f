"""The data as the filter reads them: consumption in levels, month by month.

The paper releases a year of monthly growth rates at once, which takes dozens of states. The joint
density does not depend on when data are released, so they are cumulated to log levels and read as
they come. A level that no growth rate leads to, such as the first, is only a base for those after
it, and adds nothing to the likelihood. So a missing growth rate is integrated out exactly.

Under `dividends: annual`, dividends are read once a year, as the growth of the year's mean level.
"""

from collections.abc import Mapping
from itertools import product
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from macrofin.core.arrays import Floats, Ints
from macrofin.core.errors import DataError
from macrofin.expressions.graph import Scalar

#: The panel's columns of consumption growth, by the months in their periods, the finest first.
CONSUMPTION = {
    1: "consumption_growth",
    3: "consumption_growth_quarterly",
    12: "consumption_growth_annual",
}
#: The columns of `Observations.values`. The rate is the one known in the month before.
COLUMNS = ("real_rate", "price_gain", "dividend_growth", "consumption_level")


class Regime(NamedTuple):
    """How one month is measured. Formulas take the flags as the numbers 0 and 1."""

    weight: Scalar  # the month's share in the period whose mean consumption is observed
    monthly: Scalar  # that period is the month itself
    opens_release: Scalar  # the release's errors are drawn in this month
    is_base: Scalar  # later levels are measured from this one
    whole_return: Scalar  # dividends are missing, so `price_gain` holds the whole market return
    closes_year: Scalar = 0.0  # the year's dividends are read in this month


REGIMES = tuple(
    Regime(1 / months, float(months == 1), opens, base, *dividends)
    for months in CONSUMPTION
    for opens, base in product((0.0, 1.0), repeat=2)
    for dividends in ((0.0, 0.0), (1.0, 0.0), (1.0, 1.0))
)


class Observations(NamedTuple):
    """T months of data. `price_gain` is the log market return less dividend growth."""

    values: Floats  # (T, 4), in the order of COLUMNS; NaN where absent
    regimes: Ints  # (T,), positions in REGIMES
    trend: Floats  # (T,), months of mean growth between each level and its base
    block: int  # months in a release of monthly data
    annual_dividends: bool = False  # `dividend_growth` is a year's, and stands in December


def observations_of(panel: pd.DataFrame, model: Mapping[str, Any]) -> Observations:
    """Arrange a panel for a spec's `model`. Any value, and any column, may be missing.

    Consumption is read by the month where the panel has months, else by the quarter, else by the
    year. The result ends with the panel, and may start before it: see `months_read`.
    """
    panel = _as_read(panel, model)
    month = pd.PeriodIndex(panel.index).month.to_numpy() - 1
    growth = {months: panel[name].to_numpy(dtype=float) for months, name in CONSUMPTION.items()}
    length = _period_lengths(growth, month)
    level, run = _levels(growth, month, length)

    # A level stands in its period's last month, and is dated at the period's middle.
    ends = np.flatnonzero((length > 0) & ((month + 1) % np.maximum(length, 1) == 0))
    length = np.maximum(length, 1)
    dates = np.arange(len(month)) - (length - 1) / 2
    base = ends[np.searchsorted(run[ends], run[ends])]
    if (base == ends).all():
        raise DataError(
            f"{panel.index[0]} to {panel.index[-1]} holds too little consumption growth"
        )
    values, trend = np.full((len(month), len(COLUMNS)), np.nan), np.zeros(len(month))
    rate, gain, dividends, consumption = values.T
    consumption[ends], trend[ends] = level[ends] - level[base], dates[ends] - dates[base]
    consumption[base] = np.nan

    annual = reads_years(model)
    dividends[:] = annual_dividend_growth(panel) if annual else panel["dividend_growth"]
    if model["variant"] != "cash_flows":
        rate[:] = panel["real_rate"].shift(1)
        gain[:] = panel["market_return"] - (0.0 if annual else np.nan_to_num(dividends))

    block = 3 if model.get("release") == "quarterly" else 12
    opens = (month % np.where(length == 1, block, length) == 0) | (np.diff(length, prepend=0) != 0)
    is_base = np.isin(np.arange(len(month)), base)
    whole, closes = annual | (np.isnan(dividends) & ~np.isnan(gain)), annual & (month == 11)
    each = zip(1 / length, length == 1, opens, is_base, whole, closes, strict=True)
    numbers = {regime: number for number, regime in enumerate(REGIMES)}
    regimes = np.array([numbers[Regime(*regime)] for regime in each], dtype=np.int64)
    return Observations(values, regimes, trend, block, annual)


def reads_years(model: Mapping[str, Any]) -> bool:
    """Whether a spec's `model` reads dividends once a year. One that was stored may not say."""
    return model.get("dividends") == "annual"


def annual_dividend_growth(panel: pd.DataFrame) -> pd.Series:
    """The log growth of each year's real dividend, in its December; NaN in the other months.

    The panel's `dividend_growth` is that of a trailing twelve-month sum, over the month's price
    level (Appendix B.4). December's sum is the year's dividend, but it was paid at the year's mean
    price level. A year needs all of its months, and all of the year before it.
    """
    months = pd.PeriodIndex(panel.index)
    # December's log price level less the year's mean. January's inflation has no part in it.
    rise = (panel["inflation"] * (months.month.to_numpy() - 1) / 12).rolling(11).sum()
    growth = panel["dividend_growth"].rolling(12).sum() + rise - rise.shift(12)
    growth = growth.where((months.month == 12) & (np.arange(len(months)) >= 23))
    if growth.isna().all():
        raise DataError(
            f"`dividends: annual` needs dividend_growth and inflation in every month of two "
            f"calendar years in a row, and {months[0]} to {months[-1]} has no such years"
        )
    return growth


def months_read(panel: pd.DataFrame, model: Mapping[str, Any]) -> pd.PeriodIndex:
    """The panel's months, and before them the quarter from which a first quarter grew."""
    return pd.PeriodIndex(_as_read(panel, model).index)


def _as_read(panel: pd.DataFrame, model: Mapping[str, Any]) -> pd.DataFrame:
    monthly, quarterly, annual = CONSUMPTION.values()
    others = ["dividend_growth", "market_return", "real_rate", "inflation"]
    panel = panel.reindex(columns=[monthly, quarterly, annual, *others])
    # Footnote 4: before its months begin in 1959, the paper reads years and leaves quarters unused.
    early = panel.index <= pd.Period("1959-03")
    as_in_paper = panel.loc[early, annual].notna().any() and (early.all() or panel[monthly].count())
    if as_in_paper and not model.get("early_quarters"):
        panel.loc[early, quarterly] = np.nan
    first = panel.index[0].asfreq("Q")
    inside = panel[panel.index.asfreq("Q") == first]
    if inside[monthly].isna().all() and inside[quarterly].notna().any():
        return panel.reindex(pd.period_range((first - 1).asfreq("M", "start"), panel.index[-1]))
    return panel


def _ends(growth: Floats, month: Ints, months: int) -> Ints:
    """The last months of the whole periods that have a growth rate."""
    ends = np.flatnonzero(~np.isnan(growth) & ((month + 1) % months == 0))
    return ends[ends >= months - 1]


def _period_lengths(growth: Mapping[int, Floats], month: Ints) -> Ints:
    """For each month, the length of the period in which its consumption is measured, or zero."""
    length = np.zeros(len(month), dtype=np.int64)
    for months, rates in growth.items():
        for end in _ends(rates, month, months):
            if not length[end + 1 - months : end + 1].any():
                length[end + 1 - months : end + 1] = months
    # The period that a rate grew from. A coarser rate than the data's never bridges their gaps.
    for months, rates in growth.items():
        for start in _ends(rates, month, months) + 1 - months:
            reach = start - months if length[start] == months else 0
            if start >= months and not length[reach:start].any():
                length[start - months : start] = months
    return length


def _levels(growth: Mapping[int, Floats], month: Ints, length: Ints) -> tuple[Floats, Ints]:
    """Each month's log level, as that of its period, and the first month of its unbroken run.

    Where the frequency changes, the coarser growth rate joins the two parts' means (eq. 8).
    """
    level = np.where(length > 0, 0.0, np.nan)
    run = np.arange(len(month)) - month % np.maximum(length, 1)
    for months, rates in growth.items():
        for start in _ends(rates, month, months) + 1 - months:
            if start < months or max(length[start - 1], length[start]) != months:
                continue
            before, after = slice(start - months, start), slice(start, start + months)
            if all(length[part].all() and np.ptp(run[part]) == 0 for part in (before, after)):
                later = run == run[start]
                level[later] += level[before].mean() + rates[after][-1] - level[after].mean()
                run[later] = run[start - 1]
    return level, run
