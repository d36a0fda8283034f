"""The paper's claims about the stochastic volatilities (Section V.3)."""

import numpy as np
import pandas as pd

from macrofin.core.arrays import Floats
from macrofin.report.claims import Claim, judge
from macrofin.report.exhibits import Exhibits
from macrofin.studies.slow_consumption.exhibits.estimates import Estimate
from macrofin.studies.slow_consumption.exhibits.volatility_tables import NUMERALS

#: Schwarz's criterion does not count fitted paths, and picks model I in half the samples of
#: model II. Those samples seldom give it a lead as large as this.
DECISIVE_LEAD = 20.0
#: In log variance. Where the variance is constant, simulated samples give a range far wider.
WHOLE_RANGE = 0.25


def write_claims(out: Exhibits, comparison: pd.DataFrame, models: dict[str, Estimate]) -> None:
    if "sv_2" in models:
        lead = -comparison.loc[("printed", "log_bayes_factor"), "sv_2"]
        out.state(distinct_volatilities(lead), [models[n].posterior for n in ("sv_1", "sv_2")])
    out.state(constant_volatility_fits(models["sv_1"]), [models["sv_1"].posterior])


def constant_levels(path: Floats) -> tuple[float, float]:
    """The least and the greatest constant inside the 95% band at all dates; reversed if none is."""
    low, high = np.quantile(path, [0.025, 0.975], axis=0)
    return float(low.max()), float(high.min())


def distinct_volatilities(lead: float) -> Claim:
    """`lead` is the log Bayes factor of model I against II. Both have a proper posterior."""
    return Claim(
        "The volatility of consumption's slow shock is distinct from that of returns",
        judge(supported=lead > DECISIVE_LEAD, refuted=lead < 0),
        f"By the paper's criterion, model I leads model II, which has one volatility for both, by "
        f"{lead:.0f} log points. Samples of model II seldom give {DECISIVE_LEAD:.0f} or more.",
    )


def constant_volatility_fits(estimate: Estimate) -> Claim:
    draws = estimate.draws
    own, slow = (
        max(np.diff(constant_levels(path)).item(), 0)
        for path in (draws.growth_log_variance, draws.factor_log_variance[:, draws.lags :])
    )
    return Claim(
        "A whole range of constant volatilities fits each of consumption's two shocks",
        judge(supported=slow >= WHOLE_RANGE and own > 0, refuted=slow < WHOLE_RANGE),
        f"The constant log variances inside Figure 15's 95% bands span {slow:.2f} for the slow "
        f"shock and {own:.2f} for consumption's own. The slow shock is the stock market's, whose "
        "volatility moves.",
    )


def papers_criterion(comparison: pd.DataFrame) -> str:
    best = comparison.loc["printed", "log_bayes_factor"].astype(float).idxmax()
    return (
        f"The paper's own criterion picks model {NUMERALS[best]}, but its algorithm does not "
        "sample the priced models' posterior."
    )
