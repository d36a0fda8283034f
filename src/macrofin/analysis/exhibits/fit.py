"""Exhibits of the estimation: what the data did to the priors, and how well the model fits."""

from typing import Any

import numpy as np
import pandas as pd

from macrofin.analysis.exhibits import layout
from macrofin.analysis.exhibits.view import View, digits
from macrofin.data.frequencies import spacing
from macrofin.report import figures, shapes
from macrofin.report.markup import literal
from macrofin.report.posterior_tables import prior_of
from macrofin.report.tables import Table, frame, quantiles

_MOST_OBSERVABLES = 12
_STATISTICS = {"mean": "Mean", "sd": "Standard deviation", "autocorrelation": "Autocorrelation"}


def priors_and_posteriors(view: View) -> layout.Drawn:
    assert (posterior := view.posterior) is not None
    names = [str(name) for name in posterior.parameters]
    titles = [view.label(name) for name in names]
    figure, panels = layout.panels(titles, 1.1, 4 if len(names) <= 20 else 5)
    for name, axes in zip(names, panels, strict=True):
        draws, prior = posterior.parameters[name].values, prior_of(posterior, name)
        assert prior is not None
        shapes.density(axes, draws, label="Posterior")
        first, last = np.quantile(draws, [0.001, 0.999])
        reach, top = 1.5 * (last - first), axes.get_ylim()[1]
        low, high = np.clip(prior.quantile([0.02, 0.98]), first - reach, last + reach)
        grid = np.linspace(min(low, first), max(high, last), 120)
        heights = np.exp(prior.logpdf(grid))
        axes.plot(grid, heights, color=figures.GREY, linestyle="--", label="Prior")
        axes.set(yticks=[], ylim=(0, max(top, min(1.05 * heights.max(), 2 * top))))
        axes.spines["left"].set_visible(False)
    layout.legend(figure)
    return figure, "Densities. A prior that lies far from its posterior is cut off."


def marginal_likelihood(view: View) -> Table:
    assert (posterior := view.posterior) is not None
    value, error = posterior.log_marginal_likelihood or (np.nan, np.nan)
    notes = (
        "The log density of the data, averaged over the prior. The prior is not rescaled for the "
        "parameters at which the model has no solution, nor for paths on which a variance is "
        "negative."
    )
    if posterior.log_marginal_likelihood is None:
        notes = "There is no estimate: it needs more draws."
    return Table(
        frame({posterior.spec.name: {"value": value, "standard_error": error}}),
        labels={"value": "Log marginal likelihood", "standard_error": "Standard error"},
        notes=notes,
    )


def predictive_statistics(view: View) -> Table:
    rows: dict[Any, Any] = {}
    formats = {"autocorrelation": "{:.2f}", "/above": "{:.2f}"}
    for name in view.observables:
        for statistic in _STATISTICS:
            actual, draws = _statistic(view, name, statistic)
            if np.isfinite(actual):
                model = quantiles(draws) | {"above": (draws > actual).mean()} if len(draws) else {}
                rows[name, statistic] = {"data": actual, **{("", k): x for k, x in model.items()}}
            if statistic == "sd":
                formats[name] = digits(draws.std() if len(draws) > 1 else np.nan)
    labels = {name: _title(view, name) for name in view.observables} | _STATISTICS
    labels |= {"data": "Data", "above": "Share above the data"}
    return Table(frame(rows), labels, formats, _predictive_note(view))


def predictive_checks(view: View) -> layout.Drawn:
    names = [name for name in view.chosen if name in view.observables] or view.observables
    names = names[:_MOST_OBSERVABLES]
    figure, panels = layout.grid([_title(view, n) for n in names], list(_STATISTICS.values()))
    cells = ((name, statistic) for name in names for statistic in _STATISTICS)
    for axes, (name, statistic) in zip(panels, cells, strict=True):
        actual, draws = _statistic(view, name, statistic)
        if len(draws):
            shapes.density(axes, draws, label="Model")
            shapes.marker_line(axes, actual)
        axes.set(yticks=[], ylim=(0, None))
        axes.spines["left"].set_visible(False)
    layout.legend(figure)
    return figure, _predictive_note(view) + view.rest_note(names, view.observables, "observables")


def comparison_table(table: pd.DataFrame, left_out: list[str], view: View) -> Table:
    """From `compare_runs`. The specs that are `left_out` have other data."""
    labels = {
        "marginal": "Marginal likelihood",
        "log_marginal_likelihood": "Log",
        "standard_error": "Error",
        "log_bayes_factor": "Against the best",
        "probability": "Probability",
        "score": "One-step log score",
        "log_score": "Sum",
        "score_difference": "Against the best",
        "score_error": "Error",
        "rmse": "Root mean squared error",
    }
    keys = list(labels)
    columns = {("marginal", key): table[key] for key in keys[1:5]}
    columns |= {("score", key): table[key] for key in keys[6:9]}
    for name in view.observables:
        columns["rmse", name] = table[f"rmse {name}"] * view.unit(name).scale
    notes = (
        "The probabilities take equal prior odds. A spec that fixes a parameter is taken to have "
        "known its value beforehand. The log score sums the log densities of each period's data "
        "given the earlier ones. It and the errors of those one-step forecasts use "
        "draws that have seen the whole sample, and so favour a spec with more parameters."
    )
    if left_out:
        notes += literal(f" Left out, because their data differ: {', '.join(left_out)}.")
    formats = {name: digits(columns["rmse", name].min() / 10) for name in view.observables}
    return Table(pd.DataFrame(columns), view.titles(view.observables) | labels, formats, notes)


def _statistic(view: View, name: str, statistic: str) -> tuple[float, np.ndarray]:
    """The data's and the model's, in the observable's unit."""
    own, unit = view.model.sel(observable=name, statistic=statistic), view.unit(name)
    scale = 1.0 if statistic == "autocorrelation" else unit.scale
    shift = unit.shift if statistic == "mean" and not own["by_changes"] else 0.0
    draws = own["predicted"].dropna("draw").values
    return shift + scale * float(own["actual"]), shift + scale * draws


def _title(view: View, name: str) -> str:
    return view.title(name) + ", changes" * bool(view.model["by_changes"].sel(observable=name))


def _predictive_note(view: View) -> str:
    each = ", one for each posterior draw" if view.uncertain else ""
    notes = f"The model's are from simulated samples with the data's length and gaps{each}."
    if any(spacing(column) > 1 for column in view.model["data"].values.T):
        notes += " An autocorrelation is from one value of its series to the next."
    return notes
