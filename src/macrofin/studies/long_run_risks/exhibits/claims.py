"""The paper's claims, each with the rule by which our results judge it."""

from itertools import combinations
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from macrofin.core.arrays import Floats
from macrofin.econometrics.predictability import correlation
from macrofin.inference.posterior import Posterior
from macrofin.report.claims import LEVEL, Claim, Region, about, by_posterior, by_prediction, judge
from macrofin.report.markup import literal
from macrofin.report.tables import key_name, quantiles
from macrofin.studies.long_run_risks.exhibits.measurement import shares_of
from macrofin.studies.long_run_risks.exhibits.predictive import MOMENT_ROWS
from macrofin.studies.long_run_risks.exhibits.yields import TIPS_YEARS, yield_draws
from macrofin.studies.long_run_risks.simulation.smoothed import Smoothed
from macrofin.studies.long_run_risks.simulation.statistics import HORIZONS, PERCENT_A_YEAR

#: The NBER's peak and trough: the paper exempts these months from its claim on TIPS.
_GREAT_RECESSION = ("2007-12", "2009-06")
#: The paper finds expected growth well determined only where consumption is monthly.
_MONTHLY_DATA = pd.Period("1959-01", "M")
#: The largest root mean square error, in points a year, of yields that track the data.
_TRACKING = 0.5


def persistent_growth(cash_flows: Posterior) -> Claim:
    rho = cash_flows.draws()["rho"]
    return Claim(
        "Cash flows alone show a persistent component in growth",
        by_posterior(rho > 0.9),
        rf"$\rho$ is {_interval(rho, 3)}, and above 0.9 in {(rho > 0.9).mean():.0%} of draws.",
        gist="consumption growth has a persistent component",
    )


def measured_better_by_year(constant: Posterior) -> Claim:
    shares = shares_of(constant)
    monthly, annual = shares["all_months"], shares["release"]
    return Claim(
        "Consumption is measured far better by the year than by the month",
        by_posterior(monthly > 2 * annual),
        f"Errors are {np.median(monthly):.0%} of the variance of monthly growth and "
        f"{np.median(annual):.0%} of annual. The first share is over twice the second in "
        f"{np.mean(monthly > 2 * annual):.0%} of draws.",
    )


def hidden_without_errors(with_errors: Posterior, without: Posterior) -> Claim:
    """The slides' claim, on their priors and sample at constant volatility."""
    seen, hidden = (posterior.draws()["rho"] for posterior in (with_errors, without))
    found = by_posterior(hidden > 0.9)
    return Claim(
        "Without measurement errors, monthly cash flows hide that component (the slides)",
        None if found is None else not found,
        rf"At constant volatility $\rho$ is {_interval(hidden)} without the errors, and "
        f"{_interval(seen)} with them. The component counts as found above 0.9.",
    )


def distinct_volatilities(cash_flows: Posterior) -> Claim:
    paths = [Smoothed(cash_flows).path(f"h_{shock}").T for shock in "cxd"]
    least = np.min([path.std(axis=1) for path in paths], axis=0)
    closest = np.max([correlation(a, b) for a, b in combinations(paths, 2)], axis=0)
    true = (least > 0.1) & (closest < 0.9)
    return Claim(
        "Consumption, expected growth and dividends have three distinct volatilities",
        by_posterior(true),
        f"From cash flows alone, the calmest log volatility has a standard deviation of "
        f"{_interval(least)}, and the closest two a correlation of {_interval(closest)}. The first "
        f"is above 0.1 and the second below 0.9 in {true.mean():.0%} of draws. The prior expects "
        "as much, and no model with one volatility is estimated against it.",
    )


def elasticity(generalized: Posterior) -> Claim:
    psi = generalized.draws()["psi"]
    return Claim(
        "The IES is above one",
        by_posterior(psi > 1),
        rf"$\psi$ is {_interval(psi)}, and above one in {(psi > 1).mean():.0%} of draws.",
        gist="the elasticity of intertemporal substitution is above one",
        region=Region("sensitivity", "psi", low=1),
    )


