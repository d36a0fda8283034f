"""The pricing step in vectorised NumPy with SciPy's interpolation: the kernel's obvious twin."""

import numpy as np
from scipy.interpolate import RegularGridInterpolator
from scipy.special import logsumexp

from macrofin.studies.habit_bonds.pricing.grid import build_grid, normal_quadrature


def interpolator(axes, values):
    return RegularGridInterpolator(axes, values, bounds_error=False, fill_value=None)


class NumpyOperator:
    """Takes the same two integration steps as `PricingOperator`, and finds next states once."""

    def __init__(self, economy, settings):
        self.economy, self.grid = economy, build_grid(economy, settings)
        habit, surplus, nodes = economy.habit, self.grid.surplus[:, None], self.grid.macro_nodes
        exposure = habit.consumption_volatility * habit.sensitivity(surplus)
        price = habit.curvature * (habit.consumption_volatility + exposure)
        precaution = habit.curvature * (1 - habit.persistence) * (1 - 2 * surplus) / 2
        first, weights = normal_quadrature(settings.quadrature, settings.first_nodes)
        if settings.quadrature == "hermite":
            self.first, self.discount = first - price, np.log(weights) - precaution + price**2 / 2
        else:
            self.first, self.discount = first, np.log(weights) - precaution - price * first
        self.second, weights = normal_quadrature(settings.quadrature, settings.second_nodes)
        self.second_weights = np.log(weights)

        means = nodes @ economy.transition.T
        self.others = np.stack(np.broadcast_arrays(means[:, [1]] + self.second, means[:, [2]]), -1)
        drift = (nodes @ economy.habit_drift)[:, None, None]
        following = drift + habit.persistence * surplus + exposure * self.first
        pair = means[:, 0, None, None] + self.first, following.clip(surplus[0], surplus[-1])
        self.reached = np.stack(np.broadcast_arrays(*pair), -1)

    def __call__(self, surface, growth):
        axes, (first, second, unspanned) = self.grid.macro_axes, growth.on_shocks
        values = interpolator(axes[1:], surface.transpose(1, 2, 0, 3))(self.others)
        weights = self.second_weights + second * self.second
        tables = logsumexp(values + weights[:, None, None], axis=1)
        reached = [
            interpolator((axes[0], self.grid.surplus), table)(points)
            for table, points in zip(tables, self.reached, strict=True)
        ]
        prices = logsumexp(np.array(reached) + (self.discount + first * self.first), axis=-1)
        nodes = self.grid.macro_nodes
        known = growth.expected(nodes) - self.economy.real_rate.expected(nodes) + unspanned**2 / 2
        return (prices + known[:, None]).reshape(self.grid.shape)
