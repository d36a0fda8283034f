"""Figures 1 to 9, of which all but the first show the generalized model, and one of ours."""

from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from macrofin.core.arrays import Floats
from macrofin.data.recessions import recession_share
from macrofin.report import shapes
from macrofin.report.exhibits import Exhibits
from macrofin.report.figures import BLUE, GREEN, ORANGE, PURPLE, RED, legend, panels
from macrofin.studies.long_run_risks.exhibits.annual_dividends import READINGS
from macrofin.studies.long_run_risks.exhibits.results import MODELS, Results
from macrofin.studies.long_run_risks.exhibits.yields import TIPS_YEARS, yield_draws
from macrofin.studies.long_run_risks.simulation.smoothed import Smoothed
from macrofin.studies.long_run_risks.simulation.statistics import (
    HORIZONS,
    PERCENT_A_YEAR,
    SPREAD_YEARS,
)

_BAND = "Posterior medians with 90% bands. Grey bars are NBER recessions."
_AT_PUBLISHED = "Our model at the published medians"
_BOXES = "Boxes span the 5% to 95% predictive quantiles, with a bar at the median."


def figure_1(results: Results) -> Figure:
    figure, axes = panels(2, sharex=True, sharey=True)
    for ax, model in zip(axes, MODELS, strict=True):
        spec = results.standing(model)
        observed = PERCENT_A_YEAR * results.panels[spec]["real_rate"]
        shapes.line(ax, observed, color="0.72", linewidth=2.8, zorder=1.5, label="Data")
        rates = {name: PERCENT_A_YEAR * s.rate for name, s in _behind(results, model).items()}
        _paths(ax, results, model, rates)
        ax.set(title=f"{model.capitalize()} model", ylabel="Percent a year")
    return _dated(figure, results.smoothed[spec].months)


def figure_2(results: Results) -> Figure:
    figure, (top, bottom) = panels(2, sharex=True)
    smoothed, panel = _standing(results, figure), results.panels["generalized"]
    growth = 100 * panel["consumption_growth"]
    # Single months are ten times as variable as x, and would flatten it.
    smooth = (growth - growth.mean()).rolling(12, center=True).mean()
    shapes.line(top, smooth, color="0.55", linewidth=0.6, label=r"$\Delta c$, 12-month mean")
    shapes.band(top, smoothed.months, 100 * smoothed.states.growth.T, label="Generalized model")
    if results.usable("cash_flows"):
        cash_flows = results.smoothed["cash_flows"]
        alone = pd.Series(100 * np.median(cash_flows.states.growth, axis=1), cash_flows.months)
        shapes.line(top, alone, color=RED, linestyle="--", linewidth=1, label="Cash flows only")
    top.set(title="Expected growth $x_t$", ylabel="Percent a month")

    preference, rate = 100 * smoothed.states.preference, panel["real_rate"]
    median = np.median(preference, axis=1)
    # A rise in x_lambda lowers the rate, so the rate's sign is turned to overlay them.
    scaled = median.mean() - (rate - rate.mean()) * median.std() / rate.std()
    shapes.band(bottom, smoothed.months, preference.T)
    shapes.line(bottom, scaled, color=GREEN, linewidth=0.7, label="Minus the rate, rescaled")
    bottom.set(title=r"Preference shock $x_{\lambda,t}$", ylabel="Percent a month")
    return _dated(figure, smoothed.months)


def figure_3(results: Results) -> Figure:
    figure, axes = panels(3, height=5.4, sharex=True)
    smoothed = _standing(results, figure)
    titles = {"c": "Consumption", "x": "Expected growth", "d": "Dividends"}
    for ax, (shock, title) in zip(axes, titles.items(), strict=True):
        shapes.band(ax, smoothed.months, smoothed.path(f"h_{shock}").T, linewidth=0.9)
        ax.set(title=f"{title}, $h_{{{shock},t}}$", ylabel="Log volatility")
    return _dated(figure, smoothed.months, with_legend=False)


