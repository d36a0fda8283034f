"""The dates of a user's file, in the forms that people and spreadsheets write."""

import calendar
import re
from collections.abc import Mapping
from dataclasses import dataclass, replace
from datetime import date, timedelta

import pandas as pd

from macrofin.core.errors import DataError

_MONTHS = {name: n for n, name in enumerate(
    ["january", "february", "march", "april", "may", "june", "july", "august", "september",
     "october", "november", "december"], start=1
)}  # fmt: skip
_YEAR = r"(?P<year>(?:1[89]|2[01])\d\d)"
_MONTH, _DAY, _NAME = (
    r"(?P<month>\d\d?)",
    r"(?P<day>\d\d?)(?:st|nd|rd|th)?",
    r"(?P<name>[a-z]{3,9})",
)
_GAP = r"[-/.,: _]*"
_TIME = re.compile(r"[t ]\d\d?:\d\d(:\d\d(\.\d+)?)? ?([ap]m|z|utc|[+-]\d\d(:?\d\d)?)?$")
_FORMS = [
    re.compile(form, re.ASCII)
    for form in (
        rf"{_YEAR}(?:\.0)?",
        rf"{_YEAR}(?P<month>\d\d)(?P<day>\d\d)?(?:\.0)?",
        rf"{_YEAR}(?:[-/]|{_GAP}m){_MONTH}",
        rf"{_YEAR}[-/.]{_MONTH}[-/.]{_DAY}",
        rf"{_YEAR}{_GAP}q(?P<quarter>[1-4])",
        rf"q(?P<quarter>[1-4]){_GAP}{_YEAR}",
        rf"{_MONTH}[-/]{_YEAR}",
        rf"(?P<first>\d\d?)[-/.] ?(?P<second>\d\d?)[-/.] ?{_YEAR}",
        rf"(?:{_DAY}{_GAP})?{_NAME}{_GAP}{_YEAR}",
        rf"{_NAME}{_GAP}{_DAY}[-/., ]+{_YEAR}",
        rf"{_YEAR}{_GAP}{_NAME}(?:{_GAP}{_DAY})?",
    )
]
_SHORT_YEAR = re.compile(r"(\d\d?[-/. ](\d\d?|[a-z]{3})|[a-z]{3})[-/. ]\d\d")
_SERIAL = re.compile(r"(9\d{3}|[1-6]\d{4})(\.0+)?", re.ASCII)  # 1924 to 2091
_EXCEL_EPOCH = date(1899, 12, 30)
MONTHS_IN = {"M": 1, "Q": 3, "Y": 12}
UNIT = {"M": "month", "Q": "quarter", "Y": "year"}


@dataclass(frozen=True)
class _Date:
    """What one cell says. `frequency` is None if the cell names a month or a day."""

    year: int
    month: int = 1
    day: int = 1
    frequency: str | None = None
    order_unknown: bool = False


def looks_like_date(text: str) -> bool:
    """Whether a cell is meant as a date, be it a valid one or not."""
    return _parse(text) is not None or _SHORT_YEAR.fullmatch(text.lower()) is not None


def read_dates(cells: Mapping[int, str], order: str | None = None) -> pd.PeriodIndex:
    """The month, quarter or year of each cell, given by row; `order` is day_first or month_first.

    The spacing of the dates gives their frequency. None may be repeated.
    """
    parsed = {row: _require(text, row) for row, text in cells.items()}
    day_first = _day_first(parsed, cells, order)
    months = {}
    for row, found in parsed.items():
        if found.order_unknown and day_first:
            found = replace(found, month=found.day, day=found.month)
        valid = 1 <= found.month <= 12 and found.day >= 1
        if not valid or found.day > calendar.monthrange(found.year, found.month)[1]:
            raise DataError(f"row {row}: there is no date {cells[row]!r}")
        months[row] = 12 * (found.year - 1970) + found.month - 1
    frequency = _frequency(parsed, cells, months)
    periods = pd.PeriodIndex.from_ordinals(list(months.values()), freq="M").asfreq(frequency)
    first_rows: dict[pd.Period, int] = {}
    for row, period in zip(cells, periods, strict=True):
        if (earlier := first_rows.setdefault(period, row)) != row:
            daily = "" if cells[row] == cells[earlier] else "; daily or weekly data cannot be used"
            raise DataError(
                f"row {row}: {cells[row]!r} repeats the {UNIT[frequency]} of row {earlier}{daily}"
            )
    return periods


def _parse(text: str) -> _Date | None:
    text = _TIME.sub("", text.lower().lstrip("'"))
    if _SERIAL.fullmatch(text):
        day = _EXCEL_EPOCH + timedelta(days=float(text))
        return _Date(day.year, day.month, day.day)
    match = next(filter(None, (form.fullmatch(text) for form in _FORMS)), None)
    if match is None:
        return None
    parts = {key: value for key, value in match.groupdict().items() if value}
    year, day_of_month = int(parts["year"]), int(parts.get("day", 1))
    if "first" in parts:
        return _Date(year, int(parts["first"]), int(parts["second"]), order_unknown=True)
    if "quarter" in parts:
        return _Date(year, 3 * int(parts["quarter"]), frequency="Q")
    if "name" in parts:
        month = next((n for name, n in _MONTHS.items() if name.startswith(parts["name"])), None)
        return _Date(year, month, day_of_month) if month else None
    if "month" in parts:
        return _Date(year, int(parts["month"]), day_of_month)
    return _Date(year, frequency="Y")


def _require(text: str, row: int) -> _Date:
    if found := _parse(text):
        return found
    if _SHORT_YEAR.fullmatch(text.lower()):
        raise DataError(f"row {row}: the century of {text!r} is ambiguous; write four-digit years")
    what = f"{text[:40]!r} is not a date" if text else "the date is missing"
    raise DataError(f"row {row}: {what}; write it as 1959-01, 1959Q1 or 1959-01-31")


def _day_first(parsed: Mapping[int, _Date], cells: Mapping[int, str], order: str | None) -> bool:
    """Whether 01/02/1959 is the first of February. A number above 12 settles it for the file."""
    if order:
        return order == "day_first"
    open_rows = [row for row, d in parsed.items() if d.order_unknown and d.month != d.day]
    day_first = next((row for row in open_rows if parsed[row].month > 12), None)
    month_first = next((row for row in open_rows if parsed[row].day > 12), None)
    if day_first and month_first:
        raise DataError(
            f"row {day_first}: {cells[day_first]!r} has the day first, but "
            f"{cells[month_first]!r} in row {month_first} has the month first"
        )
    if open_rows and not (day_first or month_first):
        raise DataError(
            f"row {open_rows[0]}: {cells[open_rows[0]]!r} is ambiguous, as the day or the month "
            "may come first. Add `dates: day_first` or `dates: month_first`"
        )
    return day_first is not None


def _frequency(
    parsed: Mapping[int, _Date], cells: Mapping[int, str], months: Mapping[int, int]
) -> str:
    first = next(iter(parsed))
    for row, found in parsed.items():
        if found.frequency != parsed[first].frequency:
            raise DataError(
                f"row {row}: {cells[row]!r} is another kind of date than {cells[first]!r} in "
                f"row {first}"
            )
    steps = {month - months[first] for month in months.values()} - {0}
    spaced = (f for f in "YQ" if steps and all(step % MONTHS_IN[f] == 0 for step in steps))
    return parsed[first].frequency or next(spaced, "M")
