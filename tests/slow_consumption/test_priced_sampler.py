"""The sampler of `priced_variance`: its joint distribution (Geweke 2004) and its Bayes factor.

The prior and the data are simulated here from the equations, with no code of the sampler's.
"""

from copy import deepcopy

import numpy as np
import pytest
from scipy import integrate, stats

from macrofin.inference.volatility.log_variance import VolatilityPrior
from macrofin.studies.slow_consumption.sampler.price_evidence import PriceEvidence
from macrofin.studies.slow_consumption.sampler.priced_state import Observed, Unknowns
from macrofin.studies.slow_consumption.sampler.priced_sweep import Sweep
from macrofin.studies.slow_consumption.sampler.priors import PricePriors
from macrofin.studies.slow_consumption.sampler.state import InverseGamma
from tests.slow_consumption.prior_simulator import autoregression, variances
from tests.slow_consumption.test_joint_distribution import ESTIMATED, FIXED, change_scores, failures

OTHERS, QUARTERS, LAGS = 3, 9, 2
PRICES = PricePriors((0.8, 0.6), (-0.9, 0.7), (5.0, 0.15), InverseGamma(3.0, 0.8), 3.0, (3.0, 0.5))
ONE_PRICE = PRICES._replace(price_sds=(0.0, 0.8), leverage=(-0.4, -0.4))
SEEN = np.arange(QUARTERS) != 4


def simulate(priors, prices, moving, rng):
    """Unknowns from their prior, and data given them. One quarter is missing."""
    dates, volatility = QUARTERS + LAGS, VolatilityPrior(*priors.volatility)
    delta = 2 * rng.beta(volatility.persistence_a, volatility.persistence_b, 3) - 1
    kappa, leverage = rng.gamma(*prices.log_variance_sd, 2), rng.uniform(*prices.leverage)
    h = autoregression(dates, 0, delta[:2], 1 - delta[:2] ** 2, rng)
    v = np.exp(kappa[:, None] * h - kappa[:, None] ** 2 / 2)
    news = np.append(
        h[0, 0], np.sqrt(v[0, :-1] / (1 - delta[0] ** 2)) * (h[0, 1:] - delta[0] * h[0, :-1])
    )
    f = rng.normal(leverage * news, np.sqrt((1 - leverage**2) * v[0]))
    price = rng.normal(0, prices.price_sds)
    premium = np.append(0, (price / np.sqrt(np.exp(kappa**2) - 1)) @ (v[:, :-1] - 1))

    if moving:
        level = rng.normal(volatility.level_mean, volatility.level_sd)
        dynamics = np.array([level, delta[2], variances(volatility[-2:], 1, rng)[0]])
        h_c = autoregression(QUARTERS, level, delta[2:], dynamics[2], rng)[0]
    else:
        dynamics = np.array([np.log(variances(priors.error_variance, 1, rng)[0]), 0, 1])
        h_c = np.full(QUARTERS, dynamics[0])
    spread, tau_squared = (
        variances(p, 1, rng)[0] for p in (priors.loading_variance, prices.portfolio_variance)
    )
    loadings = rng.normal(0, np.sqrt(spread), LAGS + 2)
    means, *exposures = rng.normal(0, np.sqrt(priors.coefficient_variance), (3, OTHERS))
    s = rng.gamma(*prices.covariance_scale)
    root = rng.normal(0, s**-0.5, (OTHERS, OTHERS + int(prices.covariance_degrees)))
    precision = root @ root.T

    growth = rng.normal(means[0] + np.convolve(f, loadings[1:], "valid"), np.exp(h_c / 2))
    portfolio = rng.normal(means[1] + loadings[0] * (f + premium)[LAGS:], np.sqrt(tau_squared))
    errors = np.linalg.solve(
        np.linalg.cholesky(precision).T, rng.standard_normal((OTHERS, QUARTERS))
    )
    others = exposures[0] + np.outer(portfolio, exposures[1]) + (errors * np.sqrt(v[1, LAGS:])).T
    unknowns = Unknowns(
        *(f, h, delta[:2], kappa, price, leverage, means[1], loadings[0], tau_squared),
        *(np.array(exposures), precision, s, spread, means[0], loadings[1:], h_c, dynamics),
    )
    return unknowns, Observed(growth * SEEN, portfolio * SEEN, others * SEEN[:, None], SEEN)


