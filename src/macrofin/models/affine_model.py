"""A model as its author writes it, and the check that it is well formed."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, fields
from numbers import Complex, Integral, Real
from typing import Any

import numpy as np

from macrofin.config.places import unknown
from macrofin.core.errors import ConfigError
from macrofin.expressions.graph import Scalar, Symbol, ancestors
from macrofin.expressions.terms import Term

#: Memory grows with the square of the number of variables. Each extra lead or lag counts as one.
MOST_VARIABLES = 2500
_CHOICES = {
    "steady_state_kind": ("guess", "closed form", "unchecked"),
    "start": ("diffuse", "stationary", "wide"),
}


@dataclass(frozen=True)
class AffineModel:
    """Named equations in variables and normal shocks, at any dates. See docs/affine-solver.md.

    A model that is not linear is approximated at its steady state without risk.

    Attributes:
        equations: E_t[term] = 0, with no adjustment for risk.
        variances: for each shock, the variance of its value at t+1 as known at t: a number, or a
            linear term in variables dated t.
        euler: log E_t exp(term) = 0, which is Rapach and Tan's (2.1).
        observables: a term for each column of the data.
        measurement_errors: the variances of normal errors in some of those columns.
        steady_state: values of variables, in levels. The rest are zero, or one if in `logs`.
        logs: the variables that are approximated and reported in logs, as in their (2.3).
        correlations, covariances: by pair of shocks, or of observables for their errors.
        steady_state_kind: a "guess" is kept if it solves the equations, and else starts a search.
            A "closed form" must solve them. An "unchecked" one is taken on trust.
        targets: by the name of a symbol that is constant, a term that it makes zero in the steady
            state.
        static_equations: by label, what stands in for an equation in the steady state.
        variables: the order in which to report them, if not that of their first appearance.
        trends: slopes, times t, that are added to some observables.
        first_period: the t of the data's first row.
        start: of the filter. "diffuse" is the stationary distribution, with a flat one for any unit
            roots. "stationary" refuses observables with a unit root. "wide" gives each state a
            variance of 10, as Dynare's lik_init=2 does.
        presample: the number of first rows on which the likelihood is conditional.
    """

    equations: Mapping[str, Term]
    variances: Mapping[str, Term | float]
    euler: Mapping[str, Term] = field(default_factory=dict)
    observables: Mapping[str, Term] = field(default_factory=dict)
    measurement_errors: Mapping[str, float] = field(default_factory=dict)
    steady_state: Mapping[str, float] = field(default_factory=dict)
    logs: Sequence[str] = ()
    correlations: Mapping[tuple[str, str], float] = field(default_factory=dict)
    covariances: Mapping[tuple[str, str], float] = field(default_factory=dict)
    steady_state_kind: str = "guess"
    targets: Mapping[str, Term] = field(default_factory=dict)
    static_equations: Mapping[str, Term] = field(default_factory=dict)
    variables: Sequence[str] = ()
    trends: Mapping[str, float] = field(default_factory=dict)
    first_period: int = 1
    start: str = "diffuse"
    presample: int = 0

    def labelled(self) -> list[tuple[str, Term]]:
        """The plain equations, and then the Euler equations."""
        return [*self.equations.items(), *self.euler.items()]

    def entries(self) -> Iterator[tuple[str, Any, Any]]:
        """Each entry of each dictionary, as (field, key, value)."""
        for part in _DICTIONARIES:
            yield from ((part, key, value) for key, value in getattr(self, part).items())


_DICTIONARIES = [part.name for part in fields(AffineModel) if "Mapping" in str(part.type)]


def variables_of(model: AffineModel) -> tuple[str, ...]:
    """The model's variables in order, after checking that it is well formed."""
    _check_types(model)
    found: dict[str, None] = {}
    for label, term in model.labelled():
        _check_term(f"Equation {label!r}", term, "a term that equals zero: left - right")
        found |= {name: None for name, _ in term.dates()}
    names = [name for name in found if name not in model.variances and name not in model.targets]
    if model.variables:
        for name in sorted({*names} ^ {*model.variables}):
            cause = "is not among `variables`" if name in names else "is in no equation"
            raise ConfigError(f"The variable {name!r} {cause}.")
        names = list(dict.fromkeys(model.variables))
    count = len(model.equations) + len(model.euler)
    if count != len(names) or not names:
        listed = ", ".join(names[:40]) + ", ..." * (len(names) > 40)
        raise ConfigError(
            f"The model has {count} equations for {len(names)} variables ({listed}). "
            "A shock that is missing from `variances` counts as a variable."
        )
    check_size(len(names))
    _check_variances(model, names)
    _check_names(model, names)
    return tuple(names)


def check_size(variables: int) -> None:
    if variables > MOST_VARIABLES:
        raise ConfigError(
            f"The model has {variables} variables, counting one for each extra lead or lag. "
            f"Substitute some out: the limit is {MOST_VARIABLES}."
        )


