"""The paper's claims, each with the rule by which our results judge it.

The paper's estimates are those of `as_run`, so that spec decides.
"""

from collections.abc import Callable, Mapping
from dataclasses import replace

import numpy as np
import pandas as pd
from scipy.signal import lfilter
from scipy.special import stdtrit

from macrofin.core.arrays import Floats
from macrofin.inference.posterior import Posterior
from macrofin.report.claims import LEVEL, Check, Claim, about, by_posterior, by_prediction, judge
from macrofin.report.exhibits import Exhibits
from macrofin.studies.dsge_volatility.exhibits.drivers import (
    in_recession,
    recession_rises,
    volatility_draws,
)
from macrofin.studies.dsge_volatility.exhibits.estimate_tables import interval
from macrofin.studies.dsge_volatility.exhibits.results import (
    LABELS,
    VARIABLES,
    Economy,
    recession_swings,
)
from macrofin.studies.dsge_volatility.parameters import SHOCKS
from macrofin.studies.dsge_volatility.simulation.samples import STATISTICS, summary_statistics

#: The responses on impact whose sign section 7 states, by shock and variable.
SIGNS = {
    "pref": {"consumption_growth": -1, "wealth_return": 1, "sdf": -1, "equity_return": 1}
    | {"investment": 1, "dividend": -1},
    "invest": {"consumption_growth": -1, "sdf": -1, "equity_return": -1},
    "tech": {"consumption_growth": 1, "wealth_return": 1, "sdf": -1, "equity_return": 1}
    | {"investment": 1},
    "vol": {"consumption_growth": -1, "wealth_return": -1, "sdf": 1, "equity_return": 1},
}
_RETURN_MOMENTS = [
    (series, statistic)
    for series in ("excess_return", "real_rate")
    for statistic in ("mean", "volatility", "autocorrelation")
]
_BASELINE_SAMPLES = 2000
_TEXT = "estimating the model as the paper's text states it"
#: Basis points within a quarter of the paper's 600.
_ABOUT_600 = (450, 750)


def state_claims(
    out: Exhibits, economies: Mapping[str, Economy], without_rate: Posterior, panel: pd.DataFrame
) -> None:
    as_run, as_printed = economies["as_run"], economies["as_printed"]

    def state(rule: Callable[[Economy], Claim], *more: Check) -> None:
        claim, text = rule(as_run), _check(_TEXT, rule(as_printed), as_printed.posterior)
        out.state(replace(claim, checks=(text, *claim.checks, *more)), [as_run.posterior])

    state(premium_sources)
    state(stated_signs)
    state(lambda economy: elasticity(economy.posterior))
    state(lambda economy: risk_aversion(economy.posterior))
    no_rate = _check("leaving out the real rate", countercyclical(without_rate), without_rate)
    state(lambda economy: countercyclical(economy.posterior), no_rate)
    state(lambda economy: premium_rises(economy.premium_path()))
    out.state(larger_shocks(without_rate), [without_rate])
    state(lambda economy: fits_returns(economy, panel))
    both = as_run.posterior, as_printed.posterior
    out.state(different_models(*both), both)


def _check(variation: str, again: Claim, posterior: Posterior) -> Check:
    if posterior.usable:
        return Check(variation, again.holds)
    return Check(variation, None, "its chains cannot be used")


def premium_sources(economy: Economy) -> Claim:
    parts = pd.DataFrame(economy.implied["components"].values, columns=list(SHOCKS))
    others = parts[["invest", "vol"]].max(axis=1).clip(lower=0)
    true = (parts[["pref", "tech"]].min(axis=1) > others) & (parts.sum(axis=1) > 0.5)
    return Claim(
        "Time-preference and technology shocks produce a sizeable equity premium",
        by_posterior(true),
        f"They add {parts['pref'].mean():.2f} and {parts['tech'].mean():.2f} to a premium of "
        f"{parts.sum(axis=1).mean():.2f}% a quarter. They are its two largest parts, and it "
        f"exceeds 0.5%, in {true.mean():.0%} of draws.",
        gist="time-preference and technology shocks produce a sizeable equity premium",
    )


