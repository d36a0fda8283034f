"""The appendix's claims about the model. No beta was used to recover a parameter."""

from collections.abc import Iterator, Mapping
from typing import Any

from macrofin.report.claims import Check, Claim
from macrofin.studies.habit_bonds.estimate import REGIMES
from macrofin.studies.habit_bonds.exhibits.signs import (
    Margin,
    judge_margins,
    listed,
    turns_negative,
)
from macrofin.studies.habit_bonds.experiments.model_variants import ROUNDED_LAG

#: By spec, as the simulation jobs store them.
Results = Mapping[str, Any]
CORRELATED = ("correlated_1", "correlated_2", "correlated_3")
_BETA = "nominal_bond_beta"
#: "Almost indistinguishable", in the scorecard's terms: a tenth, or one unit of the last digit.
_RELATIVE, _ABSOLUTE = 0.1, 0.01
_GRIDS = {"paper": "regimes that never switch", "converged": "a finer grid, without switches"}


def model_claims(simulated: Results, grids: Results, variants: Results) -> Iterator[Claim]:
    yield from _regime_claims(simulated, grids)
    yield from _break_claims(simulated, variants)
    yield _correlation_claim(simulated)


def _regime_claims(simulated: Results, grids: Results) -> Iterator[Claim]:
    """Sections B.3 and C.1."""
    betas = [_moment(simulated, name) for name in REGIMES]
    yield Claim(
        "In the model, the nominal bond's beta is positive, rises after 1977, and turns negative "
        "after 2000",
        turns_negative(*betas),
        f"The three subperiods' betas are {listed(betas)} (Monte Carlo error "
        f"{max(beta.error for beta in betas):.4f}). None was used in the recovery.",
        checks=tuple(
            Check(change, turns_negative(*(Margin(grids[name][grid][_BETA]) for name in REGIMES)))
            for grid, change in _GRIDS.items()
        ),
        gist="the model reproduces the bond beta's change of sign",
    )
    real = [_moment(simulated, name, "real_bond_beta") for name in REGIMES]
    habit = [Margin(simulated[REGIMES[0]]["parameters"][f"theta_{k}"]) for k in (1, 2)]
    ends = [end for group in (betas, real) for end in (max(group), min(group).negated)]
    yield Claim(
        "One set of habit preferences gives nominal and real bond betas of either sign",
        judge_margins(habit + ends),
        rf"With $\theta_1$ and $\theta_2$ at {listed(habit)}, the real bond's betas are "
        f"{listed(real)}.",
        gist="one set of habit preferences makes bonds risky or safe",
    )
    lasting = [Margin(grids[name]["paper"][_BETA]) for name in REGIMES]
    room = [
        Margin(max(_RELATIVE * abs(other.value), _ABSOLUTE) - abs(value - other.value), error)
        for (value, error), other in zip(betas, lasting, strict=True)
    ]
    yield Claim(
        "A 1% chance a quarter of a regime switch barely changes nominal bond betas",
        judge_margins(room),
        f"The betas are {listed(betas)} with switches, and {listed(lasting)} without.",
    )


def _break_claims(simulated: Results, variants: Results) -> Iterator[Claim]:
    """Section D.1. A sign that the rounding of a printed parameter can turn is not judged."""
    whole, before, after, last = (
        _moment(simulated, name) for name in ("baseline", "before_1987", "after_1987", "period_3")
    )
    low, high = sorted(variants["after_1987"][end][_BETA] for end in ROUNDED_LAG)
    verdicts = {
        judge_margins([before.less(whole), Margin(-beta, after.error)]) for beta in (low, high)
    }
    yield Claim(
        "In the model, the beta is large before 1987 and slightly negative from 1987 to 2000",
        verdicts.pop() if len(verdicts) == 1 else None,
        f"At the printed parameters it is {before.value:+.3f} before 1987 and {after.value:+.3f} "
        f"after, or {low:+.3f} to {high:+.3f} within the rounding of the IS curve's lag. The rule "
        f"that fits that column's own regression gives "
        f"{variants['after_1987']['refitted'][_BETA]:+.3f}.",
    )
    early, late = (simulated[name]["parameters"] for name in ("after_1987", "period_3"))
    phillips, target = (Margin(late[sd] - early[sd]) for sd in ("sigma_pc", "sigma_target"))
    yield Claim(
        "Under one policy rule from 1987 on, smaller Phillips curve shocks and larger target "
        "shocks explain the beta's fall after 2000",
        # The later shock sizes are our recovery's, so they cannot refute the paper.
        judge_margins([after.less(last), phillips.negated, target]) or None,
        f"The beta goes from {after.value:+.2f} to {last.value:+.2f}. The two shocks' standard "
        f"deviations, recovered after 2000, change by {listed([phillips, target])} points.",
    )


def _correlation_claim(simulated: Results) -> Claim:
    """Section D.2."""
    betas = [_moment(simulated, name) for name in CORRELATED]
    bonds, gap, stocks = (
        [
            _moment(simulated, correlated, moment).less(_moment(simulated, plain, moment))
            for correlated, plain in zip(CORRELATED, REGIMES, strict=True)
        ]
        for moment in ("nominal_bond_volatility", "residual_output_gap", "equity_volatility")
    )
    return Claim(
        "Correlated policy and target shocks keep the betas' pattern, and from 1977 to 2000 make "
        "bonds, stocks and the gap more volatile",
        judge_margins([betas[1].less(betas[0]), betas[2].negated, bonds[1], gap[1], stocks[1]]),
        f"The betas are {listed(betas)}. By subperiod, the volatility of bonds changes by "
        f"{listed(bonds)} points, and that of stocks by {listed(stocks)}.",
    )


def _moment(simulated: Results, spec: str, name: str = _BETA) -> Margin:
    return Margin(simulated[spec]["mean"][name], simulated[spec]["error"][name])
