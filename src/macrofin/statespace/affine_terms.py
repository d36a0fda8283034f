"""Linear expressions in named variables, so that a model's equations read as they are printed."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field

from macrofin.core.errors import ConfigError


@dataclass(frozen=True)
class Term:
    """A constant plus a weighted sum of variables and shocks, keyed by (name, date minus t)."""

    weights: Mapping[tuple[str, int], float] = field(default_factory=dict)
    constant: float = 0.0

    # NumPy scalars on the left of an operator must defer to the methods below.
    __array_ufunc__ = None

    @property
    def lead(self) -> Term:
        """The same expression one period later."""
        return self._shifted(1)

    @property
    def lag(self) -> Term:
        """The same expression one period earlier."""
        return self._shifted(-1)

    def _shifted(self, periods: int) -> Term:
        moved = {(name, date + periods): weight for (name, date), weight in self.weights.items()}
        return Term(moved, self.constant)

    def __add__(self, other: Term | float) -> Term:
        if not isinstance(other, Term):
            return Term(self.weights, self.constant + other)
        weights = dict(self.weights)
        for key, weight in other.weights.items():
            weights[key] = weights.get(key, 0.0) + weight
        return Term(weights, self.constant + other.constant)

    def __mul__(self, factor: float) -> Term:
        if isinstance(factor, Term):
            raise ConfigError("A product of two variables is not linear: log-linearise it first.")
        scaled = {key: factor * weight for key, weight in self.weights.items()}
        return Term(scaled, factor * self.constant)

    __radd__ = __add__
    __rmul__ = __mul__

    def __neg__(self) -> Term:
        return self * -1.0

    def __sub__(self, other: Term | float) -> Term:
        return self + -other

    def __rsub__(self, other: float) -> Term:
        return -self + other

    def __truediv__(self, divisor: float) -> Term:
        if isinstance(divisor, Term):
            raise ConfigError("A ratio of two variables is not linear: log-linearise it first.")
        return self * (1.0 / divisor)


def symbols(names: str) -> tuple[Term, ...]:
    """One term, dated t, for each of the space-separated names of variables or shocks."""
    return tuple(Term({(name, 0): 1.0}) for name in names.split())
