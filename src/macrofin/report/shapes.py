"""The shapes that the papers' figures share. Draws run along the first axis of an array.

An artist's `gid` names its series in the figure's CSV file, without adding it to the legend.
"""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator
from numpy.typing import ArrayLike

from macrofin.core.arrays import Floats
from macrofin.report.figures import BLUE, GREY, RED


def years(dates: Any) -> Floats:
    """The middle of each period as a decimal year; numbers pass through.

    A numeric axis is several times cheaper to draw than Matplotlib's date axis.
    """
    if not isinstance(dates, pd.PeriodIndex):
        return np.asarray(dates, dtype=float)
    first, last = dates.asfreq("M", "start"), dates.asfreq("M", "end")
    return 1970 + (first.asi8 + last.asi8 + 1) / 24


def line(axes: Axes, series: pd.Series, **style: Any) -> None:
    """A series against its index, which may be periods."""
    _draw(axes, series.index, series.to_numpy(dtype=float), **style)


def band(
    axes: Axes,
    x: Any,
    draws: ArrayLike,
    *,
    levels: Sequence[float] = (0.9,),
    center: str = "median",
    color: str = BLUE,
    **style: Any,
) -> None:
    """The "median" or "mean" of `draws` (draws, len(x)), within equal-tailed pointwise bands."""
    values = np.asarray(draws, dtype=float)
    for level in levels:
        low, high = np.quantile(values, [(1 - level) / 2, (1 + level) / 2], axis=0)
        name = _part(style.get("label"), f"{level:.0%} band")
        axes.fill_between(years(x), low, high, color=color, alpha=0.2, linewidth=0, gid=name)
    middle = {"median": np.median(values, axis=0), "mean": values.mean(axis=0)}[center]
    _draw(axes, x, middle, color=color, gid=_part(style.get("label"), center), **style)


def interval(
    axes: Axes,
    x: Any,
    low: ArrayLike,
    middle: ArrayLike,
    high: ArrayLike,
    *,
    color: str = BLUE,
    **style: Any,
) -> None:
    """A line within a band whose ends are already known."""
    name = _part(style.get("label"), "band")
    axes.fill_between(years(x), low, high, color=color, alpha=0.2, linewidth=0, gid=name)
    _draw(axes, x, middle, color=color, **style)


def recession_bars(axes: Axes, recession: pd.Series) -> None:
    """Shade the periods at least half of which were in recession. Call it after plotting."""
    middles = years(recession.index)
    half = (middles[1] - middles[0]) / 2
    flags = np.concatenate([[0], recession.to_numpy(dtype=float) >= 0.5, [0]])
    starts, ends = np.flatnonzero(np.diff(flags) > 0), np.flatnonzero(np.diff(flags) < 0)
    limits = axes.get_xlim()
    axes.broken_barh(
        [(middles[a] - half, 2 * half * (b - a)) for a, b in zip(starts, ends, strict=True)],
        (0, 1),
        transform=axes.get_xaxis_transform(),
        color="0.88",
        linewidth=0,
        zorder=0,
    )
    axes.set_xlim(limits)


def zero_line(axes: Axes) -> None:
    axes.axhline(0, color=GREY, linewidth=0.5, zorder=1)


def boxes(
    axes: Axes,
    names: Sequence[object],
    draws: ArrayLike,
    *,
    data: ArrayLike | None = None,
    level: float = 0.9,
    shift: float = 0.0,
    width: float = 0.5,
    color: str = BLUE,
    label: str | None = None,
) -> None:
    """For each name, a box over the central `level` of its column of `draws`, cut at the median.

    `data` adds the observed values as squares; `shift` makes room for a second set of boxes.
    """
    x = np.arange(len(names)) + shift
    low, middle, high = np.quantile(
        np.asarray(draws, dtype=float), [(1 - level) / 2, 0.5, (1 + level) / 2], axis=0
    )
    axes.bar(x, high - low, width, bottom=low, color=color, alpha=0.3, linewidth=0, label=label)
    cut = _part(label, "median")
    axes.hlines(middle, x - width / 2, x + width / 2, color=color, linewidth=1.4, gid=cut)
    if data is not None:
        axes.plot(x - shift, data, "s", color="black", markersize=3.5, label="Data", zorder=5)
    axes.use_sticky_edges = False
    axes.set_xticks(x - shift, [str(name) for name in names])


def density(axes: Axes, draws: ArrayLike, *, fill: bool = True, **style: Any) -> None:
    """A Gaussian kernel density, by Silverman's rule, over the central 99.8% of the draws."""
    values = np.asarray(draws, dtype=float).ravel()
    low, first, third, high = np.quantile(values, [0.001, 0.25, 0.75, 0.999])
    style.setdefault("color", BLUE)
    bandwidth = 0.9 * min(values.std(), (third - first) / 1.34) * values.size**-0.2
    if not bandwidth > 0:
        axes.axvline(first, **style)
        return
    grid = np.linspace(low, high, 160)
    counts, edges = np.histogram(values, 640, (low - 4 * bandwidth, high + 4 * bandwidth))
    bandwidth = max(bandwidth, edges[1] - edges[0])
    distances = (grid[:, None] - (edges[1:] + edges[:-1]) / 2) / bandwidth
    heights = np.exp(-(distances**2) / 2) @ counts / (values.size * bandwidth * np.sqrt(2 * np.pi))
    axes.plot(grid, heights, **style)
    if fill:
        axes.fill_between(grid, heights, color=style["color"], alpha=0.2, linewidth=0)


def marker_line(axes: Axes, value: float, label: str | None = "Data") -> None:
    """A vertical line at an observed or published value, to set against a density."""
    axes.axvline(value, color=RED, linestyle="--", linewidth=1, label=label)


def _part(label: str | None, part: str) -> str:
    return f"{label}: {part}" if label and not label.startswith("_") else part


def _draw(axes: Axes, x: Any, y: ArrayLike, **style: Any) -> None:
    axes.plot(years(x), y, **style)
    axes.margins(x=0)
    if isinstance(x, pd.PeriodIndex):
        axes.xaxis.set_major_locator(MaxNLocator("auto", steps=[1, 2, 5, 10], integer=True))
