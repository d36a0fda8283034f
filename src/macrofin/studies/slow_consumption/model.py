"""The state-space model of consumption growth and log excess returns, quarter by quarter.

    growth_t = mu_c + sum_j rho_j f_{t-j} + sum_j theta_j g_{t-j} + w^c_t            (eq. 3, 7)
    r_t = mu + rho f_t + theta g_t + beta_f exp(h_f,t-1) + beta_r exp(h_r,t-1) + w_t  (eq. 4, 8, 19)

    w^c_t ~ N(0, exp(h_c,t)),   f_t ~ N(0, exp(h_f,t)),   g_t ~ N(0, 1)              (eq. 20, 21)
    w_it ~ N(0, sigma_i^2 exp(kappa_i h_r,t))                                        (eq. 22, 23)

j runs from 0 to `lags`, and only bonds load on g. h_f and h_r are AR(1) with mean 0 and variance 1;
h_c is AR(1) around log sigma_c^2.

`full_covariance` gives our own test of priced variance. Growth is as above, and

    p_t = mu_p + rho_p (f_t + lambda_f x_f,t-1 + lambda_r x_r,t-1) + N(0, tau^2)
    r_t = alpha + beta p_t + N(0, v_r,t Sigma),   Sigma ~ inverse Wishart(degrees, s I)
    f_t = leverage sqrt(v_f,t-1) eta_t + N(0, (1 - leverage^2) v_f,t)

p is the stocks' mean return, and r the N - 1 other portfolios of the assets. Tying f to p is what
identifies it: a free covariance could hold the stocks' common shock, and f would become another.
v = exp(kappa h - kappa^2 / 2) has mean one, x is v less its mean over its standard deviation, and
eta_t is h_f's standardised innovation. So f has variance one and cannot be forecast, and a price
lambda is what one standard deviation of a variance adds to the factor's quarterly Sharpe ratio.
"""

from dataclasses import dataclass, field, fields
from typing import Any, Self

import numpy as np

from macrofin.core.arrays import Floats
from macrofin.core.errors import ConfigError


@dataclass(frozen=True)
class Model:
    """A variant of the model. The defaults give the paper's one-factor model.

    Attributes:
        consumption_volatility, factor_volatility, return_volatility: whether h_c, h_f, h_r move.
        shared_volatility: h_f = h_r.
        priced_factor_variance, priced_market_variance: whether beta_f, beta_r are estimated.
        feedback: whether a priced variance is drawn given its part in mean returns, as Bayes' rule
            asks. The paper's algorithm (A.6.2, A.6.3) leaves that part out.
        full_covariance: one price for each variance, correlated residuals and a leverage effect.
    """

    lags: int = 14
    factors: int = 1
    consumption_volatility: bool = False
    factor_volatility: bool = False
    return_volatility: bool = False
    shared_volatility: bool = False
    priced_factor_variance: bool = False
    priced_market_variance: bool = False
    feedback: bool = False
    full_covariance: bool = False

    def __post_init__(self) -> None:
        if self.lags < 0:
            raise ConfigError(f"lags must be 0 or more, not {self.lags}")
        if self.factors not in (1, 2):
            raise ConfigError(f"factors must be 1 or 2, not {self.factors}")
        needs = [
            ("shared_volatility", "factor_volatility"),
            ("shared_volatility", "return_volatility"),
            ("priced_factor_variance", "factor_volatility"),
            ("priced_market_variance", "return_volatility"),
            ("full_covariance", "factor_volatility"),
            ("full_covariance", "return_volatility"),
            ("full_covariance", "feedback"),
        ]
        for switch, needed in needs:
            if getattr(self, switch) and not getattr(self, needed):
                raise ConfigError(f"{switch} needs {needed}: true")
        if self.shared_volatility and self.priced_market_variance:
            raise ConfigError("shared_volatility leaves one variance: use priced_factor_variance")
        if self.full_covariance and (
            self.shared_volatility or self.factors == 2 or not self.priced
        ):
            raise ConfigError(
                "full_covariance needs one factor and two distinct variances, one or both priced"
            )
        if self.priced and self.lags == 0:
            raise ConfigError("a priced variance enters with a lag, so lags must be 1 or more")

    @property
    def priced(self) -> bool:
        return self.priced_factor_variance or self.priced_market_variance

    @property
    def volatility_paths(self) -> int:
        """The number of distinct log variances that move."""
        moving = self.consumption_volatility + self.factor_volatility + self.return_volatility
        return moving - self.shared_volatility