def figure_4(results: Results) -> Figure:
    figure, axes = panels(3, height=5.6, sharex=True)
    smoothed = _standing(results, figure)
    titles = ("Market return", "Price-dividend ratio", "Risk-free rate")
    sources = {
        "growth": (BLUE, "Expected growth $x_t$"),
        "variance_x": (RED, r"Its variance $\sigma^2_{x,t}$"),
        "preference": (GREEN, r"Preference shock $x_{\lambda,t}$"),
        "variance_c": (PURPLE, r"Short-run variance $\sigma^2_{c,t}$"),
    }
    for ax, title, shares in zip(axes, titles, smoothed.variance_shares.values(), strict=True):
        for source, (color, label) in sources.items():
            medians = pd.Series(100 * np.median(shares[source], axis=1), smoothed.months)
            shapes.line(ax, medians, color=color, linewidth=0.8, label=label)
        ax.set(title=title, ylabel="Percent of variance", ylim=(-2, 102))
    return _dated(figure, smoothed.months)


def figure_5(results: Results) -> Figure:
    families = {"consumption_r2": "Consumption growth", "return_r2": "Excess return"}
    return _by_horizon(results, families, "$R^2$")


def figure_6(results: Results) -> Figure:
    families = {"consumption_var_r2": "Consumption growth", "return_var_r2": "Excess return"}
    return _by_horizon(results, families, "Implied $R^2$")


def figure_7(results: Results) -> Figure:
    families = {
        "consumption_correlation": "With consumption growth",
        "dividend_correlation": "With dividend growth",
    }
    return _by_horizon(results, families, "Correlation of the market return")


def figure_8(results: Results) -> Figure:
    figure, axes = panels(1, 2, height=3.1, sharey=True)
    maturities = {1: "1 year"} | {n: f"{n} less 1" for n in SPREAD_YEARS}
    families = {"yield_no_shock": "Without the preference shock", "yield": "With it"}
    for ax, (family, title) in zip(axes, families.items(), strict=True):
        _boxes(ax, results, {f"{family}/{n}": label for n, label in maturities.items()})
        shapes.zero_line(ax)
        ax.set(title=title, xlabel="Maturity, years")
    axes[0].set_ylabel("Sample mean, percent a year")
    legend(figure)
    return figure


def figure_9(results: Results) -> Figure:
    figure, axes = panels(3, height=5.4, sharex=True)
    panel, recent = results.panels["generalized"], slice(-180, None)
    curves = {spec: yield_draws(s) for spec, s in _behind(results, "generalized").items()}
    for ax, years in zip(axes, TIPS_YEARS, strict=True):
        _paths(ax, results, "generalized", {s: c[years] for s, c in curves.items()}, recent)
        shapes.line(
            ax, PERCENT_A_YEAR * panel[f"tips_{years}"][recent], color="black", label="TIPS"
        )
        ax.set(title=f"{years}-year real yield", ylabel="Percent a year")
    return _dated(figure, pd.PeriodIndex(panel.index[recent]))


def annual_dividends_states(results: Results) -> Figure:
    if not results.usable(*READINGS):
        figure, (ax,) = panels(height=1.2)
        ax.text(0.5, 0.5, "Neither posterior of this run can be used.", ha="center")
        ax.set_axis_off()
        return figure
    figure, axes = panels(3, height=5.6, sharex=True)
    for spec, color in zip(READINGS, (ORANGE, BLUE), strict=True):
        if not results.usable(spec):
            continue
        smoothed = results.smoothed[spec]
        p, states = smoothed.parameters, smoothed.states
        dividends = p.pi**2 * states.variances[0] + states.variances[2]
        paths = PERCENT_A_YEAR * states.growth, PERCENT_A_YEAR * p.phi * states.growth
        for ax, path in zip(axes, (*paths, 100 * np.sqrt(12 * dividends)), strict=True):
            style: dict[str, Any] = {"color": color, "linewidth": 0.9, "label": READINGS[spec]}
            shapes.band(ax, smoothed.months, path.T, **style)
    titles = (
        "Expected consumption growth, less its mean",
        "Expected dividend growth, less its mean",
        "Volatility of the shocks to dividends",
    )
    for ax, title in zip(axes, titles, strict=True):
        ax.set(title=title, ylabel="Percent a year")
    return _dated(figure, results.smoothed["generalized"].months)


def _paths(
    ax: Axes, results: Results, model: str, draws: Mapping[str, Floats], shown: slice = slice(None)
) -> None:
    """`draws` are by (month, draw), for each spec behind `model`."""
    for spec, paths in draws.items():
        months = results.smoothed[spec].months[shown]
        if spec == model:
            shapes.band(ax, months, paths[shown].T, linewidth=0.9, label="Our posterior")
        else:
            style: dict[str, Any] = {"color": ORANGE, "linewidth": 0.9, "label": _AT_PUBLISHED}
            shapes.band(ax, months, paths[shown].T, zorder=1.9, **style)


