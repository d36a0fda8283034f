"""Draws for many named things side by side, such as the assets of a cross-section."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from numpy.typing import ArrayLike

from macrofin.report.figures import BLUE

#: With more names than this, they are set small and upright.
_FEW = 16


def whiskers(
    axes: Axes,
    names: Sequence[object],
    draws: ArrayLike,
    *,
    levels: tuple[float, float] = (0.5, 0.95),
    center: str = "median",
    breaks: Sequence[int] = (),
) -> None:
    """For each column of `draws`, a bar and a whisker over two central intervals.

    A tick marks the "median" or "mean". A faint rule stands before each position in `breaks`.
    """
    values, x = np.asarray(draws, dtype=float), np.arange(len(names))
    many = len(names) > _FEW
    for level, width, alpha in zip(levels, (4.5 if many else 7, 0.8), (0.45, 1), strict=True):
        low, high = np.quantile(values, [(1 - level) / 2, (1 + level) / 2], axis=0)
        axes.vlines(
            x, low, high, color=BLUE, linewidth=width, alpha=alpha, gid=f"{level:.0%} range"
        )
    middle = {"median": np.median(values, axis=0), "mean": values.mean(axis=0)}[center]
    axes.plot(x, middle, "_", color="black", markersize=5.5 if many else 8, gid=center)
    for position in breaks:
        axes.axvline(position - 0.5, color="0.85", linewidth=0.5, zorder=0)
    style: dict[str, Any] = {"rotation": 90, "fontsize": 7} if many else {}
    axes.set_xticks(x, [str(name) for name in names], **style)
    axes.set_xlim(-0.8, len(names) - 0.2)
