"""Scalars that record arithmetic, so that ordinary formulas can be differentiated and compiled.

A formula written for floats also runs on `Symbol`s, alone or in NumPy object arrays; `np.exp`,
`np.log` and `np.sqrt` work on them, and `functions` has more. Products with a literal 0 or 1 are
dropped as they are recorded, which is how a sparse matrix costs only its nonzero entries.

The record has two back ends: `interpreter` runs it as data, and `compiler` turns it into LLVM.
Nothing here is recursive, so a formula may be of any depth.
"""

from __future__ import annotations

import itertools
import math
from collections.abc import Callable, Iterable, Sequence
from contextvars import ContextVar
from numbers import Real
from typing import Any

import numpy as np

#: A float, an array of floats, or a `Symbol`: whatever a traceable formula is given.
Scalar = Any


def _choose(condition: Scalar, then: Scalar, otherwise: Scalar) -> Scalar:
    return np.asarray(np.where(condition, then, otherwise))[()]


#: What each operation does to numbers. A symbol with any other operation is a leaf.
OPERATIONS: dict[str, Callable[..., Any]] = {
    "add": np.add,
    "multiply": np.multiply,
    "reciprocal": lambda x: np.divide(1.0, x),
    "pow": np.float_power,
    "exp": np.exp,
    "log": np.log,
    "sqrt": np.sqrt,
    "sin": np.sin,
    "cos": np.cos,
    "atan": np.arctan,
    "tanh": np.tanh,
    "erf": lambda x: np.vectorize(math.erf)(x)[()],
    "erfc": lambda x: np.vectorize(math.erfc)(x)[()],
    "if_nan": lambda test, then, otherwise: _choose(np.isnan(test), then, otherwise),
    "if_positive": lambda test, then, otherwise: _choose(test > 0, then, otherwise),
}
#: While it is set, this answers `if symbol:`.
branching: ContextVar[Callable[[Symbol], bool] | None] = ContextVar("branching", default=None)

_order = itertools.count()


class Symbol:
    """The result of `operation` on `operands`, which are symbols or plain numbers.

    It is `dated` if it depends on a leaf called "variable": one of a model's, at some date.
    """

    __slots__ = ("dated", "operands", "operation", "order")
    dated: bool

    def __init__(self, operation: str, *operands: Any) -> None:
        self.operation, self.operands, self.order = operation, operands, next(_order)
        self.dated = operation == "variable"
        for operand in operands:
            if type(operand) is Symbol and operand.dated:
                self.dated = True

    def __add__(self, other: Scalar) -> Scalar:
        if _takes_over(other):
            return NotImplemented
        return self if _equals(other, 0) else Symbol("add", self, other)

    def __mul__(self, other: Scalar) -> Scalar:
        if _takes_over(other):
            return NotImplemented
        if _equals(other, 0):
            return 0.0
        return self if _equals(other, 1) else Symbol("multiply", self, other)

    __radd__ = __add__
    __rmul__ = __mul__

    def __neg__(self) -> Symbol:
        return Symbol("multiply", self, -1.0)

    def __pos__(self) -> Symbol:
        return self

    def __sub__(self, other: Scalar) -> Scalar:
        return self + -other

    def __rsub__(self, other: Scalar) -> Scalar:
        return -self + other

    def __truediv__(self, other: Scalar) -> Scalar:
        return self * (1.0 / other)

    def __rtruediv__(self, other: Scalar) -> Scalar:
        return Symbol("reciprocal", self) * other

    def __pow__(self, exponent: Scalar) -> Scalar:
        return NotImplemented if _takes_over(exponent) else power(self, exponent)

    def __rpow__(self, base: Scalar) -> Scalar:
        return NotImplemented if _takes_over(base) else power(base, self)

    def __abs__(self) -> Scalar:
        return self * (1.0 * (self > 0) - (self < 0))

    # A comparison is worth one or zero.
    def __gt__(self, other: Scalar) -> Scalar:
        return NotImplemented if _takes_over(other) else if_positive(self - other, 1.0, 0.0)

    def __lt__(self, other: Scalar) -> Scalar:
        return NotImplemented if _takes_over(other) else if_positive(other - self, 1.0, 0.0)

    def __ge__(self, other: Scalar) -> Scalar:
        return NotImplemented if _takes_over(other) else if_positive(other - self, 0.0, 1.0)

    def __le__(self, other: Scalar) -> Scalar:
        return NotImplemented if _takes_over(other) else if_positive(self - other, 0.0, 1.0)

    def __and__(self, other: Any) -> bool:
        return bool(self) & bool(other)

    def __or__(self, other: Any) -> bool:
        return bool(self) | bool(other)

    __rand__ = __and__
    __ror__ = __or__

    def __bool__(self) -> bool:
        if (decide := branching.get()) is None:
            raise TypeError("a traced formula cannot branch on a value; use if_nan or if_positive")
        return decide(self)

    def __format__(self, _: str) -> str:
        return "(traced)"

    # NumPy's functions of these names call the methods.
    def exp(self) -> Symbol:
        return Symbol("exp", self)

    def log(self) -> Symbol:
        return Symbol("log", self)

    def sqrt(self) -> Symbol:
        return Symbol("sqrt", self)

    def tanh(self) -> Symbol:
        return Symbol("tanh", self)

    def log1p(self) -> Symbol:
        return (1.0 + self).log()

    def expm1(self) -> Symbol:
        return self.exp() - 1.0


