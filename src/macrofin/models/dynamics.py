"""One solved draw of a model, as the few arrays that say how its variables move.

Simulation, smoothing and all of `analysis` read this record, and nothing else of the solver.
"""

from dataclasses import dataclass, replace

import numpy as np

from macrofin.core.arrays import Floats
from macrofin.models.solution import Solution
from macrofin.models.start import start_of
from macrofin.models.tracing import TracedModel
from macrofin.statespace.dense_kalman import DenseFilter, Record
from macrofin.statespace.lyapunov import stationary_covariance
from macrofin.statespace.system import System


@dataclass(frozen=True, eq=False)
class Dynamics:
    """x[t] = path[t] + rule [s[t-1]; shock[t]], where s are the states' distances from the path.

    The rows are `model.variables`, of which the states come first. The shocks are independent.

    Attributes:
        steady_state: without risk. `mean` is adjusted for risk.
        origin, growth: the path in the data's first period, and its change in each later one.
        risk: what each shock's risk adds to each mean, (variables, shocks).
        variances: of the shocks, on average.
        loadings: of next period's variances on the volatility processes, (shocks, processes).
        laws: each process's level, persistence, scale, and the shock that raises it by one.
        start_covariance: of the states before the sample, apart from the `diffuse` directions.
        diffuse: (states, directions), along which the data alone say where the states start.
        unit_roots: (states, directions), along which the states never return to their path.
        stationary: whether each variable has unconditional moments.
        stationary_rule: the states' rows of `rule`, with the unit roots projected out.
    """

    model: TracedModel
    rule: Floats
    steady_state: Floats
    mean: Floats
    origin: Floats
    growth: Floats
    risk: Floats
    variances: Floats
    loadings: Floats
    laws: Floats
    start_covariance: Floats
    diffuse: Floats
    unit_roots: Floats
    stationary: np.ndarray
    stationary_rule: Floats

    @classmethod
    def of(cls, solution: Solution) -> "Dynamics":
        c, risk = solution.coefficients, solution.risk_adjustments()
        return cls(
            solution.model,
            solution.rule,
            solution.mean - risk.sum(axis=1),
            solution.mean,
            solution.path(1)[0],
            solution.growth,
            risk,
            c.variances.copy(),  # a view would keep all the coefficients in memory
            c.loadings.copy(),
            c.laws.copy(),
            *start_of(solution),
            solution.unit_roots,
            solution.stationary,
            solution.stationary_rule,
        )

    @property
    def states(self) -> int:
        return len(self.model.states)

    def at_rest(self) -> "Dynamics":
        """For new samples. A wide start says that nothing is known, and is no law of the states."""
        if self.model.start != "wide":
            return self
        steady = self.shocks_given(np.zeros((2, len(self.laws))))[1][0]
        return replace(self, start_covariance=stationary_covariance(self.stationary_rule, steady))

    def path(self, periods: int) -> Floats:
        """The variables without shocks, from the data's first period on."""
        return self.origin + np.arange(periods)[:, None] * self.growth

    def shocks_given(self, gaps: Floats) -> tuple[Floats, Floats]:
        """The shocks' means and variances, (periods, shocks), given the volatility processes.

        `gaps` are the processes' distances from their means, from the period before the first.
        """
        variances = self.variances + gaps[:-1] @ self.loadings.T
        means, own = np.zeros(variances.shape), self.model.process_shocks
        means[:, own] = (gaps[1:] - self.laws[:, 1] * gaps[:-1]) * self.laws[:, 3]
        variances[:, own] = 0.0
        return means, variances

    def covariance(self, variances: Floats) -> Floats:
        """The unconditional one of [s[t-1]; shock[t]], which holds for `stationary` variables."""
        n, found = self.states, np.diag(np.r_[np.zeros(self.states), variances])
        found[:n, :n] = stationary_covariance(self.stationary_rule, variances)
        return found

    def variance_of(self, slopes: Floats) -> Floats:
        """The unconditional one of slopes @ [s[t-1]; shock[t]]; NaN if it has a unit root."""
        on_states = slopes[..., : self.states]
        lasting = np.abs(on_states @ self.unit_roots).sum(-1) > 1e-8 * np.abs(on_states).sum(-1)
        found = (slopes @ self.covariance(self.variances) * slopes).sum(-1)
        return np.where(lasting, np.nan, np.maximum(found, 0.0))

    def filtered(self, data: Floats, variances: Floats, start_covariance: Floats) -> Record | None:
        """The Kalman filter's gains, for data with these gaps; None if they have no density."""
        n, periods = self.states, len(data)
        loadings = np.concatenate([self.rule[self.model.observed], self.rule[:n]])
        regimes, intercepts = np.zeros(periods, dtype=np.int64), np.zeros((periods, len(loadings)))
        system = System(
            loadings[None], regimes, intercepts, variances, np.zeros(n), start_covariance
        )
        kalman, zeros = DenseFilter(periods, n, data.shape[1]), np.ascontiguousarray(0 * data)
        value = kalman.log_likelihood(system, zeros, self.model.plain_errors)
        return kalman.record if np.isfinite(value) else None
