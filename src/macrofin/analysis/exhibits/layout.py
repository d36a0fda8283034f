"""The grids and marks that a model's figures share."""

import re
import textwrap
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from macrofin.analysis.history import ERRORS, OTHER, START, summed
from macrofin.core.arrays import Floats
from macrofin.data.panels import is_numbered
from macrofin.report import figures, shapes

#: A figure and its notes.
Drawn = tuple[Figure, str]
COLORS = (*figures.COLORS, "#F0E442", "#882255", "#332288", "#999933")
_GREYS = {OTHER: "0.4", "other releases": "0.4", ERRORS: "0.62", START: "0.82"}
#: Characters of a panel's title that fit across the page.
_LINE = 104


def panels(
    titles: Sequence[str], height: float, columns: int | None = None, **options: Any
) -> tuple[Figure, list[Axes]]:
    """A panel for each title, each `height` inches high."""
    count = len(titles)
    columns = min(columns or (1 if count == 1 else 2 if count in (2, 4) else 3), count)
    rows, width = -(-count // columns), _LINE // columns - 4
    wrapped = [_wrapped(title, width) for title in titles]
    lines = max(title.count("\n") for title in wrapped)
    height = 0.75 + rows * (min(height, 10.5 / rows) if rows <= 10 else 0.85) + 0.13 * lines
    figure, found = figures.panels(rows, columns, height=max(height, 2.5), **options)
    for axes in found[count:]:
        axes.remove()
    for axes, title in zip(found, wrapped, strict=False):
        axes.set_title(title, fontsize=9 if columns < 5 else 8)
        axes.locator_params(nbins=4 if columns < 4 else 3)
        axes.ticklabel_format(axis="y", scilimits=(-4, 6), useMathText=True)
    return figure, found[:count]


def grid(rows: Sequence[str], columns: Sequence[str], **options: Any) -> tuple[Figure, list[Axes]]:
    """Panels under the titles `columns`, with a label beside each row."""
    titles = [*columns, *[""] * (len(columns) * (len(rows) - 1))]
    figure, found = panels(titles, 1.0 if len(rows) > 4 else 1.25, len(columns), **options)
    for axes, name in zip(found[:: len(columns)], rows, strict=True):
        axes.set_ylabel(_wrapped(name, 18), fontsize=8.5)
    for axes in found:
        axes.tick_params(labelsize=8 if len(columns) < 5 else 6.5, pad=1.5, length=2)
        axes.yaxis.get_offset_text().set_fontsize(6.5)
    figure.align_ylabels()
    return figure, found


def positions(dates: pd.PeriodIndex) -> Floats:
    """Decimal years. Years and undated rows stand at their numbers."""
    whole = is_numbered(dates) or dates.freqstr[0] == "Y"
    return dates.year.to_numpy(dtype=float) if whole else shapes.years(dates)


def time_axis(axes: Axes, dates: pd.PeriodIndex, ticks: int = 5) -> None:
    """Marked by years, or by the `dates` themselves where they span too few."""
    axes.margins(x=0)
    axes.xaxis.set_major_locator(MaxNLocator(ticks, steps=[1, 2, 5, 10], integer=True))
    if dates.freqstr[0] != "Y" and np.ptp(positions(dates)) < 2:
        marked = dates[:: -(-len(dates) // (ticks - 1))]
        axes.set_xticks(positions(marked), list(marked.astype(str)))


def draw_data(axes: Axes, series: pd.Series, **style: Any) -> None:
    """A line, with a dot for each value that no neighbour joins."""
    lone = (series.shift(1).isna() & series.shift(-1).isna()).to_numpy()
    style = {"color": "black", "linewidth": 0.9, "label": "Data", **style}
    marks: dict[str, Any] = (
        {"marker": ".", "markevery": list(lone)} if series[lone].notna().any() else {}
    )
    axes.plot(positions(series.index), series.to_numpy(), **style, **marks)


def draw_bands(axes: Axes, x: Any, bands: Floats, label: str = "Median", **style: Any) -> None:
    """From the rows of `implications.BANDS`."""
    x, (low, middle, high) = positions(x) if isinstance(x, pd.PeriodIndex) else x, bands
    style.setdefault("color", figures.BLUE)
    if (high > low).any():
        band = {"color": style["color"], "alpha": 0.2, "linewidth": 0, "label": "90% band"}
        axes.fill_between(x, low, high, **band)
    axes.plot(x, middle, label=label, **style)
    axes.margins(x=0)


def stacks(
    parts: xr.DataArray,
    titles: Sequence[str],
    label: Callable[[str], str],
    total: str,
    columns: int | None = None,
    rest: str = OTHER,
) -> Figure:
    """Stacked bars of (source, date, variable) parts, and their sum. Small parts are pooled."""
    by, dates = str(parts.dims[0]), parts.indexes[parts.dims[1]]
    sizes = abs(parts).sum([parts.dims[1]])
    shares = (sizes / sizes.sum(by)).max("variable").fillna(0.0).to_series()
    named = shares.drop(list(_GREYS), errors="ignore").sort_values(ascending=False, kind="stable")
    if pooled := list(named.index[len(COLORS) :]):
        parts = summed(parts, by, {rest: [*pooled, *({rest} & {*shares.index})]})
    colored = [name for name in shares.index if name in named.index[: len(COLORS)]]
    colors = dict(zip(colored, COLORS, strict=False)) | _GREYS
    shown = [name for name in colors if name in parts[by] and shares.get(name, 1.0) > 2e-3]
    figure, found = panels(titles, 1.3 if columns == 1 else 1.6, columns)
    x = positions(dates)
    half = (x[1] - x[0]) / 2 if len(x) > 1 else 0.1
    edges = np.column_stack([x - half, x + half]).ravel()
    for axes, own in zip(found, parts.transpose("variable", ...), strict=True):
        for side in (np.maximum, np.minimum):
            bottom = np.zeros(len(edges))
            for name in shown:
                top = bottom + side(own.sel({by: name}).values, 0).repeat(2)
                axes.fill_between(edges, bottom, top, color=colors[name], label=label(name), lw=0)
                bottom = top
        marker = "." if len(x) < 30 else ""
        axes.plot(x, own.sum(by).values, color="black", lw=0.7, marker=marker, ms=3, label=total)
        shapes.zero_line(axes)
        time_axis(axes, dates, 9 if columns == 1 else 4)
    legend(figure)
    return figure


def legend(figure: Figure) -> None:
    """In as many columns as fit, and with room made for its rows."""
    labels = {text for axes in figure.axes for text in axes.get_legend_handles_labels()[1]}
    if labels:
        columns = int(np.clip(112 // (max(map(len, labels)) + 9), 1, 6))
        if sum(len(text) + 10 for text in labels) <= 120:
            columns = len(labels)
        figure.set_figheight(figure.get_figheight() + 0.17 * ((len(labels) - 1) // columns))
        figures.legend(figure, columns)


def _wrapped(text: str, width: int) -> str:
    """A long name breaks after an underscore. A unit and an escaped dollar sign stay whole."""
    text = re.sub(r"\([^()]{1,14}\)$", lambda unit: unit[0].replace(" ", "\1"), text)
    marked = text.replace("_", "_\t").replace(r"\$", "\0")
    lines = textwrap.wrap(marked, width, expand_tabs=False, replace_whitespace=False, max_lines=4)
    return "\n".join(lines).replace("\t", "").replace("\0", r"\$").replace("\1", " ")
