"""Run a model's function once, and keep its coefficients as functions of the parameters.

Each observable becomes a variable with an equation of its own, and each measurement error a
shock. One solution of that larger system is then the whole state-space form.
"""

import hashlib
import logging
import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from typing import NamedTuple

import numpy as np

from macrofin.core.arrays import Floats, Ints
from macrofin.core.errors import ConfigError, SolutionError
from macrofin.expressions.graph import Scalar, is_number
from macrofin.expressions.interpreter import Program
from macrofin.expressions.terms import Term, variable
from macrofin.models.affine_model import AffineModel, variables_of
from macrofin.models.form import VolatilityProcess, check_estimable, volatility_processes
from macrofin.models.linearise import Linear, linearise
from macrofin.models.recording import Recording, first_difference, record
from macrofin.models.source import ModelFunction, Source
from macrofin.models.steady_state import Search, StaticModel

_NO_PRIOR = "the parameter {name} has no prior. Add a line for it to the priors."
_DIGEST_FORMAT = "2-"
_log = logging.getLogger(__name__)


class Coefficients(NamedTuple):
    """lead E x[t+1][forward] + current x[t] + past [x[t-1][:states]; shock[t]] + constant = 0.

    Here x is the distance from `anchor`: the steady state, or in a linear model its guess.
    """

    lead: Floats
    current: Floats
    past: Floats
    constant: Floats
    anchor: Floats
    trends: Floats  # what is added to each variable in each period; only observables have one
    variances: Floats  # of each shock, on average
    loadings: Floats  # (shocks, processes): of those variances on the volatility processes
    laws: Floats  # (processes, 4): as in `VolatilityProcess.law`
    conditions: Floats  # all at least zero where the model accepts the parameters
    flat: Floats  # all of the above, end to end, in the same memory


class _Table(NamedTuple):
    """An array's shape, and those of its entries that may not be zero."""

    shape: tuple[int, ...]
    entries: dict[int, Scalar]


@dataclass(frozen=True, eq=False)
class TracedModel:
    """A model as data. The system's variables are the states, the observables, then the rest.

    Attributes:
        free: the estimated parameters, in the order of every vector of them.
        declared: the variables that the author wrote. The others stand for leads and lags.
        states: the variables that appear lagged.
        shocks: the model's own, then one for each of the observables in `noisy`.
        active_shocks: those of its own that have a variance, and move no volatility process.
        plain_errors: the observables of the last shocks, if these are uncorrelated errors.
        observed_states: for each observable, the one state that it measures; -1 if it is no state.
        euler: a column that is one half in the rows of Euler equations, and else zero.
        displaced: whether constants or risk move the mean from `Coefficients.anchor`.
        search: for the steady state, if that has to be found numerically.
        program: from the free parameters and the result of that search, to the entries of
            `Coefficients.flat` that are at `places`.
        checked: what has been checked once, and need not be again.
    """

    source: Source
    free: tuple[str, ...]
    fixed: Mapping[str, float]
    recording: Recording
    declared: tuple[str, ...]
    states: tuple[str, ...]
    observables: tuple[str, ...]
    others: tuple[str, ...]
    shocks: tuple[str, ...]
    noisy: tuple[str, ...]
    active_shocks: tuple[str, ...]
    plain_errors: Ints
    observed_states: Ints
    processes: tuple[str, ...]
    process_shocks: Ints
    forward: Ints
    euler: Floats
    displaced: bool
    start: str
    presample: int
    first_period: int
    search: Search | None
    program: Program
    places: Ints
    blocks: tuple[tuple[slice, tuple[int, ...]], ...]
    checked: set[str] = field(default_factory=set)

    @property
    def used(self) -> frozenset[str]:
        """All the parameters that the function read."""
        return self.recording.used

    @cached_property
    def variables(self) -> tuple[str, ...]:
        """The system's, in order. Each observable is called `observed NAME`."""
        return (*self.states, *(f"observed {name}" for name in self.observables), *self.others)

    @cached_property
    def observed(self) -> slice:
        """The observables' place among the system's variables."""
        return slice(len(self.states), len(self.states) + len(self.observables))

    @cached_property
    def prices_risk(self) -> bool:
        return bool(self.euler.any())

    @cached_property
    def process_states(self) -> Ints:
        return np.array([self.states.index(name) for name in self.processes], dtype=np.int64)

    @property
    def digest(self) -> str:
        """A hash that changes with the equations, wherever they are written, and not with style."""
        names = self.free, self.variables, self.shocks, self.processes, self.blocks
        programs = [self.program, *(self.search.programs if self.search else ())]
        arrays = [a for p in programs for a in (p.steps, p.numbers, p.outputs)]
        lists = [array.tolist() for array in (*arrays, self.places, self.euler, self.forward)]
        content = repr((names, self.start, self.presample, self.first_period, lists))
        return _DIGEST_FORMAT + hashlib.sha256(content.encode()).hexdigest()[:16]

    def matches(self, digest: str) -> bool:
        """Whether a stored `digest` is of these equations, as far as one can tell."""
        if digest.startswith(_DIGEST_FORMAT):
            return digest == self.digest
        _log.warning(
            "These draws are from macrofin 0.1, so it cannot be checked that %s is as it was then.",
            self.source.name,
        )
        return True

    def split(self, entries: Floats) -> Coefficients:
        """Views of a vector that is as long as `Coefficients.flat`."""
        views = [
            entries[span].reshape(shape) if len(shape) > 1 else entries[span]
            for span, shape in self.blocks
        ]
        return Coefficients._make([*views, entries])

    def blank(self) -> Coefficients:
        """All zero."""
        return self.split(np.zeros(self.blocks[-1][0].stop))

    def at(self, values: Floats) -> AffineModel:
        """The model in plain numbers, at these values of the free parameters."""
        return self.source.at({**self.fixed, **dict(zip(self.free, values, strict=True))})

    def check_recording(self, values: Floats) -> None:
        """Refuse a function that gives other equations for numbers than it gave for symbols."""
        if self.free and not self.source.trusted:
            try:
                place = first_difference(self.recording, values, self.at(values))
            except SolutionError:
                place = "the range of parameters that it accepts"
            if place:
                raise self.source.error(
                    f"{place} is not the same for estimated parameters as for fixed ones. model(p) "
                    "may not test a parameter's type, catch an error about it, draw random "
                    "numbers, or keep a result from an earlier call."
                )
        self.checked.add("recording")


