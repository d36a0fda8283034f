"""Empirical likelihood estimates of the multi-period Euler equation (Appendix A.5).

    0 = E[ (C_{t+S} / C_{t-1})^-curvature (R^e_t - intercept) ]

R^e holds real simple excess returns. The intercept is zero, common, or one for each asset class.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from macrofin.core.arrays import Floats
from macrofin.econometrics.checks import require_full_rank, require_observations
from macrofin.econometrics.empirical_likelihood import Estimate, estimate
from macrofin.econometrics.regression import Test
from macrofin.studies.slow_consumption.exhibits.model_free.exposures import leading_sums
from macrofin.studies.slow_consumption.sampler.assets import BONDS, simple_excess_returns

Intercepts = Literal["none", "common", "by_class"]

#: Starting curvatures, in inverse standard deviations of the change in log consumption.
_STARTS = (0.0, -0.5, 0.5, 1.0, 2.0)


@dataclass(frozen=True)
class EulerFit:
    """`estimate.parameters` holds the intercepts, bonds' first, and then the curvature."""

    estimate: Estimate
    #: The likelihood ratio test that the curvature is zero, which is the one that the paper prints.
    curvature_test: Test
    mean_returns: Floats
    fitted_returns: Floats

    @property
    def adjusted_r_squared(self) -> float:
        return _adjusted_r_squared(self.mean_returns, self.fitted_returns)


@dataclass(frozen=True)
class EulerEquation:
    """The data of one row of Tables A1 to A3; `classes[k]` marks the assets of intercept k."""

    growth: Floats
    returns: Floats
    classes: Floats

    def moments(self, parameters: Floats) -> tuple[Floats, Floats]:
        """The moments, a row a quarter, and their derivatives by each parameter."""
        discount = self.discount_factor(parameters[-1])[:, None]
        values = discount * (self.returns - parameters[:-1] @ self.classes)
        by_intercept = -discount * self.classes[:, None, :]
        return values, np.concatenate([by_intercept, [-self.growth[:, None] * values]])

    def discount_factor(self, curvature: float) -> Floats:
        return np.exp(-curvature * self.growth)

    def fitted_returns(self, parameters: Floats) -> Floats:
        """The intercept less cov(M, R^e) / E M (eq. 27), with equal weights on the quarters."""
        discount = self.discount_factor(parameters[-1])
        premium = self.returns.mean(axis=0) - discount @ self.returns / discount.sum()
        return parameters[:-1] @ self.classes + premium

    def adjusted_r_squared(self, parameters: Floats) -> float:
        return _adjusted_r_squared(self.returns.mean(axis=0), self.fitted_returns(parameters))

    def unweighted_standard_errors(self, parameters: Floats) -> Floats:
        """(G' Omega^-1 G)^-1 / T from plain sample means, which gives the paper's errors.

        The moments' plain means are not zero, so unlike the errors of `fit` these change with the
        trend of consumption, which prices nothing.
        """
        values, slopes = self.moments(parameters)
        jacobian = slopes.sum(axis=1)
        information = jacobian @ np.linalg.solve(values.T @ values, jacobian.T)
        return np.sqrt(np.diag(np.linalg.inv(information)))

    def without(self, date: int | NDArray[np.int_]) -> "EulerEquation":
        growth, returns = np.delete(self.growth, date), np.delete(self.returns, date, axis=0)
        return replace(self, growth=growth, returns=returns)

    def fit(self) -> EulerFit:
        # Centring only rescales the moments, which keeps the exponentials small.
        centred = replace(self, growth=self.growth - self.growth.mean())

        def without_consumption(intercepts: Floats) -> tuple[Floats, Floats]:
            values, slopes = centred.moments(np.append(intercepts, 0.0))
            return values, slopes[:-1]

        weighted = self.classes @ np.linalg.inv(np.cov(self.returns.T))
        least_squares = np.linalg.solve(weighted @ self.classes.T, weighted @ self.returns.mean(0))
        restricted = estimate(without_consumption, [least_squares])
        starts = [np.append(restricted.parameters, k / self.growth.std()) for k in _STARTS]
        best = estimate(centred.moments, starts)
        fitted = self.fitted_returns(best.parameters)
        return EulerFit(best, best.test_against(restricted), self.returns.mean(axis=0), fitted)


def euler_equation(
    panel: pd.DataFrame, assets: Sequence[str], horizon: int, intercepts: Intercepts
) -> EulerEquation:
    """Each quarter's returns, beside the growth of consumption in it and the next `horizon`.

    A quarter is left out if one of those is excluded.
    """
    purpose = f"pricing {len(assets)} assets with consumption {horizon} quarters ahead"
    require_observations(len(panel), horizon + 2 * len(assets), purpose)
    growth = leading_sums(panel, horizon)
    seen = np.isfinite(growth)
    growth, returns = growth[seen], simple_excess_returns(panel, assets).to_numpy()[seen]
    require_observations(len(growth), 2 * len(assets), f"{purpose}, outside the excluded quarters,")
    require_full_rank(returns - returns.mean(axis=0), list(assets))
    bonds = np.isin(assets, BONDS)
    classes = {"none": [], "common": [bonds | ~bonds], "by_class": [bonds, ~bonds]}[intercepts]
    return EulerEquation(growth, returns, np.array(classes, dtype=float).reshape(-1, len(assets)))


def _adjusted_r_squared(means: Floats, fitted: Floats) -> float:
    """The cross-sectional fit. The note to Table A1 prints the adjustment upside down."""
    unexplained = np.var(means - fitted) / np.var(means)
    return float(1 - (len(means) - 1) / (len(means) - 2) * unexplained)
