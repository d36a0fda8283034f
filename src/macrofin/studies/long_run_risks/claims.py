"""The paper's headline claims, each with the rule by which our results confirm it or not."""

import numpy as np

from macrofin.report.exhibits import Exhibits
from macrofin.report.tables import key_name, quantiles
from macrofin.studies.long_run_risks.checks.results import MODELS, Results
from macrofin.studies.long_run_risks.exhibits.predictive import MOMENT_ROWS


def add_claims(out: Exhibits, results: Results) -> None:
    cash_flows, generalized = results.of("cash_flows"), results.of("generalized")

    rho = quantiles(cash_flows[0].draws()["rho"])
    out.claim(
        "Cash flows alone show a persistent component in growth",
        rho["q05"] > 0.9,
        rf"$\rho$ is {_interval(rho, 3)}; the rule asks for a 5% point above 0.9.",
        cash_flows,
    )

    shares = results.smoothed["cash_flows"].consumption_error_shares(results.panels["cash_flows"])
    monthly, annual = shares["all_months"], shares["release"]
    out.claim(
        "Consumption is measured far better by the year than by the month",
        np.mean(monthly > 2 * annual) >= 0.95,
        f"Errors are {np.median(monthly):.0%} of the variance of monthly growth and "
        f"{np.median(annual):.0%} of annual; the rule asks for twice the share in 95% of draws.",
        cash_flows,
    )

    draws = generalized[0].draws()
    psi, gamma = quantiles(draws["psi"]), quantiles(draws["gamma"])
    out.claim("The IES is above one", psi["q05"] > 1, rf"$\psi$ is {_interval(psi)}.", generalized)
    out.claim(
        "Risk aversion is about 10",
        gamma["q05"] <= 11 and gamma["q95"] >= 9,
        rf"$\gamma$ is {_interval(gamma)}; the rule asks that this reach 9 to 11.",
        generalized,
    )

    errors = [np.median(results.smoothed[m].rate_error_share(results.panels[m])) for m in MODELS]
    out.claim(
        "The model needs the preference shock to track the risk-free rate",
        errors[0] > 0.1 and errors[1] < errors[0] / 2,
        "Errors are {:.1%} of the rate's variance without it and {:.1%} with it; the rule asks "
        "for over 10% without it, and half as much with it.".format(*errors),
        results.of(*MODELS),
    )

    names = [key_name(row) for row in MOMENT_ROWS]
    samples, data = results.predictive["generalized"].samples[names], results.observed[names]
    inside = int(data.between(samples.quantile(0.05), samples.quantile(0.95)).sum())
    expected = int(0.9 * len(names))
    out.claim(
        "The model reproduces the main moments of cash flows and asset prices",
        inside >= expected,
        f"{inside} of Table 4's {len(names)} moments lie in their 90% predictive intervals; the "
        f"rule asks for {expected}.",
        generalized,
    )


def _interval(points: dict[str, float], digits: int = 2) -> str:
    low, median, high = (f"{value:.{digits}f}" for value in points.values())
    return f"{median} (90%: {low} to {high})"
