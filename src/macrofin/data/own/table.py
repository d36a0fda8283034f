"""The header, the dates and the columns of a user's file."""

from dataclasses import dataclass
from difflib import get_close_matches

import pandas as pd

from macrofin.core.errors import DataError
from macrofin.data.own.dates import UNIT, looks_like_date, read_dates
from macrofin.data.own.grid import plain, read_grid
from macrofin.data.own.layout import cell_at, find_body, find_header, first_dated_row
from macrofin.data.own.numbers import looks_like_number, read_numbers
from macrofin.data.own.options import Replacement

_DATE_HEADERS = (
    "date", "caldt", "mthcaldt", "observation date", "period", "month", "quarter", "time", "year",
)  # fmt: skip


@dataclass(frozen=True)
class Column:
    """One column, oldest first and without gaps. Each Series is indexed by period.

    `values` is NaN only before the first number and after the last. `rows` and `texts` say where
    each value stood and how it was written, for messages.
    """

    name: str
    values: pd.Series
    rows: pd.Series
    texts: pd.Series

    @property
    def percent_signs(self) -> bool:
        """Whether the numbers are written as 1.5%."""
        return any("%" in text for text in self.texts[self.values.notna()])

    def at(self, period: pd.Period) -> str:
        """A cell and its place, to start a message."""
        return f"row {self.rows[period]}: {self.texts[period]!r}"

    def missing(self, period: pd.Period) -> DataError:
        """The error for a period that has no value."""
        if period not in self.values.index:
            edge = self.values.index[0 if period < self.values.index[0] else -1]
            verb = "start" if period < edge else "end"
            return DataError(
                f"row {self.rows[edge]}: the dates {verb} in {edge}, but the sample needs "
                f"{period}. Extend the file, or change `sample`"
            )
        if self.texts[period]:
            return DataError(f"{self.at(period)} is a missing-value code, in {period}")
        return DataError(f"row {self.rows[period]}: {self.name} is empty in {period}")


class Table:
    """The dated rows of a file, under a title and a header, either of which may be absent.

    `wanted` is a header that the caller expects; it helps to tell the header from a title.
    """

    def __init__(self, options: Replacement, wanted: str) -> None:
        self._options = options
        self._grid = read_grid(options.path, options.sheet)
        first, dated = first_dated_row(self._grid, wanted)
        self._header_row, self.header = find_header(self._grid, first, wanted)
        self._dated = self._date_position(self._grid.rows[first], dated)
        self._body = find_body(self._grid, first, self._dated, len(self.header))
        self.periods = read_dates(self._cells(self._dated), options.dates)

    def has(self, name: str) -> bool:
        """Whether a column has this header."""
        return plain(name) in map(plain, self.header)

    def column(self, name: str | None, default: str = "") -> Column:
        """The column headed `name`; if None, the one headed `default`, or the only one."""
        position = self._position(name) if name else self._only_position(default)
        cells = self._cells(position)
        numbers = read_numbers(
            cells, self._options.decimal_mark, self._grid.separator in (",", " ")
        )
        label = self.header[position] if position < len(self.header) else "the value"
        parts = (numbers.values(), cells.keys(), cells.values())
        column = Column(label, *(pd.Series(list(p), self.periods).sort_index() for p in parts))
        _check_whole(column)
        return column

    def _cells(self, position: int) -> dict[int, str]:
        return {row: cell_at(cells, position) for row, cells in self._body.items()}

    def _position(self, name: str) -> int:
        names = [plain(header) for header in self.header]
        if names.count(plain(name)) == 1:
            return names.index(plain(name))
        if not self.header:
            raise DataError(f"row {min(self._body)}: no header stands above it to name {name!r}")
        if plain(name) in names:
            raise DataError(f"row {self._header_row}: several columns are headed {name!r}")
        nearest = get_close_matches(plain(name), names, n=8, cutoff=0)
        listed = ", ".join(repr(self.header[names.index(near)]) for near in nearest if near)
        raise DataError(f"row {self._header_row}: there is no column {name!r}, only {listed}")

    def _only_position(self, default: str) -> int:
        if default and self.has(default):
            return self._position(default)
        width = max(map(len, self._body.values()))
        others = [p for p in range(width) if p != self._dated and any(self._cells(p).values())]
        numeric = [p for p in others if any(map(looks_like_number, self._cells(p).values()))]
        if len(numeric or others) == 1:
            return (numeric or others)[0]
        if not self.header:
            raise DataError(f"row {min(self._body)}: several columns need a header row above them")
        listed = ", ".join(repr(cell_at(self.header, position)) for position in others[:12])
        raise DataError(f"row {self._header_row}: set `column` to one of {listed}")

    def _date_position(self, first: list[str], found: int) -> int:
        if self._options.date_column:
            return self._position(self._options.date_column)
        names = [plain(header) for header in self.header]
        named = (names.index(name) for name in _DATE_HEADERS if name in names)
        return next((p for p in named if looks_like_date(cell_at(first, p))), found)


def _check_whole(column: Column) -> None:
    values, periods = column.values, column.values.index
    if values.isna().all():
        raise column.missing(periods[0])
    for before, after in zip(periods[:-1], periods[1:], strict=True):
        if after.ordinal != before.ordinal + 1:
            raise DataError(
                f"row {column.rows[after]}: there is a gap; the {UNIT[periods.freqstr[0]]} "
                f"{before + 1} is missing between {before} and {after}"
            )
    inside = values.loc[values.first_valid_index() : values.last_valid_index()]
    if inside.hasnans:
        raise column.missing(inside.isna().idxmax())
    signed = column.texts[values.notna()].map(lambda text: "%" in text)
    if signed.any() and not signed.all():
        odd = (signed != (signed.mean() > 0.5)).idxmax()
        raise DataError(f"{column.at(odd)} is ambiguous, as only some values have a percent sign")
