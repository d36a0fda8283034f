"""Which exhibits a model gets, and the check of what a user asks of them.

In the workflow each file is named `<spec>_<exhibit>`.
"""

from collections.abc import Mapping
from typing import Any, NamedTuple

import pandas as pd

from macrofin.analysis.dates import periods_per_year, position_of, window
from macrofin.analysis.history import changed_model, members
from macrofin.analysis.presentation import Presentation
from macrofin.analysis.prices import Market
from macrofin.config.places import Place
from macrofin.config.specs import Spec
from macrofin.models.tracing import TracedModel

COMPARISON = "spec_comparison"
TABLE, FIGURE = "table", "figure"


class Entry(NamedTuple):
    """`needs` are words of `applicable`. A table and a figure of one name show as one exhibit."""

    title: str
    kinds: tuple[str, ...]
    needs: str = ""


#: In the order of a report.
EXHIBITS = {
    "impulse_responses": Entry("Impulse responses", (FIGURE,)),
    "forecasts": Entry("Forecasts", (TABLE, FIGURE), "data"),
    "asset_premia": Entry("Risk premia by shock", (TABLE,), "returns"),
    "sharpe_ratios": Entry("Volatilities and Sharpe ratios", (TABLE,), "prices"),
    "yield_curves": Entry("Yield curves and term premia", (TABLE, FIGURE), "prices"),
    "premium_paths": Entry("Risk premia through the sample", (FIGURE,), "prices data volatility"),
    "historical_decomposition": Entry("Historical decomposition", (FIGURE,), "data"),
    "counterfactuals": Entry("Counterfactual histories", (FIGURE,), "counterfactuals data"),
    "smoothed_states": Entry("Smoothed variables", (FIGURE,), "data"),
    "smoothed_shocks": Entry("Smoothed shocks", (FIGURE,), "data"),
    "volatilities": Entry("Smoothed volatilities", (FIGURE,), "data volatility"),
    "moments": Entry("Steady state and theoretical moments", (TABLE,)),
    "correlations": Entry("Theoretical correlations", (TABLE,)),
    "variance_decomposition": Entry("Shares of the forecast errors' variances", (TABLE,)),
    "solution": Entry("Means and decision rules", (TABLE,)),
    "risk_premia": Entry("What each shock's risk adds to the means", (TABLE,), "risk"),
    "priors_and_posteriors": Entry("Priors and posteriors", (FIGURE,), "chains"),
    "marginal_likelihood": Entry("Log marginal likelihood", (TABLE,), "chains"),
    "predictive_statistics": Entry("The data's statistics and the model's", (TABLE,), "data"),
    "predictive_checks": Entry("Predictive checks", (FIGURE,), "data"),
    "forecast_values": Entry("Forecasts for every date", (TABLE,), "data"),
}


def applicable(
    model: TracedModel, look: Presentation, data: bool, chains: bool
) -> dict[str, Entry]:
    """The exhibits of a model with or without `data` and `chains`."""
    features = {
        "data": data,
        "chains": chains,
        "risk": model.prices_risk,
        "volatility": model.processes,
        "prices": look.prices,
        "returns": look.prices.get("returns"),
        "counterfactuals": look.counterfactuals,
    }
    return {n: e for n, e in EXHIBITS.items() if all(features[word] for word in e.needs.split())}


def study_titles(
    specs: Mapping[str, tuple[Spec, TracedModel, pd.PeriodIndex]],
    exhibits: Mapping[str, Any] | None,
    place: Place,
) -> tuple[dict[str, str], dict[str, str]]:
    """Of a study's tables and of its figures, by file name, after a check of its `exhibits`.

    `specs` are those of the default run, each with its model and its data's dates.
    """
    look, titles = Presentation.of(exhibits, place), {TABLE: {}, FIGURE: {}}  # type: ignore[var-annotated]
    shown = {name: own for name, own in specs.items() if has_exhibits(own[0])}
    for name, (spec, model, dates) in shown.items():
        check_presentation(look, model, place, dates, [own[1] for own in shown.values()])
        suffix = f" ({name})" if len(shown) > 1 else ""
        for exhibit, entry in applicable(model, look, True, spec.sampler is not None).items():
            for kind in entry.kinds:
                titles[kind][f"{name}_{exhibit}"] = entry.title + suffix
    if len(shown) > 1:
        titles[TABLE] = {COMPARISON: "Posterior odds and one-step forecasts"} | titles[TABLE]
    return titles[TABLE], titles[FIGURE]


def has_exhibits(spec: Spec) -> bool:
    """Whether a spec has chains, or fixes every parameter."""
    return spec.sampler is not None or len(spec.fixed) == len(spec.priors)


def check_presentation(
    look: Presentation,
    model: TracedModel,
    place: Place,
    dates: pd.PeriodIndex | None,
    family: list[TracedModel] | None = None,
) -> None:
    """Refuse unknown names and dates. A name that is only shown may be of any of the `family`."""
    models = family or [model]
    variables = list(dict.fromkeys(name for one in models for name in _variables(one)))
    shocks = list(dict.fromkeys(name for one in models for name in one.shocks))
    others = [
        *(name for one in models for name in sorted(one.used)),
        *look.prices.get("returns", ()),
    ]
    for key, known, noun in (
        ("variables", variables, "variable"),
        ("units", variables, "variable"),
        ("shocks", shocks, "shock"),
        ("labels", [*variables, *shocks, *others], "name"),
    ):
        for name in getattr(look, key):
            (place / key).require_known(name, known, noun)
    members(shocks, 0, look.groups, place / "groups")
    if look.prices:
        prices = {"periods_per_year": periods_per_year(dates), **look.prices}
        Market.of(model, place / "prices", **prices)
    if dates is None:
        return
    window(look.dates, dates, place / "dates")
    for name, case in look.counterfactuals.items():
        here = place / "counterfactuals" / name
        for shock in case["without"]:
            (here / "without").require_known(shock, model.shocks, "shock")
        changed_model(model, case["parameters"], here / "parameters")
        if case["start"] is not None:
            position_of(case["start"], dates, here / "start")


def _variables(model: TracedModel) -> list[str]:
    twins = (f"{name} (model)" for name in model.declared if name in model.observables)
    return [*model.observables, *model.declared, *twins]
