"""Kenneth French's library: a zip or its CSV, with blocks stacked under a preamble."""

import io
import re
import zipfile
from dataclasses import dataclass

import pandas as pd

from macrofin.core.errors import DataError
from macrofin.data.readers.content import (
    archive_errors,
    is_zip,
    number,
    require_consecutive,
    text_lines,
)

#: Our name for a block, and the titles that it has had. A factor file's monthly block has none.
_TITLES = {
    "returns": ("average value weighted returns -- monthly",),
    "equal_weighted": ("average equal weighted returns -- monthly",),
    "firms": ("number of firms in portfolios",),
    "size": ("average firm size", "average market cap"),
}
_PERCENT = ("returns", "equal_weighted")
_MISSING = (-99.99, -999.0)
_MONTH = re.compile(r"\s*(\d{4})(0[1-9]|1[0-2])\s*,")


@dataclass(frozen=True)
class FrenchFile:
    """The lines of a whole file, and the CRSP database that it was made from."""

    lines: list[str]
    vintage: str

    def block(self, name: str) -> pd.DataFrame:
        """A monthly block: returns as decimals, firms as a count, size in millions of dollars."""
        if name not in _TITLES:
            raise ValueError(f"{name!r} is not one of {', '.join(_TITLES)}")
        top = self._header_line(name)
        columns = [column.strip() for column in self.lines[top].split(",")[1:]]
        months, rows = [], []
        for line, text in enumerate(self.lines[top + 1 :], start=top + 2):
            if not text.strip(", "):
                break
            month, cells = _MONTH.match(text), text.split(",")[1:]
            if not month or len(cells) != len(columns):
                raise DataError(f"line {line} is not a month and {len(columns)} numbers")
            months.append(f"{month[1]}-{month[2]}")
            rows.append([number(cell, f"line {line}") for cell in cells])
        index = pd.PeriodIndex(months, freq="M")
        require_consecutive(index, f"the block at line {top + 1}")
        block = pd.DataFrame(rows, index=index, columns=columns)
        block = block.mask(block.isin(_MISSING))
        return block / 100 if name in _PERCENT else block

    def _header_line(self, name: str) -> int:
        headers = [i for i, text in enumerate(self.lines) if re.match(r"\s*,\s*[^,\s]", text)]
        for top in headers:
            title = self.lines[top - 1].strip(", ").lower()
            if title in _TITLES[name] or (name == "returns" and top == headers[0] and not title):
                return top
        raise DataError(f"it has no block titled {_TITLES[name][0]!r}")


def parse_file(content: bytes) -> FrenchFile:
    """Unpack the file if it is a zip, and check that it is French's and whole."""
    if is_zip(content):
        with archive_errors("a zip archive"), zipfile.ZipFile(io.BytesIO(content)) as archive:
            content = archive.read(archive.namelist()[0])
    # The closing copyright line shows that the file is whole, with or without a line break.
    lines = text_lines(content + b"\n")
    database = re.search(r"(\d{4})(\d\d) CRSP database", " ".join(lines[:5]))
    if not database:
        raise DataError("it is not from French's library: its first lines name no CRSP database")
    if not next(text for text in reversed(lines) if text.strip(", ")).strip().startswith("Copyr"):
        raise DataError(f"it is cut off at line {len(lines)}: the closing copyright is missing")
    return FrenchFile(lines, f"CRSP database of {database[1]}-{database[2]}")
