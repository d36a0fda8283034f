"""The observed series, and their aggregation. Data and simulations go through the same code."""

import logging
from typing import NamedTuple

import numpy as np
import pandas as pd

from macrofin.core.arrays import Floats
from macrofin.econometrics.predictability import moving_sum

logger = logging.getLogger(__name__)


class Series(NamedTuple):
    """Logs, as decimals a period, with time on the last axis."""

    consumption: Floats  # growth
    dividends: Floats  # growth
    market: Floats
    real_rate: Floats  # known at t, paid over t + 1
    price_dividend: Floats  # on a year's dividends
    excess_return: Floats  # the market less the rate known a month before


def monthly_series(
    consumption: Floats, dividends: Floats, market: Floats, rate: Floats, price_dividend: Floats
) -> Series:
    excess = np.full_like(market, np.nan)
    excess[..., 1:] = market[..., 1:] - rate[..., :-1]
    return Series(consumption, dividends, market, rate, price_dividend, excess)


def aggregate(monthly: Series, months: int = 12, *, period_end: bool = False) -> Series:
    """Periods of `months` months. The first is dropped: it is the base of consumption growth.

    Consumption is averaged over time (eq. 8), other flows are summed, and the price-dividend ratio
    is averaged. `period_end` takes that ratio, and the rate at a period's scale, in the last month.
    """
    split = Series(*(_split(values, months) for values in monthly))
    level = _split(np.cumsum(np.nan_to_num(monthly.consumption), axis=-1), months).mean(axis=-1)
    later = Series(*(values[..., 1:, :] for values in split))
    last = slice(-1, None) if period_end else slice(None)
    return Series(
        consumption=np.diff(level, axis=-1),
        dividends=later.dividends.sum(axis=-1),
        market=later.market.sum(axis=-1),
        real_rate=later.real_rate[..., last].mean(axis=-1) * months,
        price_dividend=later.price_dividend[..., last].mean(axis=-1),
        excess_return=later.excess_return.sum(axis=-1),
    )


def year_end(monthly: Series) -> Series:
    """Simulated years with December's rate, and December's price over the year's dividends.

    The model's monthly ratio is on twelve times one month's dividends.
    """
    years = aggregate(monthly, period_end=True)
    level = _split(np.cumsum(monthly.dividends, axis=-1), 12)[..., 1:, :]
    year_over_december = np.logaddexp.reduce(level - level[..., -1:], axis=-1) - np.log(12)
    return years._replace(price_dividend=years.price_dividend - year_over_december)


def with_summed_dividends(monthly: Series, late: Floats | float = 0.0) -> Series:
    """Simulated months as Appendix B.4 measures them: dividends are the last twelve months' sum.

    A share `late` of each month's dividend is paid in the next month. Before the sample, dividends
    stood at their last level.
    """
    level = np.cumsum(monthly.dividends, axis=-1)
    due, before = np.exp(level), np.ones((*level.shape[:-1], 12))
    paid = due - np.diff(late * due, axis=-1, prepend=0.0)
    mean = np.log(moving_sum(np.concatenate([before, paid], axis=-1), 12) / 12)
    return monthly._replace(
        dividends=np.diff(mean, axis=-1),
        price_dividend=monthly.price_dividend + level - mean[..., 1:],
    )


def whole_years(panel: pd.DataFrame) -> pd.DataFrame:
    months = pd.PeriodIndex(panel.index)
    return panel.iloc[(13 - months[0].month) % 12 : len(panel) - months[-1].month % 12]


def observed_months(panel: pd.DataFrame) -> Series:
    names = ("consumption_growth", "dividend_growth", "market_return", "real_rate")
    return monthly_series(*(panel[name].to_numpy() for name in (*names, "price_dividend")))


def observed_periods(panel: pd.DataFrame, months: int = 12, *, period_end: bool = False) -> Series:
    """Years or quarters of data. Consumption is the BEA's own, which starts before its months."""
    years = whole_years(panel)
    column = {12: "consumption_growth_annual", 3: "consumption_growth_quarterly"}[months]
    periods = aggregate(observed_months(years), months, period_end=period_end)
    return periods._replace(consumption=years[column].to_numpy()[2 * months - 1 :: months])


def longest_run(data: Series) -> Series:
    """The longest run of periods in which no series has a gap. One that is absent stays so."""
    gaps = np.isnan(data)
    broken = gaps[~gaps.all(axis=1)].any(axis=0)
    edges = np.flatnonzero(np.concatenate([[True], broken, [True]]))
    longest = np.diff(edges).argmax()
    kept = slice(edges[longest], edges[longest + 1] - 1)
    if broken.any():
        logger.warning(
            "the data have gaps: their moments rest on the longest unbroken run, %d of %d periods",
            *(kept.stop - kept.start, broken.size),
        )
    return Series(*(values[kept] for values in data))


def _split(values: Floats, months: int) -> Floats:
    return values.reshape(*values.shape[:-1], -1, months)
