"""A file as rows of text cells, and how a message names a row."""

import re
import unicodedata
from collections.abc import Iterable
from dataclasses import dataclass
from itertools import islice

from macrofin.core.errors import DataError

ROW_LIMIT = 50_000
_COLUMN_LIMIT = 16_384  # Excel's
#: How far down the first date is looked for.
TITLE_ROWS = 200

#: The number that an editor shows for a row; or, in a table that was turned, words for its place.
Line = int | str
Rows = dict[Line, list[str]]


class Exact(str):
    """The text of a spreadsheet's numeric cell, whose decimal mark is known to be a point."""


class Percent(Exact):
    """A numeric cell that is formatted to show as 1.5%, and stores 0.015."""

    stored: Exact


@dataclass(frozen=True)
class Grid:
    """The rows that hold anything, in the file's order, and a text file's separator.

    Attributes:
        empty: the rows of a text file that have fields, all of them empty.
        first_date: what a file says of its first row's date, apart from its table.
    """

    rows: Rows
    separator: str | None = None
    empty: frozenset[int] = frozenset()
    first_date: str | None = None

    @property
    def head(self) -> list[tuple[Line, list[str]]]:
        """The rows among which headers and the first date are looked for."""
        return list(islice(self.rows.items(), TITLE_ROWS))


def place(line: Line) -> str:
    """A row in words, to start a message."""
    return f"row {line}" if isinstance(line, int) else line


def cell_at(cells: list[str], position: int) -> str:
    """A cell of a row, which has lost the empty ones at its end."""
    return cells[position] if position < len(cells) else ""


def plain(name: str) -> str:
    """A header without letter case, padding or the difference of a space, - and _."""
    return re.sub(r"[\s_-]+", " ", _clean(name).casefold()).strip()


def normal(name: str) -> str:
    """A name as cells are cleaned: the two Greek phis are one letter, as are micro and mu."""
    return unicodedata.normalize("NFKC", name)


def is_named(cell: str, name: object) -> bool:
    """Whether a cell is `name`. Agencies write a code beside its label: `DE: Germany`, `X (X1)`."""
    coded = re.fullmatch(r"([\w.]+): ?(.+)", cell) or re.fullmatch(r"(.+) \((\S+)\)", cell)
    parts = [cell, cell.removesuffix(".0"), cell.rstrip(".:"), *(coded.groups() if coded else ())]
    return plain(str(name)) in map(plain, parts)


def listed(names: Iterable[str], most: int = 8) -> str:
    """The first few distinct names, quoted, for a message."""
    distinct = [repr(name[:60]) for name in dict.fromkeys(names) if name]
    more = f" and {len(distinct) - most} more" if len(distinct) > most else ""
    return ", ".join(distinct[:most]) + more


def filled(rows: Iterable[tuple[int, list[str]]]) -> Rows:
    """Without padding, empty cells at a row's end and empty rows."""
    kept: Rows = {}
    for row, raw in rows:
        if len(raw) > _COLUMN_LIMIT:
            raise DataError(f"row {row} has more than {_COLUMN_LIMIT:,} columns, the limit")
        cells = [cell if isinstance(cell, Exact) else _clean(cell) for cell in raw]
        while cells and not cells[-1]:
            cells.pop()
        if cells:
            kept[row] = cells
        if len(kept) > ROW_LIMIT:
            raise DataError(f"it has more than {ROW_LIMIT:,} rows, which is the limit")
    return kept


def _clean(cell: str) -> str:
    if not cell.isascii():
        cell = re.sub("[\ufeff\u200b-\u200f]", "", normal(cell))
    cell = cell.strip()
    return cell[2:-1] if cell.startswith('="') and cell.endswith('"') else cell  # Excel's text
