"""Evaluate a parsed expression, in numbers, estimated parameters or terms alike.

Only the operators and functions listed here exist, so no code of a file is ever run. What cannot
be evaluated is `Missing`. It is stored like a value, and refused only if the answer needs it.
"""

import math
import operator
from collections.abc import Callable, MutableMapping
from statistics import NormalDist
from typing import Any

from macrofin.core.errors import ConfigError
from macrofin.expressions import functions
from macrofin.models.readers.dynare.grammar import Call, Chain, Expression
from macrofin.models.readers.dynare.text import Origin

_OPERATORS: dict[str, Callable[..., Any]] = {
    "+": operator.add,
    "-": lambda a, *b: a - b[0] if b else -a,
    "*": operator.mul,
    "/": functions.divide,
    "^": functions.power,
    "<": functions.less,
    ">": functions.greater,
    "<=": functions.less_equal,
    ">=": functions.greater_equal,
    "==": functions.equal,
    "!=": functions.not_equal,
}
_SAME_NAME = "exp log log10 sqrt cbrt sign sin cos tan asin acos atan sinh cosh tanh asinh acosh"
#: Dynare's functions, each with the numbers of arguments that it takes.
FUNCTIONS: dict[str, tuple[Callable[..., Any], tuple[int, ...]]] = {
    **{name: (getattr(functions, name), (1,)) for name in _SAME_NAME.split()},
    **{name: (getattr(functions, name), (1,)) for name in ("atanh", "erf", "erfc")},
    "ln": (functions.log, (1,)),
    "abs": (functions.absolute, (1,)),
    "max": (functions.maximum, (2,)),
    "min": (functions.minimum, (2,)),
    "normcdf": (functions.normcdf, (1, 3)),
    "normpdf": (functions.normpdf, (1, 3)),
    "logncdf": (lambda x, mean, sd: functions.normcdf(functions.log(x), mean, sd), (3,)),
}
#: MATLAB's functions that are plain arithmetic too, for numbers only.
_OF_NUMBERS: dict[tuple[str, int], Callable[..., Any]] = {
    ("norminv", 1): NormalDist().inv_cdf,
    ("norminv", 3): lambda level, mean, sd: NormalDist(mean, sd).inv_cdf(level),
    ("gamma", 1): math.gamma,
    ("gammaln", 1): math.lgamma,
    ("power", 2): functions.power,
    ("log2", 1): functions.log2,
    ("log1p", 1): functions.log1p,
}
CONSTANTS = {"inf": math.inf, "nan": math.nan}


class Missing(ConfigError):
    """A value that cannot be known without running MATLAB, or that the file never gives."""

    def __init__(self, origin: Origin, cause: str) -> None:
        super().__init__(f"{origin}: {cause}.")
        self.origin, self.cause = origin, cause


#: A number, an expression in estimated parameters, or `Missing`.
Value = Any


class Scope:
    """The values of some names. `origin` is that of the statement being evaluated."""

    def __init__(self, values: MutableMapping[str, Value], origin: Origin) -> None:
        self.values, self.origin = values, origin

    def attempt(self, expression: Expression) -> Value:
        """The value, or why there is none."""
        try:
            value = self.evaluate(expression)
        except Missing as missing:
            return missing.with_traceback(None)
        if isinstance(value, float) and math.isnan(value):
            return Missing(self.origin, "the result of this line is not a real number")
        return value

    def evaluate(self, expression: Expression) -> Value:
        if isinstance(expression, Chain):
            value = self.evaluate(expression.first)
            for sign, operand in expression.rest:
                value = self.apply(sign, value, self.evaluate(operand))
            return value
        if isinstance(expression, Call):
            return self.call(expression)
        return self.look_up(expression) if isinstance(expression, str) else expression

    def look_up(self, name: str) -> Value:
        value = self.values.get(name, CONSTANTS.get(name.lower()))
        if value is None:
            raise Missing(self.origin, f"{name} has no value at this point")
        if isinstance(value, Missing):
            raise value
        return value

    def call(self, call: Call) -> Value:
        name, count = call.name.lower(), len(call.arguments)
        if name in FUNCTIONS and count not in FUNCTIONS[name][1]:
            raise Missing(self.origin, f"{call.name} does not take {count} arguments in Dynare")
        if name == "-" or name in FUNCTIONS:
            return self.apply(name, *[self.evaluate(argument) for argument in call.arguments])
        if call.name in self.values:
            self.look_up(call.name)
        elif (name, count) in _OF_NUMBERS:
            numbers = [self.evaluate(argument) for argument in call.arguments]
            if all(isinstance(number, float) for number in numbers):
                try:
                    return float(_OF_NUMBERS[name, count](*numbers))
                except (ValueError, OverflowError):
                    return math.nan
        raise Missing(self.origin, f"{call.name}(...) is MATLAB, which is never run")

    def apply(self, name: str, *arguments: Value) -> Value:
        """An operator, or one of `FUNCTIONS`."""
        value = (_OPERATORS.get(name) or FUNCTIONS[name][0])(*arguments)
        return float(value) if isinstance(value, float) else value  # NumPy's floats would warn
