"""Exhibits of what follows from the parameters: responses, moments and decision rules."""

import numpy as np
import pandas as pd
import xarray as xr
from matplotlib.ticker import MaxNLocator

from macrofin.analysis.exhibits import layout
from macrofin.analysis.exhibits.view import View, digits, without_rounding
from macrofin.report import shapes
from macrofin.report.tables import Table, frame

#: A table of all variables is cut down to the shown ones if it has more cells or rows.
_MOST_CELLS, _MOST_ROWS = 3000, 100


def impulse_responses(view: View) -> layout.Drawn:
    names, shocks = view.variables, view.impulses
    shown = view.distances(view.model["responses"].sel(shock=shocks), names)
    shown = without_rounding(shown, 100 * abs(shown).max(["band", "shock", "horizon"]))
    titles = [view.label(shock) for shock in shocks]
    figure, panels = layout.grid([view.title(name) for name in names], titles, sharex=True)
    for axes, (i, j) in zip(panels, np.ndindex(len(names), len(shocks)), strict=True):
        bands = shown.isel(variable=i, shock=j).values
        layout.draw_bands(axes, np.arange(bands.shape[1]), bands)
        shapes.zero_line(axes)
        axes.xaxis.set_major_locator(MaxNLocator(3, integer=True, steps=[1, 2, 5, 10]))
        if not bands.any():
            axes.set_yticks([0])
    figure.supxlabel(f"{view.period.capitalize()}s after the shock")
    notes = f"Each column is a shock of one average standard deviation.{view.bands_note()}"
    active = view.structural if len(shocks) == len(view.impulses[:8]) == 8 else shocks
    return figure, notes + view.rest_note(names, view.every) + view.rest_note(
        shocks, active, "shocks"
    )


def moments(view: View) -> Table:
    names, model = _listed(view, 1), view.model
    levels = {
        key: without_rounding(view.levels(model[key], names)) for key in ("steady_state", "mean")
    }
    if np.allclose(levels["steady_state"], levels["mean"], rtol=1e-12, atol=0.0):
        del levels["mean"]
    columns = {("", key): values.to_series() for key, values in levels.items()}
    columns["", "sd"] = view.distances(model["sd"], names).to_series()
    for lag in (1, 2, 4):
        lagged = model["autocorrelation"].sel(lag=lag, variable=names)
        columns["autocorrelation", str(lag)] = lagged.to_series()
    labels = {"steady_state": "Steady state", "mean": "Mean", "sd": "Standard deviation"}
    notes = f"Unconditional moments of the first-order solution.{view.means_note()}"
    if "mean" in levels:
        notes += " The mean is the steady state adjusted for risk."
    if columns["", "sd"].hasnans:
        notes += " A variable with a unit root has no second moments."
    return Table(
        pd.DataFrame(columns).rename_axis(None),
        labels=view.titles(names) | labels | {"autocorrelation": "Autocorrelation at lag"},
        formats={name: digits(sd / 10) for name, sd in columns["", "sd"].items()}
        | {f"autocorrelation/{lag}": "{:.2f}" for lag in (1, 2, 4)},
        notes=notes + view.rest_note(names, view.every),
    )


def correlations(view: View) -> Table:
    names = view.variables
    values = view.model["correlation"].sel(variable=names, other=names).values
    numbers = [f"({i + 1})" for i in range(len(names))]
    return Table(
        pd.DataFrame(np.where(np.tri(len(names), dtype=bool), values, np.nan), names, numbers),
        labels={name: f"{i} {view.label(name)}" for i, name in zip(numbers, names, strict=True)},
        notes=f"Within one {view.period}.{view.means_note()}{view.rest_note(names, view.every)}",
    )


def variance_decomposition(view: View) -> Table:
    names = view.measured
    shares = 100 * view.grouped(view.model["variance_shares"].sel(variable=names), "shock")
    rows = {
        (str(ahead), name): shares.sel(ahead=ahead, variable=name).to_series().to_dict()
        for ahead in shares["ahead"].values
        for name in names
    }
    labels = {name: view.label(name) for name in (*names, *shares["shock"].values)}
    labels |= {h: f"{h} {view.period}{'s' * (h != '1')} ahead" for h in shares["ahead"].values}
    notes = f"In percent, with each shock at its average variance.{view.means_note()}"
    if shares.isnull().any():
        notes += (
            " A row is empty if there is no forecast error, or if a unit root makes it endless."
        )
    return Table(frame(rows), labels | {"unconditional": "Unconditional"}, "{:.1f}", notes)


def solution(view: View) -> Table:
    model = view.model.sel(variable=_listed(view, view.model.sizes["argument"]))
    rule = without_rounding(model["rule"].to_pandas())
    rule = rule.loc[:, rule.any()] if rule.any(axis=None) else rule
    values = pd.concat([without_rounding(model["mean"].to_series()).rename("mean"), rule], axis=1)
    labels = {
        name: view.label(name.removesuffix(".lag")) + " (t−1)" * name.endswith(".lag")
        for name in rule.columns
    }
    notes = (
        "A row's distance from its mean is the sum of its coefficients times the lagged variables' "
        "distances from theirs, and times the shocks. All are in the model's own units."
    )
    return Table(
        values.set_axis(model["series"].values).rename_axis(columns=None),
        labels | _series_labels(view) | {"mean": "Mean"},
        "{:.4g}",
        notes + view.means_note() + view.rest_note(list(rule.index), view.every),
    )


def risk_premia(view: View) -> Table:
    names = _listed(view, 10 * len(view.shocks))
    total = view.model["total_risk"].expand_dims(shock=["all shocks"])
    risk = view.distances(xr.concat([total, view.model["risk"]], "shock"), names)
    risk = without_rounding(risk).transpose("variable", "shock", "band")
    risk = risk.assign_coords(variable=view.model["series"].sel(variable=names).values)
    values = risk.to_series().unstack("band", sort=False)
    values = values.rename_axis(index=[None, None], columns=None)
    sizes = values["median"].abs().groupby(level=0).max()
    widths = (values["q95"] - values["q05"]).groupby(level=0).max() / 2
    shown = values[values.any(axis=1)] if values.any(axis=None) else values[:1]
    notes = (
        "The mean less the steady state without risk, in each variable's units. For a log excess "
        "return this is the risk premium less Jensen's term, which is half the return's variance. "
        "So a shock that earns no premium, but makes the return vary, has a negative entry. Rows "
        "that are zero are left out."
    )
    if not view.look.prices:
        notes += " Name the discount factor and the returns to see the two parts apart."
    return Table(
        shown if view.uncertain else shown[["median"]],
        {shock: view.label(shock) for shock in ("all shocks", *view.shocks)}
        | _series_labels(view, units=True)
        | ({} if view.uncertain else {"median": "Value"}),
        {name: digits(min(widths[name] or np.inf, size / 10)) for name, size in sizes.items()},
        notes,
    )


def _listed(view: View, columns: int) -> list[str]:
    """All variables, the chosen ones first; or only the shown ones, in a large model."""
    if len(view.every) > _MOST_ROWS or len(view.every) * columns > _MOST_CELLS:
        return view.variables
    return list(dict.fromkeys([*view.chosen, *view.every]))


def _series_labels(view: View, units: bool = False) -> dict[str, str]:
    label = view.title if units else view.label
    return {series: label(name) for name, series in view.model["series"].to_series().items()}