def is_coefficient(value: Any) -> bool:
    """Whether `value` is a real number, or a function of the estimated parameters."""
    return isinstance(value, Real) or (isinstance(value, Symbol) and not value.dated)


def _check_types(model: AffineModel) -> None:
    for part in _DICTIONARIES:
        entries, by_pair = getattr(model, part), part in ("correlations", "covariances")
        if not isinstance(entries, Mapping) or not all(
            _is_pair(key) if by_pair else isinstance(key, str) for key in entries
        ):
            form = 'pair, such as {("a", "b"): ...}' if by_pair else 'name, such as {"name": ...}'
            raise ConfigError(f"`{part}` must be a dictionary by {form}.")
    for part, key, value in model.entries():
        if part in ("steady_state", "correlations", "covariances", "trends") and not is_coefficient(
            value
        ):
            raise ConfigError(f"{part}: {key!r} needs a number, or a formula in parameters.")
    for part in ("logs", "variables"):
        names = getattr(model, part)
        if not isinstance(names, list | tuple | set) or not all(isinstance(n, str) for n in names):
            raise ConfigError(f'`{part}` must be a list of names, such as ["c", "k"].')
    for part, choices in _CHOICES.items():
        if getattr(model, part) not in choices:
            raise ConfigError(f"`{part}` must be one of {', '.join(map(repr, choices))}.")
    if not isinstance(model.first_period, Integral):
        raise ConfigError("`first_period` must be a whole number.")
    if not isinstance(model.presample, Integral) or model.presample < 0:
        raise ConfigError("`presample` must be a whole number of rows, 0 or more.")


def _is_pair(key: Any) -> bool:
    return isinstance(key, tuple) and len(key) == 2 and all(isinstance(x, str) for x in key)


def _check_term(place: str, term: Any, expected: str) -> None:
    if not isinstance(term, Term):
        raise ConfigError(f"{place} must be {expected}.")
    inner = (x for node in ancestors([term.nonlinear], dated=True) for x in node.operands)
    outer: list[Scalar] = [term.constant, *term.weights.values()]
    numbers: list[Scalar] = [x for x in (*outer, *inner) if isinstance(x, Complex)]
    if not (np.isfinite(numbers).all() and np.isreal(numbers).all()):
        raise ConfigError(f"{place} has a coefficient that is not finite.")
    if not all(isinstance(x, Complex | Symbol) for x in outer):
        raise ConfigError(f"{place} has a coefficient that is not a real number.")
    for name, date in term.dates():
        if abs(date or 0) > MOST_VARIABLES:
            raise ConfigError(f"{place}: {name!r} is dated t{date:+d}, which is too far away.")


def _check_variances(model: AffineModel, variables: Sequence[str]) -> None:
    for shock, variance in model.variances.items():
        if not (isinstance(variance, Term) or is_coefficient(variance)):
            raise ConfigError(f"The variance of {shock!r} must be a real number or a term.")
        term = Term.of(variance)
        moving = [key for key in term.dates() if key[1] is not None and key[0] not in model.targets]
        if any(date != 0 or name not in variables for name, date in moving):
            raise ConfigError(f"The variance of {shock!r} may use only the variables dated t.")
        curved = Term(nonlinear=term.nonlinear).dates()
        if any(key in curved or key[0] in model.logs for key in moving):
            raise ConfigError(
                f"The variance of {shock!r} must be linear in variables that are not in `logs`: "
                "the solution is affine only if volatility moves in levels."
            )
        if not term.dates() and isinstance(term.constant, Real) and not float(term.constant) >= 0:
            raise ConfigError(f"The variance of {shock!r} must be a number of at least zero.")
    for label, variance in model.measurement_errors.items():
        if not is_coefficient(variance) or (isinstance(variance, Real) and not variance >= 0):
            raise ConfigError(f"The measurement error of {label!r} needs a variance of 0 or more.")


def _check_names(model: AffineModel, variables: Sequence[str]) -> None:
    """Whatever the other fields name must exist."""
    unknowns = dict.fromkeys([*variables, *model.targets])
    known: dict[str, tuple[Any, str]] = {
        "measurement_errors": (model.observables, "observable"),
        "trends": (model.observables, "observable"),
        "steady_state": (unknowns, "variable"),
        "logs": (dict.fromkeys(variables), "variable"),
        "static_equations": (dict(model.labelled()), "equation"),
    }
    for part, (names, noun) in known.items():
        for name in getattr(model, part):
            if name not in names:
                raise ConfigError(f"{part}: {unknown(name, names, noun)}")
    places = {
        "observables": "Observable",
        "targets": "The target of",
        "static_equations": "The static equation",
        "variances": "The variance of",
    }
    for part, label, term in model.entries():
        if part in places and (part != "variances" or isinstance(term, Term)):
            _check_term(f"{places[part]} {label!r}", term, "a term in the model's variables")
            for name, _ in term.dates():
                if name not in unknowns and name not in model.variances:
                    cause = f"{name!r} has no equation. Add one."
                    raise ConfigError(f"{places[part]} {label!r}: {cause}")
