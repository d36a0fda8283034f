"""From a model as written to one that is linear, with one lead, one lag and independent shocks.

1. Each term is replaced by its tangent at the steady state, as in Rapach and Tan's (2.2) to (2.4).
2. Measurement errors become shocks, and correlated shocks become sums of independent ones.
3. Auxiliary variables, such as `x(-1)`, stand for further leads and lags and for lagged shocks.

Coefficients are numbers, or graphs in the estimated parameters and the steady state. A linear term
passes unchanged.
"""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from numbers import Real
from typing import NamedTuple

import numpy as np

from macrofin.core.errors import ConfigError
from macrofin.expressions.functions import absolute, divide, log, sqrt
from macrofin.expressions.graph import Scalar, if_positive, is_number
from macrofin.expressions.terms import Term, variable
from macrofin.models.affine_model import AffineModel, check_size
from macrofin.models.steady_state import at_levels

#: What is left of a variance below this share of it is rounding, as at a correlation of one.
_ROUNDING = 1e-12


class Linear(NamedTuple):
    """The linear model, whose `variables` are the user's and then the auxiliary ones.

    Attributes:
        centres: the steady state or its guess, in logs for the variables that are.
        noisy: the observables with a measurement error. The last shocks are these errors.
        mixing: by (declared shock, independent shock), the weight of the second in the first.
        conditions: all at least zero if the covariances are possible.
    """

    model: AffineModel
    centres: dict[str, Scalar]
    noisy: tuple[str, ...]
    mixing: dict[tuple[str, str], Scalar]
    conditions: list[Scalar]


def linearise(model: AffineModel, variables: Sequence[str], levels: Mapping[str, Scalar]) -> Linear:
    """At the steady state `levels`, which has a value for each variable and each target."""
    centres = {
        name: log(levels[name]) if name in model.logs else levels[name] for name in variables
    }
    special = {*model.logs, *model.targets}

    def tangent(term: Term, is_zero: bool = False, given: bool = False) -> Term:
        """`is_zero` in the steady state. If that is `given`, it need not solve a linear term."""
        if term.is_linear and not given and special.isdisjoint(name for name, _ in term.weights):
            return term
        slopes = {
            (name, date): slope
            for (name, date), slope in term.slopes().items()
            if date is not None and name not in model.targets
        }
        constant, *values = at_levels([0.0 if is_zero else term.graph(), *slopes.values()], levels)
        weights = {}
        for (name, date), slope in zip(slopes, values, strict=True):
            weights[name, date] = slope * levels[name] if name in model.logs else slope
            if name in centres and not is_number(centres[name], 0):
                with np.errstate(invalid="ignore"):  # what is not finite is refused later
                    constant = constant - weights[name, date] * centres[name]
        return Term(weights, constant)

    def tangents(terms: Mapping[str, Term]) -> dict[str, Term]:
        given = model.steady_state_kind != "guess"
        return {
            label: tangent(term, True, given or label in model.static_equations)
            for label, term in terms.items()
        }

    errors = {name: v for name, v in model.measurement_errors.items() if not is_number(v, 0)}
    variances = {name: tangent(Term.of(v)) for name, v in model.variances.items()}
    variances |= {f"error in {name}": Term.of(v) for name, v in errors.items()}
    observables = {
        name: tangent(term) + (variable(f"error in {name}") if name in errors else 0.0)
        for name, term in model.observables.items()
    }
    mixing, conditions = _orthogonalise(variances, _covariances(model, variances))
    dating = _Dating(variances, mixing)
    equations = {label: dating.plain(term) for label, term in tangents(model.equations).items()}
    euler = {label: dating.priced(term) for label, term in tangents(model.euler).items()}
    observables = {name: dating.plain(term) for name, term in observables.items()}
    check_size(len(variables) + len(dating.equations) + len(dating.euler))
    linear = replace(
        model,
        equations=equations | {f"definition of {n}": term for n, term in dating.equations.items()},
        euler=euler | {f"definition of {n}": term for n, term in dating.euler.items()},
        variances=variances,
        observables=observables,
        variables=(*variables, *dating.equations, *dating.euler),
    )
    return Linear(linear, centres, tuple(errors), mixing, conditions)


def _covariances(model: AffineModel, variances: Mapping[str, Term]) -> dict[frozenset[str], Scalar]:
    """By pair of shocks, with measurement errors under their names as shocks."""
    found, seen = {}, set()
    for part, pair, value in model.entries():
        if part not in ("correlations", "covariances"):
            continue
        names = pair
        if not all(name in model.variances for name in pair):
            names = [f"error in {name}" for name in pair]
            if not all(name in model.measurement_errors for name in pair):
                raise ConfigError(
                    f"{part}: {pair!r} must be two shocks, or two observables that are in "
                    "`measurement_errors`."
                )
        if (key := frozenset(names)) in seen or len(key) == 1:
            raise ConfigError(f"{part}: {pair!r} must be two names, and may be given only once.")
        seen.add(key)
        sizes = [variances.get(name, Term()) for name in names]
        if any(size.weights for size in sizes) and not is_number(value, 0):
            raise ConfigError(
                f"{part}: {pair!r} has a variance that moves. Write the one shock into the other's "
                "equation instead, as in x - rho * x(-1) - e - weight * u."
            )
        if part == "correlations":
            value = value * sqrt(sizes[0].constant) * sqrt(sizes[1].constant)
        if not is_number(value, 0):
            if not key <= variances.keys():
                raise ConfigError(f"{part}: {pair!r} has an error whose variance is zero.")
            found[key] = value
    return found


