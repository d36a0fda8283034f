"""Where the header and the dated rows stand, between a file's title and its notes."""

from itertools import islice

from macrofin.core.errors import DataError
from macrofin.data.own.dates import looks_like_date
from macrofin.data.own.grid import TITLE_ROWS, Grid, plain
from macrofin.data.own.numbers import looks_like_number


def cell_at(cells: list[str], position: int) -> str:
    """A cell of a row, which has lost the empty ones at its end."""
    return cells[position] if position < len(cells) else ""


def first_dated_row(grid: Grid, wanted: str) -> tuple[int, int]:
    """The first row with a date that has another below it, and that date's position.

    A title may hold dates too, so the search starts at the header `wanted`, if there is one.
    """
    head = list(islice(grid.rows.items(), TITLE_ROWS))
    start = next((i for i, (_, cells) in enumerate(head) if _heads(cells, wanted)), 0)
    for (row, cells), (_, below) in zip(head[start:], head[start + 1 :], strict=False):
        for position, cell in enumerate(cells):
            if looks_like_date(cell) and looks_like_date(cell_at(below, position)):
                return row, position
    raise DataError(
        "no column of dates was found. The file needs a row a period, with dates such as "
        "1959-01, 1959Q1 or 1959-01-31"
    )


def find_header(grid: Grid, first: int, wanted: str) -> tuple[int, list[str]]:
    """The nearest row above the data that names `wanted`, or else that has several cells."""
    above = [row for row, cells in grid.rows.items() if row < first and len(cells) > 1][::-1]
    if not above:
        return 0, []
    header = next((row for row in above if _heads(grid.rows[row], wanted)), above[0])
    for row in (row for row in above if row >= header):
        # A row of data must not pass for a header, or for a row of units, and be lost.
        if any(looks_like_number(cell) and not cell.isdigit() for cell in grid.rows[row]):
            raise DataError(f"row {row}: there is a number, but no valid date here or just below")
    return header, grid.rows[header]


def find_body(grid: Grid, first: int, dated: int, width: int) -> dict[int, list[str]]:
    """The rows from `first` on, without comments and the notes at the foot."""
    body = {r: cells for r, cells in grid.rows.items() if r >= first and cells[0][:1] != "#"}
    for row, cells in reversed(list(body.items())):
        label = cell_at(cells, dated)
        # A note, or a row of totals. A mistyped date has digits, and is kept to be reported.
        has_digits, has_numbers = any(map(str.isdigit, label)), any(map(looks_like_number, cells))
        if looks_like_date(label) or (has_numbers and (has_digits or not label)):
            break
        del body[row]
    for row, cells in body.items():
        if width and len(cells) > width and grid.separator is not None:
            hint = ". A decimal comma needs quotes" if grid.separator == "," else ""
            raise DataError(f"row {row} has {len(cells)} fields, and the header {width}{hint}")
    if not any(len(cells) > 1 for cells in body.values()):
        raise DataError(f"row {first}: there are dates, but no values beside them")
    return body


def _heads(cells: list[str], wanted: str) -> bool:
    return len(cells) > 1 and plain(wanted) in map(plain, cells)
