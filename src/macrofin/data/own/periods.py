"""From a column of dates to periods: the order of day and month, and the frequency."""

import calendar
import re
from collections import defaultdict
from collections.abc import Mapping
from dataclasses import replace
from datetime import date

import pandas as pd

from macrofin.core.errors import DataError
from macrofin.data.own.cells import Line, place
from macrofin.data.own.dates import MONTHS_IN, Date, parse_date
from macrofin.data.own.numeric_dates import spell_out
from macrofin.data.own.options import Replacement

_EPOCH = date(1970, 1, 1)


def read_periods(cells: Mapping[Line, str], options: Replacement, header: str) -> list[pd.Series]:
    """For each kind of date in a column, the lines that have it, indexed by their period.

    Agencies stack years, quarters and months in one column. The spacing of days gives their
    frequency. A period may be repeated.
    """
    spelt = spell_out(cells, options, header)
    parsed = {line: _require(text, line) for line, text in spelt.items()}
    day_first = _day_first(parsed, cells, options.dates)
    kinds: dict[str | None, dict[Line, Date]] = defaultdict(dict)
    for line, found in parsed.items():
        if found.order_unknown and day_first:
            found = replace(found, month=found.day, day=found.month)
        valid = 1 <= found.month <= 12 and found.day >= 1
        if not valid or found.day > calendar.monthrange(found.year, found.month)[1]:
            raise DataError(f"{place(line)}: there is no date {cells[line]!r}")
        kinds[found.frequency][line] = found
    usual = next(iter(kinds[max(kinds, key=lambda kind: len(kinds[kind]))]))
    for odd, *others in kinds.values():
        if not others and odd != usual and parsed[odd].frequency != "Y":
            raise DataError(
                f"{place(odd)}: {cells[odd]!r} is another kind of date than {cells[usual]!r} in "
                f"{place(usual)}"
            )
    return [
        pd.Series(list(dates), _periods(list(dates.values()), kind), dtype=object)
        for kind, dates in kinds.items()
    ]


def period_of(text: str) -> pd.Period | None:
    """The year, quarter, month or day that an option names."""
    found = parse_date(text)
    if not found or found.order_unknown or not 1 <= found.month <= 12:
        return None
    has_day = found.day > 1 or re.fullmatch(r"\d{4}\D\d+\D\d+|\d{8}", text)
    try:
        day = pd.Period(date(found.year, found.month, found.day), "D")
    except ValueError:
        return None
    return day.asfreq(found.frequency or ("D" if has_day else "M"))


def _periods(dates: list[Date], frequency: str | None) -> pd.PeriodIndex:
    months = [12 * (found.year - _EPOCH.year) + found.month - 1 for found in dates]
    if len(set(dates)) > 1.5 * len(set(months)):
        days = [(date(found.year, found.month, found.day) - _EPOCH).days for found in dates]
        return pd.PeriodIndex.from_ordinals(days, freq="D")
    steps = {month - months[0] for month in months} - {0}
    spaced = (f for f in "YQ" if steps and all(step % MONTHS_IN[f] == 0 for step in steps))
    return pd.PeriodIndex.from_ordinals(months, freq="M").asfreq(frequency or next(spaced, "M"))


def _require(text: str, line: Line) -> Date:
    if found := parse_date(text):
        return found
    what = f"{text[:40]!r} is not a date" if text else "the date is missing"
    raise DataError(f"{place(line)}: {what}; write it as 1959-01, 1959Q1 or 1959-01-31")


def _day_first(parsed: Mapping[Line, Date], cells: Mapping[Line, str], order: str | None) -> bool:
    """Whether 01/02/1959 is the first of February. A number above 12 settles it for the file."""
    if order in ("day_first", "month_first"):
        return order == "day_first"
    open_rows = [row for row, d in parsed.items() if d.order_unknown and d.month != d.day]
    day_first = next((row for row in open_rows if parsed[row].month > 12), None)
    month_first = next((row for row in open_rows if parsed[row].day > 12), None)
    if day_first and month_first:
        raise DataError(
            f"{place(day_first)}: {cells[day_first]!r} has the day first, but "
            f"{cells[month_first]!r} in {place(month_first)} has the month first"
        )
    if open_rows and not (day_first or month_first):
        # Over years, the part that never changes is the day: no series covers January alone.
        firsts, seconds, years = (
            {getattr(parsed[row], part) for row in open_rows} for part in ("month", "day", "year")
        )
        if len(years) > 2 and (len(firsts) == 1) != (len(seconds) == 1):
            return len(firsts) == 1
        raise DataError(
            f"{place(open_rows[0])}: {cells[open_rows[0]]!r} is ambiguous, as the day or the month "
            "may come first. Add `dates: day_first` or `dates: month_first`"
        )
    return day_first is not None
