"""What the pricing recursions need of the model, on the scaled state Z_t of A.2.3.

    Z_{t+1} = transition Z_t + (eps_1, eps_2, 0),   eps standard normal, eps_1 the consumption shock
    s_{t+1} = theta_0 s_t + habit_drift Z_t + lambda(s_t) sigma_c eps_1                    (eq. 5)
    m_{t+1} = -r_t - gamma (1 - theta_0)(1 - 2 s_t) / 2 - gamma (1 + lambda(s_t)) sigma_c eps_1

where s is the log surplus consumption ratio less its steady state. Without an IS shock, the IS
curve holds exactly. So the innovations to Y_t have rank two, and the inverse square root in eq. 81
does not exist: Z_3 is the direction that has no innovation. For the same reason theta_1 x_t +
theta_2 x_{t-1} is linear in Y_t, and the paper's fifth state, x_{t-1}, is not needed.
"""

from dataclasses import dataclass

import numpy as np
from scipy.linalg import solve_discrete_lyapunov

from macrofin.core.arrays import Floats
from macrofin.core.errors import SolutionError
from macrofin.studies.habit_bonds.model import GAP, INFLATION, RATE, TARGET, Equilibrium


@dataclass(frozen=True)
class Habit:
    """Campbell and Cochrane's preferences, a period."""

    curvature: float
    persistence: float
    consumption_volatility: float

    @property
    def steady_surplus(self) -> float:
        """S_bar (eq. 9)."""
        return self.consumption_volatility * (self.curvature / (1 - self.persistence)) ** 0.5

    def sensitivity(self, surplus: Floats) -> Floats:
        """lambda(s) (eqs. 12 to 14)."""
        return np.maximum(np.sqrt(np.maximum(1 - 2 * surplus, 0)) / self.steady_surplus - 1, 0)


@dataclass(frozen=True)
class Linear:
    """constant + on_state Z_t + on_shocks (eps_1, eps_2, eps_perp)_{t+1}, a period."""

    constant: float
    on_state: Floats
    on_shocks: Floats

    def expected(self, states: Floats) -> Floats:
        return self.constant + states @ self.on_state

    def realised(self, states: Floats, shocks: Floats) -> Floats:
        return self.expected(states) + shocks @ self.on_shocks

    def scaled(self, factor: float) -> "Linear":
        return Linear(factor * self.constant, factor * self.on_state, factor * self.on_shocks)


@dataclass(frozen=True)
class Economy:
    """Rates are known at t and paid at t + 1. Nominal variables are net of the target at t."""

    habit: Habit
    transition: Floats
    to_macro: Floats  #: A^{-1}: Y_t = to_macro Z_t
    habit_drift: Floats
    real_rate: Linear
    nominal_rate: Linear
    consumption_growth: Linear
    inflation_gap: Linear  #: pi_{t+1} - pi*_{t+1}
    target_shock: Floats  #: loading of u*_{t+1} on the three shocks (eq. 61)
    leverage: float

    @property
    def dividend_growth(self) -> Linear:
        return self.consumption_growth.scaled(self.leverage)

    @property
    def state_sd(self) -> Floats:
        """Unconditional sds of Z_t (eq. 82)."""
        return np.sqrt(np.diag(solve_discrete_lyapunov(self.transition, np.diag([1.0, 1, 0]))))


def scaled_economy(equilibrium: Equilibrium) -> Economy:
    """Rotate the shocks so that the first is consumption's, and scale the state to match."""
    p, innovations = equilibrium.parameters, equilibrium.innovations
    singular_values = np.linalg.svd(innovations, compute_uv=False)
    if singular_values[1] <= 1e-7 * singular_values[0]:
        raise SolutionError(
            "The scaled state needs two independent shocks to the output, inflation and rate gaps: "
            "give at least two of sigma_pc, sigma_mp and sigma_target a positive value."
        )
    first = innovations[GAP] / np.linalg.norm(innovations[GAP])
    second = np.linalg.svd(innovations - np.outer(innovations @ first, first))[2][0]
    # The sign is arbitrary; fixing it keeps a seeded simulation continuous in the parameters.
    second *= np.copysign(1, innovations[INFLATION] @ second)
    rotation = np.column_stack([first, second, np.cross(first, second)])
    loading = innovations @ rotation
    unshocked = np.cross(loading[:, 0], loading[:, 1])
    to_macro = np.column_stack([loading[:, :2], unshocked / np.linalg.norm(unshocked) / 100])

    sigma_c, none = equilibrium.consumption_volatility, np.zeros(3)
    rate, growth = equilibrium.real_rate @ to_macro, equilibrium.expected_growth @ to_macro
    return Economy(
        habit=Habit(p.curvature, p.quarterly_persistence, sigma_c),
        transition=np.linalg.solve(to_macro, equilibrium.transition @ to_macro),
        to_macro=to_macro,
        habit_drift=rate / p.curvature - growth,  # eq. 3, solved for theta_1 x_t + theta_2 x_{t-1}
        real_rate=Linear(p.real_rate / 400, rate, none),
        nominal_rate=Linear(p.real_rate / 400, to_macro[RATE], none),
        consumption_growth=Linear(p.growth / 400, growth, np.array([sigma_c, 0, 0])),
        inflation_gap=Linear(0, equilibrium.transition[INFLATION] @ to_macro, loading[INFLATION]),
        target_shock=equilibrium.shock_factor[TARGET] @ rotation,
        leverage=p.leverage,
    )
