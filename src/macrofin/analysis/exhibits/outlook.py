"""Exhibits of a forecast: fan charts, the shocks behind its conditions, and why it changed."""

from typing import Any

import numpy as np
import pandas as pd
import xarray as xr
from matplotlib.axes import Axes

from macrofin.analysis.dates import periods_per_year
from macrofin.analysis.exhibits import layout
from macrofin.analysis.exhibits.view import View, digits, without_rounding
from macrofin.analysis.presentation import MOST_VARIABLES
from macrofin.report import figures, shapes
from macrofin.report.markup import literal
from macrofin.report.tables import Table, frame

_BANDS = {"q05": "q05", "median": "q50", "q95": "q95"}
_MOST_DATES = 8


def forecast_variables(view: View) -> list[str]:
    """The shown ones, and any that have conditions."""
    given = view.groups["forecast"].get("given")
    held = [] if given is None else given["variable"][given.notnull().any("date")].values.tolist()
    return list(dict.fromkeys([*view.measured, *held]))[:MOST_VARIABLES]


def fan_charts(view: View) -> layout.Drawn:
    names, forecast = forecast_variables(view), view.groups["forecast"]
    start = view.window.start if "start" in view.look.dates else None
    start = start or view.dates[-min(max(forecast.sizes["date"], 12), len(view.dates))]
    figure, panels = layout.panels([view.title(name) for name in names], 1.7)
    for axes, name in zip(panels, names, strict=True):
        ahead = due_values(view, name)
        if name in view.observables:
            past = view.data(name)[start:]
            layout.draw_data(axes, past)
        else:
            past = view.levels(view.model["smoothed"].sel(band="median"), [name])[:, 0].to_series()
            past = past[start:]
            layout.draw_data(axes, past, color=figures.GREY, label="Estimate of the past")
        _fan(axes, past.dropna()[-1:], ahead)
        layout.time_axis(axes, pd.period_range(start, forecast.indexes["date"][-1]), 4)
    layout.legend(figure)
    return figure, _forecast_note(view) + view.rest_note(names, view.observables, "observables")


def forecast_summary(view: View) -> Table:
    names = forecast_variables(view)
    ahead = {name: due_values(view, name) for name in names}
    dates, rows = _few_dates(view, view.groups["forecast"].indexes["date"]), {}
    for name, values in ahead.items():
        for key in ("median", "q05", "q95"):
            rows[name, key] = {_date(d): values[_BANDS[key]].get(d, np.nan) for d in dates}
    labels = view.titles(names) | {"median": "Median"}
    return Table(frame(rows), labels, _formats(ahead), _forecast_note(view))


def forecast_values(view: View) -> Table:
    ahead = {name: due_values(view, name) for name in forecast_variables(view)}
    columns = {(name, key): x[own] for name, x in ahead.items() for key, own in _BANDS.items()}
    values = pd.DataFrame(columns).sort_index().rename(index=_date).rename_axis(None)
    return Table(values, view.titles(ahead), _formats(ahead), _forecast_note(view))


def needed_shocks(view: View) -> Table:
    shocks = _needed(view).to_pandas().rename(index=_date).rename_axis(index=None, columns=None)
    return Table(shocks, {name: view.label(name) for name in shocks}, notes=_NEEDED)


