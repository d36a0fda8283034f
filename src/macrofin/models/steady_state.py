"""The steady state without risk: checked if it is in closed form, and else searched for.

The gradient follows from the implicit function theorem, so it is exact however the point was found.
A unit root leaves a level free. The first lagged variables that it moves then keep their guesses.
"""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np

from macrofin.core.arrays import Floats
from macrofin.core.errors import SolutionError
from macrofin.expressions.graph import Scalar, Symbol, substitute
from macrofin.expressions.interpreter import Interpreter, Program, interpret
from macrofin.expressions.terms import Term
from macrofin.models.affine_model import AffineModel
from macrofin.models.root_finding import (
    Block,
    Equations,
    Point,
    by_blocks,
    is_root,
    least_squares,
    newton,
)
from macrofin.statespace.singular import Inverse

#: The largest residual of a closed form, as in Dynare, whose files often hold rounded numbers.
TOLERANCE = 1e-5
#: A search that fails is costly, so only the first few make random restarts.
_RESTARTS, _THOROUGH_SEARCHES = 20, 3
#: After this many steps in plain Python, which take under a second, the kernel is worth loading.
_INTERPRETED_STEPS = 200_000


class NoSteadyStateError(SolutionError):
    """The equations of the steady state are not solved."""


def at_levels(graphs: Sequence[Scalar], levels: Mapping[str, Scalar]) -> list[Scalar]:
    """With each variable at its level on all dates, and with no shocks."""
    return substitute(graphs, lambda leaf: levels.get(leaf.operands[0], 0.0), dated=True)


class StaticModel:
    """The equations of the steady state, and the given value of each unknown.

    The steady state `is_searched` for unless it is given, or follows from linear equations alone.
    """

    def __init__(self, model: AffineModel, variables: Sequence[str]) -> None:
        pairs = [(label, model.static_equations.get(label, t)) for label, t in model.labelled()]
        pairs += [(f"target of {name}", term) for name, term in model.targets.items()]
        self.labels, self.terms = [label for label, _ in pairs], [term for _, term in pairs]
        self.kind, self.logs = model.steady_state_kind, set(model.logs)
        lagged = {name for _, t in model.labelled() for name, date in t.dates() if (date or 0) < 0}
        names = [*sorted(variables, key=lambda name: name not in lagged), *model.targets]
        self.given = {n: model.steady_state.get(n, float(n in self.logs)) for n in names}
        terms = [*(term for _, term in model.labelled()), *model.observables.values()]
        terms += map(Term.of, model.variances.values())
        self.is_searched = self.kind == "guess" and bool(
            model.logs
            or model.targets
            or model.static_equations
            or not all(term.is_linear for term in terms)
        )

    def residuals(self, levels: Mapping[str, Scalar]) -> list[Scalar]:
        return at_levels([term.graph() for term in self.terms], levels)

    def conditions(self) -> list[Scalar]:
        """All at least zero if a closed form is right."""
        checked = self.residuals(self.given) if self.kind == "closed form" else []
        return [TOLERANCE**2 - residual * residual for residual in checked]

    def levels(self) -> dict[str, float]:
        """The steady state of a model in plain numbers; the guess, if that is linear."""
        if self.is_searched:
            found = Search(self, []).find(np.empty(0)).point.x
            return dict(zip(self.given, found.tolist(), strict=True))
        for name, value in self.given.items():
            if not np.isfinite(value) or (name in self.logs and value <= 0):
                needed = "above zero, since it is in logs" if name in self.logs else "a number"
                cause = f"The steady state of {name!r} is {value:g}, and must be {needed}."
                raise NoSteadyStateError(cause)
        if not all(condition >= 0 for condition in self.conditions()):
            worst = _largest(self.labels, np.array(self.residuals(self.given)))
            raise NoSteadyStateError(f"The given steady state does not solve the model. {worst}")
        return {name: float(value) for name, value in self.given.items()}


class Root(NamedTuple):
    """The steady state at some parameters, and the inverse of the Jacobian there."""

    parameters: Floats
    point: Point
    inverse: Inverse


