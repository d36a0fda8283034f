"""The claims that the two headline posteriors settle by themselves, on any sample."""

from macrofin.report.exhibits import Exhibits
from macrofin.report.to_date import Headline
from macrofin.studies.long_run_risks.exhibits import claims
from macrofin.studies.long_run_risks.simulate import predictive_statistics
from macrofin.studies.long_run_risks.simulation.smoothed import Smoothed
from macrofin.studies.long_run_risks.simulation.statistics import (
    observed_statistics,
    shifted_r_squared,
)


def state_claims(out: Exhibits, headline: Headline) -> None:
    cash_flows, generalized = headline.posteriors["cash_flows"], headline.posteriors["generalized"]
    panel, smoothed = headline.panels["generalized"], Smoothed(generalized)
    count = headline.settings["predictive"]["samples"]
    samples = predictive_statistics(generalized, count, headline.rng)
    for rule in (claims.persistent_growth, claims.distinct_volatilities):
        out.state(rule(cash_flows), [cash_flows])
    out.state(claims.similar_growth(cash_flows, generalized), [cash_flows, generalized])
    for claim in (
        claims.elasticity(generalized),
        claims.risk_aversion(generalized),
        claims.reproduces_predictability(
            samples, observed_statistics(panel), shifted_r_squared(panel)
        ),
        claims.shock_moves_the_rate(smoothed),
        claims.equal_parts(smoothed),
        claims.upward_curve(samples),
        claims.slight_slope(samples),
        claims.tracks_tips(smoothed, panel),
    ):
        out.state(claim, [generalized])
