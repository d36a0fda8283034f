"""The model's parameters, in the units of the paper's Table 2."""

import math
from collections.abc import Mapping
from dataclasses import astuple, dataclass, fields

import numpy as np

from macrofin.core.arrays import Floats
from macrofin.core.errors import ConfigError

CAPITAL_SHARE = 0.36  # alpha, fixed in section 6.2
DEPRECIATION = 0.025  # delta, a quarter
SHOCKS = ("pref", "invest", "tech", "vol")
OBSERVABLES = (
    "excess_return",
    "real_rate",
    "consumption_growth",
    "investment_growth",
    "compensation_growth",
)


@dataclass(frozen=True)
class Parameters:
    """Table 2's rows, in its order and units."""

    psi: float  # elasticity of intertemporal substitution
    phi: float  # relative risk aversion
    chi: float  # elasticity of investment to Tobin's q
    r_q: float  # 100 (1 / beta - 1)
    gamma_q: float  # 100 (gamma - 1)
    rho_pref: float
    rho_invest: float
    rho_tech: float
    scale_pref: float  # the shock's standard deviation over that of technology
    scale_invest: float
    sigma: float  # 100 x the steady-state standard deviation of the technology shock
    rho_sigma: float
    vol_of_vol: float  # 10,000 x the standard deviation of the innovation to the variance
    leverage: float

    @classmethod
    def from_values(cls, values: Mapping[str, float], *, tied: bool) -> "Parameters":
        """With `tied`, the volatility of volatility is `rho_pref`, as in the authors' toolbox."""
        source = {name: name for name in NAMES} | ({"vol_of_vol": "rho_pref"} if tied else {})
        return cls(**{name: float(values[key]) for name, key in source.items()})

    @property
    def beta(self) -> float:
        return 1.0 / (1.0 + self.r_q / 100.0)

    @property
    def gamma(self) -> float:
        return 1.0 + self.gamma_q / 100.0

    @property
    def mean_variance(self) -> float:
        return (self.sigma / 100.0) ** 2

    def packed(self) -> Floats:
        """The values in the order of `NAMES`, for the kernels."""
        return np.array(astuple(self))


NAMES = tuple(field.name for field in fields(Parameters))
#: Those that footnote 8's model adds.
SEPARATE_LAWS = ("rho_sigma_pref", "vol_of_vol_pref", "rho_sigma_invest", "vol_of_vol_invest")

#: The open interval in which each parameter has a meaning.
RANGES = {
    **dict.fromkeys(NAMES + SEPARATE_LAWS, (0.0, math.inf)),
    **dict.fromkeys(("rho_pref", "rho_invest", "rho_tech", "rho_sigma"), (-1.0, 1.0)),
    **dict.fromkeys(("rho_sigma_pref", "rho_sigma_invest"), (-1.0, 1.0)),
    "gamma_q": (-100 * DEPRECIATION, math.inf),  # steady-state investment is positive
    "mean_return": (-math.inf, math.inf),  # of the reduced form
}
_MAY_BE_ZERO = ("scale_pref", "scale_invest", "vol_of_vol")


def check_value(name: str, value: float, place: str) -> None:
    """Raise a ConfigError that starts with `place` unless `value` is in the parameter's range."""
    low, high = RANGES[name]
    if not (low < value < high or (value == 0 and name in _MAY_BE_ZERO)):
        raise ConfigError(f"{place}: {name} must lie between {low:g} and {high:g}, not {value:g}.")
