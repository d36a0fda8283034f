"""A graph as data, and the loop that runs it. No model needs compiling.

`interpret` is plain Python. `compiler.replay` is the same function compiled once, for all graphs.
"""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from macrofin.core.arrays import Floats, Ints
from macrofin.expressions.graph import OPERATIONS, Scalar, Symbol, ancestors, pullback

_NAMES = list(OPERATIONS)
ADD, MULTIPLY, RECIPROCAL, POW, EXP, LOG, SQRT, SIN, COS, ATAN, TANH, ERF, ERFC, IF_NAN = range(14)
#: A product that is zero if a factor is, even if the other is infinite.
ABSORB = len(_NAMES)

Interpreter = Callable[[Ints, Floats, Floats], Floats]


def interpret(steps: Ints, numbers: Floats, inputs: Floats) -> Floats:
    """The inputs, the numbers, and then each step's result; NaN where it has none."""
    first = len(inputs) + len(numbers)
    values = np.empty(first + len(steps))
    for i in range(first):
        values[i] = inputs[i] if i < len(inputs) else numbers[i - len(inputs)]
    for i in range(len(steps)):
        operation, x, y = steps[i, 0], values[steps[i, 1]], values[steps[i, 2]]
        if operation == ADD:
            result = x + y
        elif operation == MULTIPLY:
            result = x * y
        elif operation == ABSORB:
            result = x * y if x != 0.0 and y != 0.0 else 0.0
        elif operation == RECIPROCAL:
            result = 1.0 / x
        elif operation == POW:
            result = x**y
        elif operation == EXP:
            result = np.exp(x)
        elif operation == LOG:
            result = np.log(x)
        elif operation == SQRT:
            result = np.sqrt(x)
        elif operation == SIN:
            result = np.sin(x)
        elif operation == COS:
            result = np.cos(x)
        elif operation == ATAN:
            result = math.atan(x)
        elif operation == TANH:
            result = math.tanh(x)
        elif operation == ERF:
            result = math.erf(x)
        elif operation == ERFC:
            result = math.erfc(x)
        elif operation == IF_NAN:
            result = y if math.isnan(x) else values[steps[i, 3]]
        else:
            result = y if x > 0.0 else values[steps[i, 3]]
        values[first + i] = result
    return values


@dataclass(frozen=True, eq=False)
class Program:
    """Steps (operation, three operands) on a list of values, and where the outputs stand in it."""

    inputs: int
    numbers: Floats
    steps: Ints
    outputs: Ints

    @classmethod
    def of(cls, inputs: Sequence[Symbol], outputs: Sequence[Scalar]) -> "Program":
        """`inputs` are the graph's leaves. What it computes twice is computed once."""
        nodes = [node for node in ancestors(outputs) if node.operation in OPERATIONS]
        plain = (*outputs, *(operand for node in nodes for operand in node.operands))
        # By their digits, since NaN does not equal itself.
        numbers = {float(x).hex(): float(x) for x in plain if not isinstance(x, Symbol)}
        places: dict[Any, int] = {leaf.order: i for i, leaf in enumerate(inputs)}
        places |= {digits: len(inputs) + i for i, digits in enumerate(numbers)}

        def place(x: Scalar) -> int:
            return places[x.order if isinstance(x, Symbol) else float(x).hex()]

        steps: dict[tuple[int, ...], int] = {}
        for node in nodes:
            step = (_NAMES.index(node.operation), *map(place, node.operands), -1, -1)[:4]
            places[node.order] = steps.setdefault(step, len(inputs) + len(numbers) + len(steps))
        return cls(
            len(inputs),
            np.array(list(numbers.values())),
            np.array(list(steps), dtype=np.int64).reshape(-1, 4),
            np.array([place(output) for output in outputs], dtype=np.int64),
        )

    def __call__(self, inputs: Floats, run: Interpreter = interpret) -> Floats:
        """The outputs."""
        return run(self.steps, self.numbers, inputs)[self.outputs]

    def pull_back(self, inputs: Floats, weights: Floats, run: Interpreter = interpret) -> Floats:
        """The gradient of `weights` times the outputs, by the inputs."""
        return self.reverse(np.concatenate([inputs, weights]), run)

    @cached_property
    def reverse(self) -> "Program":
        inputs = [Symbol("input") for _ in range(self.inputs)]
        weights = [Symbol("input") for _ in self.outputs]
        values: list[Scalar] = [*inputs, *self.numbers.tolist()]
        for code, *operands in self.steps.tolist():
            values.append(Symbol(_NAMES[code], *(values[i] for i in operands if i >= 0)))
        slopes = pullback([values[i] for i in self.outputs], weights, inputs)
        reverse = Program.of([*inputs, *weights], slopes)
        # An output without weight adds nothing, even where its derivative is infinite.
        reverse.steps[reverse.steps[:, 0] == MULTIPLY, 0] = ABSORB
        return reverse
