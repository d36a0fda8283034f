"""The unknowns of `priced_variance`, whose equations are in model.py, and what they imply.

As in `state`, series have unit variance, and quarter t is position `lags` + t of a path.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from macrofin.core.arrays import Floats


class Observed(NamedTuple):
    """The series, which are zero in a quarter that is not `seen`."""

    growth: Floats
    portfolio: Floats  # the stocks' mean return
    others: Floats  # (T, N - 1) portfolios that span the rest
    seen: NDArray[np.bool_]


@dataclass
class Unknowns:
    """Each pair is for the factor's variance, then for the residuals'."""

    factor: Floats  # f
    log_variances: Floats  # h_f and h_r, (2, dates)
    persistence: Floats
    spreads: Floats  # kappa
    prices: Floats  # lambda
    leverage: float
    portfolio_mean: float
    portfolio_loading: float
    portfolio_variance: float  # tau^2
    exposures: Floats  # of the others, to a constant and to the portfolio
    residual_precision: Floats  # Sigma^-1
    covariance_scale: float  # s
    loading_variance: float
    growth_mean: float
    growth_loadings: Floats
    growth_log_variance: Floats  # h_c
    growth_dynamics: Floats  # (psi_c, delta_c, sigma_eta^2)

    @property
    def lags(self) -> int:
        return len(self.growth_loadings) - 1

    def variances(self) -> Floats:
        """v_f and v_r, which have mean one."""
        spreads = self.spreads[:, None]
        return np.exp(spreads * (self.log_variances - spreads / 2))

    def predictors(self) -> Floats:
        """x_f and x_r of the date before, (dates, 2). The first date has none."""
        standardised = (self.variances().T - 1) / np.sqrt(np.expm1(self.spreads**2))
        return np.concatenate([np.zeros((1, 2)), standardised[:-1]])

    def premium(self) -> Floats:
        return self.predictors() @ self.prices

    def factor_prior(self) -> tuple[Floats, Floats]:
        """The mean and the precision of each f, given the log variances."""
        path, persistence = self.log_variances[0], self.persistence[0]
        news, variances = path.copy(), self.variances()[0]
        news[1:] = (path[1:] - persistence * path[:-1]) / np.sqrt(1 - persistence**2)
        news[1:] *= np.sqrt(variances[:-1])
        return self.leverage * news, 1 / ((1 - self.leverage**2) * variances)

    def slow_growth(self) -> Floats:
        return np.convolve(self.factor, self.growth_loadings, "valid")

    def factor_return(self) -> Floats:
        return self.factor + self.premium()

    def mean_portfolio(self) -> Floats:
        return self.portfolio_mean + self.portfolio_loading * self.factor_return()[self.lags :]
