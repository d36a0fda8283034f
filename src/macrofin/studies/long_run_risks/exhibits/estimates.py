"""Tables of posteriors: Tables 2 and 3, and the slides' two."""

from collections.abc import Hashable, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from macrofin.config.specs import Spec
from macrofin.inference.posterior import Posterior
from macrofin.report.markup import literal
from macrofin.report.posterior_tables import prior_interval
from macrofin.report.published import read_published
from macrofin.report.tables import QUANTILES, Table, frame, quantiles
from macrofin.studies.long_run_risks.definition import STUDY
from macrofin.studies.long_run_risks.exhibits.results import Results
from macrofin.studies.long_run_risks.model import Solution, real_rate
from macrofin.studies.long_run_risks.simulation.statistics import PERCENT_A_YEAR

GROUPS = {
    "preferences": ("delta", "psi", "gamma", "rho_lambda", "sigma_lambda"),
    "consumption": (
        "mu_c",
        "rho",
        "phi_x",
        "sigma_bar",
        "rho_hc",
        "sigma_hc",
        "rho_hx",
        "sigma_hx",
    ),
    "dividends": ("mu_d", "phi", "pi", "phi_d", "rho_hd", "sigma_hd"),
    "measurement": ("sigma_eps", "sigma_eps_annual", "sigma_rf"),
}
_LABELS = dict(STUDY.parameters) | {
    "preferences": "Preferences",
    "consumption": "Consumption",
    "dividends": "Dividends",
    "measurement": "Measurement errors",
    "prior": "Prior",
    "cash_flows": "Posterior",
    "cash_flows_post_1959": "Posterior, monthly data only",
    "benchmark": "Benchmark model",
    "generalized": "Generalized model",
    "annual_dividends": "Dividends once a year",
    "generalized_low_ies": r"Mode with $\psi < 1$",
    "generalized_high_ies": r"Mode with $\psi > 1$, $\gamma < 10$",
    "slides": "Posterior",
}
_FORMATS = {
    "": "{:.4f}",
    "delta": "{:.5f}",
    "rho": "{:.5f}",
    "sigma_lambda": "{:.5f}",
    "sigma_rf": "{:.5f}",
} | {name: "{:.2f}" for name in ("psi", "gamma", "phi", "pi", "phi_d", "premium")}


def parameter_table(posteriors: Sequence[Posterior], priors: bool = True) -> Table:
    """Tables 2 and 3: the last spec's priors, and each spec's quantiles."""
    rows: dict[Hashable, Any] = {
        (group, name): ({"prior": prior_interval(posteriors[-1], name)} if priors else {})
        | {posterior.spec.name: _summary(posterior, name) for posterior in posteriors}
        for group, names in GROUPS.items()
        for name in names
        if any(name in posterior.spec.priors for posterior in posteriors)
    }
    samples = dict.fromkeys(f"{p.spec.sample.start} to {p.spec.sample.end}" for p in posteriors)
    return Table(
        frame(rows),
        _LABELS,
        _FORMATS | {f"sigma_h{shock}": "{:.2f}" for shock in "cxd"},
        notes=f"Monthly parameters in natural units; sample {' and '.join(samples)}. A median "
        "without an interval is fixed. The paper does not print its measurement errors.",
    )


def estimates_table(results: Results, *specs: str) -> Table:
    """`parameter_table`, with empty columns for a spec that is not part of this run."""
    table = parameter_table(results.of(*specs))
    columns = [("prior", "q05"), ("prior", "q95"), *((s, key) for s in specs for key in QUANTILES)]
    return _with_warnings(
        replace(table, values=table.values.reindex(columns=columns)), results, specs
    )


def printed_quantiles(exhibit: str, spec: str) -> dict[str, dict[str, float]]:
    """For each parameter in a spec's columns of a table: its quantiles, and their `last_digit`."""
    found: dict[str, dict[str, float]] = {}
    for number in read_published(STUDY.name):
        column, _, key = number.column.partition("/")
        if (number.exhibit, column) == (exhibit, spec):
            cells = {key: number.value, "last_digit": number.last_digit}
            found.setdefault(number.row.rpartition("/")[2], {}).update(cells)
    return found


def _with_warnings(table: Table, results: Results, specs: Sequence[str]) -> Table:
    absent = [spec for spec in specs if spec not in results.posteriors]
    notes = table.notes
    for spec in specs:
        if why := literal(results.why_unused(spec)):
            lead = "Columns are empty because" if spec in absent else "Do not cite these estimates:"
            notes += f" {lead} {why}."
    labels = {spec: f"{_LABELS[spec]}: not estimated" for spec in absent}
    return replace(table, labels={**table.labels, **labels}, notes=notes)


def slides_posterior(results: Results, spec: Spec) -> Table:
    found, empty = results.of("slides"), dict.fromkeys(QUANTILES, np.nan)
    rows: dict[Hashable, Any] = {
        name: {"prior": {key: line.get(key, np.nan) for key in ("mean", "sd")}}
        | {"slides": empty | (_summary(found[0], name) if found else {})}
        for name, line in spec.priors.items()
    }
    rows["premium"] = {"slides": quantiles(slides_premium(results)) if found else empty}
    table = Table(
        frame(rows),
        _LABELS | {"mean": "Mean", "sd": "Std. dev.", "premium": "Equity premium"},
        _FORMATS,
        notes="The benchmark model with the priors of the 2013 slides, where $\\sigma_h$ is the "
        "size of the innovation to log volatility. The premium is that of equation 5 at the mean "
        "of the linearised states, in percent a year.",
    )
    return _with_warnings(table, results, ["slides"])


def slides_premium(results: Results) -> Any:
    """For each draw of `slides`, in percent a year."""
    return PERCENT_A_YEAR * mean_premium(results.smoothed["slides"].model)


def _summary(posterior: Posterior, name: str) -> dict[str, float]:
    if name in posterior.parameters:
        return quantiles(posterior.parameters[name])
    return {"median": posterior.fixed[name]} if name in posterior.fixed else {}


def mean_premium(model: Solution) -> Any:
    """E(r_m - r_f) + Var(r_m) / 2 a month, under the Gaussian volatility process (eq. 5)."""
    p, ratio, kappa = model.parameters, model.price_dividend, model.kappa[1]
    c, x, d = p.volatilities
    gain = (ratio.growth * x.scale) ** 2 + (ratio.preference * p.sigma_lambda) ** 2
    for loading, v in ((ratio.variance_c, c), (ratio.variance_x, x), (ratio.variance_d, d)):
        gain = gain + (loading * v.variance_shock) ** 2
    variance = kappa**2 * gain + (p.pi * c.scale) ** 2 + d.scale**2
    return model.mean_market_return - real_rate(model).mean + variance / 2
