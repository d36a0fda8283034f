"""One step of every recursion: f -> log E_t exp(m_{t+1} + payoff growth + f(Z_{t+1}, s_{t+1})).

Equations 48, 59 and 65 differ only in the payoff's growth. The next states, and so the cells and
shares of the interpolation, are the same for all claims and maturities, and are found once. The
paper sums over both shocks at each node. We integrate eps_2 first, which moves neither s nor the
discount factor, and interpolate the result: 40 + 10 N terms a node in place of 400.
"""

import numpy as np

from macrofin.core.arrays import Floats
from macrofin.studies.habit_bonds.pricing import kernels
from macrofin.studies.habit_bonds.pricing.economy import Economy, Linear
from macrofin.studies.habit_bonds.pricing.grid import (
    GridSettings,
    build_grid,
    locate,
    normal_quadrature,
)


class PricingOperator:
    """With `risk_neutral`, payoffs are discounted at the real short rate alone (A.3)."""

    def __init__(self, economy: Economy, settings: GridSettings, risk_neutral: bool = False):
        self.economy = economy
        self.grid = grid = build_grid(economy, settings)
        habit, surplus = economy.habit, grid.surplus
        sensitivity = habit.sensitivity(surplus)
        risk_price = habit.curvature * habit.consumption_volatility * (1 + sensitivity)
        precaution = habit.curvature * (1 - habit.persistence) * (1 - 2 * surplus) / 2
        if risk_neutral:
            risk_price = precaution = np.zeros_like(surplus)

        # The discount factor tilts eps_1 by -risk_price, which reaches -8 at low surplus. The
        # Hermite rule is centred there: E exp(-k eps) f(eps) = exp(k^2 / 2) E f(eps - k).
        nodes, weights = normal_quadrature(settings.quadrature, settings.first_nodes)
        centre = -risk_price if settings.quadrature == "hermite" else np.zeros_like(surplus)
        self._first_shocks = shocks = nodes[:, None] + centre
        density_ratio = -centre * nodes[:, None] - centre**2 / 2
        self._first_log_weights = (
            np.log(weights)[:, None] + density_ratio - risk_price * shocks - precaution
        )
        self._second_shocks, weights = normal_quadrature(settings.quadrature, settings.second_nodes)
        self._second_log_weights = np.log(weights)

        means = grid.macro_nodes @ economy.transition.T
        second = locate(grid.macro_axes[1], means[:, [1]] + self._second_shocks)
        third = locate(grid.macro_axes[2], means[:, [2]])
        self._second_cells = np.hstack([second[0], third[0]])
        self._second_shares = np.hstack([second[1], third[1]])

        cells, self._state_shares = locate(grid.macro_axes[0], means[:, 0, None, None] + shocks)
        surplus_cells, self._surplus_shares = grid.locate_surplus(
            (grid.macro_nodes @ economy.habit_drift)[:, None, None]
            + (habit.persistence * surplus + sensitivity * habit.consumption_volatility * shocks)
        )
        self._first_cells = cells * len(surplus) + surplus_cells
        self._real_rate = economy.real_rate.expected(grid.macro_nodes)

    def __call__(self, surface: Floats, growth: Linear) -> Floats:
        """Log prices one period earlier, of a payoff whose unit grows by exp(`growth`)."""
        first, second, unspanned = growth.on_shocks
        out = np.empty((len(self._real_rate), len(self.grid.surplus)))
        kernels.expectation(
            surface,
            self._second_cells,
            self._second_shares,
            self._second_log_weights + second * self._second_shocks,
            self._first_cells,
            self._state_shares,
            self._surplus_shares,
            self._first_log_weights + first * self._first_shocks,
            out,
        )
        known = growth.expected(self.grid.macro_nodes) - self._real_rate + unspanned**2 / 2
        out += known[:, None]
        return out.reshape(self.grid.shape)