def _orthogonalise(
    variances: dict[str, Term], covariances: dict[frozenset[str], Scalar]
) -> tuple[dict[tuple[str, str], Scalar], list[Scalar]]:
    """Leave in `variances` what earlier shocks do not explain: the factors L D L' of Cholesky."""
    names = [name for name in variances if any(name in pair for pair in covariances)]
    whole = {name: variances[name].constant for name in names}
    left, mixing, conditions = dict(whole), {}, []
    for i, first in enumerate(names):
        excess = absolute(left[first]) - _ROUNDING * whole[first]
        size = if_positive(excess, left[first], 0.0)
        variances[first] = Term.of(size)
        conditions.append(size)
        shared = {n: covariances.get(frozenset((first, n)), 0.0) for n in names[i + 1 :]}
        shared = {name: value for name, value in shared.items() if not is_number(value, 0)}
        for j, (name, value) in enumerate(shared.items()):
            weight = mixing[name, first] = if_positive(size, divide(value, size), 0.0)
            left[name] = left[name] - weight * value
            allowed = _ROUNDING * whole[first] * whole[name]  # with a shock that has no variance
            conditions.append(if_positive(size, 0.0, allowed - value * value))
            for other in list(shared)[j + 1 :]:
                pair = frozenset((name, other))
                covariances[pair] = covariances.get(pair, 0.0) - weight * shared[other]
    if any(isinstance(value, Real) and not float(value) >= 0 for value in conditions):
        raise ConfigError(
            f"No shocks can have the correlations and covariances given for {', '.join(names)}: "
            "their covariance matrix is not positive semidefinite."
        )
    return mixing, conditions


class _Dating:
    """Rewrites linear terms in t-1, t and t+1, and collects the auxiliary variables' equations."""

    def __init__(
        self, shocks: Mapping[str, Term], mixing: Mapping[tuple[str, str], Scalar]
    ) -> None:
        self.equations: dict[str, Term] = {}
        self.euler: dict[str, Term] = {}
        self._shocks = {name: variable(name) for name in shocks}
        for (declared, independent), weight in mixing.items():
            self._shocks[declared] += weight * variable(independent)

    def plain(self, term: Term, priced: bool = False) -> Term:
        """For E_t[term]. A later shock has no effect on that, but its risk can be `priced`."""
        weights: dict[tuple[str, int], Scalar] = {}
        for (name, date), weight in term.weights.items():
            is_shock = name in self._shocks
            if is_shock and date == 0:
                parts = (weight * self._shocks[name]).weights
            elif not is_shock and abs(date) <= 1:
                parts = {(name, date): weight}
            elif is_number(weight, 0) or (is_shock and date > 0 and not priced):
                continue
            else:
                parts = {self._chain(name, date): weight}
            for key, part in parts.items():
                weights[key] = weights.get(key, 0.0) + part
        return Term(weights, term.constant)

    def priced(self, term: Term) -> Term:
        """For log E_t exp(term), by iterated expectations.

        What is dated after t+1 enters by its certainty equivalent at t+1, which is a variable with
        an Euler equation of its own. So the risk of every period is counted.
        """
        weights = {key: w for key, w in term.weights.items() if not is_number(w, 0)}
        later = Term()
        for horizon in range(max((date for _, date in weights), default=0), 1, -1):
            later += Term({(n, 1): w for (n, date), w in weights.items() if date == horizon})
            name = f"certainty equivalent({len(self.euler) + 1})"
            self.euler[name] = self.plain(later - variable(name), priced=True)
            later = variable(name, 1)
        near = {key: weight for key, weight in term.weights.items() if key[1] <= 1}
        return self.plain(Term(near, term.constant) + later, priced=True)

    def _chain(self, name: str, date: int) -> tuple[str, int]:
        """The auxiliary variable, dated t-1 or t+1, that equals `name` at t + `date`."""
        step, link = (1 if date > 0 else -1), name
        if name in self._shocks:
            link = f"{name}(0)"
            self.equations.setdefault(link, variable(link) - self._shocks[name])
        for offset in range(step, date, step):
            previous, link = link, f"{name}({offset:+d})"
            if link not in self.equations:
                self.equations[link] = variable(link) - variable(previous, step)
        return link, step
