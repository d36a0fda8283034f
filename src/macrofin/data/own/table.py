"""One column of a user's file, whatever the file's layout."""

import logging
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, replace

import pandas as pd

from macrofin.config.places import Place
from macrofin.core.errors import DataError
from macrofin.data.frequencies import coarsened, own_frequency
from macrofin.data.own.cells import Grid, Line, Percent, cell_at, listed, normal, place, plain
from macrofin.data.own.date_columns import date_position, own_columns, with_joined_dates
from macrofin.data.own.dates import UNIT
from macrofin.data.own.formats import read_grid
from macrofin.data.own.layout import Block, find_blocks
from macrofin.data.own.numbers import looks_like_number, read_numbers
from macrofin.data.own.options import Replacement
from macrofin.data.own.periods import read_periods
from macrofin.data.own.plain_tables import plain_table, reshaped
from macrofin.data.own.selection import (
    NoSuchColumn,
    choose_column,
    positions_of,
    rows_where,
    what_differs,
)
from macrofin.data.own.wide import turned, unfolded

logger = logging.getLogger(__name__)


class NoValues(DataError):
    """The column is there, but has no number."""


@dataclass(frozen=True)
class Column:
    """One column, oldest first. Each Series is indexed by period.

    `values` has every month, quarter or year from the first to the last, and is NaN where the file
    has no number. `rows` and `texts` say where each cell stood and how it was written.
    """

    name: str
    values: pd.Series
    rows: pd.Series
    texts: pd.Series

    @property
    def frequency(self) -> str:
        """D, M, Q or Y. Weekly rows count as D."""
        return str(self.values.index.freqstr[0])

    @property
    def percent_signs(self) -> bool:
        """Whether the numbers are written as 1.5%."""
        return any("%" in text for text in self.texts[self.values.dropna().index])

    def at_own_frequency(self) -> "Column":
        """With a row a quarter or year, if only one row in each has a value."""
        if (own := own_frequency(self.values)) == self.frequency:
            return self
        seen = self.values.dropna().index
        rows, texts = (part[seen].set_axis(seen.asfreq(own)) for part in (self.rows, self.texts))
        return Column(self.name, coarsened(self.values, own), rows, texts)

    def at(self, period: pd.Period) -> str:
        """A cell and its place, to start a message."""
        return f"{place(self.rows[period])}: {self.texts[period]!r}"

    def missing(self, period: pd.Period) -> DataError:
        """The error for a period that has no value."""
        dates = self.rows.index
        if not dates[0] <= period <= dates[-1]:
            edge, verb = (dates[0], "start") if period < dates[0] else (dates[-1], "end")
            return DataError(
                f"{place(self.rows[edge])}: the dates {verb} in {edge}, but the sample needs "
                f"{period}. Extend the file, or change `sample`"
            )
        if period not in dates:
            before, after = dates[dates < period][-1], dates[dates > period][0]
            return DataError(
                f"{place(self.rows[after])}: there is a gap; the {UNIT[self.frequency]} {period} "
                f"is missing between {before} and {after}"
            )
        if self.texts[period]:
            return DataError(f"{self.at(period)} is a missing-value code, in {period}")
        return DataError(f"{place(self.rows[period])}: {self.name} is empty in {period}")


@dataclass(frozen=True)
class _Part:
    """The rows of one block that have one frequency, by period, and the column's place in them."""

    block: Block
    position: int
    lines: pd.Series

    @property
    def frequency(self) -> str:
        return str(self.lines.index.freqstr[0])

    def cells(self) -> dict[Line, str]:
        return {line: cell_at(self.block.rows[line], self.position) for line in self.lines}


