"""Open a user's file, whose format is told by its content and not by its name."""

import bz2
import gzip
import io
import logging
import lzma
import re
import struct
import zipfile
from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path, PurePosixPath
from typing import IO, Any

import pandas as pd

from macrofin.core.errors import DataError
from macrofin.data.own.cells import ROW_LIMIT, Exact, Grid, filled, plain
from macrofin.data.own.matlab import read_variables, variables_grid
from macrofin.data.own.options import SIZE_LIMIT, file_fault
from macrofin.data.own.text_files import read_text
from macrofin.data.own.workbooks import cell_text, read_xls, read_xlsx
from macrofin.data.readers.content import archive_errors, is_zip, refuse_non_data

_UNPACKED_LIMIT = 2 * SIZE_LIMIT
_COMPRESSED: dict[bytes, Callable[..., Any]] = {
    b"\x1f\x8b": gzip.open,
    b"BZh": bz2.open,
    b"\xfd7zXZ": lzma.open,
}
_OLD_EXCEL = b"\xd0\xcf\x11\xe0"
#: How the formats that pandas reads for us begin.
_FRAMES: dict[str, tuple[bytes, Callable[..., Any]]] = {
    "Stata": (rb"<stata_dta>|[\x66-\x73][\x01\x02]\x01", pd.read_stata),
    "SAS": (rb"\0{12}\xc2\xea\x81\x60", partial(pd.read_sas, format="sas7bdat", encoding="latin1")),
    "Parquet": (rb"PAR1\x15", pd.read_parquet),
}
_NOT_DATA = re.compile(r"__macosx|meta_?data|read_?me|\.(pdf|html?|xml|json)$|/$", re.IGNORECASE)

logger = logging.getLogger(__name__)


def read_grid(path: Path, sheet: str | None = None, wanted: Sequence[str] = ()) -> Grid:
    """`sheet` names a workbook's sheet, or one of several files in a zip archive.

    `wanted` are the caller's columns, by which a MATLAB file's variables are chosen.
    """
    if fault := file_fault(path):
        raise DataError(fault)
    content, sheet = _unpack(path.read_bytes(), sheet)
    if content.startswith(_OLD_EXCEL):
        return read_xls(content, sheet)
    if is_zip(content):
        _members(content)
        return read_xlsx(content, sheet)
    if sheet is not None:
        logger.warning("%s is not a workbook, so `sheet: %s` has no effect.", path, sheet)
    if (variables := read_variables(content, path.suffix.lower())) is not None:
        return variables_grid(variables, wanted)
    for name, (start, reader) in _FRAMES.items():
        if re.match(start, content):
            return _read_frame(content, name, reader)
    refuse_non_data(content)
    return read_text(content)


def _unpack(content: bytes, sheet: str | None) -> tuple[bytes, str | None]:
    """The content of a compressed file, and `sheet` unless it has served to choose a file."""
    for start, opener in _COMPRESSED.items():
        if content.startswith(start):
            with archive_errors("a compressed file"), opener(io.BytesIO(content)) as file:
                return _read_within_limit(file), sheet
    if not is_zip(content) or "[Content_Types].xml" in (members := _members(content)):
        return content, sheet
    if "content.xml" in members:
        raise DataError("it is an OpenDocument spreadsheet; save it as .xlsx or CSV")
    names = [name for name in members if not _NOT_DATA.search(name)] or members
    named = [n for n in members if plain(sheet or "") in map(plain, (n, PurePosixPath(n).stem))]
    if len(named or names) != 1:
        raise DataError(f"it holds several files. Set `sheet` to one of: {', '.join(names)}")
    with archive_errors("a zip archive"), zipfile.ZipFile(io.BytesIO(content)) as archive:
        return archive.read((named or names)[0]), None if named else sheet


def _members(content: bytes) -> list[str]:
    with archive_errors("a workbook or zip"), zipfile.ZipFile(io.BytesIO(content)) as archive:
        _check_size(sum(member.file_size for member in archive.infolist()))
        return archive.namelist()


def _read_within_limit(file: IO[bytes]) -> bytes:
    try:
        content = file.read(_UNPACKED_LIMIT + 1)
    except lzma.LZMAError as error:
        raise OSError(error) from error
    _check_size(len(content))
    return content


def _check_size(unpacked: int) -> None:
    if unpacked > _UNPACKED_LIMIT:
        raise DataError(
            f"it unpacks to more than {_UNPACKED_LIMIT / 1e6:.0f} MB, which is the limit. "
            "Keep only the sheet and the columns that you need"
        )


def _read_frame(content: bytes, name: str, reader: Callable[..., Any]) -> Grid:
    with archive_errors(f"a {name} file"):
        try:
            frame = reader(io.BytesIO(content))
        except struct.error as error:
            raise ValueError(error) from error
    return frame_grid(frame)


def frame_grid(frame: pd.DataFrame) -> Grid:
    """The columns' names stand in row 0, so that a row's number is its observation's."""
    if isinstance(frame.index, pd.PeriodIndex) and frame.index.freqstr[0] not in "MQY":
        frame = frame.set_axis(frame.index.asfreq("D", "end"))
    if not frame.index.equals(pd.RangeIndex(len(frame))):
        frame = frame.reset_index(allow_duplicates=True)
    columns = [_texts(column) for _, column in frame.head(ROW_LIMIT).items()]
    rows = [list(map(str, frame.columns)), *map(list, zip(*columns, strict=True))]
    return Grid(filled(enumerate(rows)))


def _texts(column: pd.Series) -> list[str]:
    if column.dtype.kind == "f":  # NumPy prints Stata's four-byte 1.68 as 1.68.
        texts: list[str] = [Exact(str(x).removesuffix(".0")) for x in column.to_numpy()]
    else:
        texts = [cell_text(value) for value in column.astype(object)]
    return ["" if gone else text for text, gone in zip(texts, column.isna(), strict=True)]
