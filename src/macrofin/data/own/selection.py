"""Choose one series from a file that holds several: its rows, and its column."""

from collections.abc import Mapping, Sequence
from difflib import get_close_matches
from typing import Any

from macrofin.core.errors import DataError
from macrofin.data.own.cells import Line, Rows, cell_at, is_named, listed, place, plain
from macrofin.data.own.numbers import looks_like_number

#: What long files call their one column of values.
_VALUE_HEADERS = ("obs value", "observation value", "value")


class NoSuchColumn(DataError):
    """This block of the file lacks the column, which another may have."""


def rows_where(rows: Rows, headers: Sequence[list[str]], where: Mapping[str, Any] | None) -> Rows:
    """The rows that have each value of `where` under its header. `headers` go nearest first."""
    for name, value in (where or {}).items():
        found = positions_of(str(name), headers)
        if not found:
            known = listed((cell for cells in headers[:2] for cell in cells), 20)
            raise NoSuchColumn(f"`where` names {name!r}, and the headers are {known}")
        values = {cell_at(cells, found[0]): None for cells in rows.values()}
        wanted = {text for text in values if is_named(text, value)}
        if not wanted:
            raise NoSuchColumn(f"no row has {value!r} under {name!r}, only {listed(values, 20)}")
        rows = {line: cells for line, cells in rows.items() if cell_at(cells, found[0]) in wanted}
    return rows


def positions_of(name: str, headers: Sequence[list[str]]) -> list[int]:
    """Where the nearest header row that has `name` has it. An exact spelling goes first."""
    for same in (str.__eq__, lambda cell, name: plain(cell) == plain(name), is_named):
        for cells in headers:
            if found := [p for p, cell in enumerate(cells) if cell and same(cell, name)]:
                return found
    return []


def choose_column(
    rows: Rows, headers: Rows, dated: int, name: str | None, default: str
) -> tuple[Rows, int]:
    """The rows and the position of the series `name`; if None, of `default` or the only one."""
    above = list(headers.values())
    where = place(next(iter(headers or rows)))
    found = positions_of(name or default, above)
    if len(found) > 1:
        others = (cell_at(cells, p) for cells in above for p in found)
        raise DataError(
            f"{where}: several columns are headed {name or default!r}. Tell them apart by `where`, "
            f"or set `column` to another of their labels: {listed(others)}"
        )
    if found and found != [dated]:
        return rows, found[0]
    used = sorted({p for cells in rows.values() for p, cell in enumerate(cells) if cell} - {dated})
    numeric = [p for p in used if any(looks_like_number(cell_at(c, p)) for c in rows.values())]
    valued = [p for h in _VALUE_HEADERS for p in positions_of(h, above[:1]) if p in numeric]
    if not found and (valued or len(numeric) == 1):
        # In a long file, the name stands in the rows.
        for p in (p for p in used if p not in numeric):
            texts = {cell_at(cells, p) for cells in rows.values()}
            if named := {text for text in texts if text and is_named(text, name or default)}:
                kept = {line: cells for line, cells in rows.items() if cell_at(cells, p) in named}
                return kept, (valued or numeric)[0]
    if name and not found:
        if not headers:
            raise NoSuchColumn(
                f"{where}: no header stands above it to name {name!r}. Name every column, that "
                "of the dates too, with `header`"
            )
        names = {plain(cell): cell for cells in above for cell in cells}
        nearest = get_close_matches(plain(name), names, n=8, cutoff=0)
        raise NoSuchColumn(
            f"{where}: there is no column {name!r}, only {listed(map(names.__getitem__, nearest))}"
        )
    if valued or len(numeric or used) == 1:
        return rows, (valued or numeric or used)[0]
    if not used:
        raise NoSuchColumn(f"{place(next(iter(rows)))}: there are dates, but no values beside them")
    if not headers:
        raise DataError(f"{where}: several columns need a header row above them")
    labels = [[cell_at(cells, p) for p in numeric or used] for cells in above]
    best = max(labels, key=lambda row: (len(set(row) - {""}), not all(map(str.isdigit, row))))
    more = "" if len(set(best)) == len(best) else ", and choose among their rows by `where`"
    raise DataError(f"{where}: set `column` to one of {listed(best, 12)}{more}")


def what_differs(rows: Rows, header: list[str], pair: tuple[Line, Line], skip: set[int]) -> str:
    """For two rows with one date, a sentence on the column that tells their series apart."""
    first, second = (rows[line] for line in pair)
    differing = [
        p for p, name in enumerate(header) if name and cell_at(first, p) != cell_at(second, p)
    ]
    values = {p: {cell_at(c, p): None for c in rows.values()} for p in differing if p not in skip}
    keys = [p for p in values if len(values[p]) <= len(rows) / 2]
    if not keys:
        return ""
    p = min(keys, key=lambda p: looks_like_number(cell_at(first, p)))
    return (
        f", as {header[p]} has {len(values[p])} values: {listed(values[p])}. Choose one by "
        f'`where: {{"{header[p]}": "{cell_at(first, p)}"}}`'
    )
