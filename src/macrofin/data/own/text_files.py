"""A text file as a grid, whatever its encoding and separator."""

import codecs
import csv
import io
import re
from collections.abc import Iterator
from contextlib import suppress
from itertools import islice

from macrofin.core.errors import DataError
from macrofin.data.own.cells import TITLE_ROWS, Grid, filled
from macrofin.data.own.dates import looks_like_date
from macrofin.data.own.numbers import looks_like_number

#: UTF-32 comes first, since its little-endian mark begins with that of UTF-16.
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
#: On a tie the first wins, as a comma may be a decimal mark. A space must win clearly: it also
#: stands inside dates and titles.
_SEPARATORS = {"\t": 1.0, ";": 1.0, "|": 1.0, ",": 1.0, " ": 0.6}


def read_text(content: bytes) -> Grid:
    """Split at the separator that leaves the most dates and numbers."""
    text = decode(content)
    if re.match(r'\s*(\[\s*)?\{\s*"', text):
        raise DataError("it is JSON. Download it as CSV")
    if declared := re.match(r'"?sep=(.)"?\s', text):
        separator = declared[1]
    else:
        # With one number a row nothing fits, and any separator but a space that occurs will do.
        scores = {s: weight * _fit(text, s) for s, weight in _SEPARATORS.items()}
        separator = max(scores, key=lambda s: scores[s] or (s != " " and s in text) / 9)
    empty = set()

    def noting_empty() -> Iterator[tuple[int, list[str]]]:
        for line, cells in _split(text, separator):
            if len(cells) > 1 and separator != " " and not "".join(cells).strip():
                empty.add(line)
            yield line, cells

    rows = filled(noting_empty())
    return Grid(rows, separator, frozenset(empty))


def decode(content: bytes) -> str:
    """The text, in whichever usual encoding it has."""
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
        raise DataError(
            "it is neither a text file, a workbook nor a MATLAB, Stata, SAS or Parquet file"
        )
    # Fixed-width exports pad with NUL, and DOS ends a file with Ctrl-Z.
    return text.replace("\0", " ").rstrip("\x1a")


def _split(text: str, separator: str) -> Iterator[tuple[int, list[str]]]:
    reader = csv.reader(io.StringIO(text, newline=None), delimiter=separator, skipinitialspace=True)
    line = 1
    try:
        for cells in reader:
            # A note may run over several lines, but not over rows of data.
            swallowed = (part for cell in cells for part in cell.split("\n")[1:])
            if sum(any(map(looks_like_date, part.split(separator))) for part in swallowed) > 2:
                raise csv.Error("a quotation mark is not closed")
            yield line, cells
            line = reader.line_num + 1
    except csv.Error as error:
        raise DataError(f"row {line}: {error}") from error


def _fit(text: str, separator: str) -> int:
    score = 0
    with suppress(DataError):
        for _, cells in islice(_split(text, separator), TITLE_ROWS):
            used = [cell.strip() for cell in cells[:40] if cell.strip()]
            if len(used) > 1:
                score += sum(3 if looks_like_date(c) else looks_like_number(c) for c in used)
    return score
