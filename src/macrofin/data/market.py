"""The stock market's return, dividends and valuation (Schorfheide, Song and Yaron 2014, B.4)."""

import numpy as np
import pandas as pd

from macrofin.core.errors import DataError
from macrofin.data.providers import Providers

_WITH, _WITHOUT = "10_Industry_Portfolios", "10_Industry_Portfolios_Wout_Div"


def industry_market(providers: Providers) -> pd.DataFrame:
    """A stand-in for CRSP's index: simple nominal monthly returns `vwretd` and `vwretx`.

    French's ten industries, with and without dividends, weighted by the number of firms times
    their average size. His sizes are those at the start of the month, so no lag is needed.
    """
    with_dividends, without = providers.french(_WITH), providers.french(_WITHOUT)
    files = [providers.provenance()[f"french/{name}_CSV.zip"] for name in (_WITH, _WITHOUT)]
    if files[0].vintage != files[1].vintage:
        # Dividends are the small difference of the two, which any revision would swamp.
        raise DataError(
            f"{providers.folder}: {files[0].file} comes from the {files[0].vintage} and "
            f"{files[1].file} from the {files[1].vintage}. Get both again on one day, from "
            f"{files[0].address} and {files[1].address}"
        )
    if with_dividends.equals(without):
        raise DataError(
            f"{providers.folder}: {files[0].file} and {files[1].file} hold the same returns. "
            f"Get them again from {files[0].address} and {files[1].address}"
        )
    value = providers.french(_WITH, "firms") * providers.french(_WITH, "size")
    weights = value.div(value.sum(axis=1), axis=0)
    return pd.DataFrame(
        {
            "vwretd": (weights * with_dividends).sum(axis=1, skipna=False),
            "vwretx": (weights * without).sum(axis=1, skipna=False),
        }
    )


def real_market(returns: pd.DataFrame, inflation: pd.Series) -> pd.DataFrame:
    """Monthly logs from `vwretd` and `vwretx` and log inflation, after Hodrick (1992).

    `market_return` and `dividend_growth` are real. Dividends are the sum of the last twelve
    months', not reinvested; `price_dividend` is the month-end price over that sum.
    """
    price = (1 + returns["vwretx"]).cumprod(skipna=False)
    paid = (returns["vwretd"] - returns["vwretx"]) * price.shift(1, fill_value=1.0)
    dividends = np.log(paid.rolling(12).sum())
    return pd.DataFrame(
        {
            "dividend_growth": dividends.diff() - inflation,
            "market_return": np.log1p(returns["vwretd"]) - inflation,
            "price_dividend": np.log(price) - dividends,
        }
    )


def quarterly_log_return(monthly: pd.Series | pd.DataFrame) -> pd.Series | pd.DataFrame:
    """Each quarter's log return from simple monthly returns; NaN unless all three are there."""
    return np.log1p(monthly).groupby(monthly.index.asfreq("Q")).sum(min_count=3)