def stated_signs(economy: Economy) -> Claim:
    impact = economy.implied["responses"].isel(horizon=0)
    bands = {
        (shock, variable): sign * impact.sel(shock=shock, variable=variable).values
        for shock, signs in SIGNS.items()
        for variable, sign in signs.items()
    }
    unsure = [
        f"{VARIABLES[variable]} after a {LABELS[shock]} shock".lower()
        for (shock, variable), band in bands.items()
        if not band.min() > 0
    ]
    return Claim(
        "Each shock moves consumption, returns and the discount factor as section 7 says",
        judge(supported=not unsure, refuted=any(band.max() < 0 for band in bands.values())),
        f"For {len(bands) - len(unsure)} of the {len(bands)} responses on impact whose sign it "
        "states, the whole 90% band has that sign"
        + (f". The others: {'; '.join(unsure)}." if unsure else "."),
    )


def elasticity(posterior: Posterior) -> Claim:
    psi = posterior.draws()["psi"]
    return Claim(
        "The elasticity of substitution is above one",
        by_posterior(psi > 1),
        f"It is {_estimate(psi)}, and above one in {(psi > 1).mean():.0%} of draws.",
    )


def risk_aversion(posterior: Posterior) -> Claim:
    phi = posterior.draws()["phi"]
    near = about(phi, 10)
    return Claim(
        "Risk aversion is about ten, in the model of the authors' code",
        by_posterior(near, enough=0.5),
        f"It is {_estimate(phi)}, and between 7.5 and 12.5 in {near.mean():.0%} of draws.",
        gist="risk aversion is about 10",
    )


def countercyclical(posterior: Posterior) -> Claim:
    statement = "The estimated volatility, and so the premium, rises in recessions"
    rises = recession_rises(posterior)
    gist = "the premium rises in recessions"
    if not rises.size:
        return Claim(statement, None, "The sample holds no whole recession.", gist=gist)
    mean = rises.mean(axis=1)
    return Claim(
        statement,
        by_posterior(mean > 0),
        r"From the quarter before a peak to the quarter after the trough, $\sigma_t$ gains "
        f"{_estimate(mean, 2)} points on average over {rises.shape[1]} recessions. The table "
        "volatility_drivers shows how much of the path comes from the real rate.",
        gist=gist,
    )


def premium_rises(premium: pd.Series) -> Claim:
    """The text does not say how it measures the rise, so it must fail on both readings."""
    statement = "The premium typically rises by about 600 basis points over a recession"
    swings = recession_swings(premium)
    if len(swings) < 2:
        return Claim(statement, None, "The sample holds fewer than two whole recessions.")
    holds, widest = (about_600(swings[reading]) for reading in ("adjacent", "widest"))
    mean, error = swings.mean(), swings.sem()
    return Claim(
        statement,
        None if holds is False and widest is not False else holds,
        f"From the quarter before a peak to the quarter after the trough it rises by "
        f"{mean['adjacent']:.0f} on average, with a standard error of {error['adjacent']:.0f} over "
        f"{len(swings)} recessions. From the low of the year before to the high of the year after "
        f"it rises by {mean['widest']:.0f} ({error['widest']:.0f}), but that swing is positive "
        "even for noise.",
        checks=(Check("measuring the widest swing", widest, f"{mean['widest']:.0f} on average"),),
    )


def about_600(rises: pd.Series) -> bool | None:
    (low, high), mean = _ABOUT_600, rises.mean()
    margin = stdtrit(len(rises) - 1, 1 - LEVEL / 2) * rises.sem()
    return judge(supported=low <= mean <= high, refuted=not low - margin <= mean <= high + margin)


