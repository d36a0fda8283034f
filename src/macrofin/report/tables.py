"""A table of results, apart from any file format."""

import math
from collections.abc import Hashable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import groupby
from numbers import Real
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from macrofin.report.markup import literal

AT_PUBLISHED = "at_published"
QUANTILES = {"q05": 0.05, "median": 0.5, "q95": 0.95}
_COMMON_LABELS = {
    "q05": "5%",
    "median": "50%",
    "q95": "95%",
    AT_PUBLISHED: "Our model at the published parameters",
}


@dataclass(frozen=True)
class Table:
    """Numbers in printed units, under short keys.

    The first of several index levels makes panels; several column levels make spanning headers.
    A cell's name in the CSV file and the scorecard is its levels joined by "/", without empty ones.
    """

    values: pd.DataFrame
    """Floats or text; NaN is an empty cell."""
    labels: Mapping[str, str] = field(default_factory=dict)
    """What to print for a key, in the notation of `markup`. A key without a label is plain text."""
    formats: str | Mapping[str, str] = "{:.2f}"
    """A template such as "({:.3f})", or templates by key: a row's wins over a column's, an inner
    level's over an outer one's, "outer/inner" of a column over all, and "" is the default."""
    notes: str = ""
    at_published: pd.DataFrame | None = None
    """Cells of `values` again, from our model at the paper's estimates: a last panel, scored with
    the basis `published_parameters`."""
    title: str = ""
    """In the workflow, the title in the study's definition unless one is given."""


@dataclass(frozen=True)
class Line:
    """A line of a table's body, in the notation of `markup`."""

    headings: tuple[str, ...]
    """The headings of the panels that start at this line."""
    stubs: tuple[str, ...]
    cells: tuple[str, ...]
    key: str
    at_published: bool


@dataclass(frozen=True)
class Layout:
    header: tuple[tuple[tuple[str, int], ...], ...]
    """For each level of the columns, its labels and how many columns each spans."""
    columns: tuple[str, ...]
    lines: tuple[Line, ...]


def quantiles(draws: ArrayLike) -> dict[str, float]:
    """The 5%, 50% and 95% points of the draws, under the keys that tables use for them."""
    points = np.quantile(np.asarray(draws, dtype=float), list(QUANTILES.values()))
    return dict(zip(QUANTILES, map(float, points), strict=True))


def frame(rows: Mapping[Any, Mapping]) -> pd.DataFrame:
    """`Table.values` from {row: {column: value}}, in the order given.

    A tuple as a row's key, or a nested mapping as a value, adds a level.
    """
    flat = [dict(_flatten(cells)) for cells in rows.values()]
    columns = list(dict.fromkeys(key for cells in flat for key in cells))
    return pd.DataFrame(
        [[cells.get(column, np.nan) for column in columns] for cells in flat],
        index=_index([_levels(key) for key in rows]),
        columns=_index(columns),
    )


def key_name(key: Hashable) -> str:
    return "/".join(level for level in _levels(key) if level)


def numbers(values: pd.DataFrame) -> dict[tuple[str, str], float]:
    """The finite numbers of a frame, by the names of their row and column."""
    return {
        (key_name(row), key_name(column)): float(value)
        for row, cells in zip(values.index, values.to_numpy(dtype=object), strict=True)
        for column, value in zip(values.columns, cells, strict=True)
        if isinstance(value, Real) and math.isfinite(value)
    }


def lay_out(table: Table) -> Layout:
    """Labels and formatted cells, as every format prints them."""
    labels = _COMMON_LABELS | dict(table.labels)
    columns = [_levels(column) for column in table.values.columns]
    header = tuple(
        tuple(
            (labels.get(start[-1], literal(start[-1])), len(list(group)))
            for start, group in groupby(column[: depth + 1] for column in columns)
        )
        for depth in range(table.values.columns.nlevels)
    )
    lines = []
    for at_published, values in blocks(table):
        previous: tuple[str, ...] = ()
        for key, cells in zip(values.index, values.to_numpy(dtype=object), strict=True):
            row = _levels(key)
            shown = [
                labels.get(level, literal(level)) if row[: i + 1] != previous[: i + 1] else ""
                for i, level in enumerate(row)
            ]
            headings = [labels[AT_PUBLISHED]] if at_published and not previous else []
            if len(row) > 1 and (panel := shown.pop(0)):
                headings.append(panel)
            texts = tuple(
                _format(value, table.formats, (*_whole(column), *row[::-1], *column[::-1], ""))
                for value, column in zip(cells, columns, strict=True)
            )
            lines.append(Line(tuple(headings), tuple(shown), texts, key_name(row), at_published))
            previous = row
    return Layout(header, tuple(map(key_name, columns)), tuple(lines))


def blocks(table: Table) -> Iterator[tuple[bool, pd.DataFrame]]:
    """The table's values, then those at the published parameters under the same columns."""
    yield False, table.values
    if table.at_published is not None:
        yield True, table.at_published.reindex(columns=table.values.columns)


def _format(value: object, formats: str | Mapping[str, str], keys: Sequence[str]) -> str:
    if pd.isna(value):
        return ""
    if isinstance(value, bool | np.bool_):
        return "yes" if value else "no"
    if not isinstance(value, Real):
        return literal(value)
    if not isinstance(formats, str):
        formats = next((formats[key] for key in keys if key in formats), "{:.2f}")
    text = formats.format(value)
    # A column of such digits would be unreadable.
    if (1e5 if "." in text else 1e7) <= abs(float(value)) < math.inf:
        text = f"{value:.1e}"
    if not any(digit in text for digit in "123456789") and math.isfinite(value):
        text = text.replace("-", "")
    return text.replace("-", "−")


def _whole(column: tuple[str, ...]) -> list[str]:
    return ["/".join(column)] if len(column) > 1 else []


def _levels(key: Hashable) -> tuple[str, ...]:
    return tuple(map(str, key)) if isinstance(key, tuple) else (str(key),)


def _flatten(cells: Mapping, outer: tuple[str, ...] = ()) -> Iterator[tuple[tuple, object]]:
    for key, value in cells.items():
        if isinstance(value, Mapping):
            yield from _flatten(value, outer + _levels(key))
        else:
            yield outer + _levels(key), value


def _index(keys: Sequence[tuple[str, ...]]) -> pd.Index:
    """Short keys are padded in front, so that their label stands next to the numbers."""
    depth = max(map(len, keys), default=1)
    if depth == 1:
        return pd.Index([key[0] for key in keys])
    return pd.MultiIndex.from_tuples([("",) * (depth - len(key)) + key for key in keys])