def _behind(results: Results, model: str) -> dict[str, Smoothed]:
    return {p.spec.name: results.smoothed[p.spec.name] for p in results.with_published(model)}


def _standing(results: Results, figure: Figure) -> Smoothed:
    """The generalized model's states. The figure says so if they are not our posterior's."""
    if not results.usable("generalized"):
        figure.suptitle(_AT_PUBLISHED, fontsize=10)
    return results.smoothed[results.standing("generalized")]


def _dated(figure: Figure, months: pd.PeriodIndex, with_legend: bool = True) -> Figure:
    for ax in figure.axes:
        shapes.recession_bars(ax, recession_share(months))
    figure.axes[-1].set_xlabel("Year")
    if with_legend:
        legend(figure)
    return figure


def _by_horizon(results: Results, families: Mapping[str, str], ylabel: str) -> Figure:
    figure, axes = panels(1, 2, height=3.1, sharey=True)
    for ax, (family, title) in zip(axes, families.items(), strict=True):
        _boxes(ax, results, {f"{family}/{h}": str(h) for h in HORIZONS})
        ax.set(title=title, xlabel="Horizon, years")
    axes[0].set_ylabel(ylabel)
    legend(figure)
    return figure


def _boxes(ax: Axes, results: Results, names: Mapping[str, str]) -> None:
    both = [
        ("generalized", -0.19, BLUE, "Our posterior"),
        ("generalized_published", 0.19, ORANGE, _AT_PUBLISHED),
    ]
    alone = [("generalized_published", 0.0, ORANGE, _AT_PUBLISHED)]
    for spec, shift, color, label in both if results.usable("generalized") else alone:
        shapes.boxes(
            ax,
            list(names.values()),
            results.predictive[spec].samples[list(names)],
            data=results.observed[list(names)],
            shift=shift,
            width=0.36,
            color=color,
            label=label,
        )


#: Each figure's function and its notes.
FIGURES: dict[str, tuple[Callable[[Results], Figure], str]] = {
    "figure_1": (figure_1, f"The model's rate is plotted without its measurement error. {_BAND}"),
    "figure_2": (figure_2, f"Consumption growth is demeaned. {_BAND}"),
    "figure_3": (figure_3, _BAND),
    "figure_4": (
        figure_4,
        "The share of next month's conditional variance that each state's innovation brings. The "
        "rest comes from the shocks to cash flows and to their volatility. Lines are posterior "
        "medians; grey bars are NBER recessions.",
    ),
    "figure_5": (
        figure_5,
        f"Sums over the horizon are regressed on the year's log price-dividend ratio. {_BOXES}",
    ),
    "figure_6": (
        figure_6,
        "From an annual VAR(1) of consumption growth, the price-dividend ratio, the risk-free "
        f"rate and the excess return. {_BOXES}",
    ),
    "figure_7": (figure_7, f"Correlations of overlapping sums. {_BOXES}"),
    "figure_8": (
        figure_8,
        "On the left the shock is switched off at the same mean price-consumption ratio. "
        "The data are constant-maturity TIPS yields over the months that have them, with the "
        f"ex-ante real rate in place of a 1-year yield; the paper's are zero-coupon. {_BOXES}",
    ),
    "figure_9": (
        figure_9,
        "The estimation does not use the TIPS yields. They are constant-maturity yields; the "
        f"paper's are zero-coupon. {_BAND}",
    ),
    "annual_dividends_states": (
        annual_dividends_states,
        f"Only a posterior that has converged, and rests on no bound, is shown. {_BAND}",
    ),
}


def write_figures(
    panels: list[Path],
    posteriors: list[Path],
    simulations: list[Path],
    left_out: Mapping[str, str],
    files: list[Path],
    run: Mapping[str, Any],
) -> None:
    results = Results(panels, posteriors, simulations, left_out=left_out)
    states = results.of(results.standing("generalized"))
    sources = {
        "figure_1": results.with_published(*MODELS),
        "figure_2": states + results.of(*results.usable("cash_flows")),
        "figure_3": states,
        "figure_4": states,
        "annual_dividends_states": results.of(*results.usable(*READINGS)),
    }
    with Exhibits(files, run) as out:
        for name in out.names:
            draw, notes = FIGURES[name]
            notes += results.stand_in_note(*(MODELS if name == "figure_1" else ["generalized"]))
            built_on = sources.get(name, results.with_published("generalized"))
            out.figure(name, draw(results), built_on, notes=notes)
