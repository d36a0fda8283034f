"""The model block as terms."""

from collections.abc import Mapping
from typing import Any

from macrofin.config.places import unknown
from macrofin.expressions.graph import is_number
from macrofin.expressions.terms import Term, steady, variable
from macrofin.models.readers.dynare.arithmetic import CONSTANTS, Scope, Value
from macrofin.models.readers.dynare.grammar import Call, Expression
from macrofin.models.readers.dynare.structure import (
    DETERMINISTIC,
    PARAMETER,
    SHOCK,
    VARIABLE,
    Equation,
    Structure,
)

FARTHEST_DATE = 200


class Equations(Scope):
    """Evaluates the model block at the given values of parameters and exogenous variables.

    `added` names the variables that the reader has to add, and `auxiliary` collects their
    equations. Each of them is zero in the steady state.
    """

    def __init__(self, structure: Structure, values: Mapping[str, Value]) -> None:
        super().__init__({}, structure.equations[0].origin)
        self.structure, self._calibrated = structure, values
        self.auxiliary: dict[str, Term] = {}
        self.added: list[str] = []
        self._used = structure.names_in_model()

    def define_locals(self) -> None:
        for name, expression, origin in self.structure.locals:
            self.origin = origin
            if name in self._used:
                self.values[name] = self.evaluate(expression)

    def residual(self, equation: Equation) -> Any:
        """The left side minus the right."""
        self.origin = equation.origin
        return self.apply("-", self.evaluate(equation.left), self.evaluate(equation.right))

    def look_up(self, name: str) -> Any:
        if name in self.values:
            return self.values[name]
        if name in self.structure.kinds:
            return self.dated(name, 0)
        if name.lower() in CONSTANTS:
            return CONSTANTS[name.lower()]
        if any(local.name == name for local in self.structure.locals):
            raise self.origin.error(f"the model-local variable {name} is used before its `#` line.")
        cause = unknown(name, self.structure.kinds, "name").partition(" Valid:")[0]
        raise self.origin.error(f"{cause} The model block may only use declared names.")

    def dated(self, name: str, date: int) -> Any:
        """A predetermined variable is dated by the end of the period in which it is chosen."""
        kind = self.structure.kinds[name]
        if kind in (PARAMETER, DETERMINISTIC):
            return self._calibrated[name]
        if kind == SHOCK:
            return variable(name, date) + self._calibrated[name]
        return variable(name, date - (name in self.structure.predetermined))

    def call(self, call: Call) -> Any:
        name, (first, *others) = call
        if name in self.values:
            raise self.origin.error(f"the model-local variable {name} cannot have a lead or a lag.")
        if name in self.structure.kinds:
            return self.dated(name, self._date(None if others else first, name))
        if name.lower() in ("steady_state", "diff") and not others:
            return self.operator(name.lower(), self.evaluate(first), 0)
        if name.lower() == "expectation" and len(others) == 1:
            return self.operator("expectation", self.evaluate(others[0]), self._date(first, name))
        return super().call(call)

    def operator(self, name: str, value: Any, date: int) -> Any:
        """STEADY_STATE(value), diff(value) or EXPECTATION(date)(value)."""
        if not isinstance(value, Term):
            return 0.0 if name == "diff" else value
        if name != "expectation":
            return value - value(-1) if name == "diff" else steady(value)
        expected = f"expectation {len(self.auxiliary) + 1}"
        self.added.append(expected)
        self.auxiliary[expected] = variable(expected) - (value(-date) - steady(value))
        return variable(expected, date) + steady(value)

    def _date(self, argument: Expression | None, name: str) -> int:
        if not (isinstance(argument, float) and argument.is_integer()):
            cause = f"the date of {name} must be a whole number, as in {name}(-1). Is a * missing?"
            raise self.origin.error(cause)
        if abs(argument) > FARTHEST_DATE:
            raise self.origin.error(f"the limit of a lead or a lag is {FARTHEST_DATE} periods.")
        return int(argument)


def relative_variances(structure: Structure, terms: Mapping[str, Term]) -> dict[str, Term]:
    """For each shock that a tag [volatility='e u'] names, its variance over the declared one.

    That is the tagged equation's variable over its mean. `terms` has the equations by label.
    """
    found: dict[str, Term] = {}
    for equation in (e for e in structure.equations if "volatility" in e.tags):
        term = terms.get(equation.label, Term())
        weights = {key: weight for key, weight in term.weights.items() if not is_number(weight, 0)}
        own = [key for key in weights if structure.kinds.get(key[0]) == VARIABLE]
        names = {name for name, date in own if date == 0}
        if not (
            term.is_linear
            and len(names) == 1
            and all(name in names and date in (0, -1) for name, date in own)
            and not is_number(term.constant, 0)
        ):
            raise equation.origin.error(
                "an equation tagged `volatility` must be a linear AR(1) with a positive mean, such "
                "as `v = (1 - rho)*v_bar + rho*v(-1) + u_v;`."
            )
        relative = variable(next(iter(names))) * sum(weights[key] for key in own) / -term.constant
        for shock in equation.tags["volatility"].replace(",", " ").split() or [""]:
            structure.require(shock, equation.origin, SHOCK)
            if shock in found:
                raise equation.origin.error(f"{shock} is named in two volatility tags.")
            found[shock] = relative
    return found
