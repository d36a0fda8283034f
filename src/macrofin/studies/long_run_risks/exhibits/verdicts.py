"""Which posteriors decide each claim, and under which variations it is judged again."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace

from macrofin.inference.posterior import Posterior
from macrofin.report.claims import Check, Claim
from macrofin.report.exhibits import Exhibits
from macrofin.report.markup import literal
from macrofin.studies.long_run_risks.exhibits import claims
from macrofin.studies.long_run_risks.exhibits.results import Results, published_spec, why_unusable
from macrofin.studies.long_run_risks.simulation.statistics import (
    observed_statistics,
    shifted_r_squared,
)

#: For a spec that decides claims: each spec that repeats it with one change, and that change.
VARIATIONS = {
    "cash_flows": {"cash_flows_post_1959": "a start in 1959"},
    "generalized": {"annual_dividends": "observing dividends once a year"},
}

#: It takes the names of specs.
Rule = Callable[..., Claim]


def add_claims(out: Exhibits, results: Results) -> None:
    _add_estimates(out, results)
    _add_implications(out, results)


def _add_estimates(out: Exhibits, results: Results) -> None:
    def state(claim: Claim, posteriors: Sequence[Posterior]) -> None:
        if whys := list(filter(None, map(why_unusable, posteriors))):
            claim = replace(claim, holds=None, evidence=_not_judged(whys))
        out.state(claim, posteriors)

    def estimate(rule: Callable[..., Claim], *specs: str) -> None:
        checks = tuple(_checks(results, lambda *names: rule(*results.of(*names)), specs))
        state(replace(rule(*results.of(*specs)), checks=checks), results.of(*specs))

    estimate(claims.persistent_growth, "cash_flows")
    constant = results.constant["cash_flows"]
    state(claims.measured_better_by_year(constant), [constant])
    slides = [results.constant[spec] for spec in ("slides_cash_flows_annual", "slides_no_errors")]
    state(claims.hidden_without_errors(*slides), slides)
    estimate(claims.distinct_volatilities, "cash_flows")
    estimate(claims.elasticity, "generalized")
    estimate(claims.risk_aversion, "generalized")
    estimate(claims.similar_growth, "cash_flows", "generalized")


def _add_implications(out: Exhibits, results: Results) -> None:
    smoothed, panels = results.smoothed, results.panels
    samples = {spec: found.samples for spec, found in results.predictive.items()}

    def implication(rule: Rule, predicted: bool = False) -> None:
        """Table 3's medians stand in for a posterior that cannot be used, and decide nothing."""
        spec = results.standing("generalized")
        claim = rule(spec)
        if why := results.why_unused("generalized"):
            lead = f"{_not_judged([why])} With the generalized estimates of Table 3:"
            claim = replace(claim, holds=None, evidence=f"{lead} {claim.evidence}")
        else:
            claim = replace(claim, checks=tuple(_checks(results, rule, [spec], predicted)))
            if not claim.holds and rule(published_spec(spec)).holds:
                there = "This is at our posterior: at Table 3's medians the claim holds."
                claim = replace(claim, evidence=f"{claim.evidence} {there}")
        out.state(claim, results.of(spec))

    def moments(spec: str) -> Claim:
        at_table_3 = samples[published_spec("generalized")]
        return claims.reproduces_moments(
            samples[spec], at_table_3, observed_statistics(panels[spec])
        )

    def predictability(spec: str) -> Claim:
        observed, baseline = observed_statistics(panels[spec]), shifted_r_squared(panels[spec])
        return claims.reproduces_predictability(samples[spec], observed, baseline)

    implication(moments, predicted=True)
    implication(predictability, predicted=True)
    out.state(claims.needs_preference_shock(), results.of("generalized"))
    implication(lambda spec: claims.shock_moves_the_rate(smoothed[spec]))
    implication(lambda spec: claims.equal_parts(smoothed[spec]))
    implication(lambda spec: claims.upward_curve(samples[spec]), predicted=True)
    implication(lambda spec: claims.slight_slope(samples[spec]), predicted=True)
    implication(lambda spec: claims.tracks_tips(smoothed[spec], panels[spec]))


def _checks(
    results: Results, rule: Rule, specs: Sequence[str], predicted: bool = False
) -> Iterator[Check]:
    """The rule again with its last spec varied, as far as this run has the variations."""
    for other, change in VARIATIONS[specs[-1]].items():
        if other not in (results.predictive if predicted else results.posteriors):
            continue
        if results.usable(*specs[:-1], other) == [*specs[:-1], other]:
            yield Check(change, rule(*specs[:-1], other).holds)
        else:
            yield Check(change, None, "its chains cannot be used")


def _not_judged(whys: Sequence[str]) -> str:
    return f"Not judged, because {literal(' and '.join(whys))}."
