"""The parameters, each declared once, in the units in which the appendix reports them (A.4).

Users and files know a parameter by its symbol; the code knows it by its field.
"""

import difflib
import math
from collections.abc import Mapping
from dataclasses import dataclass, field, fields, replace
from typing import Any

from macrofin.core.errors import ConfigError


def _declare(
    symbol: str, label: str, lower: float = -math.inf, upper: float = math.inf, closed: bool = False
) -> Any:
    """A parameter in (lower, upper); `closed` admits the bounds."""
    about = {"symbol": symbol, "label": label, "bounds": (lower, upper), "closed": closed}
    return field(default=math.nan, metadata=about)


@dataclass(frozen=True)
class Parameters:
    """One calibration. Interest rates and inflation are in percent a year, the gap in percent."""

    growth: float = _declare("g", "Consumption growth (% a year)")
    real_rate: float = _declare("r_bar", "Steady-state real rate (% a year)")
    curvature: float = _declare("gamma", "Utility curvature", 0)
    habit_persistence: float = _declare("theta_0", "Surplus persistence (a year)", 0, 1)
    habit_on_gap: float = _declare("theta_1", "Surplus on the output gap")
    habit_on_lagged_gap: float = _declare("theta_2", "Surplus on the lagged output gap")
    consumption_scale: float = _declare("tau", "Consumption on the output gap", 0)
    gap_persistence: float = _declare("phi", "Consumption trend smoothing (a quarter)", 0, 1, True)
    inflation_inertia: float = _declare("rho_pi", "Phillips curve lag", 0, 1, True)
    phillips_slope: float = _declare("lambda", "Phillips curve slope")
    leverage: float = _declare("delta_eq", "Dividend growth on consumption growth", 0)
    output_weight: float = _declare("gamma_x", "Output weight")
    inflation_weight: float = _declare("gamma_pi", "Inflation weight")
    policy_persistence: float = _declare("rho_i", "Policy persistence", -1, 1)
    phillips_sd: float = _declare("sigma_pc", "Std. Phillips curve shock", 0, closed=True)
    policy_sd: float = _declare("sigma_mp", "Std. policy shock", 0, closed=True)
    target_sd: float = _declare("sigma_target", "Std. inflation target shock", 0, closed=True)
    target_correlation: float = _declare("corr_target", "Corr. of target and policy", -1, 1, True)

    def updated(self, values: Mapping[str, float]) -> "Parameters":
        """A copy with `values`, keyed by symbol, checked against their bounds."""
        check_values(values)
        return replace(self, **{_FIELDS[key].name: float(value) for key, value in values.items()})

    def by_symbol(self) -> dict[str, float]:
        return {symbol: getattr(self, about.name) for symbol, about in _FIELDS.items()}

    @property
    def quarterly_persistence(self) -> float:
        """theta_0 a quarter."""
        return self.habit_persistence**0.25


_FIELDS = {about.metadata["symbol"]: about for about in fields(Parameters)}
LABELS = {symbol: about.metadata["label"] for symbol, about in _FIELDS.items()}
#: Each symbol as it is printed.
SYMBOLS = {symbol: f"$\\{symbol}$" for symbol in _FIELDS} | {
    "g": "$g$",
    "r_bar": r"$\bar{r}$",
    "rho_pi": r"$\rho^\pi$",
    "delta_eq": r"$\delta_{eq}$",
    "gamma_x": r"$\gamma^x$",
    "gamma_pi": r"$\gamma^\pi$",
    "rho_i": r"$\rho^i$",
    "sigma_pc": r"$\sigma^{PC}$",
    "sigma_mp": r"$\sigma^{MP}$",
    "sigma_target": r"$\sigma^*$",
    "corr_target": r"$\rho^{*,MP}$",
}
POLICY = ("gamma_x", "gamma_pi", "rho_i")
SHOCK_SIZES = ("sigma_pc", "sigma_mp", "sigma_target")


def check_values(values: Mapping[str, float]) -> None:
    """Raise ConfigError on an unknown symbol or an impossible value."""
    for symbol, value in values.items():
        if symbol not in _FIELDS:
            nearest = difflib.get_close_matches(symbol, _FIELDS, n=1, cutoff=0)[0]
            raise ConfigError(
                f"habit_bonds has no parameter '{symbol}'. Did you mean '{nearest}'? "
                f"The parameters are {', '.join(_FIELDS)}."
            )
        about = _FIELDS[symbol].metadata
        lower, upper = about["bounds"]
        inside = lower <= value <= upper if about["closed"] else lower < value < upper
        if not (inside and math.isfinite(value)):
            ends = "[]" if about["closed"] else "()"
            raise ConfigError(
                f"habit_bonds: {symbol} = {value} must be a finite number in "
                f"{ends[0]}{lower:g}, {upper:g}{ends[1]}."
            )
