"""BEA's NIPA workbooks: a sheet a table, a row a series, dates across."""

import re
from dataclasses import dataclass
from typing import Any

import pandas as pd

from macrofin.core.errors import DataError
from macrofin.data.readers.content import number, require_consecutive, sheet_rows

_CODE_COLUMN = 2
_DATE = re.compile(r"\d{4}(Q[1-4]|M(0[1-9]|1[0-2]))?")


@dataclass(frozen=True)
class NipaTable:
    """A column a series code, in BEA's units, and the date of publication."""

    values: pd.DataFrame
    vintage: str


def parse_table(workbook: Any, table: str) -> NipaTable:
    """The sheet named `table`, such as T20803-M; its last letter is the frequency."""
    rows = sheet_rows(workbook, table)
    top = next((i for i, row in enumerate(rows) if row and row[0] == "Line"), None)
    if top is None:
        raise DataError(f"sheet {table} has no header row that starts with 'Line'")
    labels = [str(cell) for cell in rows[top][_CODE_COLUMN + 1 :] if cell is not None]
    for label in labels:
        if not _DATE.fullmatch(label):
            raise DataError(f"sheet {table}, row {top + 1}: {label[:40]!r} is not a date")
    frequency = table[-1].replace("A", "Y")
    index = pd.PeriodIndex([label.replace("M", "-") for label in labels], freq=frequency)
    require_consecutive(index, f"sheet {table}")

    columns = {}
    for line, row in enumerate(rows[top + 1 :], start=top + 2):
        code = row[_CODE_COLUMN] if len(row) > _CODE_COLUMN else None
        if code and code not in columns:
            cells = row[_CODE_COLUMN + 1 :][: len(labels)]
            place = f"sheet {table}, row {line}"
            values = [number(cell, place, missing=(".....",)) for cell in cells]
            columns[code] = pd.Series(values, index=index[: len(values)], dtype=float)
    notes = (str(row[0]) for row in rows[:top] if row)
    published = next((note for note in notes if note.startswith("Data published")), "undated")
    return NipaTable(pd.DataFrame(columns, index=index), published.removeprefix("Data "))