class Table:
    """A user's file, opened once for any number of its columns.

    `observed` are the headers of a model's observables. Such a column is never taken for dates,
    the table may then have none, and a percent sign or format does not change a number's size.
    """

    def __init__(
        self, options: Replacement, observed: Sequence[str] = (), grid: Grid | None = None
    ) -> None:
        self._options, self._observed = options, [normal(name) for name in observed]
        self._names = self._observed or [normal(name) for name in [options.column] if name]
        wanted = [*self._names, *filter(None, [options.date_column])]
        grid = reshaped(grid or read_grid(options.path, options.sheet, wanted), options)
        ignored = options.dates == "none"
        across = None if options.date_column or ignored else turned(grid, options.where)
        self._where = None if across else options.where
        self._grid = across or (grid if ignored else with_joined_dates(unfolded(grid), self._names))
        self._plain = plain_table(self._grid, self._names, options, bool(observed))
        if not (self._plain and self._plain.suffices):
            skip = self._plain.without_dates if self._plain else ()
            self._dated, self._counted = date_position(self._grid, options, skip)

    def has(self, name: str) -> bool:
        """Whether a column has this header."""
        return bool(positions_of(name, [cells for _, cells in self._grid.head]))

    def others(self, taken: Iterable[str]) -> list[str]:
        """The headers of the columns of numbers, but for those `taken`."""
        known = set(taken)
        return [name for name in (self._plain.series if self._plain else []) if name not in known]

    def column(self, name: str | None, default: str = "", prefer: str = "MQYD") -> Column:
        """The column headed `name`; if None, the one headed `default`, or the only one.

        Of several frequencies in the file, it takes the one that comes first in `prefer`.
        """
        name, default = name and normal(name), normal(default)
        if self._plain and self._plain.suffices:
            return self._column(*self._plain.cells(name, default, self._where))
        grid, dated = own_columns(self._grid, self._dated, name or default)
        parts: list[_Part] = []
        faults = []
        for block in self._titled(find_blocks(grid, dated, self._counted, name or default)):
            try:
                parts += self._parts(block, dated, name, default)
            except NoSuchColumn as error:
                faults.append(error)
        if not parts:
            raise faults[0]
        parts = [p for p in parts if any(map(looks_like_number, p.cells().values()))] or parts
        best = min((part.frequency for part in parts), key=prefer.index)
        parts = [part for part in parts if part.frequency == best]
        cells = {line: text for part in parts for line, text in part.cells().items()}
        header = cell_at(parts[0].block.header, parts[0].position)
        return self._column(header, _without_repeats(parts, dated), cells)

    def _column(self, header: str, lines: pd.Series, cells: Mapping[Line, str]) -> Column:
        """`lines` are the rows by period."""
        options, label = self._options, header or "the value"
        as_written = (
            self._observed and options.units != "percent" and options.transform != "log_return"
        )
        if as_written and (
            shown := next((c for c in cells.values() if isinstance(c, Percent)), None)
        ):
            text = "%s: %s is formatted as percent. The stored numbers are read: %s is %s."
            logger.warning(text, options.name, label, shown, shown.stored)
            cells = {line: getattr(cell, "stored", cell) for line, cell in cells.items()}
        lone = all(len(cells) == 1 for _, cells in self._grid.head)
        numbers = read_numbers(
            cells, options.decimal_mark, lone or self._grid.separator in (",", " ")
        )
        values = pd.Series([numbers[line] for line in lines], lines.index)
        if lines.index.freqstr != "D":
            values = values.reindex(pd.period_range(lines.index[0], lines.index[-1]))
        texts = pd.Series([cells[line] for line in lines], lines.index)
        column = _checked(Column(label, values, lines, texts))
        if as_written and not options.units and column.percent_signs:
            logger.warning("%s: %s has percent signs. 1.5%% is read as 1.5.", options.name, label)
            return replace(column, texts=texts.str.replace("%", ""))
        return column

    def _titled(self, blocks: list[Block]) -> list[Block]:
        if (wanted := self._options.block) is None:
            return blocks
        if chosen := [block for block in blocks if plain(wanted) in plain(block.title)]:
            return chosen
        titles = listed((block.title for block in blocks), 20) or "none"
        raise DataError(f"no block has {wanted!r} in its title. The titles are: {titles}")

    def _parts(self, block: Block, dated: int, name: str | None, default: str) -> list[_Part]:
        rows = rows_where(block.rows, list(block.headers.values()), self._where)
        rows, position = choose_column(rows, block.headers, dated, name, default)
        dates = {line: cell_at(cells, dated) for line, cells in rows.items()}
        kinds = read_periods(dates, self._options, cell_at(block.header, dated))
        return [_Part(Block(block.title, block.headers, rows), position, lines) for lines in kinds]


@contextmanager
def naming(options: Replacement, entry: Place | None = None) -> Iterator[None]:
    """Put the file's name, and the `entry` that names it, before any error in reading it."""
    try:
        yield
    except (DataError, OSError) as error:
        cause = str(error).removeprefix("row 0: ")  # the names of a frame or a MATLAB file
        joint = ", " if cause.startswith(("row ", "column ", "label ", "line ")) else ": "
        message = f"{options.path}{joint}{cause.removesuffix('.')}."
        raise DataError(str(entry.error(message)) if entry else message) from error


def _without_repeats(parts: list[_Part], dated: int) -> pd.Series:
    """The lines of all parts in the order of their periods, of which none may come twice."""
    lines = pd.concat([part.lines for part in parts])
    titles = {part.block.title for part in parts}
    headers = {cell_at(part.block.header, part.position) for part in parts}
    if len(titles) > 1 and (lines.index.has_duplicates or len(headers) > 1):
        named = listed((part.block.title for part in parts), 20)
        raise DataError(f"several blocks hold the series. Set `block` to a title: {named}")
    if len(headers) > 1:
        raise DataError(
            f"its blocks have different headers. Set `column`: {listed(sorted(headers))}"
        )
    if lines.index.has_duplicates:
        earlier, line = lines[lines.index == lines.index[lines.index.duplicated()][0]].iloc[:2]
        rows = {line: cells for part in parts for line, cells in part.block.rows.items()}
        why = what_differs(rows, parts[0].block.header, (earlier, line), {dated, parts[0].position})
        if not why and rows[line][dated] != rows[earlier][dated]:
            why = ", and the other rows are not daily or weekly"
        raise DataError(
            f"{place(line)}: {rows[line][dated]!r} repeats the {UNIT[parts[0].frequency]} of "
            f"{place(earlier)}{why or '. If another column holds the dates, set `date_column`'}"
        )
    return lines.sort_index()


def _checked(column: Column) -> Column:
    if column.values.isna().all():
        raise NoValues(f"{column.missing(column.rows.index[0])}, and no other row has a value")
    signed = column.texts[column.values.dropna().index].map(lambda text: "%" in text)
    if signed.any() and not signed.all():
        odd = (signed != (signed.mean() > 0.5)).idxmax()
        raise DataError(f"{column.at(odd)} is ambiguous, as only some values have a percent sign")
    return column
