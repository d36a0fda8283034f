"""A table as modellers keep it: a header, a row an observation, and perhaps no dates."""

import logging
import re
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import islice, pairwise

import numpy as np

from macrofin.core.errors import DataError
from macrofin.data.own.cells import TITLE_ROWS, Grid, Line, Rows, cell_at, place, plain
from macrofin.data.own.date_columns import DATE_HEADERS
from macrofin.data.own.dates import looks_like_date
from macrofin.data.own.numbers import is_missing, looks_like_number
from macrofin.data.own.selection import positions_of

#: From one month, quarter or year to the next, in the ways that dates are written as numbers:
#: 1959.01, 1959.083, 1959.25, 195901, Excel's days, 19590131.
_DATE_STEPS = np.array([0.01, 0.03, 1 / 12, 0.1, 0.25, 1, 3, 30.4, 91.3, 100, 300, 365, 10_000])
#: A cell that was meant as a number, so that its row is an observation with a mistake in it.
_SPOILT_NUMBER = re.compile(r"[-+]?(inf(inity)?$|\d*[.,]\d)", re.IGNORECASE)

logger = logging.getLogger(__name__)


@dataclass(frozen=True)
class Body:
    """A header, if there is one, and the rows below it."""

    headers: Rows
    rows: Rows

    @property
    def header(self) -> list[str]:
        return next(iter(self.headers.values()), [])

    @property
    def width(self) -> int:
        return max(map(len, [self.header, *self.rows.values()]))

    def cells(self, position: int) -> list[str]:
        """The first of a column's cells that hold anything."""
        top = islice(self.rows.values(), TITLE_ROWS)
        return [cell for cells in top if (cell := cell_at(cells, position))]


def find_body(grid: Grid, names: Sequence[str]) -> Body:
    """The header is the row with the most of `names`, or else the last before any number."""
    head = [_uncommented(cells) for _, cells in grid.head]
    lines = list(grid.rows)

    def named(row: int) -> tuple[int, int]:
        found = [name for name in names if positions_of(name, [head[row]])]
        return len(found), sum(name in head[row] for name in found)

    numeric = next((i for i, cells in enumerate(head) if _is_data(cells)), len(head))
    # Of equals, the last above the numbers: a title may repeat a name.
    top = max([*range(numeric - 1, -1, -1), *range(numeric, len(head))], key=named, default=-1)
    if top < 0 or not named(top)[0]:
        top = numeric - 1
    below = ((line, grid.rows[line]) for line in lines[top + 1 :])
    rows = {line: cells for line, cells in below if cells[0][:1] != "%" and not _is_note(cells)}
    header = head[top] if top >= 0 else []
    if header and rows and all(len(cells) == len(header) + 1 for cells in rows.values()):
        if _counts([cells[0] for cells in rows.values()]):
            header = ["", *header]  # R gives no name to its rows' numbers.
        elif len(header) == 1 and grid.separator == ",":  # A decimal comma split the only column.
            rows = {line: [",".join(cells)] for line, cells in rows.items()}
    return Body({lines[top]: header} if header else {}, rows)


def without_dates(body: Body, names: Sequence[str], guess: bool) -> set[int]:
    """The positions that cannot hold the dates. Levels may look like years, but not step so.

    Without `guess`, bare numbers are dates only if their header says so.
    """
    observed = {p for name in names for p in positions_of(name, [body.header])}
    return observed | {p for p in range(body.width) if not _may_be_dates(body, p, guess)}


