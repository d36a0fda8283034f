"""The data of spring 2013, and the panel with other data in place of ours."""

import numpy as np
import pandas as pd

from macrofin.core.errors import DataError
from macrofin.data.providers import Providers

#: The last vintage before the comprehensive revision of July 2013.
VINTAGE = pd.Period("2013Q2")
_MATURITY = 20  # quarters
_CURVE_STARTS = "1961Q2"


def build_older_data(providers: Providers, start: pd.Period, end: pd.Period) -> pd.DataFrame:
    """In the panel's units. The last two columns need files that a user places by hand.

    inflation: of GDP's chain-weighted price index, since the deflator has no official vintages.
    output_gap: real GDP over today's potential, in the base year that leaves the mean gap as it is.
    cbo_gap: real GDP over the CBO's potential of February 2013.
    nominal_yield: the five-year constant-maturity yield, until the zero-coupon curve starts.
    """
    quarters = pd.period_range(start, end)
    output, prices = (np.log(_vintage(providers, series)) for series in ("ROUTPUT", "P"))
    rebased = output + (np.log(providers.fred("GDPC1")) - output).reindex(quarters).mean()
    columns = {"inflation": prices.diff(), "output_gap": rebased - np.log(providers.fred("GDPPOT"))}
    if providers.has("alfred/GDPPOT_2013.csv"):
        columns["cbo_gap"] = output - np.log(providers.potential_output_2013())
        if abs(columns["cbo_gap"].mean()) > 0.05:
            raise DataError(
                f"{providers.folder}: alfred/GDPPOT_2013.csv is not in the chained 2005 dollars of "
                "that spring's GDP. Take a vintage from February to July 2013."
            )
    if providers.has("fred/GS5.csv"):
        monthly = providers.fred("GS5")
        last = monthly[monthly.index.month % 3 == 0]
        quoted = last.set_axis(last.index.asfreq("Q")).loc[:_CURVE_STARTS]
        columns["nominal_yield"] = np.log1p(quoted / 200) / 2
    return pd.DataFrame(columns).reindex(quarters)


def _vintage(providers: Providers, series: str) -> pd.Series:
    vintages = providers.vintages(series)
    if VINTAGE not in vintages:
        raise DataError(f"{providers.folder}: {series}QvQd.xlsx has no vintage {VINTAGE}")
    return vintages[VINTAGE]


def with_prices(panel: pd.DataFrame, older: pd.DataFrame) -> pd.DataFrame:
    """Inflation as it stood in spring 2013."""
    return _replaced(panel, "inflation", older["inflation"])


def with_vintage(panel: pd.DataFrame, older: pd.DataFrame) -> pd.DataFrame:
    """Inflation and the gap as they stood then, the CBO's potential included if we have it."""
    gap = older.get("cbo_gap", older["output_gap"])
    return _replaced(with_prices(panel, older), "output_gap", gap)


def with_misdated_revisions(panel: pd.DataFrame, older: pd.DataFrame, shift: int) -> pd.DataFrame:
    """A placebo: the true revisions, but `shift` quarters late, around a circle."""
    revised = panel[["inflation", "output_gap"]]
    revisions = (with_vintage(panel, older)[revised.columns] - revised).fillna(0)
    return panel.assign(**(revised + np.roll(revisions, shift, axis=0)))


def _replaced(panel: pd.DataFrame, name: str, older: pd.Series) -> pd.DataFrame:
    """An excluded quarter stays empty, and one beyond the older series stays as it is."""
    return panel.assign(**{name: older.combine_first(panel[name]).where(panel[name].notna())})


def with_early_yields(panel: pd.DataFrame, older: pd.DataFrame) -> pd.DataFrame:
    """Yields and bond returns before the curve starts. A bond is sold at the five-year yield."""
    yields = older["nominal_yield"]
    returns = _MATURITY * yields.shift() - (_MATURITY - 1) * yields - panel["bill_return"]
    return panel.assign(
        nominal_yield=panel["nominal_yield"].fillna(yields),
        nominal_bond_return=panel["nominal_bond_return"].fillna(returns),
    )
