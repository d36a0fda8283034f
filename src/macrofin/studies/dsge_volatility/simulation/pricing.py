"""Premia and impulse responses at one set of parameters (section 7), in natural units."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cache

import numpy as np

from macrofin.analysis.prices import premia
from macrofin.analysis.runs import Run
from macrofin.core.arrays import Floats
from macrofin.models.dynamics import Dynamics
from macrofin.models.histories import impulse_responses
from macrofin.models.tracing import TracedModel
from macrofin.studies.dsge_volatility.parameters import (
    NAMES,
    OBSERVABLES,
    SEPARATE_LAWS,
    SHOCKS,
    Parameters,
)
from macrofin.studies.dsge_volatility.sampler.general import NEARLY_ONE, traced_economy

RETURNS = ("consumption_growth", "wealth_return", "sdf", "equity_return", "human_return")
QUANTITIES = ("output", "consumption", "investment", "dividend", "wage")


@dataclass(frozen=True)
class Prices:
    """Log rates a quarter. Premia are eq. 5.34 times the leverage, as section 7's numbers are."""

    components: dict[str, float]  # of the steady-state premium, by shock
    slope: float  # of the premium for t+1 in sigma[t]^2
    mean_real_rate: float

    @property
    def premium(self) -> float:
        return sum(self.components.values())


def solved(p: Parameters, laws: Sequence[float] = ()) -> Dynamics:
    """The solution of `model.py`. Its measurement errors have a variance of one.

    With the values of `SEPARATE_LAWS` in `laws`, each shock has a volatility of its own.
    """
    values = np.append((replace(p, psi=NEARLY_ONE) if p.psi == 1.0 else p).packed(), laws)
    return Run.calibrated(_economy(NAMES + SEPARATE_LAWS[: len(laws)]), values).solved[0]


def prices(p: Parameters, laws: Sequence[float] = ()) -> Prices:
    """The equity premium and the real rate at the risk-adjusted steady state."""
    dynamics = solved(p, laws)
    model, n = dynamics.model, dynamics.states
    news = dict(zip(model.variables, dynamics.rule[:, n:], strict=True))
    # Eq. 5.34 is the mean log excess return, and so includes Jensen's term.
    premium, jensen = premia(dynamics, news["sdf"], news["equity_return"] + news["tech"])
    by_shock = dict(zip(model.shocks, p.leverage * (premium.mean + jensen.mean), strict=True))
    by_shock["e_vol"] = sum(part for name, part in by_shock.items() if name.startswith("e_vol"))
    shock = model.shocks.index("e_vol")
    slope = (
        p.leverage * (premium.slope + jensen.slope)[:, n + shock].sum() / news["variance"][shock]
    )
    return Prices(
        components={shock: float(by_shock[f"e_{shock}"]) for shock in SHOCKS},
        slope=float(slope),
        mean_real_rate=float(dynamics.mean[model.variables.index("observed real_rate")]),
    )


def prices_at(values: Mapping[str, float], variant: str) -> Prices:
    """At one draw of a spec of this variant."""
    laws = [values[name] for name in SEPARATE_LAWS if variant == "separate_volatilities"]
    return prices(Parameters.from_values(values, tied=variant == "as_run"), laws)


def responses(p: Parameters, quarters: int) -> dict[str, dict[str, Floats]]:
    """By shock and variable, the log response at dates 0 to `quarters` to one standard deviation.

    The trend is put back, so quantities are levels. The return on equity is unlevered.
    """
    dynamics, found = solved(p), {}
    by_shock = dict(zip(dynamics.model.shocks, impulse_responses(dynamics, quarters), strict=True))
    for shock in SHOCKS:
        paths = dict(zip(dynamics.model.variables, by_shock[f"e_{shock}"].T, strict=True))
        levels = {name: paths[name] + np.cumsum(paths["tech"]) for name in QUANTITIES}
        found[shock] = {
            "consumption_growth": np.diff(levels["consumption"], prepend=0.0),
            "sdf": paths["sdf"],
            **{name: paths[name] + paths["tech"] for name in RETURNS if name.endswith("return")},
            **levels,
        }
    return found


def discount_factor_weights(psi: float, phi: float) -> tuple[float, float]:
    """Eq. 7.1's coefficients on consumption growth and on the return on wealth."""
    zeta = (1 - phi) / (1 - 1 / psi)
    return -zeta / psi, zeta - 1


@cache
def _economy(names: tuple[str, ...]) -> TracedModel:
    return traced_economy(names, {}, np.ones(len(OBSERVABLES)))
