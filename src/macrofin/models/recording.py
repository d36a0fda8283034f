"""Run a model's function on symbols, and check that it then does what it does on numbers."""

import math
import zlib
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np

from macrofin.core.arrays import Floats
from macrofin.core.errors import ConfigError, SolutionError
from macrofin.expressions.functions import not_equal
from macrofin.expressions.graph import Scalar, Symbol, ancestors, branching, substitute
from macrofin.expressions.interpreter import Program
from macrofin.expressions.terms import Term
from macrofin.models.affine_model import AffineModel
from macrofin.models.readers.python_errors import located
from macrofin.models.source import Parameters, Source


class Recording(NamedTuple):
    """A model in symbols. Its function raises no error where all `conditions` are positive."""

    model: AffineModel
    parameters: list[Symbol]
    conditions: list[Scalar]
    used: frozenset[str]


class _Undecided(BaseException):
    """The model compares estimated values, and no answer has been chosen yet."""


def record(
    source: Source, free: Sequence[str], fixed: Mapping[str, float], remedy: str
) -> Recording:
    """Follow the one way through the function's comparisons that raises no `SolutionError`."""
    parameters, used = [Symbol("parameter", name) for name in free], set[str]()
    values = {**fixed, **dict(zip(free, parameters, strict=True))}

    def attempt(answers: list[bool]) -> Recording | BaseException:
        tests: dict[int, Symbol] = {}

        def decide(test: Symbol) -> bool:
            if not any(node.operation == "if_positive" for node in ancestors([test])):
                return True  # a smooth function is almost never zero
            tests.setdefault(test.order, test)
            if len(tests) > len(answers):
                raise _Undecided
            return answers[list(tests).index(test.order)]

        token = branching.set(decide)
        try:
            model = source(Parameters(values, used, remedy))
        except (_Undecided, SolutionError) as stop:
            return stop
        finally:
            branching.reset(token)
        signs = (1.0 if answer else -1.0 for answer in answers)
        holds = [s * (not_equal(t, 0.0) - 0.5) for t, s in zip(tests.values(), signs, strict=False)]
        return Recording(model, parameters, holds, frozenset(used))

    answers: list[bool] = []
    result = attempt(answers)
    while isinstance(result, _Undecided):
        tried = {answer: attempt([*answers, answer]) for answer in (True, False)}
        ways = [answer for answer, end in tried.items() if not isinstance(end, SolutionError)]
        if len(ways) == 2:
            cause = (
                "the equations may not switch with an estimated parameter. Fix it, use macrofin's "
                "maximum or minimum, or rule one side out with `if ...: raise SolutionError(...)`."
            )
            raise ConfigError(located(source.name, result, cause))
        answers.append(ways == [True])
        result = tried[answers[-1]]
    if isinstance(result, BaseException):
        raise SolutionError(located(source.name, result, str(result)))
    return result


def first_difference(recording: Recording, values: Floats, plain: AffineModel) -> str | None:
    """The first part of the `plain` model, at these `values`, that the recording gets wrong.

    A part that has no value at the arbitrary point of `_parts` passes.
    """
    ours, theirs = _parts(recording.model), _parts(plain)
    with np.errstate(all="ignore"):
        found = Program.of(recording.parameters, list(ours.values()))(values)
    for place, value in zip(ours, found.tolist(), strict=True):
        other = theirs.get(place, math.inf)
        if isinstance(other, Symbol) or abs(value - other) > 1e-7 * abs(value) + 1e-10:
            return place
    settings = (
        f"`{name}`"
        for name, value in vars(plain).items()
        if not isinstance(value, Mapping) and value != getattr(recording.model, name)
    )
    return next((place for place in theirs if place not in ours), next(settings, None))


def _parts(model: AffineModel) -> dict[str, Any]:
    """Each entry of the model, with an arbitrary number in the place of each dated variable."""

    def arbitrary(leaf: Symbol) -> float:
        name, date = leaf.operands
        return (
            0.5 + (zlib.crc32(name.encode()) + 20.0 * zlib.crc32(str(date).encode()) % 1e8) / 1e10
        )

    graphs = {f"{key!r} in `{part}`": Term.of(x).graph() for part, key, x in model.entries()}
    return dict(zip(graphs, substitute(list(graphs.values()), arbitrary, dated=True), strict=True))
