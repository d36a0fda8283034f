"""Functions of numbers, estimated parameters and terms alike.

A plain number outside a function's domain gives NaN. At a kink the derivative is Dynare's: zero for
`absolute`, and that of the second argument for `maximum` and `minimum`.
"""

import math
from typing import Any

from macrofin.expressions.graph import apply, power

#: A number, a `graph.Symbol` or a `terms.Term`.
Value = Any


def exp(x: Value) -> Value:
    return apply("exp", x)


def log(x: Value) -> Value:
    return apply("log", x)


def log2(x: Value) -> Value:
    return log(x) / math.log(2.0)


def log10(x: Value) -> Value:
    return log(x) / math.log(10.0)


def log1p(x: Value) -> Value:
    return log(1.0 + x)


def expm1(x: Value) -> Value:
    return exp(x) - 1.0


def sqrt(x: Value) -> Value:
    return apply("sqrt", x)


def cbrt(x: Value) -> Value:
    return sign(x) * power(absolute(x), 1 / 3)


def divide(a: Value, b: Value) -> Value:
    """a / b, which is infinite and not an error if b is zero."""
    if isinstance(a, int | float) and isinstance(b, int | float) and b != 0:
        return a / b
    return apply("multiply", a, apply("reciprocal", b))


def greater(a: Value, b: Value) -> Value:
    """One if a > b, and else zero. The other comparisons are alike."""
    return apply("if_positive", a - b, 1.0, 0.0)


def less(a: Value, b: Value) -> Value:
    return greater(b, a)


def greater_equal(a: Value, b: Value) -> Value:
    return 1.0 - less(a, b)


def less_equal(a: Value, b: Value) -> Value:
    return 1.0 - greater(a, b)


def not_equal(a: Value, b: Value) -> Value:
    return greater(a, b) + less(a, b)


def equal(a: Value, b: Value) -> Value:
    return 1.0 - not_equal(a, b)


def sign(x: Value) -> Value:
    return greater(x, 0.0) - less(x, 0.0)


def absolute(x: Value) -> Value:
    return sign(x) * x


def maximum(a: Value, b: Value) -> Value:
    return apply("if_positive", a - b, a, b)


def minimum(a: Value, b: Value) -> Value:
    return apply("if_positive", b - a, a, b)


def sin(x: Value) -> Value:
    return apply("sin", x)


def cos(x: Value) -> Value:
    return apply("cos", x)


def tan(x: Value) -> Value:
    return divide(sin(x), cos(x))


def asin(x: Value) -> Value:
    return 2.0 * atan(x / (1.0 + sqrt(1.0 - x * x)))


def acos(x: Value) -> Value:
    return math.pi / 2 - asin(x)


def atan(x: Value) -> Value:
    return apply("atan", x)


def sinh(x: Value) -> Value:
    return 0.5 * (exp(x) - exp(-x))


def cosh(x: Value) -> Value:
    return 0.5 * (exp(x) + exp(-x))


def tanh(x: Value) -> Value:
    return apply("tanh", x)


def asinh(x: Value) -> Value:
    side = apply("if_positive", x, 1.0, -1.0)  # the sum below would cancel for a negative x
    return side * log(side * x + sqrt(x * x + 1.0))


def acosh(x: Value) -> Value:
    return log(x + sqrt(x * x - 1.0))


def atanh(x: Value) -> Value:
    return 0.5 * (log(1.0 + x) - log(1.0 - x))


def erf(x: Value) -> Value:
    return apply("erf", x)


def erfc(x: Value) -> Value:
    return apply("erfc", x)


def normcdf(x: Value, mean: Value = 0.0, sd: Value = 1.0) -> Value:
    """The normal distribution function."""
    return 0.5 * erfc(divide(mean - x, sd) / math.sqrt(2.0))


def normpdf(x: Value, mean: Value = 0.0, sd: Value = 1.0) -> Value:
    """The normal density."""
    return divide(exp(-0.5 * power(divide(x - mean, sd), 2)), sd) / math.sqrt(2.0 * math.pi)
