"""The numbers that the paper gives in its text, as a table."""

from collections.abc import Hashable
from typing import Any, cast

import numpy as np

from macrofin.core.arrays import Floats
from macrofin.econometrics.predictability import correlation
from macrofin.report.exhibits import Exhibits
from macrofin.report.published import read_published
from macrofin.report.tables import QUANTILES, Table, frame, quantiles
from macrofin.studies.long_run_risks.definition import STUDY
from macrofin.studies.long_run_risks.exhibits.estimates import slides_premium
from macrofin.studies.long_run_risks.exhibits.measurement import shares_of
from macrofin.studies.long_run_risks.exhibits.results import MODELS, Results, published_spec

#: Statistics of the predictive checks that the text quotes, by model and row.
QUOTED = {
    ("benchmark", "equity_premium"): "equity_premium",
    ("generalized", "equity_premium"): "equity_premium",
    ("generalized", "yield_spread"): "yield/30",
    ("generalized", "yield_spread_no_shock"): "yield_no_shock/30",
    ("generalized", "return_r2"): "return_r2/5",
    ("generalized", "consumption_r2_short"): "consumption_var_r2/1",
    ("generalized", "consumption_r2_long"): "consumption_var_r2/10",
    ("generalized", "consumption_correlation"): "consumption_correlation/10",
    ("generalized", "dividend_correlation"): "dividend_correlation/10",
}
_LABELS = {
    "cash_flows": "Cash flows only",
    "benchmark": "Benchmark model",
    "generalized": "Generalized model",
    "slides": "The slides' model",
    "data": "Data",
    "gamma": "Risk aversion",
    "psi": "IES",
    "half_life": "Half-life of $x$, years",
    "monthly_error": "Error in monthly consumption growth, % of variance",
    "annual_error": "Error in annual consumption growth, % of variance",
    "rate_error": "Error in the risk-free rate, % of variance",
    "shock_correlation_c": r"Correlation of $\eta_\lambda$ with $\eta_c$",
    "shock_correlation_x": r"Correlation of $\eta_\lambda$ with $\eta_x$",
    "share_variance_c": r"Largest mean share of $\sigma_c^2$ in a price's variance, %",
    "share_variance_d": r"Largest mean share of $\sigma_d^2$ in a price's variance, %",
    "equity_premium": "Equity premium, % a year",
    "yield_spread": "30-year less 1-year real yield, % a year",
    "yield_spread_no_shock": "The same without the preference shock",
    "return_r2": "$R^2$ of five years' excess returns on $pd$",
    "consumption_r2_short": "VAR $R^2$ of consumption growth, one year",
    "consumption_r2_long": "VAR $R^2$ of consumption growth, ten years",
    "consumption_correlation": "Ten-year correlation of returns and consumption",
    "dividend_correlation": "Ten-year correlation of returns and dividends",
}


def text_table(results: Results) -> Table:
    shares = shares_of(results.constant["cash_flows"])
    persistence = np.abs(results.posteriors["cash_flows"].draws()["rho"])
    printed, rounded = _printed_half_life()
    ours: dict[Hashable, Any] = {
        ("cash_flows", "half_life"): quantiles(_half_life(persistence)),
        ("cash_flows", "monthly_error"): quantiles(100 * shares["all_months"]),
        ("cash_flows", "annual_error"): quantiles(100 * shares["release"]),
    }
    theirs: dict[Hashable, Any] = {("cash_flows", "half_life"): {"median": printed}}
    for model in MODELS:
        for rows, spec in ((ours, model), (theirs, published_spec(model))):
            if rows is ours and not results.usable(model):
                continue
            for name, draws in _smoothed_numbers(results, spec).items():
                rows[model, name] = quantiles(draws)
            for row in (row for row in QUOTED if row[0] == model):
                rows[row] = quantiles(results.predictive[spec].samples[QUOTED[row]])
    for row, statistic in QUOTED.items():
        for rows in (ours, theirs):
            rows.setdefault(row, {})["data"] = results.observed[statistic]
    if results.usable("slides"):
        draws = results.posteriors["slides"].draws()
        ours |= {("slides", name): quantiles(draws[name]) for name in ("gamma", "psi")}
        ours["slides", "equity_premium"] = quantiles(slides_premium(results))
    panels = ["cash_flows", *MODELS, "slides"]
    ours = {row: ours[row] for panel in panels for row in ours if cast(tuple, row)[0] == panel}
    return Table(
        frame(ours),
        _LABELS,
        at_published=frame(theirs),
        notes="Posterior quantiles; posterior predictive ones in rows with data. The equity "
        "premium is the mean log excess return plus half its variance. The paper's error in the "
        "benchmark model's rate, 70 to 80%, is scored as 75, and shares below 1% as 1. "
        "Errors in consumption are those of the constant-volatility model. Values that round to "
        rf"Table 2's $\rho$ give half-lives of {rounded[0]:.1f} to {rounded[1]:.1f} years."
        + results.stand_in_note(*MODELS),
    )


def add_error_shares(out: Exhibits, results: Results) -> None:
    """These cells again, with the status of the constant-volatility chains that give them."""
    constant = results.constant["cash_flows"]
    shares = shares_of(constant)
    rows = {"cash_flows/monthly_error": "all_months", "cash_flows/annual_error": "release"}
    cells = {(row, "median"): 100 * np.median(shares[name]) for row, name in rows.items()}
    out.numbers("text", cells, [constant])


def quoted_cells() -> dict[tuple[str, str], tuple[str, ...]]:
    """The `cells` of `experiments.add_trials`."""
    cells: dict[tuple[str, str], tuple[str, ...]] = {}
    for (model, row), statistic in QUOTED.items():
        cells[f"{model}/{row}", "data"] = (statistic, "data")
        cells |= {(f"{model}/{row}", key): (statistic, model, key) for key in QUANTILES}
    return cells


def _half_life(persistence: Any) -> Any:
    """In years."""
    return np.log(0.5) / np.log(persistence) / 12


def _printed_half_life() -> tuple[float, tuple[float, float]]:
    """At Table 2's median of rho, and its range over the values that round to it."""
    cell = ("table_2", "consumption/rho", "cash_flows/median")
    rho = next(n for n in read_published(STUDY.name) if (n.exhibit, n.row, n.column) == cell)
    low, high = (_half_life(rho.value + side * rho.last_digit) for side in (-0.5, 0.5))
    return _half_life(rho.value), (low, high)


def _smoothed_numbers(results: Results, spec: str) -> dict[str, Floats]:
    smoothed = results.smoothed[spec]
    found = {"rate_error": 100 * smoothed.rate_error_share(results.panels[spec])}
    if smoothed.posterior.spec.model["variant"] == "generalized":
        preference = smoothed.path("eta_lambda").T
        for shock in "cx":
            other = smoothed.path(f"eta_{shock}").T
            found[f"shock_correlation_{shock}"] = correlation(preference, other)
        for source in ("variance_c", "variance_d"):
            means = [shares[source].mean(axis=0) for shares in smoothed.variance_shares.values()]
            found[f"share_{source}"] = 100 * np.max(means, axis=0)
    return found
