"""Zero-coupon yields from Svensson's curve, and daily series at quarter ends."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from macrofin.data.providers import Providers

_WINDOW = pd.Timedelta(days=5)


def at_quarter_ends(daily: pd.Series | pd.DataFrame) -> pd.Series | pd.DataFrame:
    """Each quarter's last observation within five days of its end, else the first within five
    days after it, else NaN. Copies of the yield curve that keep only a month's first day work too.
    """
    daily = daily.dropna(how="all")
    quarters = pd.period_range(daily.index[0] - _WINDOW, daily.index[-1], freq="Q")
    ends = quarters.to_timestamp(how="end").normalize().as_unit(daily.index.unit)
    before = daily.index.get_indexer(ends, method="ffill", tolerance=_WINDOW)
    after = daily.index.get_indexer(ends, method="bfill", tolerance=_WINDOW)
    rows = np.where(before >= 0, before, after)
    return daily.iloc[rows[rows >= 0]].set_axis(quarters[rows >= 0]).reindex(quarters)


def svensson_yield(curves: pd.DataFrame, years: float) -> pd.Series:
    """The log zero-coupon yield a year, as a decimal (Gurkaynak, Sack and Wright 2007)."""

    def slope(tau: pd.Series) -> pd.Series:
        return -np.expm1(-years / tau) / (years / tau)

    def hump(tau: pd.Series) -> pd.Series:
        return slope(tau) - np.exp(-years / tau)

    percent = (
        curves["BETA0"]
        + curves["BETA1"] * slope(curves["TAU1"])
        + curves["BETA2"] * hump(curves["TAU1"])
        + (curves["BETA3"] * hump(curves["TAU2"])).where(curves["TAU2"].notna(), 0.0)
    )
    return percent / 100


def zero_coupon_yields(providers: Providers, years: Sequence[float]) -> pd.DataFrame:
    """Nominal log yields a year at quarter ends, as decimals: a column a maturity in `years`."""
    curves = at_quarter_ends(providers.svensson())
    return pd.DataFrame({maturity: svensson_yield(curves, maturity) for maturity in years})
