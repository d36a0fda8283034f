"""Read the equations that have a lead as Rapach and Tan's (2.1), E exp(term) = 1.

Dynare puts an expectation around a whole equation. If that is `known = E[A]` with A positive, the
term is log(A / known), and A counts as lognormal. A difference is not lognormal, so E[m (r - rf)]
is first multiplied out to E[A] - E[B], and each of the two gets a variable of its own.

A variable that is a level, such as a gross return, is lognormal too. One that is a logarithm or a
rate is normal, and an equation that is linear in such leads needs no adjustment.
"""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, NamedTuple

from macrofin.expressions import functions
from macrofin.expressions.terms import Term, steady, variable
from macrofin.models.affine import AffineSolution
from macrofin.models.readers.dynare.arithmetic import Value
from macrofin.models.readers.dynare.equations import Equations
from macrofin.models.readers.dynare.grammar import Call, Chain, Expression, names_in, parts_of
from macrofin.models.readers.dynare.structure import SHOCK, VARIABLE, Equation, Structure

#: Below this, or this share of its summands, a steady-state value is zero but for rounding.
_ROUNDING = 1e-9


class Reference(NamedTuple):
    """The model without risk at its calibration. It settles each sign once, for all parameters."""

    values: Mapping[str, float]
    levels: frozenset[str]

    @classmethod
    def of(
        cls, structure: Structure, values: Mapping[str, float], solution: AffineSolution
    ) -> "Reference":
        """`values` holds the parameters, and the steady state in levels."""
        variances = dict.fromkeys(structure.named(VARIABLE), 0.0)
        for shock in solution.shocks:
            for name, path in solution.responses(shock, 0).items():
                variances[name] = variances.get(name, 0.0) + float(path[0]) ** 2
        # A quantity that one period's news can take near zero is not lognormal.
        safe = {name for name in _multiplied(structure) if variances[name] < values[name] ** 2 / 4}
        return cls(values, frozenset(safe))


class _Part(NamedTuple):
    """A term, and its value in the reference steady state."""

    term: Any
    value: float


_ZERO, _ONE = _Part(0.0, 0.0), _Part(1.0, 1.0)


@dataclass(frozen=True)
class _Split:
    """plus - minus + rest. The first two have leads, and are positive or absent."""

    rest: _Part = _ZERO
    rest_has_leads: bool = False
    plus: _Part = _ZERO
    minus: _Part = _ZERO

    @property
    def is_known(self) -> bool:
        return not (self.rest_has_leads or self.plus.value or self.minus.value)


