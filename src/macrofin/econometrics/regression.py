"""Least squares, with classical or Newey and West (1987) standard errors."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import fdtrc

from macrofin.core.arrays import Floats
from macrofin.core.errors import DataError
from macrofin.econometrics.checks import (
    named_matrix,
    named_vector,
    require_full_rank,
    require_observations,
)


@dataclass(frozen=True)
class Test:
    """A test statistic, and the chance of a larger one under the null."""

    statistic: float
    p_value: float


@dataclass(frozen=True)
class Regression:
    """A fitted regression. The intercept, if there is one, is the first coefficient."""

    coefficients: Floats
    covariance: Floats
    residuals: Floats
    #: Centred with an intercept, uncentred without.
    r_squared: float
    intercept: bool

    @property
    def standard_errors(self) -> Floats:
        return np.sqrt(np.diag(self.covariance))

    @property
    def degrees_of_freedom(self) -> int:
        return len(self.residuals) - len(self.coefficients)

    @property
    def adjusted_r_squared(self) -> float:
        free = len(self.residuals) - self.intercept
        return 1 - (1 - self.r_squared) * free / self.degrees_of_freedom

    def f_test(self) -> Test:
        """Wald test, in F form, that all slopes are zero, with this fit's covariance."""
        first = int(self.intercept)
        slopes = self.coefficients[first:]
        statistic = slopes @ np.linalg.solve(self.covariance[first:, first:], slopes) / len(slopes)
        return Test(float(statistic), float(fdtrc(len(slopes), self.degrees_of_freedom, statistic)))


def ols(
    outcome: ArrayLike, regressors: ArrayLike, intercept: bool = True, hac_lags: int | None = None
) -> Regression:
    """Regress `outcome` on the columns of `regressors`, row by row.

    `hac_lags=None` gives the classical covariance, 0 White's, and more Newey and West's. The
    robust ones have no small-sample correction.
    """
    y, name = named_vector(outcome)
    x, names = named_matrix(regressors)
    if len(x) != len(y):
        raise DataError(f"{name} has {len(y)} observations, and its regressors {len(x)}")
    if intercept:
        x, names = np.column_stack([np.ones(len(y)), x]), ["the intercept", *names]
    require_observations(len(y), len(names) + 1, f"a regression on {len(names)} terms")
    require_full_rank(x, names)
    if np.ptp(y) == 0:
        raise DataError(f"{name} is constant, so there is nothing to explain")
    projection = np.linalg.pinv(x)
    coefficients = projection @ y
    residuals = y - x @ coefficients
    if hac_lags is None:
        covariance = projection @ projection.T * (residuals @ residuals) / (len(y) - len(names))
    else:
        covariance = len(y) * long_run_covariance((projection * residuals).T, hac_lags)
    total = np.sum((y - y.mean() * intercept) ** 2)
    r_squared = float(1 - residuals @ residuals / total)
    return Regression(coefficients, covariance, residuals, r_squared, intercept)


def long_run_covariance(scores: Floats, lags: int) -> Floats:
    """Sum over |j| <= lags of (1 - |j| / (lags + 1)) E[s_t s_{t-j}'], for rows s_t of mean zero."""
    total = scores.T @ scores
    for lag in range(1, min(lags, len(scores) - 1) + 1):
        product = scores[lag:].T @ scores[:-lag]
        total += (1 - lag / (lags + 1)) * (product + product.T)
    return total / len(scores)


def newey_west_lags(observations: int) -> int:
    """The usual rule for the number of lags, floor(4 (T / 100)^(2/9))."""
    return int(4 * (observations / 100) ** (2 / 9))
