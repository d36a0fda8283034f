"""The figures of a change and of a sweep: a small panel for each quantity that matters most."""

import math
import textwrap
from collections.abc import Mapping

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from macrofin.changes.change import Change, Move
from macrofin.changes.outcome import HEADLINE, PARAMETER
from macrofin.changes.sweep import REWEIGHTED, Swept
from macrofin.report import figures
from macrofin.report.markup import literal

CHANGE_NOTES = (
    "Medians within 90% intervals: first the parameters whose priors changed, then the headline "
    "quantities and the other parameters that move most. A fixed value is a single point."
)
SWEEP_NOTES = (
    "Medians within 90% intervals: the swept parameter, the headline quantities and the other "
    "parameters that move most. The log marginal likelihood has two Monte Carlo errors either way. "
    "A dotted line marks the spec's own value."
)
_COLUMNS, _MOST_PANELS = 3, 9
_MOST_HEADLINES, _MOST_PRIORS = 5, 3


def change_figure(change: Change) -> Figure:
    changed = [(PARAMETER, name) for name in change.priors][:_MOST_PRIORS]
    headlines = [key for key in change.moves if key[0] == HEADLINE][:_MOST_HEADLINES]
    others = [key for key in change.moves if key[0] == PARAMETER]
    keys = list(dict.fromkeys([*changed, *headlines, *others]))[:_MOST_PANELS]
    figure, panels = _panels(len(keys), 1.4)
    for axes, key in zip(panels, keys, strict=True):
        rows = {"Prior": change.prior_beside(key), "Posterior": change.moves.get(key)}
        shown = {name: move for name, move in rows.items() if move}
        for place, move in enumerate(shown.values()):
            _intervals(axes, place, move, change.names)
        axes.set(title=_title(key[1], change.labels), ylim=(len(shown) - 0.4, -0.6))
        is_prior = key in changed and shown["Prior"].spread > 0
        axes.set_yticks(range(len(shown)) if is_prior else [], list(shown) if is_prior else [])
        axes.tick_params(axis="y", length=0)
        axes.spines["left"].set_visible(False)
        axes.locator_params(axis="x", nbins=4)
        axes.margins(x=0.12)
        if not any(move.spread > 0 for move in shown.values()):
            # Two bare points would fill the panel however close they are, so it reaches zero.
            low, high = axes.get_xlim()
            axes.set_xlim(min(1.05 * low, 0), max(1.05 * high, 0))
    return _with_legend(figure)


def sweep_figure(swept: Swept) -> Figure:
    paths = {key[1]: swept.path(key) for key in _chosen(swept)}
    estimates = {n: m for n, o in swept.outcomes.items() if (m := o.log_marginal_likelihood)}
    labels = dict(swept.labels) | {"": "Log marginal likelihood"}
    if estimates:
        bands = {
            name: value + 2 * error * np.array([-1, 0, 1])
            for name, (value, error) in estimates.items()
        }
        paths[""] = pd.DataFrame(bands, ["q05", "median", "q95"]).T
    figure, panels = _panels(len(paths), 1.75, sharex=True)
    own = swept.base.priors.get(swept.prior, {}).get(swept.vary)
    for axes, (name, path) in zip(panels, paths.items(), strict=True):
        _path(axes, path, swept)
        if own is not None and math.isfinite(own):
            axes.axvline(own, color=figures.GREY, linestyle=":", linewidth=0.8)
        axes.set_title(_title(name, labels))
        axes.tick_params(labelbottom=True)
    for axes in panels[-_COLUMNS:]:
        axes.set_xlabel("T" + swept.in_symbols[1:])
    return _with_legend(figure)


def _chosen(swept: Swept) -> list[tuple[str, str]]:
    surplus = [key for key in swept.ranked if key[0] == HEADLINE][_MOST_HEADLINES + 1 :]
    return [key for key in swept.ranked if key not in surplus][: _MOST_PANELS - 1]


def _intervals(axes: Axes, place: int, move: Move, names: tuple[str, str]) -> None:
    styles = ((move.before, -0.17, figures.GREY, "s"), (move.after, 0.17, figures.BLUE, "o"))
    for (row, offset, color, marker), name in zip(styles, names, strict=True):
        height = place + offset
        axes.plot([row["q05"], row["q95"]], [height, height], color=color, linewidth=1.6)
        label = literal(name[0].upper() + name[1:] if " " in name else name)
        axes.plot(row["median"], height, marker, color=color, markersize=5, label=label)


def _path(axes: Axes, path: pd.DataFrame, swept: Swept) -> None:
    steps = [swept.steps[name] for name in path.index]
    values = np.array([step.value for step in steps])
    if values.min() > 0 and values.max() >= 100 * values.min():
        axes.set_xscale("log")
    axes.fill_between(values, path["q05"], path["q95"], color=figures.BLUE, alpha=0.18, linewidth=0)
    axes.plot(values, path["median"], color=figures.BLUE)
    for method in dict.fromkeys(step.method for step in steps):
        own = np.array([step.method == method for step in steps])
        face = "white" if method == REWEIGHTED else figures.BLUE
        axes.plot(
            values[own],
            path["median"][own],
            "o",
            color=figures.BLUE,
            markerfacecolor=face,
            label=method.capitalize(),
        )


def _panels(count: int, height: float, **options: bool) -> tuple[Figure, list[Axes]]:
    rows, columns = max(math.ceil(count / _COLUMNS), 1), min(max(count, 1), _COLUMNS)
    figure, panels = figures.panels(rows, columns, height=0.6 + rows * height, **options)
    figure.set_layout_engine("constrained", hspace=0.08)
    for axes in panels[count:]:
        axes.set_axis_off()
    return figure, panels[:count]


def _title(name: str, labels: Mapping[str, str]) -> str:
    label = labels.get(name, literal(name))
    if "$" in label:
        return label
    words, comma, units = label.rpartition(", ")
    # The units stay on one line.
    return textwrap.fill(words + comma + (units.replace(" ", "\u00a0") if comma else units), 27)


def _with_legend(figure: Figure) -> Figure:
    if any(axes.lines for axes in figure.axes):
        figures.legend(figure)
    return figure
