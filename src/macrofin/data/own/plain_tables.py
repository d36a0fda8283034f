"""A table that the reader of dated layouts cannot take: it has no dates, or only one row."""

import logging
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property, reduce
from typing import Any

import pandas as pd

from macrofin.core.errors import DataError
from macrofin.data.own.cells import Grid, Line, Rows, cell_at, filled, normal, place
from macrofin.data.own.numbers import is_missing, looks_like_number
from macrofin.data.own.options import CELL_RANGE, COUNTS, Replacement
from macrofin.data.own.periods import period_of, read_periods
from macrofin.data.own.selection import choose_column, positions_of, rows_where
from macrofin.data.own.undated import Body, find_body, observations, without_dates
from macrofin.data.panels import numbered

logger = logging.getLogger(__name__)


@dataclass(frozen=True)
class PlainTable:
    """A grid seen as one header and the rows below it.

    Attributes:
        names: the columns that the caller wants.
        without_dates: the positions that cannot hold dates.
    """

    grid: Grid
    body: Body
    names: Sequence[str]
    options: Replacement
    without_dates: set[int]

    @property
    def dated(self) -> list[int]:
        """The positions that may hold the dates."""
        return sorted(set(range(self.body.width)) - self.without_dates)

    @property
    def suffices(self) -> bool:
        """Whether `cells` reads it."""
        return not self.dated or len(self.body.rows) == 1

    @property
    def series(self) -> list[str]:
        """The headers above numbers that are no dates."""
        valued = (
            p for p in sorted(self.without_dates) if any(map(looks_like_number, self.body.cells(p)))
        )
        return [name for p in valued if (name := cell_at(self.body.header, p))]

    def cells(
        self, name: str | None, default: str, where: Mapping[str, Any] | None
    ) -> tuple[str, pd.Series, dict[Line, str]]:
        """A column's header, its rows by period, and its cells by row."""
        body, dated = self.body, (self.dated or [-1])[0]
        if not body.header and (body.width > 1 or len(self.names) > 1):
            raise DataError(
                f"{place(next(iter(self._rows)))}: its {body.width} columns have no names. List "
                f"them in the file's order, as in `header: {_example(self.names, body.width)}`"
            )
        rows = rows_where(self._rows, [body.header], where)
        rows, position = choose_column(
            rows, body.headers, dated, name if body.header else None, default
        )
        if self.dated:
            dates = {line: cell_at(cells, dated) for line, cells in rows.items()}
            lines = read_periods(dates, self.options, cell_at(body.header, dated))[0]
        else:
            lines = pd.Series(list(rows), self._periods(len(rows)), dtype=object)
        texts = {line: cell_at(cells, position) for line, cells in rows.items()}
        return cell_at(body.header, position), lines, texts

    @cached_property
    def _rows(self) -> Rows:
        rows = observations(self.body, self.grid, self.options.name)
        unread = (
            p for p in range(self.body.width) if cell_at(self.body.header, p) not in self.names
        )
        cells = (cell for p in unread for cell in self.body.cells(p))
        labelled = sum(not (looks_like_number(c) or is_missing(c)) for c in cells) > len(rows) / 2
        if labelled and not (self.dated or self.options.dates == "none" or self.options.first_date):
            text = (
                "%s: no dates were found, so its rows are read as periods in a row, oldest first."
            )
            logger.warning(text, self.options.name)
        return rows

    def _periods(self, count: int) -> pd.PeriodIndex:
        if (stated := self.options.first_date or self.grid.first_date) is None:
            return numbered(count)
        first = period_of(str(stated))
        if first is None and self.options.first_date is None:  # Dynare's 1Y stands for no date.
            return numbered(count)
        if first is None or first.freqstr == "D":
            raise DataError(f"write `first_date` as 1984Q1, 1984-01 or 1984, and not as {stated}")
        return pd.period_range(first, periods=count)


def plain_table(
    grid: Grid, names: Sequence[str], options: Replacement, for_model: bool
) -> PlainTable | None:
    """None where the table must have dates: a paper's series needs them, or a `first_date`."""
    if not grid.rows:
        raise DataError("it holds nothing")
    if not (for_model or options.first_date):
        return None
    body = find_body(grid, names)
    every = set(range(body.width))
    if options.dates == "none":
        skipped = every
    elif options.date_column or options.dates in COUNTS:
        named = positions_of(options.date_column, [body.header]) if options.date_column else []
        skipped = {p for name in names for p in positions_of(name, [body.header])}
        if clash := skipped & set(named):
            raise DataError(f"{body.header[min(clash)]!r} cannot be both a series and the dates")
        skipped = every - set(named) if named else skipped
    else:
        skipped = without_dates(body, names, guess=not options.first_date)
    table = PlainTable(grid, body, names, options, skipped)
    if options.first_date and table.dated:
        raise DataError("it has dates. Take out `first_date`, or ignore them with `dates: none`")
    if not table.dated and options.dates != "none":
        for key in ("date_column", "dates", "first_year", "block"):
            if getattr(options, key) is not None:
                raise DataError(f"`{key}` is for a table with dates, and none were found")
    return table


def reshaped(grid: Grid, options: Replacement) -> Grid:
    """The cells of `cell_range`, under the names of `header`."""
    if options.cell_range and (corners := CELL_RANGE.fullmatch(options.cell_range.upper())):
        left, top, right, bottom = corners.groups()
        columns = slice(_column_number(left) - 1, _column_number(right) if right else None)
        lines = range(int(top), int(bottom or 2**31) + 1)
        inside = ((int(n), cells[columns]) for n, cells in grid.rows.items() if n in lines)
        grid = replace(grid, rows=filled(inside))
    if options.header and grid.rows:
        body = find_body(grid, [])
        if body.header and len(body.header) == body.width == len(options.header):
            text = "%s: `header` takes the place of the names in %s."
            logger.warning(text, options.name, place(next(iter(body.headers))))
        if body.width != len(options.header):
            raise DataError(
                f"it has {body.width} columns, and `header` {len(options.header)} names"
            )
        grid = replace(grid, rows={"the given header": [*map(normal, options.header)], **body.rows})
    return grid


def _column_number(letters: str) -> int:
    return reduce(lambda number, letter: 26 * number + ord(letter) - ord("A") + 1, letters, 0)


def _example(names: Sequence[str], width: int) -> str:
    return f"[{', '.join([*names, *(f'other{n}' for n in range(len(names), width))][:12])}]"
