"""The paper's claims about its models with constant variances.

A claim holds if our estimate says what the paper says, and does not hold if it says otherwise by
more than sampling error. tests/slow_consumption/test_claims.py measures how often each rule
rejects a claim that is true.
"""

from collections.abc import Callable, Mapping
from dataclasses import replace
from typing import Any

import numpy as np
from scipy.special import ndtri

from macrofin.core.arrays import Floats
from macrofin.report.claims import LEVEL, Check, Claim, judge
from macrofin.studies.slow_consumption.exhibits.correlations import correlation
from macrofin.studies.slow_consumption.exhibits.cross_section import (
    consumption_risk,
    pricing_errors,
    regress_means,
)
from macrofin.studies.slow_consumption.exhibits.estimates import (
    BOND_COLUMNS,
    STOCK_COLUMNS,
    Estimate,
    significant,
)
from macrofin.studies.slow_consumption.exhibits.factor_claims import correlated_factors
from macrofin.studies.slow_consumption.exhibits.model_free.exposures import exposure_component
from macrofin.studies.slow_consumption.experiments.share_bias import CorrectedShare, correct_share
from macrofin.studies.slow_consumption.sampler.assets import ASSETS, BONDS, excluded, label
from macrofin.studies.slow_consumption.simulation.resampling import Population
from macrofin.studies.slow_consumption.simulation.shares import return_shares

#: Where the correlation of bonds with stocks changes sign.
_TURN = 2001
_FEWEST_QUARTERS = 20


#: The specs on which a claim about the one-factor model is judged again.
_VARIATIONS = {
    "two_factor": "a second factor for bonds",
    "one_factor_50_lags": "50 lags",
    "sv_1": "stochastic volatility",
    "priced_variance": "correlated residuals and priced variances",
}


