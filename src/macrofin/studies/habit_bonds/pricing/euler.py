"""Euler-equation errors at states off the grid.

The discount factor here comes from the preferences, beta exp(-gamma (ds + dc)), and the expectation
from a dense Hermite rule over both shocks, so neither shares the recursions' algebra or quadrature.
"""

import numpy as np

from macrofin.core.arrays import Floats
from macrofin.studies.habit_bonds.pricing.economy import Economy
from macrofin.studies.habit_bonds.pricing.grid import normal_quadrature
from macrofin.studies.habit_bonds.pricing.recursions import BOND_MATURITY, Prices


def euler_errors(
    economy: Economy, prices: Prices, states: Floats, surplus: Floats
) -> dict[str, Floats]:
    """log E_t[M_{t+1} R_{t+1}] for each asset at each state: a mispricing, a period."""
    habit, growth = economy.habit, economy.consumption_growth
    first, first_weights = normal_quadrature("hermite", 60)
    second, second_weights = normal_quadrature("hermite", 7)
    weights = np.outer(first_weights, second_weights).ravel()
    shocks = np.array([(a, b, 0.0) for a in first for b in second])

    now = states[:, None, :]
    next_states = now @ economy.transition.T + shocks
    next_surplus = (habit.persistence * surplus + states @ economy.habit_drift)[:, None] + np.outer(
        habit.sensitivity(surplus), shocks @ growth.on_shocks
    )
    log_beta = (  # eq. 8
        habit.curvature * (growth.constant - (1 - habit.persistence) / 2)
        - economy.real_rate.constant
    )
    discount = log_beta - habit.curvature * (
        next_surplus - surplus[:, None] + growth.realised(now, shocks)
    )
    today = prices.grid.points(states, surplus)
    tomorrow = prices.grid.points(next_states.reshape(-1, 3), next_surplus.ravel())

    def later(surface: Floats) -> Floats:
        return tomorrow.read(surface).reshape(next_surplus.shape)

    def error(payoff: Floats, price: Floats) -> Floats:
        return np.log(np.exp(discount + payoff - today.read(price)[:, None]) @ weights)

    target = BOND_MATURITY * economy.target_shock
    money = -economy.inflation_gap.realised(now, shocks) - shocks @ target + target[2] ** 2 / 2
    dividend = economy.dividend_growth.realised(now, shocks)
    ratio = prices.price_dividend
    return {
        "equity": error(dividend + np.logaddexp(0, later(ratio)), ratio),
        "nominal_bond": error(money + later(prices.nominal_bond[1]), prices.nominal_bond[0]),
        "real_bond": error(later(prices.real_bond[1]), prices.real_bond[0]),
    }
