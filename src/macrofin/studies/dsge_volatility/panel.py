"""The five observables of eq. 6.1, as the note to Table 1 describes them: quarterly logs.

French's market return and the 3-month bill stand in for Global Financial Data's S&P 500 and
Treasury bill indices, which are not public.
"""

import numpy as np
import pandas as pd

from macrofin.core.errors import DataError
from macrofin.data.market import quarterly_log_return
from macrofin.data.providers import Providers
from macrofin.data.real_rate import monthly_bill_yield
from macrofin.studies.dsge_volatility.parameters import OBSERVABLES


def build_panel(providers: Providers, start: pd.Period, end: pd.Period) -> pd.DataFrame:
    """The observables from `start` to `end`. The real rate's projection is fitted on that span."""
    quarters = pd.period_range(start, end, freq="Q")
    log_prices = np.log(providers.fred("GDPDEF"))
    log_population = np.log(_by_quarter(providers.fred("POPTHM")).mean(axis=1, skipna=False))

    def growth(table: str, *codes: str) -> pd.Series:
        nominal = sum(providers.bea(table, code) for code in codes)
        return (np.log(nominal) - log_prices - log_population).diff()

    factors = providers.french("F-F_Research_Data_Factors")
    market = quarterly_log_return(factors["Mkt-RF"] + factors["RF"])
    real_rate = ex_ante_rate(monthly_bill_yield(providers), log_prices, quarters)
    columns = (
        market - log_prices.diff() - real_rate,
        real_rate,
        growth("T10105-Q", "DNDGRC", "DSERRC"),
        growth("T10105-Q", "DDURRC", "A006RC"),
        growth("T11000-Q", "A4002C"),
    )
    panel = pd.DataFrame(dict(zip(OBSERVABLES, columns, strict=True)))
    return panel.assign(inflation=log_prices.diff()).reindex(quarters)


def build_authors_panel(providers: Providers, start: pd.Period, end: pd.Period) -> pd.DataFrame:
    """The five observables from the authors' own file, which covers 1973Q1 to 2018Q4."""
    theirs = providers.rapach_tan().set_axis(OBSERVABLES, axis=1) / 100
    first, last = theirs.index[0], theirs.index[-1]
    if start < first or end > last:
        raise DataError(f"The authors' file covers {first} to {last}, not {start} to {end}.")
    return theirs.loc[start:end]


def from_crsp(returns: pd.DataFrame, panel: pd.DataFrame) -> pd.DataFrame:
    """The excess return from a CRSP export's monthly `vwretd`."""
    if "inflation" not in panel:
        raise DataError(
            "The authors' file has no inflation, so `market` cannot replace its return."
        )
    real = quarterly_log_return(returns["vwretd"]) - panel["inflation"]
    return (real - panel["real_rate"]).to_frame("excess_return")


def ex_ante_rate(bill: pd.Series, log_prices: pd.Series, quarters: pd.PeriodIndex) -> pd.Series:
    """The real return on bills in quarter t, projected on what was known at the end of t-1.

    `bill` is the monthly log yield a year; a quarter's return is its three months' mean. The
    regressors are a constant and four lags each of the quarter-end yield and of inflation.
    """
    yields, inflation = _by_quarter(bill), log_prices.diff()
    realised = (yields.mean(axis=1, skipna=False) / 4 - inflation).reindex(quarters).to_numpy()
    lags = [series.shift(lag) for series in (yields[2], inflation) for lag in range(1, 5)]
    known = pd.concat(lags, axis=1).reindex(quarters)
    regressors = np.column_stack([np.ones(len(quarters)), known])
    complete = np.isfinite(regressors).all(axis=1) & np.isfinite(realised)
    slopes = np.linalg.lstsq(regressors[complete], realised[complete], rcond=None)[0]
    return pd.Series(regressors @ slopes, index=quarters)


def _by_quarter(monthly: pd.Series) -> pd.DataFrame:
    """A row a quarter, with its three months in columns 0 to 2."""
    keys = [monthly.index.asfreq("Q"), (monthly.index.month - 1) % 3]
    return monthly.set_axis(pd.MultiIndex.from_arrays(keys)).unstack()
