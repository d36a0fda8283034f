"""The grid of A.2.4, its quadrature rules, and interpolation of log prices on it."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from macrofin.core.arrays import Floats, Ints
from macrofin.core.errors import ConfigError
from macrofin.studies.habit_bonds.pricing import kernels
from macrofin.studies.habit_bonds.pricing.economy import Economy, Habit

_POINTS_ABOVE_MAXIMUM = np.array([0.01, 0.03, 0.1, 0.4])


@dataclass(frozen=True)
class GridSettings:
    """The defaults are the paper's, but for the surplus axis, which it does not describe."""

    macro_points: int = 2  #: N, along Z_1 and Z_2; Z_3 barely moves prices, and always has two
    macro_width: float = 2.0  #: m, in unconditional sds
    surplus_points: int = 400
    lowest_surplus: float = -300.0  #: the least s - s_bar
    quadrature: str = "legendre"  #: or "hermite"
    first_nodes: int = 40  #: for the consumption shock
    second_nodes: int = 10

    def __post_init__(self) -> None:
        limits = {
            "macro_points must be from 2 to 15": 2 <= self.macro_points <= 15,
            "macro_width must be positive": self.macro_width > 0,
            "surplus_points must be from 12 to 2000": 12 <= self.surplus_points <= 2000,
            "lowest_surplus must be below -1": self.lowest_surplus < -1,
            "quadrature must be legendre or hermite": self.quadrature in ("legendre", "hermite"),
            "first_nodes must be from 2 to 100": 2 <= self.first_nodes <= 100,
            "second_nodes must be from 2 to 100": 2 <= self.second_nodes <= 100,
        }
        for message, holds in limits.items():
            if not holds:
                raise ConfigError(f"studies.habit_bonds.settings, in a grid: {message}.")


def normal_quadrature(rule: str, count: int) -> tuple[Floats, Floats]:
    """Nodes and weights for a standard normal.

    "legendre" is the paper's rule on [-8, 8]. Its ten points give the density a mass of 0.93, which
    would discount every payoff by 7% a quarter, so the weights are scaled to sum to one.
    """
    if rule == "hermite":
        nodes, weights = np.polynomial.hermite_e.hermegauss(count)
    else:
        nodes, weights = np.polynomial.legendre.leggauss(count)
        nodes = 8 * nodes
        weights = weights * np.exp(-(nodes**2) / 2)
    return nodes, weights / weights.sum()


def surplus_axis(habit: Habit, settings: GridSettings) -> Floats:
    """Values of s - s_bar, with one at s_max, where lambda has a kink.

    Innovations to u = sqrt(1 - 2 s) have almost constant variance, so even steps in u would spread
    the error of interpolation evenly. Steps in log(u + 1/2) favour the states that occur.
    """
    if habit.steady_surplus >= 1:
        raise ConfigError(
            f"The steady-state surplus consumption ratio is {habit.steady_surplus:.2f}; it must be "
            "below one (eq. 9). Lower the shock sizes, gamma or theta_0."
        )
    count = settings.surplus_points - len(_POINTS_ABOVE_MAXIMUM)
    ends = np.sqrt(1 - 2 * settings.lowest_surplus), habit.steady_surplus
    below = (1 - (np.geomspace(ends[0] + 0.5, ends[1] + 0.5, count) - 0.5) ** 2) / 2
    return np.concatenate([below, below[-1] + _POINTS_ABOVE_MAXIMUM])


def locate(axis: Floats, values: Floats) -> tuple[Ints, Floats]:
    """The cell of each value, and its share of the way across. End cells extend outwards."""
    cells = np.searchsorted(axis[1:-1], values)
    return cells, (values - axis[cells]) / np.diff(axis)[cells]


@dataclass(frozen=True)
class Points:
    """States located on a grid once, to read several surfaces there."""

    cells: Ints
    shares: Floats

    def read(self, surface: Floats) -> Floats:
        values = np.empty(self.cells.shape[1])
        kernels.interpolate(surface, self.cells, self.shares, values)
        return values


@dataclass(frozen=True)
class Grid:
    """Log prices are extended linearly in Z, and held flat beyond the ends of the surplus axis."""

    macro_axes: tuple[Floats, ...]
    surplus: Floats

    @property
    def shape(self) -> tuple[int, ...]:
        return (*map(len, self.macro_axes), len(self.surplus))

    @cached_property
    def macro_nodes(self) -> Floats:
        """Z at each macro node, (nodes, 3)."""
        return np.stack(np.meshgrid(*self.macro_axes, indexing="ij"), axis=-1).reshape(-1, 3)

    def locate_surplus(self, surplus: Floats) -> tuple[Ints, Floats]:
        return locate(self.surplus, np.clip(surplus, self.surplus[0], self.surplus[-1]))

    def points(self, states: Floats, surplus: Floats) -> Points:
        located = [locate(axis, states[:, k]) for k, axis in enumerate(self.macro_axes)]
        cells, shares = zip(*located, self.locate_surplus(surplus), strict=True)
        return Points(np.array(cells), np.array(shares))


def build_grid(economy: Economy, settings: GridSettings) -> Grid:
    """Eqs. 83 and 84. A state that never moves gets a narrow axis."""
    ends = settings.macro_width * np.maximum(economy.state_sd, 1e-6)
    counts = (settings.macro_points, settings.macro_points, 2)
    axes = tuple(np.linspace(-end, end, count) for end, count in zip(ends, counts, strict=True))
    return Grid(axes, surplus_axis(economy.habit, settings))
