"""What is known of each posterior that is not the printed one, and of the cells that it fills.

No experiment turns our estimates into the paper's. So their rows are unexplained, and are only
grouped here, by their leads. A prediction follows from them if it matches at the printed estimates.
"""

from macrofin.inference.posterior import Posterior
from macrofin.report.exhibits import Exhibits
from macrofin.report.published import read_published
from macrofin.report.tables import quantiles
from macrofin.studies.long_run_risks.definition import STUDY
from macrofin.studies.long_run_risks.exhibits.estimates import printed_quantiles
from macrofin.studies.long_run_risks.exhibits.results import MODELS, Results, published_spec

#: Each spec's table of estimates, and the heading of its finding.
_ESTIMATES = {
    "cash_flows": ("table_2", "Our posterior from cash flows is not Table 2's"),
    "benchmark": ("table_3", "Our benchmark posterior is not Table 3's"),
    "generalized": ("table_3", "Our generalized posterior is not Table 3's"),
    "slides": ("slides_posterior", "Our posterior is not the slides'"),
}
_COMPARED = ("psi", "gamma", "rho", "phi_x", "phi")
#: The parameters that say how much of dividend growth is predictable.
_READ_FROM_DIVIDENDS = ("phi_x", "phi", "pi", "phi_d")


def group_estimates(out: Exhibits, results: Results) -> None:
    if results.usable("generalized"):
        _name_leads_on_table_3(out, results)
    for spec, (exhibit, cause) in _ESTIMATES.items():
        quoted = ("text", f"{spec}/*", "*", "estimated")
        predicted = [(t, "*", f"{spec}/*", "estimated") for t in ("table_4", "table_5")]
        printed = (exhibit, "[!l]*", f"{spec}/*", "estimated")  # all but the slides' log_posterior
        if spec not in results.posteriors:
            for cells in (printed, quoted, *predicted):
                out.explain(*cells, results.why_unused(spec), exhibit, evidence="none")
            continue
        gap = _medians_beside_printed(results.posteriors[spec], exhibit)
        gap += _fit_beside_printed(results, spec)
        out.explain(*printed, gap, exhibit, cause=cause, evidence="none")
        if spec == "slides":
            out.explain(*quoted, gap, exhibit, cause=cause, evidence="none")
        for cells in (quoted, *predicted) if spec in MODELS else ():
            if why := results.why_unused(spec):
                out.explain(*cells, why, f"posterior_{spec}", evidence="none")
            else:
                reason = f"they match at the printed medians. {cause}: {gap}"
                heading = f"Predictions of our {spec} posterior"
                out.explain(*cells, reason, exhibit, cause=heading, evidence="follows")


def _name_leads_on_table_3(out: Exhibits, results: Results) -> None:
    """Neither lead brings a number within its tolerance, so neither earns a grade."""
    draws = results.posteriors["generalized"].draws()
    for name, printed in printed_quantiles("table_3", "generalized").items():
        if name not in draws or "q95" not in printed:
            continue
        ours, row = quantiles(draws[name]), ("table_3", f"*/{name}")
        if ours["q95"] - ours["q05"] > 2 * (
            printed["q95"] - printed["q05"] + printed["last_digit"]
        ):
            cause = "Table 3's intervals are far narrower than the posterior's"
            reason = (
                "ours are over twice as wide. The table recovery_widths makes the same comparison "
                "on a sample simulated at Table 3, where our data play no part"
            )
            cells = (*row, "generalized/q*", "estimated")
            out.explain(*cells, reason, "recovery_widths", cause=cause, evidence="none")
    for annual in results.of(*results.usable("annual_dividends")):
        medians = annual.medians()
        pairs = ", ".join(
            f"{name} from {draws[name].median():.3g} to {medians[name]:.3g}"
            for name in _READ_FROM_DIVIDENDS
            if name in draws and name in medians
        )
        for name in _READ_FROM_DIVIDENDS:
            cause = "A twelve-month sum of dividends is read as one month's dividend"
            reason = f"reading it once a year moves {pairs}"
            cells = ("table_3", f"*/{name}", "generalized/median", "estimated")
            out.explain(*cells, reason, "recovery", cause=cause, evidence="none")


def _fit_beside_printed(results: Results, spec: str) -> str:
    """It tells how well the printed point fits our data, and not why the paper's differs."""
    pair = results.of(*results.usable(spec, published_spec(spec)))
    masses = [found.log_marginal_likelihood for found in pair]
    if len(pair) < 2 or not (masses[0] and masses[1]):
        return ""
    ours, theirs = masses[0][0], masses[1][0]
    return (
        f". The log marginal likelihood is {ours:.0f}, and {theirs:.0f} with the printed medians "
        "fixed, which spares them the cost of the prior's spread"
    )


def _medians_beside_printed(posterior: Posterior, exhibit: str) -> str:
    ours = posterior.medians()
    printed = {
        number.row.rpartition("/")[2]: number.printed
        for number in read_published(STUDY.name)
        if (number.exhibit, number.column) == (exhibit, f"{posterior.spec.name}/median")
    }
    pairs = [
        f"{n} {ours[n]:.4g} against {printed[n]}" for n in _COMPARED if n in ours.keys() & printed
    ]
    return "the medians are " + ", ".join(pairs)
