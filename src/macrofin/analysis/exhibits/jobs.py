"""Write a model's exhibits: as jobs of the workflow, or into a report of their own."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

from macrofin.analysis.comparison import compare_runs, same_data
from macrofin.analysis.exhibits import fit, opening, outlook, past, pricing, properties
from macrofin.analysis.exhibits.catalogue import COMPARISON, FIGURE, TABLE
from macrofin.analysis.exhibits.view import View
from macrofin.analysis.implications import read_stored, run_of
from macrofin.config.specs import Spec
from macrofin.inference.posterior import read_posterior
from macrofin.report.exhibits import Exhibits
from macrofin.report.markup import literal
from macrofin.report.tables import Table, frame

_MAKERS: dict[str, dict[str, Callable[[View], Any]]] = {
    TABLE: {
        "forecasts": outlook.forecast_summary,
        "forecast_values": outlook.forecast_values,
        "needed_shocks": outlook.needed_shocks,
        "new_data": outlook.new_values,
        "change_by_release": partial(outlook.revision_table, by="release"),
        "change_by_shock": partial(outlook.revision_table, by="shock"),
        "asset_premia": pricing.asset_premia,
        "sharpe_ratios": pricing.sharpe_ratios,
        "yield_curves": pricing.yield_table,
        "moments": properties.moments,
        "correlations": properties.correlations,
        "variance_decomposition": properties.variance_decomposition,
        "solution": properties.solution,
        "risk_premia": properties.risk_premia,
        "marginal_likelihood": fit.marginal_likelihood,
        "predictive_statistics": fit.predictive_statistics,
    },
    FIGURE: {
        "forecasts": outlook.fan_charts,
        "needed_shocks": outlook.needed_shocks_figure,
        "change_by_release": partial(outlook.revision_figure, by="release"),
        "change_by_shock": partial(outlook.revision_figure, by="shock"),
        "yield_curves": pricing.yield_figure,
        "premium_paths": pricing.premium_paths,
        "impulse_responses": properties.impulse_responses,
        "historical_decomposition": past.historical_decomposition,
        "counterfactuals": past.counterfactuals,
        "smoothed_states": past.smoothed_states,
        "smoothed_shocks": past.smoothed_shocks,
        "volatilities": past.volatilities,
        "priors_and_posteriors": fit.priors_and_posteriors,
        "predictive_checks": fit.predictive_checks,
    },
}


def write_exhibits(
    spec: Spec,
    kind: str,
    implications: Path,
    posterior: Path | list[Path],
    opens: bool,
    files: list[Path],
    run: Mapping[str, Any],
) -> None:
    """The job for one spec's tables or figures. One such job `opens` the study's report."""
    estimate = read_posterior(posterior) if isinstance(posterior, Path) else None
    view = View(*read_stored(implications), estimate)
    with Exhibits(files, run) as out:
        if opens:
            write_opening(out, view)
        elif kind == TABLE:
            for warning in view.notes["warnings"]:
                out.summary(literal(f"{spec.name}: {warning}"), warning=True)
        for name in out.names:
            write_exhibit(out, view, kind, name.removeprefix(f"{spec.name}_"), name)


def write_comparison(
    specs: Mapping[str, Spec],
    posteriors: Sequence[Path],
    panels: Sequence[Path],
    implications: Path,
    settings: Mapping[str, int],
    seed: int,
    files: list[Path],
    run: Mapping[str, Any],
) -> None:
    """The job that compares a study's specs: the largest set of them that share their data."""
    stored, data = ({path.stem: path for path in paths} for paths in (posteriors, panels))
    runs = {n: run_of(s, data[n], stored.get(n), settings["draws"], seed) for n, s in specs.items()}
    sets = ({n: r for n, r in runs.items() if same_data(one, r)} for one in runs.values())
    compared = max(sets, key=len)
    if len(compared) > 1:
        view = View(*read_stored(implications))
        view.observables = list(next(iter(compared.values())).model.observables)
        left_out = [name for name in runs if name not in compared]
        table = fit.comparison_table(compare_runs(compared), left_out, view)
    else:
        notes = "No two specs share their data, so their likelihoods cannot be compared."
        table = Table(frame({name: {"compared": False} for name in runs}), notes=notes)
    with Exhibits(files, run) as out:
        out.table(COMPARISON, table, [one.posterior or one.spec for one in compared.values()])


def write_opening(out: Exhibits, view: View) -> None:
    for warning in view.notes["warnings"]:
        out.summary(literal(warning), warning=True)
    for sentence in opening.sentences(view):
        out.summary(sentence)


def write_exhibit(
    out: Exhibits, view: View, kind: str, exhibit: str, name: str, title: str = ""
) -> None:
    """One table or figure, into the files of this `name`."""
    made, built_on = _MAKERS[kind][exhibit](view), [view.posterior] if view.posterior else []
    if kind == TABLE:
        out.table(name, replace(made, title=title), built_on)
    else:
        out.figure(name, made[0], built_on, notes=made[1], title=title)
