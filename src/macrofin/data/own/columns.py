"""Named columns of a file or a frame, in the units in which they stand."""

import logging
from collections.abc import Iterable, Iterator, Mapping
from itertools import islice, permutations
from pathlib import Path
from typing import Any

import pandas as pd

from macrofin.core.errors import DataError
from macrofin.data.frequencies import side_by_side
from macrofin.data.own.cells import is_named, normal
from macrofin.data.own.numbers import looks_like_number
from macrofin.data.own.options import Replacement
from macrofin.data.own.selection import NoSuchColumn
from macrofin.data.own.table import Column, NoValues, Table, naming

logger = logging.getLogger(__name__)


def read_columns(path: str | Path, names: Iterable[str], **options: Any) -> pd.DataFrame:
    """The columns `names`, oldest first, with a row for every month, quarter or year.

    An empty cell, a missing-value code and a skipped period are NaN. Daily rows stay as they come.
    Beside more frequent columns, a quarter's or a year's value stands in its last period. 1.5% is
    1.5. `options` are those of a spec's `series` that say how to read a file, such as `dates`.
    """
    reading, headers = Replacement(str(path), **options), {name: name for name in names}
    with naming(reading):
        columns = named_columns(Table(reading, list(headers)), headers, reading)
        return side_by_side({name: column.values for name, column in columns.items()})


def named_columns(
    table: Table, headers: Mapping[str, str], reading: Replacement, optional: bool = False
) -> dict[str, Column]:
    """The column under each of `headers`, by its key. `optional` leaves out any that is absent."""
    columns = {}
    for name, header in headers.items():
        try:
            columns[name] = table.column(header)
        except (NoSuchColumn, NoValues):
            if not optional:
                raise
    for (name, column), (other, twin) in permutations(list(columns.items()), 2):
        if headers[name] != headers[other] and is_borrowed(column, headers[name], twin):
            if not optional:
                raise DataError(
                    f"there is no column {headers[name]!r}. The column {twin.name!r} is already "
                    f"read as {other}"
                )
            columns.pop(name, None)
    for name, column in columns.items():
        if not _is_exactly(column, headers[name]) and is_named(column.name, headers[name]):
            logger.warning("%s: the column %r is read as %s.", reading.name, column.name, name)
    mention_gaps(columns.values(), reading)
    return columns


def is_borrowed(column: Column, header: str, other: Column) -> bool:
    """Whether the search for `header` ended, by a loose match, at the cells of `other`."""
    same = column.name == other.name and column.rows.equals(other.rows)
    return same and column.texts.equals(other.texts) and not _is_exactly(column, header)


def mention_gaps(columns: Iterable[Column], reading: Replacement) -> None:
    """Say what was first taken for missing in each column, unless it plainly is."""
    firsts = (
        str(column.missing(period)) for column in columns for period in islice(_doubtful(column), 1)
    )
    for first in dict.fromkeys(firsts):
        logger.warning("%s, %s. It counts as missing.", reading.name, first)


def _doubtful(column: Column) -> Iterator[pd.Period]:
    absent = column.values.index[column.values.isna()]
    return (p for p in absent if p not in column.texts or looks_like_number(column.texts[p]))


def _is_exactly(column: Column, header: str) -> bool:
    return column.name == normal(header)