def needed_shocks_figure(view: View) -> layout.Drawn:
    shocks = _needed(view)[:, :MOST_VARIABLES].to_pandas()
    figure, panels = layout.panels([view.label(name) for name in shocks], 1.3, sharey=True)
    for axes, (_, column) in zip(panels, shocks.items(), strict=True):
        axes.bar(range(len(column)), column, 0.7, color=figures.BLUE, label="Shock")
        ticks = range(0, len(column), -(-len(column) // 4))
        axes.set_xticks(ticks, [_date(column.index[i]) for i in ticks], fontsize=7.5)
        shapes.zero_line(axes)
    return figure, _NEEDED


def new_values(view: View) -> Table:
    found, rows = view.groups["revision"], {}
    cells = zip(
        *(found[key].values for key in ("series", "period", "actual", "expected")), strict=True
    )
    for name, date, actual, expected in cells:
        _, scale, shift = view.unit(name)
        values = {"actual": shift + scale * actual, "expected": shift + scale * expected}
        rows[name, date.lstrip("0")] = values | {"surprise": scale * (actual - expected)}
    labels = {"actual": "Released", "expected": "Expected", "surprise": "Surprise"}
    formats = {name: digits(view.data(name).diff().std() / 3) for name in view.observables}
    notes = "What the model expected of each new value, given the earlier data after any revisions."
    return Table(frame(rows), view.titles(view.observables) | labels, formats, notes)


def revision_table(view: View, by: str) -> Table:
    """`by` is "release" or "shock"."""
    parts, found = _revision(view, by), view.groups["revision"]
    names, rows = parts["variable"].values.tolist(), {}
    ends = {key: view.levels(found[key], names) for key in ("previous", "current")}
    dates, formats = _few_dates(view, found.indexes["date"]), {}
    for name in names:
        due = due_values(view, name).index
        lines = {"previous": ends["previous"].sel(variable=name)}
        change = float(abs(parts.sel(variable=name)).max())
        causes = (own for own in parts.sel(variable=name) if abs(own).max() > 2e-3 * change)
        lines |= {own[parts.dims[0]].item(): own for own in causes}
        for key, line in (lines | {"current": ends["current"].sel(variable=name)}).items():
            rows[name, key] = {_date(d): x for d, x in line.to_series()[dates].items() if d in due}
        formats[name] = digits(max(change / 5, due_values(view, name)["sd"].max() / 100))
    labels = {key: _cause(view, key) for key in parts[parts.dims[0]].values} | view.titles(names)
    labels |= {"previous": "Previous forecast", "current": "New forecast"}
    values = frame(rows).reindex(columns=[_date(date) for date in dates])
    return Table(values, labels, formats, _revision_note(view, by))


def revision_figure(view: View, by: str) -> layout.Drawn:
    parts = _revision(view, by)
    titles = [view.title(name) for name in parts["variable"].values]
    rest = {"rest": "other releases"} if by == "release" else {}
    figure = layout.stacks(parts, titles, lambda key: _cause(view, key), "Change", None, **rest)
    return figure, _revision_note(view, by)


def due_values(view: View, name: str) -> pd.DataFrame:
    """A variable's forecast in its unit, on the dates on which it is one."""
    own, (_, scale, shift) = (
        view.groups["forecast"].drop_dims("shock", errors="ignore"),
        view.unit(name),
    )
    table = own.sel(variable=name, drop=True).to_dataframe()
    table = table[table.pop("due").astype(bool)]
    return (shift + scale * table).assign(sd=scale * table["sd"])


_NEEDED = (
    "The mean shocks that it takes to meet the conditions, in standard deviations. Without "
    "conditions each would be zero. One beyond 2 in either direction is rare."
)


def _fan(axes: Axes, last: pd.Series, ahead: pd.DataFrame) -> None:
    """It opens from the `last` value of the past."""
    if ahead.empty:
        return
    last = last[last.index < ahead.index[0]]
    x = layout.positions(last.index.append(ahead.index))
    line = {key: np.r_[last, ahead[key]] for key in ahead}
    for low, high, alpha, label in (("q05", "q95", 0.16, "90%"), ("q16", "q84", 0.3, "68%")):
        style: dict[str, Any] = {"alpha": alpha, "linewidth": 0, "label": f"{label} band"}
        axes.fill_between(x, line[low], line[high], color=figures.BLUE, **style)
    axes.plot(x, line["q50"], color=figures.BLUE, label="Median")
    if "given" in ahead:
        style = {"color": figures.RED, "linewidth": 1}
        axes.plot(x, line["unconditional"], "--", label="Without conditions", **style)
        if len(given := ahead["given"].dropna()):
            axes.plot(layout.positions(given.index), given, "o", c="black", ms=2.5, label="Given")


def _forecast_note(view: View) -> str:
    doubts = ["future shocks", "the state of the economy"]
    doubts += ["future volatility"] * view.notes["stochastic_volatility"]
    doubts += ["the parameters"] * view.uncertain
    notes = f"The bands allow for doubt about {', '.join(doubts[:-1])} and {doubts[-1]}."
    if "given" in view.groups["forecast"]:
        by = ", ".join(map(view.label, view.notes.get("by", ())))
        notes += (
            f" The conditions are met by {f'these shocks alone: {by}' if by else 'all shocks'}."
        )
    return notes


def _formats(ahead: dict[str, pd.DataFrame]) -> dict[str, str]:
    """By the least spread that is more than rounding."""
    spreads = {name: values["sd"] for name, values in ahead.items()}
    return {name: digits(sd[sd > 0.05 * sd.max()].min()) for name, sd in spreads.items()}


def _few_dates(view: View, dates: pd.PeriodIndex) -> list[pd.Period]:
    """The first few, and then the ends of years."""
    if len(dates) <= _MOST_DATES:
        return list(dates)
    year = periods_per_year(dates) or 4
    ends = [date for date in dates[5:] if (date + 1).ordinal % year == 0] or [dates[-1]]
    chosen = np.unique(np.linspace(0, len(ends) - 1, _MOST_DATES - 5).round().astype(int))
    return [*dates[:5], *(ends[i] for i in chosen)]


def _date(date: pd.Period) -> str:
    return str(date).lstrip("0")


def _needed(view: View) -> xr.DataArray:
    """The shocks that move, up to the last date on which any does."""
    shocks = view.groups["forecast"]["shocks"]
    moves = abs(shocks).values > 1e-6
    if not moves.any():
        return shocks[:1]
    rows = np.flatnonzero(moves.any(axis=1))
    return shocks[rows[0] : rows[-1] + 1, moves.any(axis=0)]


def _revision(view: View, by: str) -> xr.DataArray:
    parts = view.groups["revision"][f"by_{by}"]
    parts = view.distances(parts, parts["variable"].values.tolist())
    parts = view.grouped(parts, "source") if by == "shock" else parts
    return without_rounding(parts, 1e3 * abs(parts).max(parts.dims[:2]))


def _cause(view: View, key: str) -> str:
    """Such as "new gdp, 2024Q3", with the series under its label."""
    kind, _, rest = key.partition(" ")
    for name in view.observables if kind in ("new", "revised") else ():
        if rest == name or rest.startswith(f"{name}, "):
            return f"{view.label(name)}{literal(rest.removeprefix(name))} ({kind})"
    return view.label(key)


def _revision_note(view: View, by: str) -> str:
    causes = {
        "release": "by the new and the revised data that caused it",
        "shock": "by the past shocks of which the data changed the estimate",
    }
    free = " It leaves out the conditions." if "given" in view.groups["forecast"] else ""
    return f"The change in the forecast's mean since the previous one, {causes[by]}.{free}"
