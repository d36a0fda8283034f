"""What all parsers share: telling a whole text file or workbook from a damaged one."""

import io
import math
import warnings
import zipfile
import zlib
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import Any

import pandas as pd

from macrofin.core.errors import DataError

Row = tuple[Any, ...]

#: What zipfile, zlib and openpyxl raise on a damaged archive. XML errors are SyntaxErrors.
_DAMAGE = (
    zipfile.BadZipFile, zlib.error, EOFError, OSError, SyntaxError, LookupError, ValueError,
    TypeError, RuntimeError,
)  # fmt: skip


def refuse_non_data(content: bytes) -> None:
    """Raise if `content` is empty, or is the web page that a server sends in place of a file."""
    start = content[:512].lstrip(b"\xef\xbb\xbf \t\r\n").lower()
    if not content.strip():
        raise DataError("the file is empty")
    if start.startswith(b"<"):
        raise DataError("it is a web page (HTML or XML), probably an error page, and not data")
    if start.startswith(b"version https://git-lfs"):
        raise DataError("it is a Git LFS pointer, and not data")


def text_lines(content: bytes) -> list[str]:
    """The lines of a provider's text file, which must end with a line break."""
    refuse_non_data(content)
    if b"\0" in content or is_zip(content):
        raise DataError("it is not a plain text file")
    text = content.decode("utf-8-sig", errors="replace")
    lines = text.splitlines()
    if not text.endswith(("\n", "\r")):
        raise DataError(f"it is cut off: line {len(lines)}, the last, has no line break")
    return lines


def is_zip(content: bytes) -> bool:
    """Whether `content` starts as a zip archive or an .xlsx workbook does."""
    return content.startswith(b"PK\x03\x04")


@contextmanager
def archive_errors(kind: str) -> Iterator[None]:
    """Turn the many errors of a damaged archive into one DataError."""
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", UserWarning)  # openpyxl, on styles that it drops
            yield
    except _DAMAGE as error:
        raise DataError(f"it is cut off, damaged or not {kind} ({error})") from error


def open_workbook(content: bytes) -> Any:
    """An .xlsx workbook whose sheets are parsed only when asked for."""
    import openpyxl  # Slow to import, and most jobs read no workbook.

    refuse_non_data(content)
    with archive_errors("an .xlsx workbook"):
        return openpyxl.load_workbook(io.BytesIO(content), read_only=True, data_only=True)


def sheet_rows(workbook: Any, name: str) -> list[Row]:
    """The cell values of one sheet."""
    if name not in workbook.sheetnames:
        raise DataError(f"it has no sheet {name!r}")
    with archive_errors("an .xlsx workbook"):
        return list(workbook[name].iter_rows(values_only=True))


def number(cell: object, place: str, missing: Sequence[object] = ()) -> float:
    """A cell's finite value; NaN if it is empty or one of the provider's `missing` codes."""
    cell = cell.strip() if isinstance(cell, str) else cell
    if cell is None or cell == "" or cell in missing:
        return math.nan
    try:
        value = float(cell)  # type: ignore[arg-type]
    except (TypeError, ValueError):
        value = math.nan
    if not math.isfinite(value):
        raise DataError(f"{place}: {str(cell)[:40]!r} is not a number")
    return value


def require_consecutive(index: pd.PeriodIndex, place: str) -> None:
    """Raise at the first period that does not follow the one before it."""
    if index.empty:
        raise DataError(f"{place} has no observations")
    for before, after in zip(index[:-1], index[1:], strict=True):
        if after.ordinal != before.ordinal + 1:
            raise DataError(f"{place}: {before} is followed by {after}")
