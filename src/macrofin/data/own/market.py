"""A stock market's monthly returns with and without dividends, as CRSP and others give them."""

from collections.abc import Callable

import numpy as np
import pandas as pd

from macrofin.core.errors import DataError
from macrofin.data.own.conversion import in_decimals
from macrofin.data.own.options import Replacement
from macrofin.data.own.plausibility import check_shape
from macrofin.data.own.series import Setting, first_missing
from macrofin.data.own.table import Column, Table

#: A study's `from_crsp(returns, panel)`: the columns of its panel that the returns determine.
Converter = Callable[[pd.DataFrame, pd.DataFrame], pd.DataFrame]

#: The headers of CRSP's old and new index files, of its stock files, and of Goyal's workbooks.
_PAIRS = {
    "vwretd": "vwretx",
    "mthtotret": "mthprcret",
    "mthret": "mthretx",
    "ret": "retx",
    "crsp_spvw": "crsp_spvwx",
}
#: The market's monthly return has a standard deviation near 0.05, and has never passed 0.4.
_LARGEST_RETURN, _SMALLEST_SPREAD = 0.9, 0.003
_DIVIDEND_MONTHS = 12


def read_market(
    options: Replacement, setting: Setting, convert: Converter, panel: pd.DataFrame
) -> pd.DataFrame:
    """The columns that come from nominal simple returns or indexes, deflated by `panel`'s."""
    others = options.aggregate or options.annualized or options.per or options.scale
    if others or options.transform in ("log", "log_return"):
        raise DataError(
            "`market` takes simple returns as they are, or indexes with `transform: log_growth`; "
            "and no `annualized`, `aggregate`, `per` or `scale`"
        )
    columns = _columns(options)
    # A year's dividends reach into the twelve months before the sample.
    months = panel.index.asfreq("M", "start")[0] - _DIVIDEND_MONTHS, panel.index[-1].asfreq("M")
    returns = _returns(columns, options, slice(*months))
    replaced = convert(returns, panel).reindex(panel.index)
    needed = pd.DataFrame({name: setting.needs(name) for name in replaced})
    lacking = (needed & ~np.isfinite(replaced)).any(axis=1)
    if replaced.isna().all(axis=None) or (lacking.any() and not options.partial):
        raise _shortfall(columns, lacking.idxmax(), options, panel)
    replaced = replaced.where(np.isfinite(replaced))
    for name in replaced.filter(like="return"):
        check_shape(replaced[name].dropna(), setting.built_in(name), options)
    return replaced


def _columns(options: Replacement) -> dict[str, Column]:
    table = Table(options)
    total = options.column or next(filter(table.has, _PAIRS), None)
    if total is None:
        raise DataError(
            "there is no column 'vwretd'. Set `column` to the return with dividends, and "
            "`column_ex_dividends` to the return without"
        )
    usual = _PAIRS.get(total.lower())
    price = options.column_ex_dividends or (usual if usual and table.has(usual) else None)
    names = {"vwretd": total} | ({"vwretx": price} if price else {})
    columns = {key: table.column(name) for key, name in names.items()}
    if any(column.frequency != "M" for column in columns.values()):
        raise DataError("`market` needs a row a month")
    return columns


def _returns(columns: dict[str, Column], options: Replacement, months: slice) -> pd.DataFrame:
    returns = pd.DataFrame({key: in_decimals(column, options) for key, column in columns.items()})
    if options.transform == "log_growth":
        returns = returns / returns.shift() - 1
    returns = returns.loc[months]
    returns = returns[returns.notna().all(axis=1).cummax()]
    for key, column in columns.items():
        if returns[key].abs().max() > _LARGEST_RETURN or returns[key].std() < _SMALLEST_SPREAD:
            raise DataError(
                f"{column.at(returns[key].abs().idxmax())}, the largest {column.name}, is of the "
                "wrong size for a monthly return. Set `units` to percent or decimal, or for an "
                "index `transform: log_growth`"
            )
    # Indexes are rounded, so a month without dividends may seem to have paid a little less.
    slack = 1e-4 if options.transform == "log_growth" else 1e-6
    if "vwretx" in returns and (below := returns["vwretd"] < returns["vwretx"] - slack).any():
        raise DataError(
            f"{columns['vwretd'].at(below.idxmax())} gives less than {columns['vwretx'].name}, so "
            "dividends would be negative. The two columns may be swapped"
        )
    return returns


def _shortfall(
    columns: dict[str, Column], period: pd.Period, options: Replacement, panel: pd.DataFrame
) -> DataError:
    monthly = panel.index.freqstr == "M"
    growth = int(options.transform == "log_growth")
    # First the period itself; then what comes before it.
    for lags in (0, _DIVIDEND_MONTHS + growth if monthly else 1):
        span = pd.period_range((period - lags).asfreq("M", "start"), period.asfreq("M", "end"))
        for column in columns.values():
            if column.values.reindex(span).hasnans:
                return first_missing(column, period, lags)
    for name in ("inflation", *(() if monthly else ("real_rate",))):
        if name in panel and np.isnan(panel[name][period]):
            return DataError(f"its returns are nominal, and the series `{name}` lacks {period}")
    return DataError(
        f"the two returns are equal for a year around {period}: there are no dividends"
    )
