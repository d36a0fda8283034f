"""The New Keynesian block (Campbell, Pflueger and Viceira 2015, A.1), in natural quarterly units.

The state is Y_t = (output gap, inflation - target, nominal rate - target - r_bar). The shocks are
u_t = (Phillips curve, policy, target). The IS shock v_t is zero in all the paper's equilibria.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from macrofin.core.arrays import Floats
from macrofin.core.errors import SolutionError
from macrofin.statespace.quadratic import QuadraticModel
from macrofin.studies.habit_bonds.parameters import Parameters

GAP, INFLATION, RATE = range(3)
SHOCKS = ("Phillips curve", "Monetary policy", "Inflation target")
TARGET = 2
#: Natural units to percent (the gap) and percent a year (inflation and the rate), A.4.
REPORTED_UNITS = np.array([100.0, 400.0, 400.0])


@dataclass(frozen=True)
class IsCurve:
    """x_t = lag x_{t-1} + forward E_t x_{t+1} - slope r_t."""

    lag: float
    forward: float
    slope: float


def is_curve(parameters: Parameters) -> IsCurve:
    """The Euler equation's coefficients (eq. 3)."""
    p = parameters
    denominator = p.consumption_scale * p.gap_persistence - p.habit_on_gap
    if denominator <= 0:
        raise SolutionError("The IS curve needs tau * phi above theta_1 (eq. 3).")
    return IsCurve(
        lag=p.habit_on_lagged_gap / denominator,
        forward=p.consumption_scale / denominator,
        slope=1 / (p.curvature * denominator),
    )


def equations(parameters: Parameters) -> QuadraticModel:
    """F, G, H and M (eqs. 25 to 28). Rows: IS curve, Phillips curve, policy rule."""
    p, euler = parameters, is_curve(parameters)
    inertia, smoothing = p.inflation_inertia, p.policy_persistence
    return QuadraticModel(
        lead=np.array([[euler.forward, euler.slope, 0], [0, 1 - inertia, 0], [0, 0, 0]]),
        current=np.array(
            [
                [-1, 0, -euler.slope],
                [p.phillips_slope / 4, -1, 0],
                [(1 - smoothing) * p.output_weight / 4, (1 - smoothing) * p.inflation_weight, -1],
            ]
        ),
        lag=np.diag([euler.lag, inertia, smoothing]),
        # The first column is the IS shock's: only the sign criterion of A.2 reads it.
        shock=np.array([[1, 0, 0, 0], [0, 1, 0, -inertia], [0, 0, 1, -smoothing]]),
    )


@dataclass(frozen=True)
class Equilibrium:
    """Y_t = transition Y_{t-1} + impact u_t (eq. 29)."""

    parameters: Parameters
    transition: Floats
    impact: Floats

    @cached_property
    def shock_factor(self) -> Floats:
        """u_t = shock_factor e_t with e_t standard normal (eq. 23, with D.2's correlation)."""
        p, rho = self.parameters, self.parameters.target_correlation
        factor = np.array([[1, 0, 0], [0, 1, 0], [0, rho, np.sqrt(1 - rho**2)]])
        return np.array([[p.phillips_sd], [p.policy_sd], [p.target_sd]]) / 400 * factor

    @cached_property
    def innovations(self) -> Floats:
        """The loading of Y_t on e_t."""
        return self.impact @ self.shock_factor

    @property
    def consumption_volatility(self) -> float:
        """sigma_c, a quarter (eq. 7)."""
        return self.parameters.consumption_scale * float(np.linalg.norm(self.innovations[GAP]))

    @property
    def real_rate(self) -> Floats:
        """The loading of r_t - r_bar on Y_t: e_3 - e_2 P (eq. 52)."""
        return np.eye(3)[RATE] - self.transition[INFLATION]

    @property
    def expected_growth(self) -> Floats:
        """The loading of E_t c_{t+1} - c_t - g on Y_t: tau e_1 (P - phi I) (eq. 2)."""
        p = self.parameters
        return p.consumption_scale * (self.transition[GAP] - p.gap_persistence * np.eye(3)[GAP])
