"""Measurement error in consumption growth, in the constant-volatility models of section 4.2."""

from collections.abc import Hashable, Mapping
from typing import Any

from macrofin.core.arrays import Floats
from macrofin.inference.posterior import Posterior
from macrofin.report.tables import Table, frame, quantiles
from macrofin.studies.long_run_risks.definition import STUDY
from macrofin.studies.long_run_risks.simulation.economies import parameter_arrays
from macrofin.studies.long_run_risks.simulation.smoothed import error_shares, release_months

#: The specs behind the slides' variance shares, by release and column.
SLIDES_VARIANTS = {
    (release, column): f"slides_{data}_{release}"
    for release in ("quarterly", "annual")
    for column, data in (("without_returns", "cash_flows"), ("with_returns", "returns"))
}


def shares_of(constant: Posterior) -> dict[str, Floats]:
    """`error_shares` for each draw of a constant-volatility model."""
    p = parameter_arrays(constant.draws(), constant.spec.model)
    short_run, long_run, _ = (volatility.scale**2 for volatility in p.volatilities)
    return error_shares(p, short_run, long_run, release_months(constant))


def slides_measurement_error(constant: Mapping[str, Posterior]) -> Table:
    rows: dict[Hashable, Any] = {}
    for (release, column), spec in SLIDES_VARIANTS.items():
        shares = shares_of(constant[spec])
        for name in ("first_month", "other_months", "release"):
            rows.setdefault((release, name), {})[column] = quantiles(100 * shares[name])
    labels = {
        "quarterly": "Quarterly release",
        "annual": "Annual release",
        "first_month": "First month of a release",
        "other_months": "Its other months",
        "release": "The quarter or year",
        "without_returns": "Without asset returns",
        "with_returns": "With asset returns",
    }
    return Table(
        frame(rows),
        labels,
        notes="Percent of the variance of observed consumption growth that is measurement error. "
        "Each model is estimated with constant volatilities, as in section 4.2 of the paper.",
    )


def constant_volatility(constant: Mapping[str, Posterior]) -> Table:
    shown = ["q05", "median", "q95", "rhat", "ess_bulk"]
    rows: dict[Hashable, Any] = {
        (spec, name): cells.to_dict()
        for spec, posterior in constant.items()
        for name, cells in posterior.diagnostics[shown].iterrows()
    }
    return Table(
        frame(rows),
        dict(STUDY.parameters) | {"rhat": "R-hat", "ess_bulk": "Bulk ESS"},
        {"": "{:.4f}", "rhat": "{:.3f}", "ess_bulk": "{:.0f}"},
        notes="Each spec's data and priors, with its stochastic volatility switched off.",
    )