def one_factor_claims(
    one: Estimate,
    settings: Mapping[str, int],
    rng: np.random.Generator,
    shares: Mapping[str, CorrectedShare] | None = None,
    others: Mapping[str, Estimate] | None = None,
) -> list[Claim]:
    """All that the one-factor posterior decides. `settings` are those under `resampling`.

    `shares` and `others` are by spec, and give the checks.
    """
    shares = shares or {"one_factor": correct_share(one, settings["samples"], rng)}
    varied = {n: e for n, e in (others or {}).items() if n in _VARIATIONS and e.posterior.usable}

    def checked(rule: Callable[[Any], Claim], own: Any, again: Mapping[str, Any]) -> Claim:
        checks = (Check(_VARIATIONS[n], rule(again[n]).holds) for n in varied if n in again)
        return replace(rule(own), checks=tuple(checks))

    gaps = simulated_gaps(one, shares["one_factor"].corrected, settings["samples"] // 2, rng)
    return [
        checked(slow_response, one, varied),
        checked(variance_share, shares["one_factor"], shares),
        component_matches(one, gaps),
        checked(stocks_load, one, varied),
        checked(bonds_load, one, varied),
        correlated_factors(one, rng),
        checked(lambda estimate: exposure_is_priced(estimate, rng), one, varied),
        checked(no_pricing_errors, one, varied),
    ]


def slow_response(one: Estimate) -> Claim:
    response = 100 * one.draws.response_to_one_sd(10)
    doubles = np.mean(response[:, -1] > 2 * response[:, 0])
    return Claim(
        "Consumption responds slowly to the shock that drives stock returns",
        judge(supported=doubles > 0.95, refuted=doubles < 0.05),
        f"One standard deviation raises it by {response[:, 0].mean():.2f}% on impact and "
        f"{response[:, -1].mean():.2f}% after 10 quarters; the response more than doubles with "
        f"probability {doubles:.3f}.",
        gist="consumption responds slowly to the shock that moves stocks",
    )


def variance_share(share: CorrectedShare) -> Claim:
    return Claim(
        "That shock accounts for more than a quarter of the variance of consumption growth",
        judge(supported=share.corrected > 0.25, refuted=share.high < 0.25),
        f"The paper's measure gives {share.measured:.0%}, and is biased upwards. Corrected by "
        f"simulation the share is {share.corrected:.0%}, with a 90% interval of {share.low:.0%} to "
        f"{share.high:.0%}. The paper has 26%.",
        gist="the stock market's shock explains over a quarter of consumption's variance",
    )


def component_gap(one: Estimate) -> float:
    """The distance between Figure 1's two curves, as a share of the response's length."""
    response = one.draws.response().mean(axis=0)
    component = exposure_component(one.panel, one.draws.lags)
    gap = component * response[0] / component[0] - response
    return float(np.linalg.norm(gap) / np.linalg.norm(response))


def simulated_gaps(
    one: Estimate, share: float, samples: int, rng: np.random.Generator
) -> list[float]:
    """`component_gap` where the model is true, so that both curves estimate the same response."""
    population = Population.around(one.draws, one.panel)
    return [component_gap(one.refitted(population.sample(share, rng), rng)) for _ in range(samples)]


def component_matches(one: Estimate, simulated: list[float]) -> Claim:
    gap = component_gap(one)
    p_value = (1 + np.sum(np.greater_equal(simulated, gap))) / (1 + len(simulated))
    return Claim(
        "The first principal component of covariances matches that response almost perfectly",
        judge(supported=gap < 0.1, refuted=gap >= 0.1 and p_value <= 0.05),
        f"In Figure 1 the curves are {gap:.0%} apart, in root mean square. Where the model is "
        f"true, {p_value:.0%} of simulated samples have a gap as large.",
    )


def stocks_load(one: Estimate) -> Claim:
    loadings = one.draws.return_loadings[:, STOCK_COLUMNS]
    count, total = significant(loadings, 0.9), loadings.shape[1]
    share = return_shares(one.draws, one.returns)[:, STOCK_COLUMNS].mean(axis=1)
    # The posterior's interval is too narrow for a test. This is two errors of an R-squared of 0.5.
    margin = np.sqrt(2 / len(one.simple_returns))
    return Claim(
        "Stocks load significantly on that shock, which explains most of their variance",
        judge(
            supported=count > total / 2 and share.mean() > 0.5, refuted=share.mean() < 0.5 - margin
        ),
        f"The 90% interval leaves out zero for {count} of {total} portfolios, and the shock "
        f"explains {share.mean():.0%} of their variance on average.",
    )


def bonds_load(one: Estimate) -> Claim:
    """Insignificant loadings do not refute the claim, since the paper's are small too. Negative
    ones do, by a test that allows for the bonds' correlation, which the posterior ignores."""
    loadings = one.draws.return_loadings[:, BOND_COLUMNS]
    count, total = significant(loadings, 0.9), loadings.shape[1]
    share = return_shares(one.draws, one.returns)[:, BOND_COLUMNS].mean()
    seen = ~excluded(one.panel)
    factor = one.draws.factor[:, one.draws.lags :].mean(axis=0)[seen]
    bonds = one.returns[seen, BOND_COLUMNS]
    products = (factor - factor.mean()) * ((bonds - bonds.mean(axis=0)) @ (1 / bonds.std(axis=0)))
    ratio = products.mean() / products.std() * np.sqrt(len(products))
    evidence = (
        f"The 90% interval leaves out zero for {count} of {total} bonds, and together they have "
        f"$t$ = {ratio:.1f}. The shock explains {share:.1%} of their variance; the paper has 1.5%."
    )
    early = one.panel.index.year[seen] < _TURN
    if min(early.sum(), (~early).sum()) >= _FEWEST_QUARTERS:
        before, after = (
            correlation(bonds[half].T, factor[half]).mean() for half in (early, ~early)
        )
        evidence += (
            f" Their mean correlation with it is {before:+.2f} before {_TURN}, and {after:+.2f} "
            "from then on."
        )
    return Claim(
        "Bonds load positively and significantly on that shock",
        judge(supported=count > total / 2 and ratio > 0, refuted=ratio < ndtri(0.05)),
        evidence,
    )


def exposure_is_priced(one: Estimate, rng: np.random.Generator) -> Claim:
    """Stocks earn more than bonds, so anything that tells them apart fits well. Exposure must beat
    that baseline, by more than the sampling error of mean returns."""
    risk, means, returns = consumption_risk(one.draws)[0], one.mean_returns, one.simple_returns
    fit = regress_means(means, [risk], intercept=True)
    low, high = np.quantile(fit.coefficients[:, 1], [0.025, 0.975])
    resampled = np.vstack([means, rng.dirichlet(np.ones(len(returns)), 400) @ returns])

    def fits(regressor: Floats) -> Floats:
        unexplained = 1 - correlation(resampled, regressor) ** 2
        return 1 - unexplained * (len(means) - 1) / (len(means) - 2)

    own, baseline = fits(risk.mean(axis=0)), fits(np.isin(ASSETS, BONDS).astype(float))
    least, most = np.quantile(own, [0.025, 0.975])
    beats = np.mean(own > baseline) >= 1 - LEVEL
    supported = low > 0 and fit.r_squared.mean() > 0.5 and beats
    return Claim(
        "Exposure to that shock explains most of the differences in mean returns",
        judge(supported=supported, refuted=most < 0.5 and not supported),
        f"Its price has a 95% interval of {low:.1f} to {high:.1f}, and $R^2$ is "
        f"{fit.r_squared.mean():.2f}, or {least:.2f} to {most:.2f} with the sampling error of mean "
        f"returns. A dummy for stocks alone gives {baseline[0]:.2f}. The difference has a standard "
        f"error of {np.std(own - baseline):.2f}.",
        gist="consumption risk explains the differences in mean returns",
    )


def no_pricing_errors(one: Estimate) -> Claim:
    """One error in ten is significant by chance, so only a test of all 46 can refute this."""
    ratios = np.divide(*pricing_errors(one.draws, one.simple_returns))
    count, worst = np.sum(np.abs(ratios) > ndtri(0.95)), np.abs(ratios).argmax()
    critical = ndtri(1 - 0.025 / len(ratios))
    return Claim(
        "No asset's pricing error is significant",
        judge(supported=count == 0, refuted=abs(ratios[worst]) > critical),
        f"With the sampling error of mean returns, {count} of {len(ratios)} are significant at "
        f"10%. The largest, of {label(ASSETS[worst])}, has $t$ = {ratios[worst]:.1f}; Bonferroni's "
        f"5% bound for all assets is {critical:.1f}.",
    )


def sharper_loadings(one: Estimate, two: Estimate) -> Claim:
    """A statement about two posteriors of this sample, so only Monte Carlo error bears on it."""
    single, double = (e.draws.return_loadings[:, BOND_COLUMNS].std(axis=0) for e in (one, two))
    errors = [e.draws.return_sds[:, BOND_COLUMNS].mean(axis=0) for e in (two, one)]
    ratio, given_path = np.median(double / single), np.median(np.divide(*errors))
    return Claim(
        "A bond factor makes the bonds' loadings on the common shock much sharper",
        judge(supported=ratio < 2 / 3, refuted=ratio > 0.85),
        f"Their posterior standard deviations are {ratio:.2f} times those with one factor. Given "
        f"the bond factor's path they would be {given_path:.2f} times, but that path can absorb a "
        "multiple of the common shock. A sampler that seldom moves that way would look sharp.",
    )
