"""The likelihood of a solved model given the paths of its volatility processes, and its gradient.

This is Rapach and Tan's conditional Kalman filter (eq. 4.6). A path makes its own shocks known,
and sets the variances of the others. Before the sample each process is at its mean, and the states
have their stationary distribution at those variances, with a flat one along any unit roots.
"""

import math
from typing import NamedTuple

import numpy as np

from macrofin.compiler.kernels import kernel
from macrofin.core.arrays import Floats, Ints
from macrofin.models.form import MOST_STATES
from macrofin.models.solution import Solution
from macrofin.models.tracing import Coefficients, TracedModel
from macrofin.statespace.diffuse import DiffuseFilter
from macrofin.statespace.doubling import solve_stein
from macrofin.statespace.system import System, weighted_sum
from macrofin.statespace.unit_roots import pull_back_basis

#: Of each state in a "wide" start.
WIDE_VARIANCE = 10.0


class Start(NamedTuple):
    """The states before the sample. Along the columns of `diffuse` their distribution is flat."""

    covariance: Floats
    diffuse: Floats


class Shocks(NamedTuple):
    """The shocks' distribution given the paths, (periods, shocks), and the states' before them."""

    means: Floats
    variances: Floats
    initial_covariance: Floats


def start_of(solution: Solution) -> Start:
    """In the likelihood a wide start holds in the first period, and not before it."""
    model, basis = solution.model, solution.unit_roots
    if model.start == "wide":
        return Start(WIDE_VARIANCE * np.eye(len(basis)), basis[:, :0])
    steady = solution.coefficients.variances.copy()
    steady[model.process_shocks] = 0.0
    is_seen = basis.size and not solution.stationary[model.observed].all()
    covariance = stationary_covariance(solution.stationary_rule, steady)
    return Start(covariance, basis if is_seen else basis[:, :0])


def shocks_given(solution: Solution, gaps: Floats) -> Shocks:
    """`gaps`, (periods + 1, processes), are distances from the means, from before the sample on."""
    c, own = solution.coefficients, solution.model.process_shocks
    means, variances = _moments(c.variances, c.loadings, c.laws, own, gaps)
    return Shocks(means, variances, start_of(solution).covariance)


def stationary_covariance(rule: Floats, variances: Floats) -> Floats:
    """Of states that move by the rows `rule`."""
    transition, impact = rule[:, : len(rule)], rule[:, len(rule) :]
    return solve_stein(transition.copy(), (impact * variances) @ impact.T, transition.T.copy())


def system_of(solution: Solution, means: Floats, variances: Floats, covariance: Floats) -> System:
    """For the distances of the observables and states from their path, given `Shocks`."""
    n = len(covariance)
    loadings = np.concatenate([solution.rule[solution.model.observed], solution.rule[:n]])
    intercepts, regimes = means @ loadings[:, n:].T, np.zeros(len(means), dtype=np.int64)
    return System(loadings[None], regimes, intercepts, variances, np.zeros(n), covariance)


def check_data(model: TracedModel, data: Floats) -> None:
    """Refuse data that can have no density, whatever the parameters are."""
    if len(model.states) > MOST_STATES:
        raise model.source.error(
            f"The model has {len(model.states)} lagged variables. Substitute some out: the limit "
            f"for a likelihood is {MOST_STATES}."
        )
    if model.presample >= len(data) > 0:
        cause = f"A presample of {model.presample} leaves none of the data's {len(data)} rows."
        raise model.source.error(cause)
    seen = ~np.isnan(data) & np.array([name not in model.noisy for name in model.observables])
    counts, shocks = seen.sum(axis=1), model.active_shocks
    # After a gap, the shocks of the periods between count too.
    surplus = np.cumsum(np.r_[0, counts - len(shocks)])
    excess = (surplus - np.minimum.accumulate(surplus)).max()
    if excess > len(model.states) or (len(data) and counts.min() > len(shocks)):
        exact = np.array(model.observables)[seen[counts.argmax()]]
        aside = ", those to volatility aside" if model.processes else ""
        raise model.source.error(
            f"The model has more observables without measurement error ({', '.join(exact)}) than "
            f"shocks ({', '.join(shocks) or 'none'}{aside}), so the data have no density. Add "
            f"{len(exact) - len(shocks)} to `measurement_errors` or to the shocks, or observe less."
        )


