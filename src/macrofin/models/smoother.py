"""What the data say of one draw's history: smoothed shocks, filtered states, one-step forecasts.

The Kalman filter runs once, for its gains. What is left is linear in the data, so one pass forward
and one back serve many sets of data together (Durbin and Koopman 2012, section 4.5). A diffuse
start is a regression on the forecast errors that each of its directions would cause (section 5.7).
"""

import math
from functools import cached_property
from typing import NamedTuple

import numpy as np

from macrofin.core.arrays import Floats
from macrofin.core.errors import SolutionError
from macrofin.models.dynamics import Dynamics
from macrofin.models.histories import History, deviations, draw_histories
from macrofin.statespace.recursion import recur

#: A direction of the start is unknown while the data hold less than this of its information.
_UNKNOWN = 1e-9


class OneStep(NamedTuple):
    """Each period's data given the earlier ones. NaN while a diffuse start takes up the data."""

    log_densities: Floats  # (periods,)
    errors: Floats  # (periods, observables)


class Smoother:
    """Of (periods, observables) data, with NaN where missing, given the volatility paths `gaps`.

    `start` is the states' mean and covariance before the first period, in place of the model's.
    """

    def __init__(
        self,
        dynamics: Dynamics,
        data: Floats,
        gaps: Floats,
        start: tuple[Floats, Floats] | None = None,
    ) -> None:
        n, observed = dynamics.states, dynamics.model.observed
        self.dynamics, self.gaps, self._seen = dynamics, gaps, ~np.isnan(data)
        self._data = data - dynamics.path(len(data))[:, observed]
        self._diffuse = dynamics.diffuse.T if start is None else np.empty((0, n))
        # A flat prior stays flat under any added variance, which spares the filter a singularity.
        padding = self._diffuse.T @ self._diffuse * dynamics.variances.max(initial=0.0)
        mean, covariance = start or (np.zeros(n), dynamics.start_covariance + padding)
        means, self._variances = dynamics.shocks_given(gaps)
        self._prior = History(mean, means)
        if (found := dynamics.filtered(data, self._variances, covariance)) is None:
            raise SolutionError("the data have no density at these parameters")
        self._covariances, self._precisions, self._gains = found[1:4]
        self._on_states = dynamics.rule[observed, :n].T
        self._closed = dynamics.rule[:n, :n].T - self._on_states @ self._gains

    def expected(self) -> History:
        """The history's mean given the data."""
        return self.corrected(self._prior)

    def draws(self, rng: np.random.Generator, count: int) -> History:
        """`count` histories given the data (Durbin and Koopman 2002)."""
        return self.corrected(draw_histories(self.dynamics, self.gaps, rng, count))

    def corrected(self, history: History) -> History:
        """Histories of the model alone, moved until they make the data."""
        change = self.explaining(self._unexplained(history))
        return History(history.start + change.start, history.shocks + change.shocks)

    def explaining(self, change: Floats) -> History:
        """What a `change` in the data, (..., periods, observables), adds to the mean history."""
        n, rule, observed = self.dynamics.states, self.dynamics.rule, self.dynamics.model.observed
        _, errors = self._forward(np.zeros(n), change)
        start = np.zeros((*change.shape[:-2], n))
        if len(self._diffuse):
            _, caused, _, covariances = self._start
            pull = np.einsum("...ti,kti->...k", _times(errors, self._precisions), caused)
            sizes = -pull @ covariances[-1]
            start, errors = sizes @ self._diffuse, errors + np.tensordot(sizes, caused, 1)
        weighted = _times(errors, self._precisions)
        pushes = (weighted @ self._on_states.T)[..., ::-1, :]
        r = recur(np.zeros(n), pushes, self._closed[::-1].mT)[..., ::-1, :]
        on_errors = weighted - _times(r[..., 1:, :], self._gains.mT)
        pulled = r[..., 1:, :] @ rule[:n, n:] + on_errors @ rule[observed, n:]
        return History(start + r[..., 0, :] @ self._covariances[0], self._variances * pulled)

    def state_before(self, period: int) -> tuple[Floats, Floats]:
        """The states' mean and covariance before a period, given the data before it."""
        states, _, sizes = self._filtered
        mean, covariance = states[period], self._covariances[period]
        if len(self._diffuse):
            moved, _, _, covariances = self._start
            mean = mean + sizes[period] @ moved[:, period]
            covariance = covariance + moved[:, period].T @ covariances[period] @ moved[:, period]
        return mean, covariance

    def one_step(self) -> OneStep:
        _, errors, sizes = self._filtered
        filled = self._precisions + ~self._seen[:, :, None] * np.eye(errors.shape[1])
        squares = (_times(errors, self._precisions) * errors).sum(axis=1)
        constants = self._seen.sum(axis=1) * math.log(2 * math.pi)
        densities = 0.5 * (np.linalg.slogdet(filled)[1] - squares - constants)
        if len(self._diffuse):
            _, caused, information, _ = self._start
            roots = np.linalg.eigvalsh(information)
            known = roots > _UNKNOWN * roots[:, -1:] + 1e-300
            explained = np.einsum("tk,tkl,tl->t", sizes, information, sizes)
            densities += 0.5 * np.diff(explained - np.log(np.where(known, roots, 1.0)).sum(axis=1))
            errors = errors + np.einsum("tk,kti->ti", sizes[:-1], caused)
            densities[np.diff(known.sum(axis=1)) > 0] = np.nan
        usable = self._seen & ~np.isnan(densities)[:, None]
        return OneStep(densities, np.where(usable, errors, np.nan))

    def _unexplained(self, history: History) -> Floats:
        return self._data - deviations(self.dynamics, history, self.dynamics.model.observed)

    def _forward(self, start: Floats, data: Floats, pushes: Floats | float = 0.0) -> list[Floats]:
        """The filtered states before each period, and the errors of the one-step forecasts."""
        data = np.where(self._seen, data, 0.0)
        states = recur(start, _times(data, self._gains) + pushes, self._closed)
        return [states, self._seen * (data - states[..., :-1, :] @ self._on_states)]

    @cached_property
    def _filtered(self) -> list[Floats]:
        """`_forward` on the data, and then the diffuse start as known before each period."""
        n, observed = self.dynamics.states, self.dynamics.model.observed
        known = self._prior.shocks @ self.dynamics.rule[: observed.stop, n:].T
        states, errors = self._forward(self._prior.start, self._data - known[:, n:], known[:, :n])
        if not len(self._diffuse):
            return [states, errors, np.empty(0)]
        _, caused, _, covariances = self._start
        pulls = np.einsum("ti,kti->tk", _times(errors, self._precisions), caused)
        return [states, errors, -_times(_so_far(pulls), covariances)]

    @cached_property
    def _start(self) -> list[Floats]:
        """`_forward` from each diffuse direction; the information on them so far; its inverse."""
        moved, caused = self._forward(self._diffuse, np.zeros((len(self._diffuse), 1, 1)))
        information = _so_far(np.einsum("kti,lti->tkl", _times(caused, self._precisions), caused))
        inverse = np.linalg.pinv(information, _UNKNOWN, hermitian=True)
        return [moved, caused, information, np.asarray(inverse, dtype=float)]


def _times(rows: Floats, matrices: Floats) -> Floats:
    """Each period's row times that period's matrix."""
    return (rows[..., None, :] @ matrices)[..., 0, :]


def _so_far(terms: Floats) -> Floats:
    """The sum of the terms before each period, and after the last."""
    return np.concatenate([np.zeros((1, *terms.shape[1:])), np.cumsum(terms, axis=0)])
