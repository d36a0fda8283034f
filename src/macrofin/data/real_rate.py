"""The bill yield and the ex-ante real rate (Schorfheide, Song and Yaron 2014, B.5)."""

import numpy as np
import pandas as pd

from macrofin.data.prices import log_price_level
from macrofin.data.providers import Providers

_BILL_DAYS = 91


def bill_log_yield(discount: pd.Series) -> pd.Series:
    """The log yield a year, as a decimal, of a 3-month bill quoted at a percent discount rate."""
    price = 1 - discount / 100 * _BILL_DAYS / 360
    return -np.log(price) * 365 / _BILL_DAYS


def monthly_bill_yield(providers: Providers) -> pd.Series:
    """The month's mean 3-month log yield a year, from 1920; TB3MS from its start in 1934."""
    discount = providers.fred("TB3MS").combine_first(providers.fred("M1329AUSM193NNBR"))
    return bill_log_yield(discount)


def ex_ante_real_rate(providers: Providers, start: pd.Period, end: pd.Period) -> pd.Series:
    """The log real rate a month that is known at the end of month t, from `start` to `end`."""
    return project_real_rate(monthly_bill_yield(providers), log_price_level(providers), start, end)


def project_real_rate(
    nominal: pd.Series, log_prices: pd.Series, start: pd.Period, end: pd.Period
) -> pd.Series:
    """Fitted values, divided by 12, of i_t - pi_{t,t+3} = b0 + b1 i_t + b2 pi_{t-12,t} + e_{t+3}.

    Rates in the regression are logs a year. It is fitted on the months from `start` to `end`.
    """
    months = pd.period_range(start, end, freq="M")
    past_inflation = log_prices - log_prices.shift(12)
    ex_post = (nominal - 4 * (log_prices.shift(-3) - log_prices)).reindex(months)
    known = pd.DataFrame({"nominal": nominal, "past_inflation": past_inflation}).reindex(months)
    regressors = np.column_stack([np.ones(len(months)), known])
    complete = np.isfinite(regressors).all(axis=1) & ex_post.notna().to_numpy()
    slopes = np.linalg.lstsq(regressors[complete], ex_post[complete], rcond=None)[0]
    return pd.Series(regressors @ slopes / 12, index=months, name="real_rate")
