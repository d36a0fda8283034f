"""The paper's claims about what its two factors are, and about longer moving averages."""

from dataclasses import replace

import numpy as np
from scipy.special import ndtri

from macrofin.core.arrays import Floats
from macrofin.econometrics.components import principal_components
from macrofin.report.claims import LEVEL, Check, Claim, judge
from macrofin.studies.slow_consumption.exhibits.estimates import BOND_COLUMNS, Estimate
from macrofin.studies.slow_consumption.experiments.share_bias import CorrectedShare
from macrofin.studies.slow_consumption.sampler.assets import complete, excluded
from macrofin.studies.slow_consumption.simulation.shares import growth_share

#: With the bonds' first component, the first is said to be strong. The others are said to be weak.
_FACTORS = ["factor_hml", "factor_smb", "factor_momentum"]
_RESAMPLES = 1000


def correlated_factors(one: Estimate, rng: np.random.Generator) -> Claim:
    """Section V.1.4. Figure 12's note correlates f, but its text speaks of consumption's
    conditional mean, so the claim is refuted only if it fails for both."""
    seen, draws = ~excluded(one.panel), one.draws
    bonds = principal_components(one.returns[seen, BOND_COLUMNS], 1).scores
    series = np.column_stack([bonds, complete(one.panel, _FACTORS)[seen]])
    paths = draws.factor[:, draws.lags :], draws.slow_growth()
    (holds, shock), (other, mean) = (stronger(p.mean(axis=0)[seen], series, rng) for p in paths)
    return Claim(
        "That shock is tied more closely to HML and the bonds' first component than to SMB and "
        "momentum",
        None if holds is False and other is not False else holds,
        f"Its correlations with the bonds' component, HML, SMB and momentum are {shock}, with "
        f"standard errors. Those of consumption's conditional mean, which the paper may mean, are "
        f"{mean}.",
        checks=(Check("taking the conditional mean for the shock", other),),
    )


def stronger(path: Floats, series: Floats, rng: np.random.Generator) -> tuple[bool | None, str]:
    """Whether `path` has larger correlations with the first two series than with the others."""
    weights = rng.dirichlet(np.ones(len(path)), _RESAMPLES)
    weights[0] = 1 / len(path)
    values = np.column_stack([path, series])
    means = weights @ values
    sds = np.sqrt(weights @ values**2 - means**2)
    found = ((weights @ (values * path[:, None]) - means * means[:, :1]) / (sds * sds[:, :1]))[
        :, 1:
    ]
    gaps = np.abs(found[:, :2, None]) - np.abs(found[:, None, 2:])
    ratios = gaps[0] / gaps.std(axis=0)
    holds = judge(
        supported=ratios.min() > ndtri(1 - LEVEL), refuted=ratios.min() < ndtri(LEVEL / ratios.size)
    )
    each = zip(found[0], found.std(axis=0), strict=True)
    return holds, ", ".join(f"{value:+.2f} ({error:.2f})" for value, error in each)


def bond_factor_is_unpriced(two: Estimate) -> Claim:
    """Table 3's price divides by consumption's response to g, which may be zero, so its interval
    covers zero whatever bonds earn. This rule asks what the loadings on g earn."""
    loadings = two.draws.return_loadings.mean(axis=0), two.draws.return_bond_loadings.mean(axis=0)

    def ratio(*columns: Floats) -> float:
        premia = two.simple_returns @ np.linalg.pinv(np.column_stack(columns))[-1]
        return float(premia.mean() / premia.std(ddof=1) * np.sqrt(len(premia)))

    def holds(t: float) -> bool | None:
        return judge(supported=abs(t) < ndtri(1 - LEVEL), refuted=abs(t) > ndtri(1 - LEVEL / 2))

    free, bare = ratio(np.ones(len(loadings[0])), *loadings), ratio(*loadings)
    return Claim(
        "The bond factor earns no significant risk premium",
        holds(free),
        f"In Fama and MacBeth's regression on both factors' loadings its premium has $t$ = "
        f"{free:.1f} with an intercept, and {bare:.1f} without.",
        checks=(Check("leaving out the intercept", holds(bare), f"$t$ = {bare:.1f}"),),
    )


def same_with_more_lags(one: Estimate, longer: Estimate) -> Claim:
    """Both see the same data. A result stays if its new mean lies in its old 90% interval."""
    before, after = (
        np.array([e.draws.response_to_one_sd(10)[:, -1], growth_share(e.draws, e.growth)])
        for e in (one, longer)
    )
    (response, share), moved = 100 * np.transpose([before.mean(1), after.mean(1)]), after.mean(1)
    place = np.mean(before < moved[:, None], axis=1)
    tail = np.minimum(place, 1 - place).min()
    return Claim(
        "With many more lags the results are virtually identical",
        judge(supported=tail > LEVEL, refuted=tail < LEVEL / 10),
        f"With {longer.draws.lags} lags in place of {one.draws.lags}, the response after 10 "
        f"quarters goes from {response[0]:.2f}% to {response[1]:.2f}%, with a posterior standard "
        f"deviation of {100 * before[0].std():.2f}. The paper's measure of the share of variance "
        f"goes from {share[0]:.0f}% to {share[1]:.0f}%, with one of {100 * before[1].std():.0f}.",
    )


def with_corrected_shares(claim: Claim, one: CorrectedShare, longer: CorrectedShare) -> Claim:
    """`same_with_more_lags`, and whether the share's bias is what moves it."""
    note = f"{one.corrected:.0%} and {longer.corrected:.0%}"
    check = Check("correcting the share's bias", one.low < longer.corrected < one.high, note)
    evidence = f"{claim.evidence} Corrected for its bias, the two shares are {note}."
    return replace(claim, evidence=evidence, checks=(check,))
