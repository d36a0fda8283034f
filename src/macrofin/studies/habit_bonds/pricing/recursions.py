"""Prices of zero-coupon dividend claims and bonds (A.2.1, A.2.2), with regime switches (C.1)."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from itertools import count, islice

import numpy as np

from macrofin.core.arrays import Floats
from macrofin.core.errors import SolutionError
from macrofin.studies.habit_bonds.pricing.economy import Economy, Linear
from macrofin.studies.habit_bonds.pricing.grid import Grid, GridSettings, Points
from macrofin.studies.habit_bonds.pricing.operator import PricingOperator

BOND_MATURITY = 20
#: The sum of dividend claims ends when a claim adds less than this share at the steady state.
_NEGLIGIBLE = 1e-7
_LONGEST_CLAIM = 6000


@dataclass(frozen=True)
class Claim:
    """`growth(economy, n)` is the log growth of the unit in which the n-period claim pays.

    A bond's first price is set by its short rate (eqs. 51 and 52), and not by the recursion.
    """

    growth: Callable[[Economy, int], Linear]
    short_rate: Callable[[Economy], Linear] | None = None


def _real_value_of_money(economy: Economy, maturity: int) -> Linear:
    """-(pi - pi*)_{t+1} - n u*_{t+1}: prices are scaled by exp(n pi*_t) (eqs. 54 and 60)."""
    loss = economy.inflation_gap.scaled(-1)
    return Linear(loss.constant, loss.on_state, loss.on_shocks - maturity * economy.target_shock)


DIVIDEND = Claim(lambda economy, _: economy.dividend_growth)
REAL_BOND = Claim(lambda *_: Linear(0, np.zeros(3), np.zeros(3)), lambda e: e.real_rate)
NOMINAL_BOND = Claim(_real_value_of_money, lambda economy: economy.nominal_rate)


@dataclass(frozen=True)
class Switches:
    """With this probability a period, the regime gives way for ever to one of `destinations`."""

    probability: float
    destinations: Sequence[Economy]


@dataclass(frozen=True)
class Prices:
    """Surfaces of log prices. A bond has two: at BOND_MATURITY, and one period shorter."""

    grid: Grid
    price_dividend: Floats
    nominal_bond: tuple[Floats, Floats]
    real_bond: tuple[Floats, Floats]


class Pricer:
    """Prices in one regime."""

    def __init__(
        self,
        economy: Economy,
        settings: GridSettings,
        switches: Switches | None = None,
        risk_neutral: bool = False,
    ):
        self.step = PricingOperator(economy, settings, risk_neutral)
        self.economy, self.grid = economy, self.step.grid
        self._probability = switches.probability if switches else 0.0
        destinations = switches.destinations if switches and self._probability > 0 else ()
        self._others = [Pricer(other, settings, None, risk_neutral) for other in destinations]
        self._nodes_elsewhere = [self._nodes_on(other) for other in self._others]

    def _nodes_on(self, other: "Pricer") -> Points:
        """Our nodes on another regime's grid: a switch leaves Y and s - s_bar as they are."""
        macro = self.economy.to_macro @ self.grid.macro_nodes.T
        states = np.linalg.solve(other.economy.to_macro, macro).T.astype(float)
        surplus = self.grid.surplus
        return other.grid.points(states.repeat(len(surplus), axis=0), np.tile(surplus, len(states)))

    def strips(self, claim: Claim) -> Iterator[Floats]:
        """Log prices of the zero-coupon claims of maturity 1, 2, ..."""
        elsewhere = [other.strips(claim) for other in self._others]
        following = np.zeros(self.grid.shape)
        for maturity in count(1):
            if maturity == 1 and claim.short_rate:
                rate = claim.short_rate(self.economy).expected(self.grid.macro_nodes)
                surface = np.repeat(-rate, len(self.grid.surplus)).reshape(self.grid.shape)
            else:
                surface = self.step(following, claim.growth(self.economy, maturity))
            yield surface
            following = self._mixed(surface, elsewhere) if elsewhere else surface

    def _mixed(self, surface: Floats, elsewhere: list[Iterator[Floats]]) -> Floats:
        """The price averaged over next period's regime (eqs. 175 to 177)."""
        mixed = surface.ravel() + np.log1p(-self._probability)
        for nodes, strips in zip(self._nodes_elsewhere, elsewhere, strict=True):
            switched = nodes.read(next(strips)) + np.log(self._probability / len(elsewhere))
            mixed = np.logaddexp(mixed, switched)
        return mixed.reshape(surface.shape)

    def bond(self, claim: Claim) -> tuple[Floats, Floats]:
        shorter, longer = islice(self.strips(claim), BOND_MATURITY - 2, BOND_MATURITY)
        return longer, shorter

    def price_dividend(self) -> Floats:
        """Log of the sum of all dividend claims, over one period's dividend."""
        steady = self.grid.points(np.zeros((1, 3)), np.zeros(1))
        total, at_steady_state = np.zeros(self.grid.shape), 0.0
        for surface in islice(self.strips(DIVIDEND), _LONGEST_CLAIM):
            if not surface.max() < 200:
                break
            total += np.exp(np.maximum(surface, -600))
            price = float(np.exp(steady.read(surface)[0]))
            at_steady_state += price
            if price < _NEGLIGIBLE * at_steady_state:
                return np.log(total)
        raise SolutionError(
            "The stock has no finite price: the values of distant dividends do not fall to zero. "
            "Dividends grow faster than they are discounted."
        )

    def prices(self) -> Prices:
        bonds = self.bond(NOMINAL_BOND), self.bond(REAL_BOND)
        return Prices(self.grid, self.price_dividend(), *bonds)
