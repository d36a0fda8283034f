"""The appendix's claims about the data (Sections D.1, D.3 and D.4)."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import pandas as pd

from macrofin.config.specs import Sample
from macrofin.report.claims import Check, Claim
from macrofin.studies.habit_bonds.exhibits import empirical
from macrofin.studies.habit_bonds.exhibits.empirical import PERIODS, subperiod
from macrofin.studies.habit_bonds.exhibits.signs import (
    Margin,
    correlation,
    judge_margins,
    listed,
    opposite,
)
from macrofin.studies.habit_bonds.simulation.moments import RULE_LAGS

#: Taylor's (1993) weight on output, and a persistence of a half, stand for "strong".
_STRONG = Margin(0.5)
_NEAR_ZERO = 0.1
_SLOPES = ("output_gap", "inflation", "lagged_rate")


def subperiod_claims(panel: pd.DataFrame, periods: Sequence[Sample] = PERIODS) -> Iterator[Claim]:
    """The claims about the three main subperiods."""
    samples = [subperiod(panel, period) for period in periods]
    betas = [empirical.bond_beta(rows) for rows in samples]
    early = empirical.bond_beta(pd.concat(samples[:2]))
    yield Claim(
        "In the data, the nominal bond's beta turns from positive to negative after 2000",
        judge_margins([early, betas[2].negated]),
        f"The betas (standard errors) to 2000 and after it are "
        f"{listed([early, betas[2]], errors=True)}.",
        gist="bonds moved with stocks until 2000, and against them after",
    )
    rise = betas[1].less(betas[0])
    yield Claim(
        "In the data, the beta rises after 1977",
        judge_margins([rise]),
        f"The betas (standard errors) before and after are {listed(betas[:2], errors=True)}, and "
        f"the rise is {listed([rise], errors=True)}.",
    )
    returns, macro, bonds, stocks = (
        [correlation(rows, *pair) for rows in samples]
        for pair in (
            ("bonds", "stocks"),
            ("inflation", "output_gap"),
            ("bonds", "inflation"),
            ("stocks", "output_gap"),
        )
    )
    yield Claim(
        "In each subperiod, the bond-stock correlation and the inflation-output gap correlation "
        "have opposite signs",
        judge_margins(list(map(opposite, returns, macro))),
        f"Bonds and stocks have correlations of {listed(returns, errors=True)}, and inflation and "
        f"the gap of {listed(macro, errors=True)}.",
    )
    yield Claim(
        "In each subperiod, bond returns fall with inflation and stock returns rise with the gap",
        judge_margins([bond.negated for bond in bonds] + stocks),
        f"The correlations (standard errors) are {listed(bonds, errors=True)} for bonds, and "
        f"{listed(stocks, errors=True)} for stocks.",
    )


def break_claim(panel: pd.DataFrame) -> Claim:
    before, after = (empirical.bond_beta(subperiod(panel, half)) for half in empirical.BREAK)
    return Claim(
        "In the data, the beta is positive from 1977 to 1987 and slightly negative from then to "
        "2000",
        judge_margins([before, after.negated]),
        f"The betas (standard errors) are {listed([before, after], errors=True)}, and the fall is "
        f"{listed([before.less(after)], errors=True)}.",
    )


def crisis_claim(panel: pd.DataFrame) -> Claim:
    before, after = (_rule(panel, sample, "output_gap") for sample in empirical.CRISIS_AS_RUN)
    strong = [before["rho_i"], before["gamma_x"]]
    slopes = [after[name] for name in _SLOPES]
    small = [Margin(_NEAR_ZERO - abs(slope.value), slope.error) for slope in slopes]
    return Claim(
        "From 2001 the funds rate is persistent and responds strongly to the gap; after Lehman's "
        "failure it responds to nothing",
        judge_margins([margin.less(_STRONG) for margin in strong] + small),
        f"To 2008Q3, persistence and the output weight are {listed(strong, errors=True)}, "
        "with standard errors. After it, the slopes on the gap, inflation and the lagged rate are "
        f"{listed(slopes, errors=True)}.",
    )


def real_time_claim(panel: pd.DataFrame, proxy: bool) -> Claim:
    """Our `proxy` can agree with a claim about the paper's private series, but not refute it."""
    second, third, later = (_rule(panel, s, "real_time_gap") for s in empirical.REAL_TIME[1:])
    margins = [second["gamma_pi"].less(Margin(1)), third["rho_i"].less(second["rho_i"])]
    holds = judge_margins([*margins, later["gamma_x"]])
    return Claim(
        "With a real-time gap, the inflation weight exceeds one from 1977 to 2000, persistence "
        "then rises, and the output weight from 1997 is positive",
        (holds or None) if proxy else holds,
        f"With {'our proxy for the private' if proxy else 'your'} gap, the inflation weight "
        f"(standard error) is {listed([second['gamma_pi']], errors=True)}. Persistence changes by "
        f"{listed(margins[1:], errors=True)}, and the output weight is "
        f"{listed([later['gamma_x']], errors=True)}.",
    )


def on_other_data(claims: Sequence[Claim], again: Sequence[Claim], change: str) -> Iterator[Claim]:
    """Each claim, checked against the same one on changed data if these move its evidence."""
    for claim, other in zip(claims, again, strict=True):
        moved = other.evidence != claim.evidence
        yield replace(claim, checks=(Check(change, other.holds),) * moved)


def data_claims(panel: pd.DataFrame, proxy: bool) -> list[Claim]:
    return [
        *subperiod_claims(panel),
        break_claim(panel),
        crisis_claim(panel),
        real_time_claim(panel, proxy),
    ]


def _rule(panel: pd.DataFrame, sample: Sample, gap: str) -> dict[str, Margin]:
    """Newey-West errors are widened as Kiefer and Vogelsang's (2005) critical values are."""
    rows = subperiod(panel, sample)
    column, wider = empirical.policy_rule(rows, gap), 1 + 1.5 * (RULE_LAGS + 1) / len(rows)
    return {name: Margin(c["estimate"], wider * c["se"]) for name, c in column.items() if "se" in c}
