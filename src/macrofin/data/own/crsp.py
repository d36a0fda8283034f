"""An export of CRSP's monthly stock market index."""

from collections.abc import Callable

import numpy as np
import pandas as pd

from macrofin.core.errors import DataError
from macrofin.data.own.options import Replacement
from macrofin.data.own.series import first_missing, in_decimals
from macrofin.data.own.table import Table

#: A study's `from_crsp(returns, panel)`: the columns of its panel that the returns determine.
Converter = Callable[[pd.DataFrame, pd.DataFrame], pd.DataFrame]

#: The market's monthly return has a standard deviation near 0.05, and has never passed 0.4.
_LARGEST_RETURN, _SMALLEST_SPREAD = 0.9, 0.003
_DIVIDEND_MONTHS = 12


def read_market(options: Replacement, panel: pd.DataFrame, convert: Converter) -> pd.DataFrame:
    """The columns of `panel` that come from the export's `vwretd` and, if it is there, `vwretx`."""
    if options.column or options.aggregate or options.annualized or options.transform != "none":
        raise DataError("`market` takes no `column`, `transform`, `annualized` or `aggregate`")
    table = Table(options, "vwretd")
    if table.periods.freqstr != "M":
        raise DataError("`market` needs a row a month")
    names = ["vwretd", "vwretx"] if table.has("vwretx") else ["vwretd"]
    columns = {name: table.column(name) for name in names}
    returns = pd.DataFrame({name: in_decimals(c, options) for name, c in columns.items()}).dropna()
    for name, column in columns.items():
        if returns[name].abs().max() > _LARGEST_RETURN or returns[name].std() < _SMALLEST_SPREAD:
            raise DataError(
                f"{column.at(returns[name].abs().idxmax())}, the largest {name}, is of the wrong "
                "size for a monthly return. Set `units` to percent or decimal"
            )
    if "vwretx" in returns and (below := returns["vwretd"] < returns["vwretx"] - 1e-6).any():
        raise DataError(
            f"{columns['vwretd'].at(below.idxmax())} is less than vwretx, so dividends would be "
            "negative. The two columns may be swapped"
        )
    replaced = convert(returns, panel).reindex(panel.index)
    lacking = (panel[replaced.columns].notna() & ~np.isfinite(replaced)).any(axis=1)
    if lacking.any():
        period = lacking.idxmax()
        # First the period itself; then the year before it, which a year's dividends reach into.
        for lags in (0, _DIVIDEND_MONTHS if panel.index.freqstr == "M" else 1):
            span = pd.period_range((period - lags).asfreq("M", "start"), period.asfreq("M", "end"))
            for column in columns.values():
                if column.values.reindex(span).hasnans:
                    raise first_missing(column, period, lags)
        raise DataError(f"vwretd equals vwretx for a year around {period}: there are no dividends")
    return replaced
