"""The values that Dynare holds at some point of a file, and the blocks that set them."""

import math
from collections import ChainMap
from collections.abc import Iterable, Mapping

from macrofin.models.readers.dynare.arithmetic import CONSTANTS, Missing, Scope, Value
from macrofin.models.readers.dynare.grammar import Expression, names_in, parse, parts_of
from macrofin.models.readers.dynare.statements import Statement
from macrofin.models.readers.dynare.structure import (
    DETERMINISTIC,
    PARAMETER,
    SHOCK,
    VARIABLE,
    Structure,
)
from macrofin.models.readers.dynare.text import Origin

_MATLAB_CONSTANTS = {"pi": math.pi, "eps": 2.0**-52, "true": 1.0, "false": 0.0}


class Calibration:
    """A name in `given` keeps that value, as if the user had edited each line that sets it.

    Attributes:
        values: of the parameters, of each `stderr_NAME` and `corr_NAME_NAME`, and of the variables
            and shocks in the steady state, or as a guess at it.
        workspace: MATLAB's variables. Dynare copies a parameter there when it assigns it.
        correlations: the name in `values` of each pair's correlation.
        sources: the names from which each value was computed.
        names_read: all that some evaluated line has used.
        unsolved: set once Dynare would have replaced the guess by a numerical steady state.
        unseen: set once code that is not run may have defined variables of its own.
        doubt: set while it is unknown whether, or how often, MATLAB would run the current line.
    """

    def __init__(self, structure: Structure, given: Mapping[str, float]) -> None:
        self.structure, self.given = structure, given
        self.values: dict[str, Value] = {
            **dict.fromkeys(structure.named(VARIABLE, SHOCK, DETERMINISTIC), 0.0),
            **{structure.name_of("stderr", name): 0.0 for name in self.disturbed},
            **given,
        }
        self._constants = {
            name: x for name, x in given.items() if structure.kinds.get(name) in (None, PARAMETER)
        }
        self.workspace: dict[str, Value] = dict(self._constants)
        self.correlations: dict[tuple[str, ...], str] = {}
        self.covariances: dict[tuple[str, ...], Value] = {}
        self.sources: dict[str, set[str]] = {}
        self.names_read: set[str] = set()
        self.unsolved: Missing | None = None
        self.unseen: Missing | None = None
        self.doubt: Missing | None = None

    @property
    def disturbed(self) -> list[str]:
        """What has a standard deviation: the shocks, and the observables by their errors."""
        return [*self.structure.named(SHOCK), *self.structure.observed]

    def evaluate(self, expression: Expression, origin: Origin, in_matlab: bool = False) -> Value:
        declared, names = {} if in_matlab else self.structure.kinds, names_in(expression)
        self.names_read |= names
        known = {name: self.values.get(name) for name in names if name in declared}
        if self.unsolved:
            known |= {name: self.unsolved for name in known if declared[name] == VARIABLE}
        plain = [part for part in parts_of(expression) if isinstance(part, str)]
        unseen = {name: self.unseen for name in plain if name.lower() not in CONSTANTS}
        scope = Scope(ChainMap(known, self.workspace, _MATLAB_CONSTANTS, unseen), origin)
        return self.doubt or scope.attempt(expression)

    def assign(self, name: str, value: Value, source: Expression = 0.0) -> None:
        """Give a value to one of `values`."""
        self.values[name] = self.given.get(name, value)
        self._note_sources(name, source)

    def assign_in_matlab(self, name: str, value: Value, source: Expression = 0.0) -> None:
        self.workspace[name] = self._constants.get(name, value)
        if name not in self.structure.kinds:
            self._note_sources(name, source)

    def _note_sources(self, name: str, source: Expression) -> None:
        names = set() if name in self.given else names_in(source)
        self.sources[name] = names.union(*(self.sources.get(other, ()) for other in names))

    def forget(self, names: Iterable[str], why: Value) -> None:
        """Code that is not run may have changed these."""
        for name in names:
            self.assign(name, why)

    def forget_parameters(self, why: Missing) -> None:
        self.forget(self.structure.named(PARAMETER), why)

    def forget_deviations(self, why: Value) -> None:
        self.forget((self.structure.name_of("stderr", name) for name in self.disturbed), why)

    def read_assignment(self, statement: Statement) -> None:
        name, expression = parse(statement, "assignment")
        self.structure.require(name, statement.origin, PARAMETER)
        value = self.evaluate(expression, statement.origin)
        self.assign(name, value, expression)
        self.assign_in_matlab(name, value)

    def read_initval(self, block: Statement) -> None:
        self.unsolved = None  # a guess may rest on the last guess
        for line in block.body:
            name, expression = parse(line, "assignment")
            self.structure.require(name, line.origin, VARIABLE, SHOCK, DETERMINISTIC)
            self.assign(name, self.evaluate(expression, line.origin))

    def read_homotopy(self, block: Statement) -> None:
        """Each line ends with the value at which the steady state is wanted."""
        for line in block.body:
            (*_, name), fields = parse(line, "row")
            self.structure.require(name, line.origin, PARAMETER, SHOCK, DETERMINISTIC)
            if not fields or fields[-1] is None:
                raise line.origin.error(f"{name} needs a final value.")
            self.assign(name, self.evaluate(fields[-1], line.origin), fields[-1])

    def compute_steady_state(self, origin: Origin) -> None:
        """A steady_state_model may set parameters, which later lines then see."""
        if self.structure.closed_form is None:
            self.unsolved = Missing(origin, "it uses the steady state that Dynare would find here")
        found = closed_form(self.structure, self.values, self.given)
        self.values |= {name: x for name, x in found.items() if name in self.structure.kinds}

    def read_shocks(self, block: Statement) -> list[Statement]:
        """Return the lines that are skipped, which give paths for perfect foresight."""
        if "overwrite" in parse(block, "command"):
            self.forget_deviations(0.0)
            self.correlations, self.covariances = {}, {}
        skipped, earlier = [], dict(self.correlations)
        waiting: tuple[str, ...] = ()  # the `var e;` that a `stderr` follows
        for line in block.body:
            if line.text.split(None, 1)[0].lower().startswith(("periods", "values")):
                skipped.append(line)
                continue
            kind, names, expression = parse(line, "shock")
            names, waiting = names or waiting, names if expression is None else ()
            if len(names) != 1 and (expression is None or kind == "stderr"):
                raise line.origin.error("write `var NAME; stderr VALUE;` or `var NAME = VALUE;`.")
            if expression is None:
                continue
            self.check_disturbed(names, line.origin)
            value = self.evaluate(expression, line.origin)
            if len(names) == 2:
                earlier.pop(self.assign_pair(kind, names, value, expression), None)
                continue
            name = self.structure.name_of("stderr", *names)
            value = _deviation(kind, value, line.origin)
            for pair in [
                pair for pair in earlier if names[0] in pair and value != self.values[name]
            ]:
                cause = f"this changes the variance of {names[0]}, so state its `corr` again here"
                self.assign(earlier[pair], Missing(line.origin, cause))
            self.assign(name, value, expression)
        return skipped

    def check_disturbed(self, names: tuple[str, ...], origin: Origin) -> None:
        """Refuse names that are not all shocks, or all observables."""
        for name in names:
            self.structure.require(name, origin, SHOCK, VARIABLE)
            if self.structure.kinds[name] == VARIABLE and name not in self.structure.observed:
                raise origin.error(f"{name} has a measurement error, but it is not in varobs.")
        kinds = {self.structure.kinds[name] for name in names}
        if len(kinds) > 1 or len(set(names)) < len(names):
            raise origin.error("a correlation is between two shocks, or two observables.")

    def assign_pair(
        self, kind: str, names: tuple[str, ...], value: Value, source: Expression = 0.0
    ) -> tuple[str, ...]:
        """A correlation (`corr`) or a covariance. Return the pair in declared order."""
        pair = tuple(name for name in self.structure.kinds if name in names)
        self.correlations.pop(pair, None)
        self.covariances.pop(pair, None)
        if kind == "corr":
            self.correlations[pair] = self.structure.name_of("corr", *pair)
            self.assign(self.correlations[pair], value, source)
        else:
            self.covariances[pair] = value
        return pair


def closed_form(
    structure: Structure, values: Mapping[str, Value], given: Mapping[str, float]
) -> dict[str, Value]:
    """`values` after the lines of steady_state_model. `given` stands in for what is missing."""
    found = dict(values)
    for name, expression, origin in structure.closed_form or ():
        value = Scope(found, origin).attempt(expression)
        found[name] = given.get(name, value) if isinstance(value, Missing) else value
    return found


def _deviation(kind: str, value: Value, origin: Origin) -> Value:
    if isinstance(value, Missing):
        return value
    if kind == "stderr":
        return abs(value)
    return math.sqrt(value) if value >= 0 else Missing(origin, "this variance is negative")
