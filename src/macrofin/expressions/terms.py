"""Expressions in named, dated variables, so that a model's equations read as they are printed.

    c, k = symbols("c k")
    budget = c + k - k(-1) ** 0.3

A term keeps its linear part as a table of weights, so a linear model is never differentiated. The
rest is a `graph` whose leaves are the variables.
"""

from __future__ import annotations

import operator
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from numbers import Integral
from typing import Any

import numpy as np

from macrofin.core.errors import ConfigError
from macrofin.expressions import functions
from macrofin.expressions.graph import Scalar, Symbol, ancestors, apply, power, pullback, substitute

#: A variable's name, and its date minus t. The date is None for its value in the steady state.
Key = tuple[str, int | None]

#: NumPy's functions that take terms, where the name in `functions` differs or there is none.
_UFUNCS: dict[str, Callable[..., Any]] = {
    "add": operator.add,
    "subtract": operator.sub,
    "multiply": operator.mul,
    "divide": operator.truediv,
    "negative": operator.neg,
    "positive": operator.pos,
    "square": lambda x: x * x,
    "fabs": functions.absolute,
    "ndtr": functions.normcdf,
    **{
        f"arc{name}": getattr(functions, f"a{name}")
        for name in ("sin", "cos", "tan", "sinh", "cosh", "tanh")
    },
}


@dataclass(frozen=True)
class Term:
    """A constant, plus a weighted sum of variables and shocks, plus a part that is not linear."""

    weights: Mapping[tuple[str, int], Scalar] = field(default_factory=dict)
    constant: Scalar = 0.0
    nonlinear: Symbol | None = None

    @classmethod
    def of(cls, value: Any) -> Term:
        """A term, a number or a graph, as a term."""
        if isinstance(value, Term):
            return value
        return cls({}, 0.0, value) if isinstance(value, Symbol) and value.dated else cls({}, value)

    @property
    def is_linear(self) -> bool:
        return self.nonlinear is None

    @property
    def lead(self) -> Term:
        """The same expression one period later."""
        return self(+1)

    @property
    def lag(self) -> Term:
        """The same expression one period earlier."""
        return self(-1)

    def __call__(self, periods: int) -> Term:
        """The same expression so many periods later: `k(-1)` is last period's `k`."""
        if not isinstance(periods, Integral):
            raise ConfigError(
                "a date is a whole number, as in x(-1) or x(+1), and a product needs its *."
            )
        shift = int(periods)

        def moved(leaf: Symbol) -> Symbol:
            name, date = leaf.operands
            return leaf if date is None else Symbol("variable", name, date + shift)

        weights = {(name, date + shift): weight for (name, date), weight in self.weights.items()}
        return Term(weights, self.constant, *substitute([self.nonlinear], moved, dated=True))

    def dates(self) -> list[Key]:
        """The variables and shocks in the term."""
        return list(dict.fromkeys([*self.weights, *(leaf.operands for leaf in self._leaves())]))

    def graph(self) -> Scalar:
        """The whole term as one graph, or as a number."""
        total = self.constant if self.nonlinear is None else self.nonlinear + self.constant
        for key, weight in self.weights.items():
            total = Symbol("variable", *key) * weight + total
        return total

    def slopes(self) -> dict[Key, Scalar]:
        """The derivative by each of `dates`, as a graph or a number."""
        found: dict[Any, Scalar] = dict(self.weights)
        leaves = self._leaves()
        slopes = pullback([self.nonlinear], [1.0], leaves, dated=True)
        for leaf, slope in zip(leaves, slopes, strict=True):
            found[leaf.operands] = found.get(leaf.operands, 0.0) + slope
        return found

    def _leaves(self) -> list[Symbol]:
        nodes = ancestors([self.nonlinear], dated=True)
        return [node for node in nodes if node.operation == "variable"]

    @staticmethod
    def applied(operation: str, operands: Sequence[Any]) -> Term:
        """What `graph.apply` gives if an operand is a term."""
        if operation == "multiply":
            return Term.of(operands[0]) * operands[1]
        return Term.of(apply(operation, *(Term.of(operand).graph() for operand in operands)))

    def __add__(self, other: Term | Scalar) -> Term:
        if not isinstance(other, Term):
            return Term(self.weights, self.constant + other, self.nonlinear)
        weights = dict(self.weights)
        for key, weight in other.weights.items():
            weights[key] = weights.get(key, 0.0) + weight
        parts = [part for part in (self.nonlinear, other.nonlinear) if part is not None]
        nonlinear = sum(parts[1:], parts[0]) if parts else None
        return Term(weights, self.constant + other.constant, nonlinear)

    def __mul__(self, factor: Term | Scalar) -> Term:
        if isinstance(factor, Term):
            for one, other in ((self, factor), (factor, self)):
                if other.is_linear and not other.weights:
                    return one * other.constant
            return Term.of(self.graph() * factor.graph())
        scaled = {key: factor * weight for key, weight in self.weights.items()}
        rest = None if self.nonlinear is None else Term.of(self.nonlinear * factor).nonlinear
        return Term(scaled, factor * self.constant, rest)

    __radd__ = __add__
    __rmul__ = __mul__

    def __neg__(self) -> Term:
        return self * -1.0

    def __pos__(self) -> Term:
        return self

    def __sub__(self, other: Term | Scalar) -> Term:
        return self + -other

    def __rsub__(self, other: Scalar) -> Term:
        return -self + other

    def __truediv__(self, divisor: Term | Scalar) -> Term:
        return self * (1.0 / divisor)

    def __rtruediv__(self, other: Scalar) -> Term:
        return apply("reciprocal", self) * other

    def __pow__(self, exponent: Term | Scalar) -> Term:
        return Term.of(power(self, exponent))

    def __rpow__(self, base: Scalar) -> Term:
        return power(base, self)

    __abs__ = functions.absolute
    __gt__ = functions.greater
    __lt__ = functions.less
    __ge__ = functions.greater_equal
    __le__ = functions.less_equal

    def __bool__(self) -> bool:
        if any(n.operation == "if_positive" for n in ancestors([self.nonlinear], dated=True)):
            raise ConfigError(
                "Python's if, max and min cannot branch on a variable. Use macrofin's maximum or "
                "minimum, or multiply by the comparison, as in (x > 0) * y."
            )
        return True

    def __array_ufunc__(self, ufunc: np.ufunc, method: str, *inputs: Any, **options: Any) -> Any:
        """NumPy's functions act as those of `functions`. An array is one coefficient."""
        function = _UFUNCS.get(ufunc.__name__) or getattr(functions, ufunc.__name__, None)
        if function is None or method != "__call__" or options:
            return NotImplemented
        return function(*map(Term.of, inputs))


def variable(name: str, date: int = 0) -> Term:
    """The variable or shock of this name at t + `date`."""
    return Term({(name, date): 1.0})


def symbols(names: str) -> tuple[Term, ...]:
    """One term, dated t, for each of the space-separated names of variables or shocks."""
    return tuple(map(variable, names.split()))


def steady(term: Term | Scalar) -> Term:
    """The term's value in the steady state without risk. It is a constant at every date."""

    def settled(leaf: Symbol) -> Symbol:
        return Symbol("variable", leaf.operands[0], None)

    return Term.of(substitute([Term.of(term).graph()], settled, dated=True)[0])