def larger_shocks(without_rate: Posterior) -> Claim:
    """Without the real rate, only the size of the shocks tells of the volatility."""
    statement = "The shocks to the economy are larger in recessions"
    paths = volatility_draws(without_rate)
    recession = in_recession(paths.columns)
    if recession.all() or not recession.any():
        return Claim(statement, None, "The sample needs a recession and an expansion.")
    gap = paths.loc[:, recession].mean(axis=1) - paths.loc[:, ~recession].mean(axis=1)
    return Claim(
        statement,
        by_posterior(gap > 0),
        r"With the real rate left out, $\sigma_t$ in recessions less that in expansions is "
        f"{_estimate(gap, 2)} points on average.",
    )


def fits_returns(economy: Economy, panel: pd.DataFrame) -> Claim:
    """An interval that is wide enough holds anything, so only sharp ones support the claim."""
    predicted = economy.implied["predicted"]
    samples = np.column_stack([predicted.loc[:, *moment] for moment in _RETURN_MOMENTS])
    data = [
        summary_statistics(panel[[series]])[0, STATISTICS.index(statistic)]
        for series, statistic in _RETURN_MOMENTS
    ]
    check = by_prediction(samples, data)
    ours, theirs = (
        np.ptp(np.nanquantile(source, [0.05, 0.95], axis=0), axis=0)
        for source in (samples, _autoregressive_moments(panel))
    )
    sharp = check.inside & (ours <= 2 * theirs)
    both = zip(_RETURN_MOMENTS, check.inside, strict=True)
    missed = [f"{LABELS[s]}'s {m}".lower() for (s, m), inside in both if not inside]
    return Claim(
        "The model accounts for the means, volatilities and autocorrelations of returns",
        None if check.holds and not sharp.all() else check.holds,
        f"{check.inside.sum()} of {len(data)} lie within their 90% predictive intervals"
        + (f" (not the {', '.join(missed)})" if missed else "")
        + f", and {sharp.sum()} in one at most twice as wide as a fitted AR(1) gives. "
        f"{check.p:.1%} of the model's own samples have a moment as far out as the worst.",
    )


def _autoregressive_moments(panel: pd.DataFrame) -> Floats:
    """The baseline: `_RETURN_MOMENTS` by sample, if each series were a Gaussian AR(1)."""
    shocks = np.random.default_rng(0).standard_normal((2 * len(panel), _BASELINE_SAMPLES))
    columns = []
    for series, statistic in _RETURN_MOMENTS:
        mean, sd, *_, rho = summary_statistics(panel[[series]])[0]
        paths = lfilter([np.sqrt(1 - rho**2)], [1, -rho], shocks, axis=0)[len(panel) :]
        found = summary_statistics((mean + sd * paths) / 100)
        columns.append(found[:, STATISTICS.index(statistic)])
    return np.column_stack(columns)


def different_models(as_run: Posterior, as_printed: Posterior) -> Claim:
    """Both see the same data, so only Monte Carlo error could part two equal models."""
    run, means = as_run.draws(), as_printed.draws().mean()
    shared = {name: interval(run[name].to_numpy()) for name in run if name in means}
    changes = [
        f"{LABELS[str(name)]} {cells['mean']:.2f} to {means[name]:.2f}"
        for name, cells in shared.items()
        if name in as_run.parameters and not cells["low"] <= means[name] <= cells["high"]
    ]
    return Claim(
        "The model in the paper's text gives other estimates than the model in the authors' code",
        bool(changes),
        f"With the volatility of volatility estimated, {len(changes)} of {len(shared)} means leave "
        f"their 90% intervals{': ' if changes else ''}{', '.join(changes)}.",
        ours=True,
        gist="the paper's text and its code give different estimates",
    )


def _estimate(draws: pd.Series, digits: int = 1) -> str:
    mean, low, high = (f"{x:.{digits}f}" for x in interval(draws.to_numpy()).values())
    return f"{mean} [{low}, {high}]"
