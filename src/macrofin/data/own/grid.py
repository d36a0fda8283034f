"""A user's CSV or Excel file as rows of text cells, whatever its encoding and separator."""

import codecs
import csv
import io
import re
import unicodedata
import zipfile
from dataclasses import dataclass
from datetime import date
from itertools import islice
from pathlib import Path
from typing import Any

from macrofin.core.errors import DataError
from macrofin.data.own.dates import looks_like_date
from macrofin.data.own.numbers import Exact
from macrofin.data.own.options import SIZE_LIMIT, file_fault
from macrofin.data.readers.content import archive_errors, is_zip, open_workbook, refuse_non_data

ROW_LIMIT = 50_000
_COLUMN_LIMIT = 16_384  # Excel's
_UNPACKED_LIMIT = 2 * SIZE_LIMIT
#: How far down the first date is looked for.
TITLE_ROWS = 200

#: UTF-32 comes first, since its little-endian mark begins with that of UTF-16.
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
#: On a tie the first wins: a comma may be a decimal mark, and a space may be padding.
_SEPARATORS = "\t;|, "
_OLD_EXCEL = b"\xd0\xcf\x11\xe0"


@dataclass(frozen=True)
class Grid:
    """The rows that hold anything, by the number that an editor shows; a CSV's separator."""

    rows: dict[int, list[str]]
    separator: str | None = None


def plain(name: str) -> str:
    """A header without letter case, padding or the difference of a space, - and _."""
    return re.sub(r"[\s_-]+", " ", _clean(name).casefold()).strip()


def read_grid(path: Path, sheet: str | None = None) -> Grid:
    """Read a text file or an .xlsx workbook, told apart by content and not by name."""
    if fault := file_fault(path):
        raise DataError(fault)
    content = path.read_bytes()
    if content.startswith(_OLD_EXCEL):
        raise DataError("it is an old .xls or a password-protected workbook; save it as .xlsx")
    if is_zip(content):
        return _read_workbook(content, sheet)
    refuse_non_data(content)
    text = _decode(content)
    declared = re.match(r'"?sep=(.)"?\s', text)
    separators = declared[1] if declared else _SEPARATORS
    separator = max(separators, key=lambda s: _dated_rows(_split(text, s, TITLE_ROWS)))
    return Grid(_split(text, separator, ROW_LIMIT + 1), separator)


def _decode(content: bytes) -> str:
    encoding = next((name for mark, name in _MARKS.items() if content.startswith(mark)), None)
    if encoding is None and content.count(b"\0") > len(content) / 4:
        encoding = "utf-16-le" if content[1::2].count(0) > content[::2].count(0) else "utf-16-be"
    try:
        text = content.decode(encoding or "utf-8-sig")
    except UnicodeDecodeError as error:
        if encoding:
            raise DataError(f"it is cut off or not {encoding.upper()} text") from error
        # Code pages agree on digits, so a wrong guess can only garble a title or a header.
        text = content.decode("cp1252", errors="replace")
    if len(re.findall("[\x01-\x08]", text)) > len(text) / 200:
        raise DataError("it is neither a text file nor an .xlsx workbook")
    # Fixed-width exports pad with NUL, and DOS ends a file with Ctrl-Z.
    return text.replace("\0", " ").rstrip("\x1a")


def _split(text: str, separator: str, limit: int) -> dict[int, list[str]]:
    reader = csv.reader(io.StringIO(text, newline=None), delimiter=separator, skipinitialspace=True)
    rows, line = {}, 1
    try:
        for cells in islice(reader, limit):
            if any("\n" in cell for cell in cells) and reader.line_num > line + 3:
                raise csv.Error("a quotation mark is not closed")
            rows[line], line = cells, reader.line_num + 1
    except csv.Error as error:
        if limit > TITLE_ROWS:
            raise DataError(f"row {line}: {error}") from error
    return _filled(rows)


def _filled(rows: dict[int, list[str]]) -> dict[int, list[str]]:
    """Without padding, empty cells at a row's end and empty rows."""
    if len(rows) > ROW_LIMIT:
        raise DataError(f"it has more than {ROW_LIMIT:,} rows, which is the limit")
    filled = {}
    for row, raw in rows.items():
        if len(raw) > _COLUMN_LIMIT:
            raise DataError(f"row {row} has more than {_COLUMN_LIMIT:,} columns, the limit")
        cells = [cell if isinstance(cell, Exact) else _clean(cell) for cell in raw]
        while cells and not cells[-1]:
            cells.pop()
        if cells:
            filled[row] = cells
    return filled


def _clean(cell: str) -> str:
    if not cell.isascii():
        cell = re.sub("[\ufeff\u200b-\u200f]", "", unicodedata.normalize("NFKC", cell))
    return re.sub(r'^="(.*)"$', r"\1", cell.strip())  # Excel's way to keep a cell as text


def _dated_rows(rows: dict[int, list[str]]) -> int:
    head = islice(rows.values(), TITLE_ROWS)
    return sum(len(cells) > 1 and any(map(looks_like_date, cells[:20])) for cells in head)


def _read_workbook(content: bytes, sheet: str | None) -> Grid:
    with archive_errors("an .xlsx workbook"), zipfile.ZipFile(io.BytesIO(content)) as archive:
        unpacked = sum(member.file_size for member in archive.infolist())
    if unpacked > _UNPACKED_LIMIT:
        raise DataError(
            f"it unpacks to {unpacked / 1e6:.0f} MB, and the limit is "
            f"{_UNPACKED_LIMIT / 1e6:.0f} MB. Keep only the sheet and the columns that you need"
        )
    sheets = {found.title: found for found in open_workbook(content).worksheets}
    if sheet is not None:
        names = [name for name in sheets if plain(name) == plain(sheet)]
    else:
        dated = (n for n, found in sheets.items() if _dated_rows(_cells(found, TITLE_ROWS)) > 1)
        names = list(dated) or list(sheets)[:1]
    if len(names) != 1:
        cause = f"it has no sheet {sheet!r}" if sheet else "several sheets hold dated rows"
        raise DataError(f"{cause}. Set `sheet` to one of: {', '.join(names or sheets)}")
    return Grid(_cells(sheets[names[0]], None))


def _cells(sheet: Any, limit: int | None) -> dict[int, list[str]]:
    sheet.reset_dimensions()  # Some programs write a wrong size, and rows would be lost.
    with archive_errors("an .xlsx workbook"):
        numbered = enumerate(islice(sheet.iter_rows(), limit), start=1)
        used = ((row, cells) for row, cells in numbered if any(c.value is not None for c in cells))
        return _filled({row: list(map(_text, cells)) for row, cells in islice(used, ROW_LIMIT + 1)})


def _text(cell: Any) -> str:
    """A cell as its user sees it, but with every digit."""
    value = cell.value
    if isinstance(value, date):
        return value.isoformat()[:10]
    if type(value) in (int, float):
        shown_as_percent = "%" in re.sub(r'"[^"]*"|\\.', "", cell.number_format or "")
        return Exact(f"{value * 100:.15g}%" if shown_as_percent else repr(value))
    return "" if value is None else str(value)