def trace(
    model: str | Path | ModelFunction | Source,
    free: Sequence[str],
    fixed: Mapping[str, float],
    remedy: str = _NO_PRIOR,
    estimable: bool = True,
) -> TracedModel:
    """Trace and check a model. `remedy` is the message for a parameter `{name}` that is absent.

    A model that need not be `estimable` may be without observables.
    """
    source = Source.of(model)
    recording = record(source, free, fixed, remedy)
    try:
        declared = variables_of(recording.model)
        if estimable:
            check_estimable(recording.model)
        return _traced(source, tuple(free), dict(fixed), recording, declared)
    except ConfigError as error:
        raise source.error(str(error)) from None


def _traced(
    source: Source,
    free: tuple[str, ...],
    fixed: Mapping[str, float],
    recording: Recording,
    declared: tuple[str, ...],
) -> TracedModel:
    static = StaticModel(recording.model, declared)
    search = Search(static, recording.parameters) if static.is_searched else None
    linear = linearise(recording.model, declared, search.unknowns if search else static.given)
    model, processes = linear.model, volatility_processes(linear.model)

    labels = [f"observed {name}" for name in model.observables]
    terms = [term for _, term in model.labelled()]
    terms += [t - variable(n) for n, t in zip(labels, model.observables.values(), strict=True)]
    dated = {key for term in terms for key, w in term.weights.items() if not is_number(w, 0)}
    states = [name for name in model.variables if (name, -1) in dated or name in processes]
    others = [name for name in model.variables if (name, -1) not in dated and name not in processes]
    order, shocks = [*states, *labels, *others], list(model.variances)
    forward = [name for name in order if (name, 1) in dated]

    anchor, constants = _anchored(linear, is_steady=search is not None or static.kind != "guess")
    tables = [
        _weights(terms, [(name, 1) for name in forward]),
        _weights(terms, [(name, 0) for name in order]),
        _weights(terms, [*((name, -1) for name in states), *((name, 0) for name in shocks)]),
        _vector([*constants, *[0.0] * len(labels)]),
        _vector([anchor[name] for name in order]),
        _vector([model.trends.get(n[9:], 0.0) if n in labels else 0.0 for n in order]),
        *_volatility(model.variances, processes),
        _vector([*recording.conditions, *static.conditions(), *linear.conditions]),
    ]
    ends = np.cumsum([0, *(math.prod(table.shape) for table in tables)]).tolist()
    entries = {at + i: x for at, t in zip(ends, tables, strict=False) for i, x in t.entries.items()}
    inputs = [*recording.parameters, *(search.unknowns.values() if search else ())]
    euler = np.zeros((len(terms), 1))
    euler[len(model.equations) : len(model.variables)] = 0.5
    own, given = shocks[: len(shocks) - len(linear.noisy)], [p.shock for p in processes.values()]
    active = [n for n in own if n not in given and not _is_zero(model.variances[n])]
    plain = () if any(name not in own for name, _ in linear.mixing) else linear.noisy
    return TracedModel(
        source=source,
        free=free,
        fixed=fixed,
        recording=recording,
        declared=declared,
        states=tuple(states),
        observables=tuple(model.observables),
        others=tuple(others),
        shocks=tuple(shocks),
        noisy=linear.noisy,
        active_shocks=tuple(active),
        plain_errors=_among(plain, list(model.observables)),
        observed_states=_among([_alone(t) for t in model.observables.values()], states),
        processes=tuple(processes),
        process_shocks=_among(given, shocks),
        forward=_among(forward, order),
        euler=euler,
        displaced=bool(model.euler) or not all(is_number(x, 0) for x in constants),
        start=model.start,
        presample=model.presample,
        first_period=model.first_period,
        search=search,
        program=Program.of(inputs, list(entries.values())),
        places=np.array(list(entries), dtype=np.int64),
        blocks=tuple((slice(*ends[i : i + 2]), table.shape) for i, table in enumerate(tables)),
    )


