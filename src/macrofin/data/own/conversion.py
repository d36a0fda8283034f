"""From a user's numbers to a column's units and frequency: `units`, `transform`, and the rest."""

import logging

import numpy as np
import pandas as pd

from macrofin.core.errors import DataError
from macrofin.data.own.dates import MONTHS_IN, UNIT
from macrofin.data.own.meanings import Meaning
from macrofin.data.own.options import Replacement
from macrofin.data.own.table import Column

_PER_PERIOD = (Meaning.GROWTH, Meaning.RETURN, Meaning.SIMPLE_RETURN, Meaning.RATE)
#: Daily or weekly rows cover a period if none is further than this many days from the next.
_LONGEST_PAUSE = 12

logger = logging.getLogger(__name__)


def convert(
    column: Column, options: Replacement, name: str, periods: pd.PeriodIndex, meaning: Meaning
) -> pd.Series:
    """The series `name` on `periods`, in the panel's units; NaN where the file cannot give it."""
    _check_options(options, name, meaning, column.frequency, periods.freqstr[0])
    return (options.scale or 1) * _transformed(column, options, periods, meaning)


def levels(column: Column, options: Replacement, target: str) -> pd.Series:
    """The column's own values at the frequency `target`, as a ratio needs them."""
    own, growth = column.frequency, options.transform == "log_growth"
    if own == target:
        return column.values
    _check_options(options, "the ratio", Meaning.UNKNOWN, own, target)
    how = "last" if growth and options.aggregate == "sum" else str(options.aggregate)
    return _aggregate(column.values, target, how)


def preference(target: str, options: Replacement) -> str:
    """Frequencies in the order in which a file that stacks several should give them."""
    finer, _, coarser = "DMQY".partition(target)
    if options.aggregate:
        return finer[::-1] + target + coarser
    return target + finer[::-1] + coarser


def _transformed(
    column: Column, options: Replacement, periods: pd.PeriodIndex, meaning: Meaning
) -> pd.Series:
    own, target = column.frequency, periods.freqstr[0]
    how = options.aggregate if own != target else "last"
    assert how is not None
    growth = options.transform == "log_growth"
    first, last = (periods[0] - int(growth)).asfreq(own, "start"), periods[-1].asfreq(own, "end")
    values = in_decimals(column, options).loc[first:last]

    if growth:
        # A sum of monthly changes is the change from last month to last month.
        _logarithm(column, values, "")
        ends = _aggregate(values, target, "mean" if how == "mean" else "last")
        logs = np.log(ends.reindex(pd.period_range(periods[0] - 1, periods[-1]))).diff()
        return (np.expm1(logs) if meaning is Meaning.SIMPLE_RETURN else logs).reindex(periods)

    if options.transform == "log":
        values = _logarithm(column, values, "")
    elif options.transform == "log_return" or meaning is Meaning.SIMPLE_RETURN:
        values = _logarithm(column, 1 + values, ". If it is in percent, add `units: percent`")
    # The months that the result is for, over those that each of the file's numbers is for.
    months = MONTHS_IN.get(own, np.nan) if how == "sum" else MONTHS_IN[target]
    if meaning is Meaning.VARIANCE:
        scale = 12 / MONTHS_IN.get(own, 12 / 252) if options.annualized is False else 1.0
    elif options.annualized:
        scale = months / 12
    else:
        scale = months / MONTHS_IN[own] if meaning in _PER_PERIOD and how != "sum" else 1.0
    result = scale * _aggregate(values, target, how).reindex(periods)
    return np.expm1(result) if meaning is Meaning.SIMPLE_RETURN else result


def in_decimals(column: Column, options: Replacement) -> pd.Series:
    """The column's values, divided by 100 if they are in percent."""
    in_percent = column.percent_signs or options.units == "percent"
    return column.values / 100 if in_percent else column.values


def _check_options(
    options: Replacement, name: str, meaning: Meaning, own: str, target: str
) -> None:
    """Refuse what cannot give the column's meaning, and say what gives it only roughly."""
    growth = options.transform == "log_growth"
    fact = f"{name} is {meaning.value}"
    if meaning is Meaning.LEVEL and options.annualized:
        raise DataError(f"{fact}: take out `annualized`")
    if meaning in (Meaning.LEVEL, Meaning.VARIANCE) and growth:
        raise DataError(f"{fact}, and `transform: log_growth` gives a change")
    if growth and options.annualized:
        _warn(options, "`annualized` is not applied: levels at an annual rate grow like any others")
    if own == target:
        return

    how = options.aggregate
    mismatch = f"it has a row a {UNIT[own]}, and {name} needs a value a {UNIT[target]}"
    if MONTHS_IN.get(own, 0) > MONTHS_IN[target]:
        raise DataError(mismatch)
    if how not in ("sum", "mean", "last"):
        raise DataError(f"{mismatch}. Add `aggregate: sum`, `mean` or `last`")
    if meaning in (Meaning.LEVEL, Meaning.VARIANCE) and how == "sum":
        raise DataError(f"{fact}, and no sum. Use `aggregate: mean` or `last`")
    if meaning in _PER_PERIOD and meaning is not Meaning.RATE and how == "last" and not growth:
        raise DataError(f"{fact}, and not its last {UNIT[own]}'s. Use `aggregate: sum`")
    if own == "D" and not growth:
        if how == "sum" and options.annualized:
            raise DataError("daily rates a year cannot be summed. Use `aggregate: mean` or `last`")
        if how != "sum" and meaning in _PER_PERIOD and not options.annualized:
            raise DataError("daily rates need `annualized: true`, and returns `aggregate: sum`")
    if meaning is Meaning.GROWTH and not (growth and how == "mean"):
        advice = "For that, give levels, with `transform: log_growth` and `aggregate: mean`"
        _warn(options, f"{fact}, and this is growth from one period's end to the next. {advice}")
    returns = meaning not in (Meaning.GROWTH, Meaning.UNKNOWN) and name.endswith("_return")
    if returns and growth and how == "mean":
        _warn(options, f"{fact}, and this is the growth of its mean level. Try `aggregate: last`")


def _warn(options: Replacement, text: str) -> None:
    logger.warning("%s: %s.", options.path, text)


def _logarithm(column: Column, gross: pd.Series, hint: str) -> pd.Series:
    if (gross <= 0).any():
        raise DataError(f"{column.at((gross <= 0).idxmax())} has no logarithm{hint}")
    return np.log(gross)


def _aggregate(values: pd.Series, target: str, how: str) -> pd.Series:
    """NaN for a period that the rows do not cover; `last` needs only its end."""
    own, values = values.index.freqstr[0], values.dropna()
    periods = values.index.asfreq(target)
    dates = pd.Series(values.index.asi8, periods)
    before, after = periods.asfreq(own, "start").asi8 - 1, periods.asfreq(own, "end").asi8 + 1
    pause = _LONGEST_PAUSE if own == "D" else 1
    covered = (after - dates).groupby(level=0).min() <= pause
    if how != "last":
        steps = (dates - before).groupby(level=0).diff().fillna(dates - before)
        covered &= steps.groupby(level=0).max() <= pause
    return values.groupby(periods).agg(how).where(covered)
