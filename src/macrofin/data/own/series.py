"""From a column of a user's file to a series in the panel's units and at its frequency."""

import logging

import numpy as np
import pandas as pd

from macrofin.core.errors import DataError
from macrofin.data.own.dates import MONTHS_IN, UNIT
from macrofin.data.own.options import Replacement
from macrofin.data.own.table import Column, Table

#: Without `units`, values within this factor of the replaced series' size share its units.
#: Rates a year are 4 or 12 times as large, and percent 100 times.
_SAME_SIZE = 2.5
#: With `units`, a larger factor than this is a mistake.
_WRONG_SIZE = 25.0
_FROM_LEVELS = ("log", "log_growth")

logger = logging.getLogger(__name__)


def read_series(name: str, options: Replacement, built_in: pd.Series) -> pd.Series:
    """The series that replaces `built_in`, on its index. It must cover all of its values.

    A series that only a user can supply has a `built_in` that is all NaN.
    """
    column = Table(options, options.column or name).column(options.column, default=name)
    if column.name.lower() in ("vwretd", "vwretx"):
        raise DataError(
            f"{column.name} is a nominal return from CRSP, and {name} is not. Give the export as "
            "the series `market`, in a study that has it, or convert the column yourself"
        )
    values = _transform(column, in_decimals(column, options), options.transform)
    if options.annualized:
        values = values * MONTHS_IN[_frequency(values.index)] / 12
    values = _aggregate(values, _target_frequency(built_in, values), options.aggregate, name)
    # A year's value stands in its last month.
    series = values.set_axis(values.index.asfreq(built_in.index.freq, how="end"))
    series = series.reindex(built_in.index).rename(name)
    lacking = built_in.notna() & series.isna()
    if lacking.any() or series.isna().all():
        period = lacking.idxmax().asfreq(values.index.freq)
        raise first_missing(column, period, lags=int(options.transform == "log_growth"))
    _check_size(series, built_in, column, options)
    return series


def in_decimals(column: Column, options: Replacement) -> pd.Series:
    """The column's values, divided by 100 if they are in percent."""
    in_percent = column.percent_signs or options.units == "percent"
    return column.values / 100 if in_percent else column.values


def first_missing(column: Column, period: pd.Period, lags: int = 0) -> DataError:
    """The error for the first of the file's periods that `period` needs and does not find."""
    frequency = column.values.index.freq
    first, last = (period - lags).asfreq(frequency, "start"), period.asfreq(frequency, "end")
    needed = column.values.reindex(pd.period_range(first, last))
    return column.missing(needed.isna().idxmax())


def _transform(column: Column, values: pd.Series, transform: str) -> pd.Series:
    if transform == "none":
        return values
    gross = 1 + values if transform == "log_return" else values
    if (gross <= 0).any():
        hint = ". If it is in percent, add `units: percent`" if transform == "log_return" else ""
        raise DataError(f"{column.at((gross <= 0).idxmax())} has no logarithm{hint}")
    return np.log(gross).diff() if transform == "log_growth" else np.log(gross)


def _frequency(index: pd.PeriodIndex) -> str:
    return str(index.freqstr[0])


def _target_frequency(built_in: pd.Series, values: pd.Series) -> str:
    """The panel's, unless the series' name gives another or the panel lacks the series."""
    frequencies = [_frequency(built_in.index)]
    if built_in.isna().all():
        frequencies.append(_frequency(values.index))
    named = {"annual": "Y", "quarterly": "Q"}.get(str(built_in.name).rpartition("_")[2])
    return named or max(frequencies, key=MONTHS_IN.__getitem__)


def _aggregate(values: pd.Series, target: str, how: str | None, name: str) -> pd.Series:
    own = _frequency(values.index)
    if own == target:
        return values
    mismatch = f"it has a row a {UNIT[own]}, and {name} needs a value a {UNIT[target]}"
    if MONTHS_IN[own] > MONTHS_IN[target]:
        raise DataError(mismatch)
    if how is None:
        raise DataError(f"{mismatch}. Add `aggregate: sum`, `mean` or `last`")
    groups = values.groupby(values.index.asfreq(target))
    return groups.agg(how).where(groups.count() == MONTHS_IN[target] // MONTHS_IN[own])


def _check_size(
    series: pd.Series, built_in: pd.Series, column: Column, options: Replacement
) -> None:
    """Tell percent from decimals by the replaced series, and refuse where that fails."""
    stated = bool(options.units or column.percent_signs or options.transform in _FROM_LEVELS)
    largest = column.at(column.values.abs().idxmax())
    question = "Add `units: percent` or `units: decimal`, and `annualized: true` for rates a year"
    both = built_in.notna()
    if not (built_in[both] != 0).any():
        if not stated:
            raise DataError(f"{largest} is ambiguous: it may be percent or decimal. {question}")
        return
    ratio = float(np.sqrt((series[both] ** 2).sum() / (built_in[both] ** 2).sum()))
    if 1 / _SAME_SIZE <= ratio <= _SAME_SIZE:
        return
    size = f"the values are {ratio:.3g} times the size of the built-in {series.name}"
    if not stated:
        raise DataError(f"{largest} is ambiguous, percent or decimal: {size}. {question}")
    if not 1 / _WRONG_SIZE <= ratio <= _WRONG_SIZE:
        raise DataError(f"{largest} is the largest, and {size}. Check `units` and `transform`")
    if ratio > 1 and options.annualized is None and options.transform not in _FROM_LEVELS:
        raise DataError(
            f"{largest} is ambiguous, a rate a year or not: {size}. "
            "Add `annualized: true` or `annualized: false`"
        )
    logger.warning("%s: %s", options.path, size)
