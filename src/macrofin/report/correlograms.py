"""Figures of hypothesis tests: correlograms, and p-values against the usual levels."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from macrofin.econometrics.autocorrelation import Correlogram
from macrofin.report.figures import BLUE, GREY, RED, legend, panels
from macrofin.report.shapes import zero_line

_LEVELS = {0.01: "-.", 0.05: "--", 0.1: ":"}


def significance_levels(axes: Axes, smallest: float = 1e-3) -> None:
    """Make `axes` a log scale of p-values from `smallest`, with lines at 1%, 5% and 10%."""
    for level, dashes in _LEVELS.items():
        axes.axhline(level, color=GREY, linewidth=0.7, linestyle=dashes, zorder=1)
    lowest = min(smallest, 0.7 * max(axes.dataLim.y0, 1e-12))
    ticks = sorted({*_LEVELS, 1.0, *(10.0**power for power in range(-12, -2))})
    axes.set_yscale("log")
    axes.set_yticks(ticks, [f"{tick:g}" for tick in ticks])
    axes.minorticks_off()
    axes.set(ylim=(lowest, 1.3), ylabel="$p$-value (log scale)")


def correlogram_figure(correlogram: Correlogram, lag_label: str) -> Figure:
    """Autocorrelations within their 95% and 99% bands, beside the joint tests' p-values."""
    figure, (left, right) = panels(1, 2, height=3.0)
    lags = np.arange(1, len(correlogram.autocorrelations) + 1)
    left.bar(lags, correlogram.autocorrelations, 0.5, color=BLUE)
    for coverage, dashes in ((0.95, "--"), (0.99, "-.")):
        for sign in (-1, 1):
            edge = sign * correlogram.band(coverage)
            name = f"{coverage:.0%} bound"
            left.axhline(edge, color=GREY, linewidth=0.7, linestyle=dashes, gid=name)
    zero_line(left)
    left.set(xlabel=lag_label, ylabel="Autocorrelation", title="Autocorrelations")
    right.plot(lags, correlogram.ljung_box_p_values, "^--", color=RED, label="Ljung-Box")
    right.plot(lags, correlogram.box_pierce_p_values, "o-", color="black", label="Box-Pierce")
    significance_levels(right)
    right.set(xlabel=lag_label, title="Tests that all up to the lag are zero")
    for axes in (left, right):
        axes.locator_params(axis="x", integer=True)
    legend(figure)
    return figure
