"""The likelihood of a solved model given the paths of its volatility processes, and its gradient.

This is Rapach and Tan's conditional Kalman filter (eq. 4.6). The states of its `System` are
distances from the solution's path.
"""

import math

import numpy as np

from macrofin.core.arrays import Floats
from macrofin.models.form import MOST_STATES
from macrofin.models.solution import Solution
from macrofin.models.start import Start, pull_back_start, pull_back_widened, start_of, widened
from macrofin.models.tracing import Coefficients, TracedModel
from macrofin.statespace.block_kalman import BlockFilter, Workspace
from macrofin.statespace.dense_kalman import DenseFilter
from macrofin.statespace.diffuse import DiffuseFilter
from macrofin.statespace.shock_moments import pull_back_moments, shock_moments
from macrofin.statespace.system import System, weighted_sum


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
        periods, n, p = len(data), len(model.states), len(model.observables)
        self._whole = DiffuseFilter(
            (DenseFilter if model.processes else BlockFilter)(periods, n, p)
        )
        self._presample = None
        if model.presample:
            self._presample = DiffuseFilter(DenseFilter(model.presample, n, p))
        self._dates = np.array([np.ones(periods), model.first_period + np.arange(periods)])
        self._rows = np.r_[n : n + p, :n]  # of the rule, in the order of a `System`
        self._regimes, self._start_mean = np.zeros(periods, dtype=np.int64), np.zeros(n)
        self._path, self._variances = np.zeros((2, p + n)), np.empty((periods, len(model.shocks)))

    @property
    def workspace(self) -> Workspace | None:
        """That of the block filter, once it has come into use."""
        plain = self._whole.plain
        return plain.workspace if isinstance(plain, BlockFilter) else None

    def __call__(self, solution: Solution, gaps: Floats) -> float:
        """The log likelihood; minus infinity if the data have no density.

        `gaps`, (periods + 1, processes), are distances from the means, from before the sample on.
        """
        model, c, start = self.model, solution.coefficients, start_of(solution)
        if start.diffuse.size and model.start == "stationary":
            return -math.inf
        n, p, observed = len(model.states), len(model.observables), model.observed
        self._path[0, :p], self._path[1, :p] = solution.mean[observed], solution.growth[observed]
        loadings, intercepts = solution.rule[self._rows], self._dates.T.dot(self._path)
        if model.processes:
            means, variances = shock_moments(
                c.variances, c.loadings, c.laws, model.process_shocks, gaps
            )
            if variances.min() < 0:
                return -math.inf
            intercepts += means @ loadings[:, n:].T
            self._given = loadings, gaps, means
        else:
            variances = self._variances
            variances[:] = c.variances
        self._last, noisy = (solution, start), model.plain_errors
        system = System(
            loadings[None], self._regimes, intercepts, variances, self._start_mean, start.covariance
        )
        if model.start == "wide":
            system, noisy = widened(model, system)
        value = self._whole.log_likelihood(system, self.data, noisy, start.diffuse)
        if self._presample is None or not math.isfinite(value):
            return value
        rows = slice(model.presample)
        early = system._replace(
            regimes=system.regimes[rows],
            intercepts=system.intercepts[rows],
            variances=system.variances[rows],
        )
        return value - self._presample.log_likelihood(early, self.data[rows], noisy, start.diffuse)

    def gradient(self, d: Coefficients) -> tuple[Floats, Floats, Floats]:
        """Of the last call: by the rule, [mean, growth] and the gaps. The rest is added to `d`."""
        (solution, start), model = self._last, self.model
        c, n, p = solution.coefficients, len(model.states), len(model.observables)
        found, d_diffuse = self._whole.gradient()
        if self._presample is not None:
            early, d_early = self._presample.gradient()
            found, d_diffuse = weighted_sum([found, early], [1.0, -1.0]), d_diffuse - d_early
        if model.start == "wide":
            found = pull_back_widened(model, found)
        d_loadings, d_variances = found.loadings[0], d.variances
        if model.processes:
            loadings, gaps, means = self._given
            d_loadings[:, n:] += found.intercepts.T @ means
            by_shock = found.intercepts @ loadings[:, n:], found.variances, d_variances, d.loadings
            d_gaps = pull_back_moments(
                c.loadings, c.laws, model.process_shocks, gaps, *by_shock, d.laws
            )
        else:
            d_gaps = np.empty((len(self.data) + 1, 0))
            d_variances += self._dates[0].dot(found.variances)
        d_rule, d_path = np.zeros(solution.rule.shape), np.zeros((2, len(solution.mean)))
        d_path[:, model.observed] = self._dates.dot(found.intercepts)[:, :p]
        d_rule[model.observed], d_rule[:n] = d_loadings[:p], d_loadings[p:]
        if model.start != "wide":
            d_start = Start(found.initial_covariance, d_diffuse)
            on_states, on_variances = pull_back_start(solution, start, d_start)
            d_rule[:n] += on_states
            d_variances += on_variances
        return d_rule, d_path, d_gaps
