"""A sheet of an .xlsx or .xls workbook as a grid."""

import io
import re
import struct
from collections.abc import Callable, Iterator, Mapping
from datetime import date
from functools import partial
from itertools import islice
from typing import Any

from macrofin.core.errors import DataError
from macrofin.data.own.cells import TITLE_ROWS, Exact, Grid, Percent, filled, plain
from macrofin.data.own.dates import looks_like_date
from macrofin.data.readers.content import archive_errors, open_workbook

_Sheet = Callable[[], Iterator[tuple[int, list[str]]]]


def read_xlsx(content: bytes, sheet: str | None) -> Grid:
    """The named sheet, or the only one with dates."""
    sheets = {s.title: partial(_xlsx_rows, s) for s in open_workbook(content).worksheets}
    with archive_errors("an .xlsx workbook"):
        return _choose(sheets, sheet)


def read_xls(content: bytes, sheet: str | None) -> Grid:
    """The same for the format of Excel 97 to 2003."""
    import xlrd
    from xlrd.compdoc import CompDocError

    try:
        book = xlrd.open_workbook(
            file_contents=content, formatting_info=True, ragged_rows=True, logfile=io.StringIO()
        )
        return _choose({s.name: partial(_xls_rows, s) for s in book.sheets()}, sheet)
    except (xlrd.XLRDError, CompDocError, struct.error, LookupError, ValueError) as error:
        raise DataError(
            f"it is a damaged or password-protected workbook ({error}); save it as .xlsx"
        ) from error


def cell_text(value: Any, number_format: str = "") -> str:
    """A cell as its user sees it, but with every digit."""
    if isinstance(value, date):
        return value.isoformat()[:10]
    if type(value) in (int, float):
        stored = Exact(repr(value).removesuffix(".0"))
        if "%" in number_format and "%" in re.sub(r'"[^"]*"|\\.', "", number_format):
            shown = Percent(f"{value * 100:.15g}%")
            shown.stored = stored
            return shown
        return stored
    return "" if value is None else str(value)


def _choose(sheets: Mapping[str, _Sheet], wanted: str | None) -> Grid:
    if wanted is not None:
        names = [name for name in sheets if plain(name) == plain(wanted)]
    else:
        names = [name for name, rows in sheets.items() if _has_dates(rows)] or list(sheets)[:1]
    if len(names) != 1:
        cause = f"it has no sheet {wanted!r}" if wanted else "several sheets hold dated rows"
        raise DataError(f"{cause}. Set `sheet` to one of: {', '.join(names or sheets)}")
    return Grid(filled(sheets[names[0]]()))


def _has_dates(rows: _Sheet) -> bool:
    head = filled(islice(rows(), TITLE_ROWS)).values()
    dates = {c for cells in head if len(cells) > 1 for c in cells[:40] if looks_like_date(c)}
    return len(dates) > 2


def _xlsx_rows(sheet: Any) -> Iterator[tuple[int, list[str]]]:
    sheet.reset_dimensions()  # Some programs write a wrong size, and rows would be lost.
    for row, cells in enumerate(sheet.iter_rows(), start=1):
        if any(cell.value is not None for cell in cells):
            yield row, [cell_text(cell.value, cell.number_format or "") for cell in cells]


def _xls_rows(sheet: Any) -> Iterator[tuple[int, list[str]]]:
    import xlrd

    book = sheet.book

    def text(cell: Any) -> str:
        if cell.ctype == xlrd.XL_CELL_DATE:
            return cell_text(xlrd.xldate_as_datetime(cell.value, book.datemode))
        if cell.ctype == xlrd.XL_CELL_ERROR:  # Its value is a code, and would pass for a number.
            return str(xlrd.error_text_from_code[cell.value])
        if cell.ctype == xlrd.XL_CELL_BOOLEAN:
            return str(bool(cell.value))
        shown = book.format_map.get(book.xf_list[cell.xf_index].format_key)
        return cell_text(cell.value, (shown and shown.format_str) or "")

    for row, cells in enumerate(sheet.get_rows(), start=1):
        yield row, list(map(text, cells))