def risk_aversion(generalized: Posterior) -> Claim:
    gamma = generalized.draws()["gamma"]
    near = about(gamma, 10)
    return Claim(
        "Risk aversion is about 10",
        by_posterior(near, enough=0.5),
        rf"$\gamma$ is {_interval(gamma)}, and between 7.5 and 12.5 in {near.mean():.0%} of draws.",
        gist="risk aversion is about 10",
        region=Region("sensitivity", "gamma", 7.5, 12.5, enough=0.5),
    )


def similar_growth(cash_flows: Posterior, generalized: Posterior) -> Claim:
    """The true path would lie as near the cash flows' median as their own draws do."""
    statement = "Expected growth is similar with and without asset prices"
    alone, priced = (
        pd.DataFrame(s.path("growth"), s.months) for s in map(Smoothed, (cash_flows, generalized))
    )
    alone, priced = alone.align(priced, join="inner", axis=0)
    whole = alone.median(axis=1).corr(priced.median(axis=1))
    alone = alone.loc[_MONTHLY_DATA:]
    if len(alone) < 3:
        return Claim(statement, None, "The two samples share no monthly consumption.")
    median = alone.median(axis=1)
    found, least = median.corr(priced.median(axis=1)), alone.corrwith(median).quantile(LEVEL)
    return Claim(
        statement,
        judge(supported=found >= 0.7, refuted=found < min(0.7, least)),
        f"The two median paths correlate {found:.2f} from {alone.index[0]}, and {whole:.2f} over "
        f"all months; 0.7 in the later ones counts as similar. Of the paths that cash flows allow, "
        f"95% correlate above {least:.2f} with their own median.",
    )


def reproduces_moments(
    samples: pd.DataFrame, at_table_3: pd.DataFrame, observed: pd.Series
) -> Claim:
    """An interval that is wide enough holds anything, so only sharp ones support the claim."""
    names = [key_name(row) for row in MOMENT_ROWS]
    check = by_prediction(samples[names], observed[names])
    ours, theirs = (
        np.ptp(source[names].quantile([0.05, 0.95]).to_numpy(), axis=0)
        for source in (samples, at_table_3)
    )
    sharp = int((check.inside & (ours <= 2 * theirs)).sum())
    vague = check.holds and len(names) - sharp > len(names) // 10
    return Claim(
        "The model reproduces the main moments of cash flows and asset prices",
        None if vague else check.holds,
        f"{check.inside.sum()} of Table 4's {len(names)} moments lie in their 90% predictive "
        f"intervals, and {sharp} in one at most twice as wide as at the published parameters. "
        f"{check.p:.1%} of the model's own samples have a moment as far out as the worst.",
        gist="the model reproduces the moments of cash flows and asset prices",
    )


def reproduces_predictability(
    samples: pd.DataFrame, observed: pd.Series, baseline: pd.DataFrame
) -> Claim:
    """`baseline` has the same statistics for a ratio that predicts nothing."""
    names = [f"{family}/{h}" for family in ("consumption_r2", "return_r2") for h in HORIZONS]
    check, idle = (by_prediction(source[names], observed[names]) for source in (samples, baseline))
    return Claim(
        "The price-dividend ratio predicts growth and returns as in the data",
        None if check.holds and idle.holds else check.holds,
        f"{check.inside.sum()} of Figure 5's {len(names)} values of $R^2$ lie in their 90% "
        f"predictive intervals, against {idle.inside.sum()} for a ratio that predicts nothing. For "
        f"five years' returns the data give {observed['return_r2/5']:.2f} and the model "
        f"{_interval(samples['return_r2/5'])}. {check.p:.1%} of the model's own samples have a "
        "value as far out as the worst.",
    )


def needs_preference_shock() -> Claim:
    return Claim(
        "The model needs the preference shock",
        None,
        f"Not judged, because that takes a full run of the target {literal('left_out_specs')}.",
        deferred_to="preference_shock",
    )


