"""Which column holds the dates: one among several, or a year's and a month's together."""

import re
from collections.abc import Callable, Collection, Sequence

from macrofin.core.errors import DataError
from macrofin.data.own.cells import Grid, Rows, cell_at, listed, plain
from macrofin.data.own.dates import YEAR, looks_like_date, parse_date, within_year
from macrofin.data.own.numbers import looks_like_number
from macrofin.data.own.numeric_dates import WHOLE_NUMBER
from macrofin.data.own.options import COUNTS, Replacement
from macrofin.data.own.selection import positions_of

_YEARS = ("year", "yr", "yyyy", "jahr", "annee", "année", "año", "anno")
_MONTHS = ("month", "mon", "mo", "mth", "mm", "m", "monat", "mois", "mes", "mese")
_QUARTERS = ("quarter", "qtr", "q", "quartal", "trimestre")
#: In order of preference. An agency's file also has the date of its last update.
DATE_HEADERS = (
    "time period", "date", "dates", "caldt", "mthcaldt", "observation date", "ref date", "datum",
    "yyyymm", "yyyyq", "period", "month", "quarter", "time", "mdate", "qdate", "ym", "yq", *_YEARS,
)  # fmt: skip


def date_position(grid: Grid, options: Replacement, skip: Collection[int] = ()) -> tuple[int, bool]:
    """The column of dates, which is not among `skip`, and whether it holds bare numbers that may
    not look like dates."""
    head = [cells for _, cells in grid.head]
    undated = [cells for cells in head if len(cells) > 1]
    if options.date_column:
        named = candidates = positions_of(options.date_column, undated)[:1]
        if not named:
            known = listed(cell for cells in undated[:1] for cell in cells)
            raise DataError(f"there is no column {options.date_column!r}, only {known}")
    else:
        top = [[plain(cell.partition(":")[0]) for cell in cells[:60]] for cells in undated[:40]]
        spots = ([cells.index(name) for cells in top if name in cells] for name in DATE_HEADERS)
        named = [position for found in spots for position in sorted(found) if position not in skip]
        others = (p for p in range(max(map(len, head), default=0)) if p not in skip)
        candidates = [*named, *others]

    def count(position: int, test: Callable[[str], object]) -> int:
        found = {cell_at(cells, position) for cells in grid.rows.values()}
        return sum(bool(test(cell)) for cell in found)

    def runs(position: int) -> bool:
        dated = [looks_like_date(cell_at(cells, position)) for cells in head]
        return any(a and b for a, b in zip(dated, dated[1:], strict=False))

    def share(position: int) -> float:
        return count(position, looks_like_date) / max(count(position, looks_like_number), 1)

    if options.dates not in COUNTS:
        # Values pass for dates here and there, and a stamp repeats one date.
        dated = (p for p in candidates if runs(p) and share(p) > 0.9)
        if (best := next((p for p in dated if count(p, looks_like_date) > 1), None)) is not None:
            beaten = [p for p in named if count(p, WHOLE_NUMBER.fullmatch) > 12]
            if best in named or not beaten or count(best, parse_date) > 1:
                return best, False
    for position in candidates if options.dates in COUNTS else named:
        if count(position, WHOLE_NUMBER.fullmatch) > 1:
            return position, True
    for position in filter(runs, candidates):
        return position, False
    raise DataError(
        "no column of dates was found. The file needs dates such as 1959-01, 1959Q1 or "
        "1959-01-31, down a column or along a row. Bare numbers need `dates`, and a file without "
        "dates needs `first_date`"
    )


def with_joined_dates(grid: Grid, observed: Sequence[str] = ()) -> Grid:
    """If years stand in one column and months or quarters in another, both in the year's.

    A column that is `observed` is no part of a date, though it be called m or q.
    """
    lines = list(grid.rows)
    for number, (top, header) in enumerate(grid.head[:40]):
        taken = {p for name in observed for p in positions_of(name, [header])}
        names = ["" if p in taken else plain(cell) for p, cell in enumerate(header)]
        body = {line: grid.rows[line] for line in lines[number + 1 :]}
        year = next((names.index(name) for name in _YEARS if name in names), None)
        parts = [names.index(name) for name in (*_MONTHS, *_QUARTERS, "period") if name in names]
        if year is not None:
            for part in [*parts, year + 1]:
                day = names.index("day") if "day" in names else None
                if joined := _joined(body, year, part, day, cell_at(names, part)):
                    used = {year, part, day, *parts}
                    titles = ["" if p in used else cell for p, cell in enumerate(header)]
                    titles[year] = header[year]
                    return Grid(grid.rows | {top: titles} | joined, grid.separator)
    # Without such headers, only labels such as Q1 or Jan can tell.
    for year in range(3):
        if joined := _joined(grid.rows, year, year + 1, None, ""):
            return Grid(grid.rows | joined, grid.separator)
    return grid


def _joined(body: Rows, year: int, part: int, day: int | None, name: str) -> Rows:
    """The rows with a whole date in the year's place; none if `part` is not a part of a year."""
    labels = {cell_at(cells, part) for cells in body.values()}
    spelt = {label: label for label in labels if within_year(label)}
    if name in (*_MONTHS, *_QUARTERS, "period"):
        numbers = {t: int(float(t)) for t in labels if WHOLE_NUMBER.fullmatch(t)}
        largest = max(numbers.values(), default=0)
        mark = "Q" if name in _QUARTERS or (name == "period" and largest <= 4) else "M"
        spelt |= {text: f"{mark}{n}" for text, n in numbers.items() if largest <= 13}
    if len(spelt) < max(3, len(labels) / 3):  # MAR and AGO are countries too
        return {}
    joined: Rows = {}
    current = ""
    for line, cells in body.items():
        # A year may be written beside its first month only.
        written, label = cell_at(cells, year).removesuffix(".0"), spelt.get(cell_at(cells, part))
        current = written or current
        if label and re.fullmatch(YEAR, current):
            row = ["" if p in (part, day) else cell for p, cell in enumerate(cells)]
            row += [""] * (year + 1 - len(row))
            row[year] = current if label == "M13" else f"{current} {label}"  # the BLS's annual mean
            if day is not None and (found := within_year(label)):
                row[year] = f"{current}-{found.month}-{cell_at(cells, day)}"
            joined[line] = row
    return joined


def own_columns(grid: Grid, dated: int, name: str) -> tuple[Grid, int]:
    """Where each series has its dates beside it, as a terminal exports them, those of `name`."""
    head = [cells for _, cells in grid.head]
    first = next((cells for cells in head if looks_like_date(cell_at(cells, dated))), [])
    found = positions_of(name, head[: head.index(first)]) if first else []
    starts = [dated]
    for position in range(dated + 2, len(first)):
        cells = {cell_at(row, position) for row in head}
        dates = sum(bool(parse_date(c)) and not looks_like_number(c) for c in cells)
        header = any(plain(cell) in ("date", "dates") for cell in cells)
        between = first[starts[-1] + 1 : position]
        if (dates > len(cells) / 2 or header) and any(map(looks_like_number, between)):
            starts.append(position)
    if len(starts) == 1 or len(found) != 1:
        return grid, dated
    start = max((p for p in starts if p <= found[0]), default=dated)
    end = min((p for p in starts if p > start), default=None)
    # The empty cell keeps a name that stands alone above the dates from passing for a title.
    rows = {line: [*c[start:end], ""] for line, c in grid.rows.items() if any(c[start:end])}
    return Grid(rows, grid.separator), 0
