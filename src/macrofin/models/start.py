"""The distribution of the states before the sample, and the gradient through it.

It is the stationary one, with each volatility process at its mean, and flat along any unit roots
that the observables show. A "wide" start is Dynare's lik_init=2 instead.
"""

from typing import NamedTuple

import numpy as np

from macrofin.core.arrays import Floats, Ints
from macrofin.models.solution import Solution
from macrofin.models.tracing import TracedModel
from macrofin.statespace.lyapunov import pull_back_covariance, stationary_covariance
from macrofin.statespace.system import System
from macrofin.statespace.unit_roots import pull_back_basis

#: Of each state in a wide start.
WIDE_VARIANCE = 10.0


class Start(NamedTuple):
    """The states before the sample. Along the columns of `diffuse` their distribution is flat."""

    covariance: Floats
    diffuse: Floats


def start_of(solution: Solution) -> Start:
    """In the likelihood a wide start holds in the first period, and not before it."""
    model, basis = solution.model, solution.unit_roots
    if model.start == "wide":
        return Start(WIDE_VARIANCE * np.eye(len(basis)), basis[:, :0])
    is_seen = basis.size and not solution.stationary[model.observed].all()
    covariance = stationary_covariance(solution.stationary_rule, _calm_variances(solution))
    return Start(covariance, basis if is_seen else basis[:, :0])


def pull_back_start(solution: Solution, start: Start, d: Start) -> tuple[Floats, Floats]:
    """The gradients by the states' rows of the rule and by the variances, unless it is wide."""
    basis, n, variances = solution.unit_roots, len(start.covariance), _calm_variances(solution)
    d_rule, d_variances = pull_back_covariance(
        solution.stationary_rule, variances, start.covariance, d.covariance
    )
    if solution.model.processes:
        d_variances[solution.model.process_shocks] = 0.0
    if basis.size:
        on_projection = d_rule @ solution.rule[:n].T
        d_basis = -(on_projection + on_projection.T) @ basis
        if start.diffuse.size:
            d_basis += d.diffuse
        d_rule -= basis @ (basis.T @ d_rule)
        d_rule[:, :n] += pull_back_basis(solution.rule[:n, :n], basis, d_basis)
    return d_rule, d_variances


def widened(model: TracedModel, system: System) -> tuple[System, Ints]:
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
    wide = system._replace(loadings=loadings, regimes=regimes, variances=variances)
    return wide, np.concatenate([model.plain_errors, alone])


def pull_back_widened(model: TracedModel, found: System) -> System:
    n, shocks = len(model.states), len(model.shocks)
    errors = slice(n + shocks - len(model.noisy), n + shocks)
    found.loadings[0, : len(model.observables), errors] += found.loadings[
        1, : len(model.observables), errors
    ]
    variances = np.ascontiguousarray(found.variances[:, :shocks])
    return found._replace(loadings=found.loadings[:1, :, : n + shocks], variances=variances)


def _calm_variances(solution: Solution) -> Floats:
    variances = solution.coefficients.variances
    if solution.model.processes:
        variances = variances.copy()
        variances[solution.model.process_shocks] = 0.0
    return variances
