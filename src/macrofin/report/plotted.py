"""The numbers that a figure plots, read back from what was drawn."""

from collections import Counter
from collections.abc import Iterator
from typing import Any

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.category import StrCategoryLocator
from matplotlib.collections import LineCollection, PathCollection, PolyCollection, QuadMesh
from matplotlib.container import BarContainer
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Polygon, StepPatch
from matplotlib.ticker import FixedLocator

from macrofin.core.arrays import Floats
from macrofin.report.markup import to_text

COLUMNS = ("panel", "series", "kind", "x", "y", "low", "high", "name")

#: A mark's x, y, low and high. NaN stands for what it lacks.
Marks = Floats


def plotted_rows(figure: Figure) -> Iterator[list[Any]]:
    """A row under `COLUMNS` for each point, bar or stretch of a band.

    `low` and `high` run along y, but along x where `x` is empty. `name` is the tick's label, on an
    axis of names. Guides such as zero lines and recession bars are left out.
    """
    for number, axes in enumerate(figure.axes, 1):
        titles = (axes.get_title(side) for side in ("center", "left"))
        panel = to_text(next(filter(None, (*titles, axes.get_ylabel())), "")).replace("\n", " ")
        panel = f"{number}: {panel}" if panel else str(number)
        across, down = _names(axes.xaxis), _names(axes.yaxis)
        seen: Counter[str] = Counter()
        for given, kind, marks in _series(axes):
            label = kind if given.startswith("_") else given
            seen[label] += 1
            label += f" ({seen[label]})" if seen[label] > 1 else ""
            for x, y, low, high in marks[np.isfinite(marks).any(axis=1)].tolist():
                name = across.get(np.round(x), "") or down.get(np.round(y), "")
                yield [panel, to_text(label), kind, x, y, low, high, name]


def _series(axes: Axes) -> Iterator[tuple[str, str, Marks]]:
    for line in axes.lines:
        yield from _line(axes, line)
    for bars in axes.containers:
        if isinstance(bars, BarContainer) and len(bars):
            yield (
                _label(bars),
                "bar",
                _spans([b.get_bbox().extents for b in bars], bars.orientation),
            )
    for drawn in axes.collections:
        if isinstance(drawn, PathCollection):
            yield _label(drawn), "point", _marks(*np.asarray(drawn.get_offsets()).T)
        elif isinstance(drawn, QuadMesh):
            corners = np.asarray(drawn.get_coordinates())
            centres = ((corners[1:, 1:] + corners[:-1, :-1]) / 2).reshape(-1, 2)
            values: np.ndarray = np.ma.asarray(drawn.get_array()).filled(np.nan).ravel()
            yield _label(drawn), "cell", _marks(centres[:, 0], centres[:, 1], values, values)
        elif drawn.get_transform() != axes.transData:
            continue
        elif isinstance(drawn, LineCollection):
            yield from _segments(drawn)
        elif isinstance(drawn, PolyCollection) and drawn.get_paths():
            outline = np.vstack([np.asarray(path.vertices) for path in drawn.get_paths()])
            yield _label(drawn), "band", _band(outline)
    for patch in axes.patches:
        if isinstance(patch, Polygon | StepPatch) and patch.get_data_transform() == axes.transData:
            yield _label(patch), "line", _marks(*np.asarray(patch.get_path().vertices).T)


def _line(axes: Axes, line: Line2D) -> Iterator[tuple[str, str, Marks]]:
    x, y = np.asarray(line.get_xydata(), dtype=float).reshape(-1, 2).T
    if line.get_transform() == axes.transData:
        yield _label(line), "point" if line.get_linestyle() == "None" else "line", _marks(x, y)
    elif not _label(line).startswith("_"):  # A named rule across the panel marks one value.
        upright = line.get_transform() == axes.get_xaxis_transform()
        yield _label(line), "rule", _marks(x[:1], np.nan) if upright else _marks(np.nan, y[:1])


def _segments(drawn: LineCollection) -> Iterator[tuple[str, str, Marks]]:
    segments = [np.asarray(segment) for segment in drawn.get_segments() if len(segment)]
    if any(len(segment) != 2 for segment in segments):
        yield from ((_label(drawn), "line", _marks(*segment.T)) for segment in segments)
    elif segments:
        ends = np.reshape(segments, (-1, 4))
        upright = np.array_equal(ends[:, 0], ends[:, 2])
        yield _label(drawn), "range", _spans(ends, "vertical" if upright else "horizontal")


def _spans(extents: Any, orientation: str | None) -> Marks:
    """From each mark's left, bottom, right and top."""
    left, bottom, right, top = np.asarray(extents, dtype=float).T
    if orientation == "horizontal":
        return _marks(np.nan, (bottom + top) / 2, left, right)
    return _marks((left + right) / 2, np.nan, bottom, top)


def _band(outline: Marks) -> Marks:
    x, position = np.unique(outline[:, 0], return_inverse=True)
    low, high = np.full(len(x), np.inf), np.full(len(x), -np.inf)
    np.minimum.at(low, position, outline[:, 1])
    np.maximum.at(high, position, outline[:, 1])
    return _marks(x, np.nan, low, high)


def _marks(x: Any, y: Any, low: Any = np.nan, high: Any = np.nan) -> Marks:
    return np.column_stack(np.broadcast_arrays(x, y, low, high)).astype(float)


def _label(drawn: Artist | BarContainer) -> str:
    """Its `gid`, or else its name in the legend. An unnamed one starts with an underscore."""
    return str((isinstance(drawn, Artist) and drawn.get_gid()) or drawn.get_label() or "_")


def _names(axis: Axis) -> dict[float, str]:
    """The labels of an axis whose ticks were set by hand, at whole positions."""
    if not isinstance(axis.get_major_locator(), FixedLocator | StrCategoryLocator):
        return {}
    places = axis.get_majorticklocs()
    labels = axis.get_major_formatter().format_ticks(list(places))
    if (np.abs(np.diff(places)) != 1).any():
        return {}
    texts = (to_text(label).replace("\n", " ") for label in labels)
    return dict(zip(map(float, places), texts, strict=True))