class Likelihood:
    """Of (periods, observables) data, with NaN where one is missing, given any presample."""

    def __init__(self, model: TracedModel, data: Floats) -> None:
        self.model, self.data = model, np.array(data, dtype=float, order="C")
        check_data(model, self.data)
        sizes = len(model.states), len(model.observables)
        self._whole = DiffuseFilter(len(data), *sizes)
        self._presample = DiffuseFilter(model.presample, *sizes) if model.presample else None
        self._dates = np.array([np.ones(len(data)), model.first_period + np.arange(len(data))])

    def __call__(self, solution: Solution, gaps: Floats) -> float:
        """The log likelihood; minus infinity if the data have no density."""
        model, c, start = self.model, solution.coefficients, start_of(solution)
        means, variances = _moments(c.variances, c.loadings, c.laws, model.process_shocks, gaps)
        if model.processes and variances.min() < 0:
            return -math.inf
        if start.diffuse.size and model.start == "stationary":
            return -math.inf
        self._last = solution, gaps, means, start
        system, noisy = system_of(solution, means, variances, start.covariance), model.plain_errors
        if model.start == "wide":
            system, noisy = _widened(model, system)
        path = np.array([solution.mean[model.observed], solution.growth[model.observed]])
        deviations = self.data - self._dates.T @ path
        value = self._whole.log_likelihood(system, deviations, noisy, start.diffuse)
        if self._presample is None or not math.isfinite(value):
            return value
        rows = slice(model.presample)
        early = System(system.loadings, *(array[rows] for array in system[1:4]), *system[4:])
        return value - self._presample.log_likelihood(early, deviations[rows], noisy, start.diffuse)

    def gradient(self, d: Coefficients) -> tuple[Floats, Floats, Floats]:
        """Of the last call: by the rule, [mean, growth] and the gaps. The rest is added to `d`."""
        (solution, gaps, means, start), model = self._last, self.model
        c, n, p = solution.coefficients, len(model.states), len(model.observables)
        found, d_diffuse = self._whole.gradient()
        if self._presample is not None:
            early, d_early = self._presample.gradient()
            found, d_diffuse = weighted_sum([found, early], [1.0, -1.0]), d_diffuse - d_early
        if model.start == "wide":
            found = _pull_back_widened(model, found)
        d_rule, d_path = np.zeros(solution.rule.shape), np.zeros((2, len(solution.mean)))
        d_path[:, model.observed] = self._dates @ found.intercepts[:, :p]
        d_loadings, d_means = found.loadings[0], means
        if model.processes:
            d_loadings[:, n:] += found.intercepts.T @ means
            d_means = found.intercepts[:, :p] @ solution.rule[model.observed, n:]
            d_means += found.intercepts[:, p:] @ solution.rule[:n, n:]
        d_rule[model.observed], d_rule[:n] = d_loadings[:p], d_loadings[p:]
        if model.start != "wide":
            d_start = Start(found.initial_covariance, d_diffuse)
            d_rule[:n] += _pull_back_start(solution, start, d_start, d.variances)
        by_shock = d_means, found.variances, d.variances, d.loadings, d.laws
        d_gaps = _pull_back_moments(c.loadings, c.laws, model.process_shocks, gaps, *by_shock)
        return d_rule, d_path, d_gaps


def _pull_back_start(solution: Solution, start: Start, d: Start, d_variances: Floats) -> Floats:
    """The gradient by the states' rows of the rule. `d_variances` is added to."""
    rule, basis, n = solution.stationary_rule, solution.unit_roots, len(start.covariance)
    transition, impact = rule[:, :n], rule[:, n:]
    lasting = solve_stein(transition.T.copy(), d.covariance, transition.copy())
    on_impact = lasting @ impact
    on_impact[:, solution.model.process_shocks] = 0.0
    d_variances += (on_impact * impact).sum(axis=0)
    on_impact *= solution.coefficients.variances
    d_rule = 2 * np.hstack([lasting @ transition @ start.covariance, on_impact])
    if basis.size:
        on_projection = d_rule @ solution.rule[:n].T
        d_basis = -(on_projection + on_projection.T) @ basis
        if start.diffuse.size:
            d_basis += d.diffuse
        d_rule -= basis @ (basis.T @ d_rule)
        d_rule[:, :n] += pull_back_basis(solution.rule[:n, :n], basis, d_basis)
    return d_rule