def _by(axis: str | None = None) -> Any:
    """A field, with the name of its second axis if it has one."""
    return field(metadata={"axis": axis} if axis else {})


@dataclass(frozen=True)
class Draws:
    """Posterior draws along the first axis of every field, in the data's units.

    What a variant lacks is zero. Stocks load positively on f, and bonds on g. Paths start `lags`
    quarters before the sample, except h_c, which covers the sample alone.
    """

    growth_mean: Floats = _by()  # mu_c
    growth_loadings: Floats = _by("lag")  # rho_0..rho_S
    growth_bond_loadings: Floats = _by("lag")  # theta_0..theta_S
    growth_sd: Floats = _by()  # sigma_c
    growth_persistence: Floats = _by()  # delta_c
    growth_innovation_sd: Floats = _by()  # sigma_eta
    return_means: Floats = _by("asset")  # mu
    return_loadings: Floats = _by("asset")  # rho
    return_bond_loadings: Floats = _by("asset")  # theta
    factor_variance_prices: Floats = _by("asset")  # beta_f
    market_variance_prices: Floats = _by("asset")  # beta_r
    return_sds: Floats = _by("asset")  # sigma = exp(kappa_0 / 2)
    volatility_loadings: Floats = _by("asset")  # kappa_1
    factor_persistence: Floats = _by()  # delta_f
    market_persistence: Floats = _by()  # delta_r
    factor: Floats = _by("date")  # f
    bond_factor: Floats = _by("date")  # g
    growth_log_variance: Floats = _by("quarter")  # h_c
    factor_log_variance: Floats = _by("date")  # h_f
    market_log_variance: Floats = _by("date")  # h_r

    @property
    def lags(self) -> int:
        return self.growth_loadings.shape[1] - 1

    def mean(self) -> Self:
        """The posterior mean of every field, as a single draw."""
        means = {f.name: getattr(self, f.name).mean(axis=0, keepdims=True) for f in fields(self)}
        return type(self)(**means)

    def factor_sd(self) -> Floats:
        """The standard deviation of f over the sample. Flat priors on loadings push it below 1."""
        return self.factor[:, self.lags :].std(axis=1)

    def response(self, horizons: int | None = None, bond: bool = False) -> Floats:
        """The response of log consumption to a unit f, or g, at 0..`horizons` quarters (eq. 5)."""
        loadings = self.growth_bond_loadings if bond else self.growth_loadings
        quarters = np.arange(1 + (self.lags if horizons is None else horizons))
        return loadings.cumsum(axis=1)[:, np.minimum(quarters, self.lags)]

    def response_to_one_sd(self, horizons: int | None = None) -> Floats:
        """The same for one sample standard deviation of f."""
        return self.response(horizons) * self.factor_sd()[:, None]

    def slow_growth(self, first_lag: int = 0) -> Floats:
        """The two sums below over the sample, from j = `first_lag` on (eq. 3 and 7):

        growth_t = mu_c + sum_{j=0..S} rho_j f_{t-j} + sum_{j=0..S} theta_j g_{t-j} + w^c_t
        """
        quarters = self.factor.shape[1] - self.lags
        total = np.zeros((len(self.factor), quarters))
        for j in range(first_lag, self.lags + 1):
            dates = slice(self.lags - j, self.lags - j + quarters)
            total += self.growth_loadings[:, j, None] * self.factor[:, dates]
            total += self.growth_bond_loadings[:, j, None] * self.bond_factor[:, dates]
        return total