def statistics(u, data):
    mean, precision = u.factor_prior()
    errors = data.others - u.exposures[0] - np.outer(data.portfolio, u.exposures[1])
    fits = {
        "f": (u.factor - mean) ** 2 * precision,
        "portfolio": (data.portfolio - u.mean_portfolio())[SEEN] ** 2 / u.portfolio_variance,
        "others": ((errors @ u.residual_precision * errors).sum(1) / u.variances()[1, LAGS:])[SEEN],
        "growth": (
            (data.growth - u.growth_mean - u.slow_growth()) ** 2 / np.exp(u.growth_log_variance)
        )[SEEN],
        "h_f": np.diff(u.log_variances[0]) ** 2,
        "h_r": np.diff(u.log_variances[1]) ** 2,
    }
    found = {f"fit of {name}": terms.sum() for name, terms in fits.items()}
    for name, values in vars(u).items():
        found |= {f"{name} {k}": value for k, value in enumerate(np.ravel(values))}
    return found


def scores(priors, prices, moving, replicates, sweeps, believed=None):
    rng, before, after = np.random.default_rng(1), [], []
    for _ in range(replicates):
        u, data = simulate(priors, prices, moving, rng)
        before.append(statistics(deepcopy(u), data))
        sweep = Sweep(data, priors, believed or prices, moving, rng)
        for _ in range(sweeps):
            sweep(u)
        after.append(statistics(u, data))
    columns = (
        {name: np.array([row[name] for row in rows]) for name in rows[0]}
        for rows in (before, after)
    )
    return change_scores(*columns)


@pytest.mark.parametrize(
    ("replicates", "sweeps"), [(300, 2), pytest.param(2500, 3, marks=pytest.mark.slow)]
)
@pytest.mark.parametrize(
    ("priors", "prices", "moving"), [(ESTIMATED, PRICES, True), (FIXED, ONE_PRICE, False)]
)
def test_sampler_keeps_the_posterior(priors, prices, moving, replicates, sweeps):
    assert not failures(scores(priors, prices, moving, replicates, sweeps))


def test_the_test_notices_a_wrong_prior_on_the_prices():
    assert failures(scores(ESTIMATED, PRICES, True, 300, 1, PRICES._replace(price_sds=(0.35, 0.6))))


def test_the_bayes_factor_averages_to_one_over_the_data_of_its_denominator():
    """E[p(data | unpriced) / p(data | priced)] = 1 under the priced model, and so for any prior
    that is reweighted to. It holds only if each sweep reports the prices' true likelihood."""
    rng, likelihoods = np.random.default_rng(2), []
    prices = PRICES._replace(price_sds=(0.3, 0.3))
    for _ in range(1500):
        u, data = simulate(ESTIMATED, prices, True, rng)
        likelihoods.append(Sweep(data, ESTIMATED, prices, True, rng).draw_prices(u))
    evidence = PriceEvidence.from_sweeps(likelihoods, prices.price_sds)
    for sds in ((0.3, 0.3), (0.3, 0.0), (0.1, 0.4)):
        found = evidence.log_bayes_factor(sds)
        assert abs(found.value) < 4 * found.standard_error < 0.2


@pytest.mark.parametrize("sd", [0.1, 0.5, 1.5])
def test_the_bayes_factor_is_that_of_quadrature(sd):
    """A normal mean with an unknown precision, whose posterior draws are exact."""
    rng, sampled_under = np.random.default_rng(3), 0.5
    y, grid = rng.normal(0.4, 1, 12), np.linspace(0.005, 6, 3000)

    def joint(prior_sd):
        covariances = np.eye(12) / grid[:, None, None] + prior_sd**2
        squares = np.linalg.solve(covariances, y) @ y
        return (
            stats.gamma.pdf(grid, 3, scale=1 / 3)
            * np.exp(-squares / 2)
            / np.sqrt(np.linalg.det(covariances))
        )

    weights = rng.choice(grid, 20_000, p=joint(sampled_under) / joint(sampled_under).sum())
    precision, linear = np.zeros((len(weights), 2, 2)), np.zeros((len(weights), 2))
    precision[:, 0, 0], linear[:, 0] = 12 * weights, weights * y.sum()
    stored = PriceEvidence(precision, linear, (sampled_under, 0)).as_stats()
    found = PriceEvidence.from_stats(stored, (sampled_under, 0)).log_bayes_factor((sd, 0))
    exact = np.log(integrate.trapezoid(joint(sd)) / integrate.trapezoid(joint(0)))
    assert abs(found.value - exact) < 4 * found.standard_error < 0.05
