"""GARCH(1, 1) by Gaussian quasi-maximum likelihood, through `arch`, with Newey-West errors.

y_t = constant + x_t' b + e_t,    var_t = omega + alpha e_{t-1}^2 + beta var_{t-1}
"""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np
from arch import arch_model
from numpy.typing import ArrayLike
from scipy.signal import lfilter

from macrofin.core.arrays import Floats
from macrofin.core.errors import DataError
from macrofin.econometrics.checks import named_matrix, named_vector, require_observations
from macrofin.econometrics.regression import long_run_covariance, ols

#: Starting (alpha, beta). With little clustering the likelihood can have several peaks.
_STARTS = ((0.1, 0.05), (0.1, 0.45), (0.1, 0.8), (0.03, 0.95))
_STEP = 1e-6


@dataclass(frozen=True)
class Garch:
    """`estimates` holds omega, in the series' units squared, alpha and, if it is free, beta."""

    estimates: Floats
    #: Row t is date t's score times the inverse Hessian: its share of the estimation error.
    influence: Floats
    #: Twice the log likelihood's gain over a constant variance.
    likelihood_ratio: float

    def standard_errors(self, hac_lags: int) -> Floats:
        """Newey-West errors, Bollerslev and Wooldridge's with no lags; void at alpha = 0."""
        return np.sqrt(len(self.influence) * np.diag(long_run_covariance(self.influence, hac_lags)))

    @property
    def half_life(self) -> float:
        """The periods after which half of a shock to the variance is left."""
        persistence = self.estimates[1:].sum()
        if persistence >= 1:
            return math.inf
        return math.log(0.5) / math.log(persistence) if persistence > 0 else 0.0


def fit_garch(series: ArrayLike, regressors: ArrayLike | None, with_beta: bool = True) -> Garch:
    """Fit the mean and the variance jointly. Without `regressors` the mean is zero.

    The recursion starts from the variance of the least-squares residuals. From `arch`'s own start,
    a mean of the first few, a slow drift away from it can pass for a beta near one.
    """
    y, name = named_vector(series)
    require_observations(len(y), 20, f"a GARCH model of {name}")
    if np.ptp(y) == 0:
        raise DataError(f"{name} is constant, so it has no variance to model")
    # The optimiser's tolerances suit data of unit variance.
    if regressors is None:
        scale = math.sqrt(np.mean(y**2))
        design, mean = np.empty((len(y), 0)), np.empty(0)
        model = arch_model(y / scale, mean="zero", q=int(with_beta), rescale=False)
    else:
        scale, x = float(ols(y, regressors).residuals.std()), named_matrix(regressors)[0]
        design = np.column_stack([np.ones(len(y)), x / x.std(axis=0)])
        mean = ols(y / scale, design[:, 1:]).coefficients
        model = arch_model(y / scale, design[:, 1:], mean="ls", q=int(with_beta), rescale=False)
    starts = [[1 - a - b, a, b] for a, b in _STARTS] if with_beta else [[0.9, 0.1]]
    options: dict[str, Any] = {"disp": "off", "cov_type": "classic", "show_warning": False}
    fits = [model.fit(starting_values=np.append(mean, s), backcast=1.0, **options) for s in starts]
    converged = [fit for fit in fits if fit.convergence_flag == 0]
    if not converged:
        raise DataError(f"the GARCH likelihood of {name} has no maximum that could be found")
    best = max(converged, key=lambda fit: fit.loglikelihood)
    parameters = np.asarray(best.params)
    influence = _scores(y / scale, design, parameters) @ np.asarray(best.param_cov)
    units = np.array([scale**2, 1, 1][: 2 + with_beta])
    ratio = 2 * best.loglikelihood + len(y) * (math.log(2 * math.pi) + 1)
    return Garch(parameters[len(mean) :] * units, influence[:, len(mean) :] * units, float(ratio))


def _scores(y: Floats, design: Floats, parameters: Floats) -> Floats:
    """Each date's gradient of the log likelihood, centred, which `arch` does not expose."""

    def log_densities(values: Floats) -> Floats:
        slopes, (omega, alpha, *rest) = np.split(values, [design.shape[1]])
        beta, squares = sum(rest), (y - design @ slopes) ** 2
        news = omega + alpha * np.append(1.0, squares[:-1])
        variances = lfilter([1.0], [1.0, -beta], news, zi=[beta])[0]
        return -(np.log(variances) + squares / variances) / 2

    moved = [log_densities(parameters + step) for step in _STEP * np.eye(len(parameters))]
    scores = (np.array(moved) - log_densities(parameters)).T / _STEP
    return scores - scores.mean(axis=0)