class RiskyEquations(Equations):
    """`euler` collects the Euler equations, those of the added variables included."""

    def __init__(self, structure: Structure, values: Mapping[str, Value], at: Reference) -> None:
        super().__init__(structure, values)
        self._reference = at
        self.euler: dict[str, Term] = {}
        self.stay_linear: list[str] = []

    def residual(self, equation: Equation) -> Any:
        """None if the equation has gone to `euler` whole."""
        split = super().residual(equation)
        sides = [(part, sign) for part, sign in ((split.plus, 1), (split.minus, -1)) if part.value]
        if not sides or equation.tags.keys() & {"static", "dynamic"}:
            term = Term.of(self._whole(split).term)
            if any((date or 0) > 0 for _, date in term.dates()):
                self.stay_linear.append(equation.label)
            return term
        if len(sides) == 1 and not split.rest_has_leads:
            (part, sign), known = sides[0], split.rest.term
            self.euler[equation.label] = functions.log(functions.divide(part.term, known * -sign))
            return None
        total = split.rest.term
        for part, sign in sides:
            name = f"expectation {'A' if sign > 0 else 'B'} in equation {equation.label.split()[0]}"
            self.added.append(name)
            self.euler[name] = functions.log(part.term / steady(part.term)) - variable(name)
            total = total + sign * steady(part.term) * functions.exp(variable(name))
        return total

    def evaluate(self, expression: Expression) -> _Split:
        value = super().evaluate(expression)
        return value if isinstance(value, _Split) else _Split(_Part(value, value))

    def dated(self, name: str, date: int) -> _Split:
        value, kind = self._reference.values[name], self.structure.kinds[name]
        is_rounding = kind == VARIABLE and abs(value) < _ROUNDING
        part = _Part(super().dated(name, date), 0.0 if is_rounding else value)
        if kind not in (VARIABLE, SHOCK) or date <= (name in self.structure.predetermined):
            return _Split(part)
        return self._lognormal(part) if name in self._reference.levels else _Split(part, True)

    def operator(self, name: str, value: _Split, date: int) -> _Split:
        whole = self._whole(value)
        part = _Part(super().operator(name, whole.term, date), whole.value * (name != "diff"))
        return _Split(part, name == "diff" and not value.is_known)

    def apply(self, name: str, *arguments: _Split) -> _Split:
        a, b = arguments[0], arguments[-1]
        if name == "-":
            negated = self._scaled(b, _Part(-1.0, -1.0))
            return self.apply("+", a, negated) if len(arguments) == 2 else negated
        if name == "+":
            rest, plus, minus = (
                self._sum(x, y) for x, y in ((a.rest, b.rest), (a.plus, b.plus), (a.minus, b.minus))
            )
            return _Split(rest, a.rest_has_leads or b.rest_has_leads, plus, minus)
        if name == "*":
            return self._product(a, b)
        if name == "/" and not a.is_known:
            return self._product(a, self.apply("/", _Split(_ONE), b))
        part = self._both(name, *map(self._whole, arguments))
        if all(argument.is_known for argument in arguments):
            return _Split(part)
        return _Split(part, True) if name in ("log", "ln", "log10") else self._lognormal(part)

    def _both(self, name: str, *parts: _Part) -> _Part:
        terms, values = zip(*parts, strict=True)
        return _Part(super().apply(name, *terms), super().apply(name, *values))

    def _sum(self, a: _Part, b: _Part) -> _Part:
        total = self._both("+", a, b)
        cancels = abs(total.value) < _ROUNDING * max(abs(a.value), abs(b.value))
        return _Part(total.term, 0.0) if cancels else total

    def _times(self, a: _Part, b: _Part) -> _Part:
        return _ZERO if a is _ZERO or b is _ZERO else self._both("*", a, b)

    def _whole(self, split: _Split) -> _Part:
        return self._sum(split.rest, self._sum(split.plus, self._both("-", split.minus)))

    def _lognormal(self, part: _Part) -> _Split:
        """What is zero in the steady state, such as a squared gap, carries no risk here."""
        if part.value > 0:
            return _Split(plus=part)
        return _Split(minus=self._both("-", part)) if part.value < 0 else _Split(part)

    def _scaled(self, split: _Split, factor: _Part) -> _Split:
        if not factor.value or split.is_known:
            return _Split(self._both("*", self._whole(split), factor))
        size = factor if factor.value > 0 else self._both("-", factor)
        sides = self._times(split.plus, size), self._times(split.minus, size)
        plus, minus = sides if factor.value > 0 else sides[::-1]
        return _Split(self._both("*", split.rest, factor), split.rest_has_leads, plus, minus)

    def _product(self, a: _Split, b: _Split) -> _Split:
        if a.is_known or b.is_known:
            return self._scaled(b, a.rest) if a.is_known else self._scaled(a, b.rest)
        (p, q), (r, s) = self._sides(a), self._sides(b)
        plus = self._sum(self._times(p, r), self._times(q, s))
        return _Split(plus=plus, minus=self._sum(self._times(p, s), self._times(q, r)))

    def _sides(self, split: _Split) -> tuple[_Part, _Part]:
        """A positive and a negative side that hold the rest too. A small rate r is (1 + r) - 1."""
        plus, minus, rest = split.plus, split.minus, split.rest
        if split.rest_has_leads and abs(rest.value) < 0.5:
            rest, minus = self._sum(rest, _ONE), self._sum(minus, _ONE)
        if rest.value > 0 or (rest.value == 0 and plus.value):
            return self._sum(plus, rest), minus
        return plus, self._sum(minus, self._both("-", rest))


def _multiplied(structure: Structure) -> set[str]:
    """The variables that some equation multiplies, raises or takes the log of, and none `exp`."""
    moving = set(structure.named(VARIABLE))
    for local in structure.locals:
        moving |= {local.name} if names_in(local.value) & moving else set()
    expressions = [local.value for local in structure.locals]
    expressions += [side for e in structure.equations for side in (e.left, e.right)]
    factors, exponents = list[Expression](), set[str]()
    for part in (part for expression in expressions for part in parts_of(expression)):
        if isinstance(part, Call) and part.name.lower() == "exp":
            exponents |= names_in(part)
        elif isinstance(part, Call) and part.name.lower() in ("log", "ln", "sqrt"):
            factors += part.arguments
        elif isinstance(part, Chain) and part.rest[0][0] == "^":
            factors.append(part.first)
        elif isinstance(part, Chain) and part.rest[0][0] in "*/":
            operands = [part.first, *(operand for _, operand in part.rest)]
            several = sum(bool(names_in(operand) & moving) for operand in operands) > 1
            factors += operands if several else [x for sign, x in part.rest if sign == "/"]
    named = {x.name if isinstance(x, Call) else x for x in factors if isinstance(x, Call | str)}
    return (named & set(structure.named(VARIABLE))) - exponents