def _widened(model: TracedModel, system: System) -> tuple[System, Ints]:
    """With a first period of its own, in which the states are those of the start.

    An observable that is no state is as uncertain as a state then, by an error that comes once.
    """
    (_, rows, columns), (n, p) = system.loadings.shape, (len(model.states), len(model.observables))
    alone, errors = np.flatnonzero(model.observed_states < 0), columns - len(model.noisy)
    loadings = np.zeros((2, rows, columns + len(alone)))
    loadings[0, :, :columns] = system.loadings[0]
    loadings[1, :p, errors:columns], loadings[1, p:, :n] = (
        loadings[0, :p, errors:columns],
        np.eye(n),
    )
    measured = np.flatnonzero(model.observed_states >= 0)
    loadings[1, measured, model.observed_states[measured]] = 1.0
    variances = np.hstack([system.variances, np.zeros((len(system.variances), len(alone)))])
    regimes = system.regimes.copy()
    regimes[0], variances[0, columns - n :] = 1, WIDE_VARIANCE
    widened = system._replace(loadings=loadings, regimes=regimes, variances=variances)
    return widened, np.concatenate([model.plain_errors, alone])


def _pull_back_widened(model: TracedModel, found: System) -> System:
    n, shocks = len(model.states), len(model.shocks)
    errors = slice(n + shocks - len(model.noisy), n + shocks)
    found.loadings[0, : len(model.observables), errors] += found.loadings[
        1, : len(model.observables), errors
    ]
    variances = np.ascontiguousarray(found.variances[:, :shocks])
    return found._replace(loadings=found.loadings[:1, :, : n + shocks], variances=variances)


@kernel
def _moments(
    average: Floats, loadings: Floats, laws: Floats, own: Ints, gaps: Floats
) -> tuple[Floats, Floats]:
    """The shocks' means and variances. own[j] moves process j."""
    steady, shape = average.copy(), (len(gaps) - 1, len(average))
    means, variances = np.zeros(shape), np.empty(shape)
    for shock in own:
        steady[shock] = 0.0
    for t in range(len(means)):
        for i in range(len(steady)):
            variances[t, i] = steady[i]
        for j, shock in enumerate(own):
            means[t, shock] = (gaps[t + 1, j] - laws[j, 1] * gaps[t, j]) * laws[j, 3]
            for i in range(len(steady)):
                variances[t, i] += loadings[i, j] * gaps[t, j]
    return means, variances


@kernel
def _pull_back_moments(
    loadings: Floats,
    laws: Floats,
    own: Ints,
    gaps: Floats,
    d_means: Floats,
    d_variances: Floats,
    d_average: Floats,
    d_loadings: Floats,
    d_laws: Floats,
) -> Floats:
    """The gradient by `gaps`, from the filter's. The last three arrays are added to."""
    d_gaps = np.zeros(gaps.shape)
    for t in range(len(d_means)):
        for j, shock in enumerate(own):
            d_mean, d_variances[t, shock] = d_means[t, shock], 0.0
            d_laws[j, 1] -= d_mean * laws[j, 3] * gaps[t, j]
            d_laws[j, 3] += d_mean * (gaps[t + 1, j] - laws[j, 1] * gaps[t, j])
            d_gaps[t + 1, j] += d_mean * laws[j, 3]
            d_gaps[t, j] -= d_mean * laws[j, 3] * laws[j, 1]
        for i in range(len(d_average)):
            d_average[i] += d_variances[t, i]
            for j in range(len(own)):
                d_loadings[i, j] += d_variances[t, i] * gaps[t, j]
                d_gaps[t, j] += d_variances[t, i] * loadings[i, j]
    return d_gaps
