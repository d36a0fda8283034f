"""The risk-adjusted affine solution of a model in plain numbers (Rapach and Tan 2020, section 2).

Under log-normality an Euler equation log E_t exp(D+ x[t+1] + D0 x[t]) = 0 (eq. 2.2) becomes

    D+ E_t x[t+1] + D0 x[t] + D+ M Sigma_t M' D+' / 2 = 0,                       (eq. 2.6)

which is affine in x[t] when the shocks' variances are. The impact matrix M is not known in
advance, so the linear model is solved again until M settles. See docs/affine-solver.md.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from macrofin.core.arrays import Bools, Floats
from macrofin.core.errors import ConfigError, SolutionError
from macrofin.expressions.terms import Term
from macrofin.models.affine_model import AffineModel, variables_of
from macrofin.models.linearise import linearise
from macrofin.models.steady_state import StaticModel
from macrofin.statespace.rational_expectations import NoSolutionError, stable_transition
from macrofin.statespace.singular import generalised_inverse
from macrofin.statespace.unit_roots import balanced_path

_MAX_ITERATIONS = 500
_TOLERANCE = 1e-10


@dataclass(frozen=True)
class AffineSolution:
    """x[t] = constant + transition x[t-1] + impact shock[t] (eq. 2.5).

    The variances of shock[t+1] are variance_constant + variance_loading x[t] (eq. 2.10). Each shock
    is the part of the declared one that those before it do not explain. The `variables` end with
    the auxiliary ones, which the dictionaries leave out.

    Attributes:
        steady_state: without risk.
        risk_adjusted: the mean. Where a unit root leaves none, it is a level at t = 0.
        targets: the constants that were found with the steady state.
    """

    variables: tuple[str, ...]
    shocks: tuple[str, ...]
    constant: Floats
    transition: Floats
    impact: Floats
    variance_constant: Floats
    variance_loading: Floats
    steady_state: Mapping[str, float] = field(default_factory=dict)
    risk_adjusted: Mapping[str, float] = field(default_factory=dict)
    targets: Mapping[str, float] = field(default_factory=dict)

    def mean(self) -> dict[str, float]:
        """Each variable's unconditional mean: the risk-adjusted steady state."""
        states = np.ix_(*[self.transition.any(axis=0)] * 2)
        if np.abs(np.linalg.eigvals(self.transition[states])).max(initial=0.0) > 1.0 - 1e-8:
            raise SolutionError("The solution has a unit root, so it has no unconditional mean.")
        gap = np.eye(len(self.variables)) - self.transition
        return dict(zip(self._own, np.linalg.solve(gap, self.constant).tolist(), strict=False))

    def responses(self, shock: str, periods: int) -> dict[str, Floats]:
        """Responses at dates 0 to `periods` to a shock of one average standard deviation."""
        if shock not in self.shocks:
            raise ConfigError(f"Unknown shock {shock!r}; the shocks are {', '.join(self.shocks)}.")
        column = self.shocks.index(shock)
        variance = self.variance_constant[column]
        if self.variance_loading[column].any():
            means = list((self.risk_adjusted or self.mean()).values())
            variance += self.variance_loading[column, : len(means)] @ means
        if variance < 0.0:
            raise SolutionError(f"The average variance of shock {shock!r} is negative.")
        path = [self.impact[:, column] * np.sqrt(variance)]
        for _ in range(periods):
            path.append(self.transition @ path[-1])
        return dict(zip(self._own, np.transpose(path), strict=False))

    @property
    def _own(self) -> Sequence[str]:
        return list(self.steady_state) or self.variables