def observations(body: Body, grid: Grid, source: str) -> Rows:
    """The rows that are observations, in order, with the empty ones among them."""
    rows = list(body.rows.items())
    while rows and _is_caption(rows[0][1]):
        if all(map(is_missing, (caption := rows.pop(0))[1])):
            logger.warning("%s, %s is taken for a rule, and left out.", source, place(caption[0]))
    above = len(body.rows) - len(rows)
    while rows and _is_foot(rows[-1][1], rows[0][1]):
        if _is_data((foot := rows.pop())[1]):
            logger.warning("%s, %s is taken for a note, and left out.", source, place(foot[0]))
    if not rows:
        raise DataError("there are no rows of numbers")
    for line, cells in rows if body.header and grid.separator else []:
        if any(map(looks_like_number, cells[len(body.header) :])):
            hint = ". A decimal comma needs quotes" if grid.separator == "," else ""
            fields = f"{len(cells)} fields, and the header {len(body.header)}"
            raise DataError(f"{place(line)} has {fields}{hint}")
        if grid.separator == " " and len(cells) < len(body.header):
            raise DataError(f"{place(line)} lacks a field. Write NaN where a value is missing")
    before = [*body.headers, *body.rows][above : above + len(body.headers)]
    empty = _empty_lines([*before, *(line for line, _ in rows)], grid, body.width)
    if empty and 0 not in grid.rows:  # In a frame or a vector, NaN is plain enough.
        logger.warning("%s, row %d is empty. It counts as a missing observation.", source, empty[0])
    return dict(sorted([*rows, *((line, []) for line in empty)])) if empty else dict(rows)


def _empty_lines(lines: list[Line], grid: Grid, width: int) -> list[int]:
    """Without dates, dropping an empty row would move all that follow. A blank line is no row."""
    numbers = [line for line in lines if isinstance(line, int)]
    gaps = [n for a, b in pairwise(numbers) for n in range(a + 1, b) if n not in grid.rows]
    spaced = all(b - a > 1 for a, b in pairwise(numbers))
    if grid.separator is None or (width == 1 and not spaced):
        return gaps
    return [line for line in gaps if line in grid.empty]


def _may_be_dates(body: Body, position: int, guess: bool) -> bool:
    cells = body.cells(position)
    if plain(cell_at(body.header, position).partition(":")[0]) in DATE_HEADERS:
        return not _counts([cell for cell in cells if looks_like_number(cell)])
    dates = [cell for cell in cells if looks_like_date(cell)]
    if written := {cell for cell in dates if not looks_like_number(cell)}:
        return len(written) > 1 or len(cells) == 1
    if not guess or len(dates) < 0.9 * sum(map(looks_like_number, cells)):
        return False
    try:
        steps = np.abs(np.diff([float(cell.replace(",", ".")) for cell in dates]))
    except ValueError:
        return True
    steps = steps[steps > 0]
    usual = np.abs(steps[:, None] / _DATE_STEPS - 1) < 0.09
    return bool(len(steps)) and bool(usual.mean(axis=0).max() >= 0.6)


def _counts(cells: list[str]) -> bool:
    """Whether the cells are 1, 2, 3 and so on, or start from zero."""
    starts = (range(first, first + len(cells)) for first in (0, 1))
    return bool(cells) and any(cells == list(map(str, numbers)) for numbers in starts)


def _is_data(cells: list[str]) -> bool:
    return any(map(looks_like_number, cells)) and not _is_note(cells) and cells[0][:1] != "%"


def _is_caption(cells: list[str]) -> bool:
    """Units, long names or a rule of dashes, between the header and the numbers."""
    if all(map(is_missing, cells)):
        return not "".join(cells).strip("-")
    return not (_is_data(cells) or any(map(_SPOILT_NUMBER.match, cells)))


def _is_note(cells: list[str]) -> bool:
    return cells[0][:1] == "#" and not is_missing(cells[0])


def _is_foot(cells: list[str], first: list[str]) -> bool:
    """Words where the first row has none, as in a source note or a row of means."""
    words = [p for p, cell in enumerate(cells) if not (looks_like_number(cell) or is_missing(cell))]
    odd = [p for p in words if looks_like_number(top := cell_at(first, p)) or is_missing(top)]
    if words and not _is_data(cells):
        return not _SPOILT_NUMBER.match(cells[words[0]]) and not cells[words[0]][0].isdigit()
    return any(cells[p][0].isalpha() and not _SPOILT_NUMBER.match(cells[p]) for p in odd)


def _uncommented(cells: list[str]) -> list[str]:
    """NumPy and MATLAB write their header as a comment."""
    if cells[0][:1] not in ("#", "%") or is_missing(cells[0]) or any(map(looks_like_number, cells)):
        return cells
    first = cells[0].lstrip("#% ")
    return [first, *cells[1:]] if first or len(cells) == 1 else cells[1:]