def apply(operation: str, *operands: Any) -> Any:
    """One of `OPERATIONS` on numbers, symbols or terms. On numbers it gives NaN, not an error."""
    for operand in operands:
        if hasattr(operand, "applied"):
            return operand.applied(operation, operands)
    if not any(isinstance(operand, Symbol) for operand in operands):
        with np.errstate(all="ignore"):
            return OPERATIONS[operation](*operands)
    match operation, operands:
        case "add", (left, right):
            return left + right
        case "multiply", (left, right):
            return left * right
        case "if_nan", (test, then, otherwise):
            return if_nan(test, then, otherwise)
        case "if_positive", (test, then, otherwise):
            return if_positive(test, then, otherwise)
    return Symbol(operation, *operands)


def power(base: Any, exponent: Any) -> Any:
    """base ** exponent, which is NaN and not complex for a negative base."""
    if is_number(exponent, 0):
        return 1.0
    if is_number(exponent, 1):
        return base
    return base * base if is_number(exponent, 2) else apply("pow", base, exponent)


def if_nan(test: Scalar, then: Scalar, otherwise: Scalar) -> Scalar:
    """`then` where `test` is NaN, else `otherwise`."""
    if isinstance(test, Symbol):
        return Symbol("if_nan", test, then, otherwise)
    return then if np.isnan(test) else otherwise


def if_positive(test: Scalar, then: Scalar, otherwise: Scalar) -> Scalar:
    """`then` where `test` is above zero, else `otherwise`."""
    if isinstance(test, Symbol):
        return Symbol("if_positive", test, then, otherwise)
    return then if test > 0 else otherwise


def is_number(value: Any, number: float) -> bool:
    """Whether `value` is this number whatever the leaves are."""
    return isinstance(value, Real) and value == number


def ancestors(outputs: Iterable[Scalar], *, dated: bool = False) -> list[Symbol]:
    """Every symbol that `outputs` depend on, or every dated one, operands before their results."""
    found: dict[int, Symbol] = {}
    pending = list(outputs)
    while pending:
        node = pending.pop()
        if isinstance(node, Symbol) and node.order not in found and (node.dated or not dated):
            found[node.order] = node
            pending.extend(node.operands)
    return [found[order] for order in sorted(found)]


def substitute(
    outputs: Sequence[Scalar], leaf: Callable[[Symbol], Scalar], *, dated: bool = False
) -> list[Scalar]:
    """`outputs` with `leaf(symbol)` in the place of each leaf, or of each dated one."""
    new: dict[int, Scalar] = {}

    def replaced(node: Scalar) -> Scalar:
        return new.get(node.order, node) if isinstance(node, Symbol) else node

    for node in ancestors(outputs, dated=dated):
        if node.operation in OPERATIONS:
            new[node.order] = apply(node.operation, *map(replaced, node.operands))
        else:
            new[node.order] = leaf(node)
    return [replaced(output) for output in outputs]


def pullback(
    outputs: Sequence[Scalar],
    weights: Sequence[Scalar],
    inputs: Iterable[Scalar],
    *,
    dated: bool = False,
) -> list[Scalar]:
    """The gradient of sum(weights * outputs) in `inputs`, by reverse accumulation.

    If all `inputs` are `dated`, saying so saves a walk through the rest of the graph.
    """
    adjoint: dict[int, Scalar] = {}

    def credit(node: Scalar, amount: Scalar) -> None:
        if isinstance(node, Symbol):
            adjoint[node.order] = adjoint.get(node.order, 0.0) + amount

    for output, weight in zip(outputs, weights, strict=True):
        credit(output, weight)
    for node in reversed(ancestors(outputs, dated=dated)):
        if node.order in adjoint:
            for operand, amount in _chain_rule(node, adjoint[node.order]):
                credit(operand, amount)
    return [adjoint.get(x.order, 0.0) if isinstance(x, Symbol) else 0.0 for x in inputs]


def _chain_rule(node: Symbol, weight: Scalar) -> list[tuple[Scalar, Scalar]]:
    match node.operation, node.operands:
        case "add", (left, right):
            return [(left, weight), (right, weight)]
        case "multiply", (left, right):
            return [(left, weight * right), (right, weight * left)]
        case "reciprocal", (operand,):
            return [(operand, weight * -(node * node))]
        case "pow", (base, exponent):
            return [
                (base, weight * (exponent * power(base, exponent - 1.0))),
                (exponent, weight * if_positive(base, node * apply("log", base), 0.0)),
            ]
        case "exp", (operand,):
            return [(operand, weight * node)]
        case "log", (operand,):
            return [(operand, weight / operand)]
        case "sqrt", (operand,):
            return [(operand, weight * (0.5 / node))]
        case "sin", (operand,):
            return [(operand, weight * Symbol("cos", operand))]
        case "cos", (operand,):
            return [(operand, weight * -Symbol("sin", operand))]
        case "atan", (operand,):
            return [(operand, weight / (1.0 + operand * operand))]
        case "tanh", (operand,):
            return [(operand, weight * (1.0 - node * node))]
        case "erf" | "erfc", (operand,):
            height = (2.0 if node.operation == "erf" else -2.0) / math.sqrt(math.pi)
            return [(operand, weight * (height * (-operand * operand).exp()))]
        case "if_nan" | "if_positive", (test, then, otherwise):
            return [
                (then, Symbol(node.operation, test, weight, 0.0)),
                (otherwise, Symbol(node.operation, test, 0.0, weight)),
            ]
    return []


def _equals(value: Scalar, number: float) -> bool:
    return not isinstance(value, Symbol) and value == number


def _takes_over(other: Any) -> bool:
    """Whether `other` holds symbols as entries: an array, or a term in named variables."""
    return isinstance(other, np.ndarray) or hasattr(other, "applied")