def solve_affine(model: AffineModel) -> AffineSolution:
    """Solve `model`, or raise a `SolutionError` that says why it has no unique solution."""
    own, model = variables_of(model), _unobserved(model)
    static = StaticModel(model, own)
    levels = static.levels()
    linear, centres, *_ = linearise(model, own, levels)
    shocks, variables = tuple(linear.variances), tuple(linear.variables)
    terms = [term for _, term in linear.labelled()]
    lag, current, lead = (_weights(terms, variables, date) for date in (-1, 0, 1))
    direct = _weights(terms, shocks, 0)
    constant = np.array([term.constant for term in terms])
    for (label, _), *rows in zip(linear.labelled(), lag, current, lead, direct, strict=True):
        if not all(np.isfinite(row).all() for row in rows):
            raise SolutionError(f"Equation {label!r} has no finite derivative in the steady state.")
    variances = [Term.of(variance) for variance in linear.variances.values()]
    variance_constant = np.array([term.constant for term in variances])
    variance_loading = _weights(variances, variables, 0)
    is_euler = np.arange(len(terms))[:, None] >= len(linear.equations)

    transition, impact, risk = _settle(lead, current, lag, direct, is_euler, variance_loading)
    adjusted, shift = current + risk @ variance_loading, constant + risk @ variance_constant
    drift = -np.linalg.solve(lead @ transition + adjusted + lead, shift)

    def level(current: Floats, constant: Floats) -> dict[str, float]:
        anchor = np.array([centres.get(name, 0.0) for name in variables])
        return dict(zip(own, _level(lead, current, lag, constant, anchor).tolist(), strict=False))

    steady = {name: float(centre) for name, centre in centres.items()}
    if static.kind == "guess" and not static.is_searched:
        steady = level(current, constant)
    matrices = drift, transition, impact, variance_constant, variance_loading
    mean = level(adjusted, shift) if risk.any() else steady
    targets = {name: levels[name] for name in model.targets}
    return AffineSolution(variables, shocks, *matrices, steady, mean, targets)


def _unobserved(model: AffineModel) -> AffineModel:
    """Without the observables, which have no part in the solution."""

    def of_shocks(pairs: Mapping[tuple[str, str], float]) -> dict[tuple[str, str], float]:
        errors = model.measurement_errors.keys() - model.variances.keys()
        return {pair: value for pair, value in pairs.items() if not errors.issuperset(pair)}

    return replace(
        model,
        observables={},
        measurement_errors={},
        trends={},
        correlations=of_shocks(model.correlations),
        covariances=of_shocks(model.covariances),
    )


def _settle(
    lead: Floats, current: Floats, lag: Floats, direct: Floats, is_euler: Bools, loading: Floats
) -> tuple[Floats, Floats, Floats]:
    """The transition, the impacts, and half the squared exposure of each equation to each shock."""
    risk = np.zeros_like(direct)
    moving = loading.any(axis=1)  # only these shocks' risk feeds back into the next iteration
    for _ in range(_MAX_ITERATIONS):
        adjusted = current + risk @ loading
        try:
            transition = stable_transition(lead, adjusted, lag)
        except SolutionError:
            if not risk.any():
                raise
            break  # the model without risk was sound, so the adjustment has run away
        impact = np.asarray(-np.linalg.solve(lead @ transition + adjusted, direct), dtype=float)
        previous, risk = risk, 0.5 * is_euler * (lead @ impact) ** 2
        size = np.abs(risk).max(axis=0)
        if not np.all(size < 1e100):
            break
        if np.all((np.abs(risk - previous) <= _TOLERANCE * size + 1e-24)[:, moving]):
            return transition, impact, risk
    raise NoSolutionError(
        "The model solves without risk, but its risk adjustment does not settle on a unique "
        "stable solution. Lower the risk aversion or the volatility of volatility."
    )


def _level(lead: Floats, current: Floats, lag: Floats, constant: Floats, anchor: Floats) -> Floats:
    """Where the variables rest, or where they pass at t = 0 if a unit root makes them drift."""
    total = lead + current + lag
    if not (residual := constant + total @ anchor).any():
        return anchor
    inverse, held = generalised_inverse(total, np.abs(lead) + np.abs(current) + np.abs(lag))
    if len(held):
        return balanced_path(lead, current, lag, constant, anchor).level
    return anchor - inverse @ residual


def _weights(terms: list[Term], names: tuple[str, ...], date: int) -> Floats:
    column = {(name, date): j for j, name in enumerate(names)}
    table = np.zeros((len(terms), len(names)))
    for row, term in zip(table, terms, strict=True):
        for key, weight in term.weights.items():
            if key in column:
                row[column[key]] = weight
    return table