def shock_moves_the_rate(smoothed: Smoothed) -> Claim:
    market, ratio, rate = (
        smoothed.variance_shares[price]["preference"].mean(axis=0)
        for price in ("market", "price_dividend", "real_rate")
    )
    stocks = np.maximum(market, ratio)
    true = (rate > 0.25) & (stocks < 0.1)
    # One history in five of the paper's own model misses that, so only a wider miss refutes.
    refuted = by_posterior((rate > stocks) & (stocks < 0.25)) is False
    return Claim(
        "The preference shock moves the rate, and hardly the stock market",
        judge(supported=by_posterior(true) is True, refuted=refuted),
        f"On average it brings {np.median(rate):.0%} of the rate's variance, "
        f"{np.median(ratio):.0%} of the price-dividend ratio's and {np.median(market):.0%} of the "
        f"return's. The first is above 25% and the others below 10% in {true.mean():.0%} of draws.",
    )


def equal_parts(smoothed: Smoothed) -> Claim:
    shares = smoothed.variance_shares["price_dividend"]
    growth, risk = (shares[source].mean(axis=0) for source in ("growth", "variance_x"))
    true = (growth + risk > 0.5) & (np.maximum(growth, risk) < 3 * np.minimum(growth, risk))
    return Claim(
        "Expected growth and its volatility move the price-dividend ratio in equal parts",
        by_posterior(true, enough=0.5),
        f"On average they bring {np.median(growth):.0%} and {np.median(risk):.0%} of its variance. "
        f"Together they bring most of it, and neither three times the other, in "
        f"{true.mean():.0%} of draws.",
    )


def upward_curve(samples: pd.DataFrame) -> Claim:
    spread = samples["yield/30"]
    return Claim(
        "With the preference shock, the real yield curve slopes upward",
        by_posterior(spread > 0),
        f"The 30-year yield exceeds the one-year yield by {_interval(spread)} points, and by "
        f"{_interval(samples['yield_no_shock/30'])} without that shock.",
    )


def slight_slope(samples: pd.DataFrame) -> Claim:
    slight = samples["yield/30"].between(0, 2)
    return Claim(
        "The real yield curve rises by about one point from 1 to 30 years",
        by_posterior(slight, enough=0.5),
        f"It rises by {_interval(samples['yield/30'])} points, and by between 0 and 2 in "
        f"{slight.mean():.0%} of the model's samples.",
    )


def tracks_tips(smoothed: Smoothed, panel: pd.DataFrame) -> Claim:
    columns = [f"tips_{years}" for years in TIPS_YEARS]
    tips = PERCENT_A_YEAR * panel[columns].reindex(smoothed.months)
    tips.loc[slice(*_GREAT_RECESSION)] = np.nan
    return tracks_yields(np.array(list(yield_draws(smoothed).values())), tips)


def tracks_yields(curves: Floats, tips: pd.DataFrame) -> Claim:
    """`curves` are by (maturity, month, draw). The true curve is like one of these draws, so it
    lies within the posterior's spread of their median in 19 cases of 20."""
    statement = "Outside the Great Recession, the model's real yields track those of TIPS"
    seen = tips.notna().to_numpy().T
    if not seen.any():
        return Claim(statement, None, "The sample holds no TIPS yield outside that recession.")
    median = np.median(curves[seen], axis=1)
    errors = median - tips.to_numpy().T[seen]
    gap, constant = _size(errors), _size((tips - tips.mean()).to_numpy().T[seen])
    most = _TRACKING + np.quantile(_size(curves[seen].T - median), 1 - LEVEL)
    return Claim(
        statement,
        judge(supported=gap <= min(_TRACKING, constant), refuted=gap > most),
        f"Over 5, 10 and 20 years the model's median misses by {gap:.2f} points a year, in root "
        f"mean square, and by {errors.mean():+.2f} on average. Constant yields would miss by "
        f"{constant:.2f}. A miss within {_TRACKING} counts as tracking, and the posterior's own "
        f"spread could raise that to {most:.2f}.",
    )


def _size(errors: Floats) -> Any:
    return np.sqrt(np.mean(errors**2, axis=-1))


def _interval(draws: ArrayLike, digits: int = 2) -> str:
    low, median, high = (f"{value:.{digits}f}" for value in quantiles(draws).values())
    return f"{median} (90%: {low} to {high})"