class Search:
    """Finds the steady state at any parameters, starting from the last one that it found."""

    def __init__(self, static: StaticModel, parameters: Sequence[Symbol]) -> None:
        self.unknowns = {name: Symbol("steady state", name) for name in static.given}
        self._labels, column = static.labels, {name: j for j, name in enumerate(static.given)}
        entries = [
            (i, column[name], slope)
            for i, term in enumerate(static.terms)
            for (name, _), slope in term.slopes().items()
            if name in column
        ]
        inputs, residuals = [*parameters, *self.unknowns.values()], static.residuals(self.unknowns)
        slopes = at_levels([slope for *_, slope in entries], self.unknowns)
        self._guess = Program.of(parameters, list(static.given.values()))
        self._residuals = Program.of(inputs, residuals)
        self._both = Program.of(inputs, [*residuals, *slopes])
        self.programs = self._guess, self._residuals
        rows, columns = np.array([place for *place, _ in entries], dtype=np.int64).reshape(-1, 2).T
        self._pattern, everything = (rows, columns), np.arange(len(column))
        self._whole = Block(self._pattern, len(column), everything, everything)
        self._positive = np.array([column[name] for name in static.logs], dtype=np.int64)
        self._last: Root | None = None
        self._failures = self._steps = 0
        self._run: Interpreter = interpret

    def find(self, parameters: Floats) -> Root:
        with np.errstate(all="ignore"):
            equations, guess = self._equations(parameters), self._guess(parameters, self._run)
            guess[~np.isfinite(guess)] = 0.0
            guess[self._positive] = np.where(guess[self._positive] > 0, guess[self._positive], 1.0)
            point = self._whole.at(equations, guess)
            near = None if is_root(point) else self._from_last(parameters)
            point = near or newton(equations, self._whole, guess) or self._search(equations, point)
            inverse = self._whole.inverse(point)
            held = inverse.held
            if (point.x[held] != guess[held]).any():
                start, rest = point.x.copy(), np.setdiff1d(self._whole.columns, held)
                start[held] = guess[held]
                block = Block(self._pattern, len(start), self._whole.rows, rest)
                point = (len(rest) and newton(equations, block, start)) or point
                inverse = self._whole.inverse(point)
        self._last = Root(parameters.copy(), point, inverse)
        return self._last

    def pull_back(self, root: Root, d_levels: Floats) -> Floats:
        """The gradient by the parameters, from that by the steady state."""
        parameters, point, (inverse, held) = root
        weights, inputs = -d_levels @ inverse, np.concatenate([parameters, point.x])
        slopes = self._residuals.pull_back(inputs, weights, self._run)
        d_parameters, d_guess = slopes[: len(parameters)], np.zeros(len(d_levels))
        if not len(held):
            return d_parameters
        d_guess[held] = (d_levels + slopes[len(parameters) :])[held]
        return d_parameters + self._guess.pull_back(parameters, d_guess, self._run)

    def _equations(self, parameters: Floats) -> Equations:
        def evaluate(x: Floats) -> tuple[Floats, Floats]:
            self._steps += len(self._both.steps)
            if self._run is interpret and (len(parameters) or self._steps > _INTERPRETED_STEPS):
                from macrofin.compiler.replay import replay

                self._run = replay
            values = self._both(np.concatenate([parameters, x]), self._run)
            if (x[self._positive] <= 0).any():
                values.fill(np.nan)
            return values[: len(x)], values[len(x) :]

        return Equations(evaluate, *self._pattern)

    def _from_last(self, parameters: Floats) -> Point | None:
        """Follow the last steady state to these parameters, in as few stages as will do."""
        if self._last is None:
            return None
        origin, point, _ = self._last
        done, stage = 0.0, 1.0
        while done < 1.0 and stage > 0.05:
            share = min(done + stage, 1.0)
            between = parameters + (1.0 - share) * (origin - parameters)
            if found := newton(self._equations(between), self._whole, point.x):
                point, done = found, share
            else:
                stage /= 4
        return point if done == 1.0 else None

    def _search(self, equations: Equations, guess: Point) -> Point:
        if guess.error < 10 * TOLERANCE and np.abs(guess.residuals).max() < TOLERANCE:
            return guess  # rounded numbers leave the equations of a unit root no exact solution
        thorough = self._last is None and self._failures < _THOROUGH_SEARCHES
        block, best = by_blocks(equations, guess.x, _RESTARTS * thorough)
        if is_root(best):
            return self._whole.at(equations, best.x)
        if thorough:
            for start in (guess.x, best.x):
                if is_root(point := least_squares(equations, self._whole, start)):
                    return point
        self._failures += 1
        names = [repr(name) for j, name in enumerate(self.unknowns) if j in block.columns]
        labels = [self._labels[i] for i in block.rows]
        cause = _largest(labels, best.residuals)
        steep = np.flatnonzero(~np.isfinite(block.scales(best.x, best.entries)))
        if len(steep) and np.isfinite(best.residuals).all():
            listed = ", ".join(repr(labels[i]) for i in steep[:4])
            cause = f"At the guess there is no finite derivative of {listed}."
        raise NoSteadyStateError(
            f"No steady state was found. {cause} Check those "
            f"equations, and the guesses for {', '.join(names[:8])}{', ...' * (len(names) > 8)}."
        )


def _largest(labels: Sequence[str], residuals: Floats) -> str:
    sizes = np.nan_to_num(np.abs(residuals), nan=np.inf, posinf=np.inf)
    worst = [i for i in np.argsort(-sizes, kind="stable")[:4] if sizes[i] >= 1e-6 * sizes.max()]
    shown = (f"{residuals[i]:.3g}" if sizes[i] < np.inf else "undefined" for i in worst)
    listed = ", ".join(f"{labels[i]!r} ({text})" for i, text in zip(worst, shown, strict=True))
    return f"The largest residuals are in {listed}."