def _anchored(linear: Linear, is_steady: bool) -> tuple[dict[str, Scalar], list[Scalar]]:
    """Every variable's value at the model's centre, and what is left of each equation there."""
    model, anchor = linear.model, dict(linear.centres)

    def value(term: Term) -> Scalar:
        return sum((w * anchor.get(n, 0.0) for (n, _), w in term.weights.items()), term.constant)

    terms, defined = dict(model.labelled()), set()
    for name in model.variables[len(anchor) :]:
        defined.add(label := f"definition of {name}")
        anchor[name] = -value(terms[label]) / terms[label].weights[name, 0]
    anchor |= {f"observed {name}": value(term) for name, term in model.observables.items()}
    return anchor, [0.0 if is_steady or n in defined else value(t) for n, t in model.labelled()]


def _volatility(
    variances: Mapping[str, Term | float], processes: Mapping[str, VolatilityProcess]
) -> list[_Table]:
    """The `variances`, `loadings` and `laws` of `Coefficients`."""
    sizes = [Term.of(variance) for variance in variances.values()]
    means = [
        size.constant + sum(size.weights.get((v, 0), 0.0) * p.mean for v, p in processes.items())
        for size in sizes
    ]
    laws = []
    for name, process in processes.items():
        weights = [size.weights.get((name, 0), 0.0) for size in sizes]
        first = next(i for i, weight in enumerate(weights) if not is_number(weight, 0))
        laws += process.law(means[first] / weights[first])
    loadings = _weights(sizes, [(name, 0) for name in processes])
    return [_vector(means), loadings, _vector(laws)._replace(shape=(len(processes), 4))]


def _weights(terms: Sequence[Term], keys: Sequence[tuple[str, int]]) -> _Table:
    column = {key: j for j, key in enumerate(keys)}
    entries = {
        i * len(keys) + column[key]: weight
        for i, term in enumerate(terms)
        for key, weight in term.weights.items()
        if key in column and not is_number(weight, 0)
    }
    return _Table((len(terms), len(keys)), dict(sorted(entries.items())))


def _vector(values: Sequence[Scalar]) -> _Table:
    return _Table((len(values),), {i: x for i, x in enumerate(values) if not is_number(x, 0)})


def _among(names: Sequence[str], every: Sequence[str]) -> Ints:
    place = {name: i for i, name in enumerate(every)}
    return np.array([place.get(name, -1) for name in names], dtype=np.int64)


def _alone(observable: Term) -> str:
    """The variable that an observable equals, but for a constant and an error; else no name."""
    keys = [key for key in observable.weights if not key[0].startswith("error in ")]
    is_one = len(keys) == 1 and keys[0][1] == 0 and is_number(observable.weights[keys[0]], 1)
    return keys[0][0] if is_one else ""


def _is_zero(variance: Term | float) -> bool:
    term = Term.of(variance)
    return not term.weights and is_number(term.constant, 0)
