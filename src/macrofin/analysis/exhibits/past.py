"""Figures of the sample: smoothed variables and shocks, their causes, and counterfactuals."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import xarray as xr
from matplotlib.figure import Figure

from macrofin.analysis.exhibits import layout
from macrofin.analysis.exhibits.view import View, without_rounding
from macrofin.analysis.presentation import MOST_VARIABLES
from macrofin.report import shapes
from macrofin.report.markup import literal


def historical_decomposition(view: View) -> layout.Drawn:
    names = view.measured
    parts = view.distances(view.model["contributions"], names).sel(period=view.window)
    titles, columns = [view.title(name) for name in names], 1 if len(names) <= 7 else 2
    figure = layout.stacks(view.grouped(parts, "source"), titles, view.label, "Total", columns)
    notes = (
        "Each variable's distance from its mean or trend, by the shocks that caused it. The line "
        f"is the data, or their estimate where nothing is observed.{view.means_note()}"
    )
    return figure, notes + view.rest_note(names, view.observables, "observables")


def smoothed_states(view: View) -> layout.Drawn:
    data = view.model["data"]
    hidden = [n for n in view.every if n not in view.observables or data.loc[:, n].isnull().any()]
    names = [n for n in view.chosen if n in hidden] or hidden[:MOST_VARIABLES] or view.variables
    shown = view.levels(view.model["smoothed"], names)
    shown = without_rounding(shown, abs(shown).max(["band", "period"]))
    figure = paths(view, shown, [view.title(name) for name in names])
    notes = f"Estimates from all the data.{view.bands_note('what is not observed')}"
    return figure, notes + view.rest_note(names, hidden)


def smoothed_shocks(view: View) -> layout.Drawn:
    own = view.model["shocks"].sel(shock=view.structural or view.shocks)
    names = _active(view, own, abs(own).max(["band", "period"]).values > 0)
    titles = [view.label(name) for name in names]
    figure = paths(view, own.sel(shock=names), titles, linewidth=0.6)
    for axes in figure.axes:
        shapes.zero_line(axes)
    notes = "Estimates from all the data, in average standard deviations."
    rest = view.rest_note(names, view.structural, "shocks") if len(names) == MOST_VARIABLES else ""
    return figure, notes + view.bands_note("the shocks") + rest


def volatilities(view: View) -> layout.Drawn:
    own = view.model["volatility"]
    names = _active(view, own, np.ptp(own.values[1], axis=0) > 0)
    figure = paths(view, own.sel(shock=names), [view.label(name) for name in names])
    notes = f"The standard deviation of each {view.period}'s shock, estimated from all the data."
    return figure, notes + view.bands_note("the path")


def counterfactuals(view: View) -> layout.Drawn:
    names, found = view.measured, view.groups["counterfactuals"].sel(date=view.window)
    actual, others = view.levels(found["actual"], names), view.levels(found["paths"], names)
    titles = [view.title(name) for name in names]
    figure, panels = layout.panels(titles, 1.5, 1 if len(names) <= 3 else 2)
    for axes, name in zip(panels, names, strict=True):
        for case, color in zip(others.sel(variable=name), layout.COLORS, strict=False):
            label = literal(case["case"].item())
            layout.draw_bands(axes, found.indexes["date"], case.values, label, color=color, lw=1)
        layout.draw_data(axes, actual.sel(variable=name).to_series(), label="Actual")
        layout.time_axis(axes, found.indexes["date"])
        for band in axes.collections:
            band.set_label(f"_{band.get_label()}")
    layout.legend(figure)
    notes = " ".join(_described(view, *case) for case in view.look.counterfactuals.items())
    return figure, f"{notes} The other shocks stay as they were.{view.bands_note()}"


def paths(view: View, bands: xr.DataArray, titles: list[str], linewidth: float = 0.9) -> Figure:
    """A panel for each entry along the last dimension of (band, date, name) bands."""
    count, by = len(titles), bands.dims[1]
    bands = bands.sel({by: view.window})
    figure, panels = layout.panels(titles, 1.25, 1 if count <= 3 else 2 if count <= 10 else 3)
    for i, axes in enumerate(panels):
        layout.draw_bands(axes, bands.indexes[by], bands.values[..., i], linewidth=linewidth)
        layout.time_axis(axes, bands.indexes[by], 8 if count <= 3 else 5)
    return figure


def _active(view: View, array: xr.DataArray, moves: np.ndarray) -> list[str]:
    names = array["shock"].values[moves].tolist() or array["shock"].values.tolist()
    return [name for name in view.look.shocks if name in names] or names[:MOST_VARIABLES]


def _described(view: View, name: str, case: Mapping[str, Any]) -> str:
    changes = [f"the shock {view.label(shock)} is zero" for shock in case["without"]]
    changes += [f"{view.label(key)} is {value:g}" for key, value in case["parameters"].items()]
    start = f" from {literal(case['start'])} on" if case["start"] else ""
    return f"In “{literal(name)}”, {' and '.join(changes)}{start}."
