"""VARs against statsmodels, and long-run identification against a known structure."""

from itertools import islice

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from statsmodels.tsa.api import VAR

from macrofin.core.errors import DataError
from macrofin.econometrics.structural_var import (
    cumulative_responses,
    long_run_impact,
    posterior_responses,
)
from macrofin.econometrics.var import Var, fit_var, posterior_vars

SLOPES = np.array([[[0.4, 0.2], [-0.1, 0.1]], [[0.1, 0.0], [0.2, -0.2]]])
LONG_RUN = np.array([[1.5, 0.0], [-0.7, 0.9]])
IMPACT = (np.eye(2) - SLOPES.sum(axis=0)) @ LONG_RUN


def simulate(dates):
    values = 0.3 + np.random.default_rng(1).standard_normal((dates, 2)) @ IMPACT.T
    for t in range(2, dates):
        values[t] += SLOPES[0] @ values[t - 1] + SLOPES[1] @ values[t - 2]
    return values


def test_fit_agrees_with_statsmodels():
    ours, peer = fit_var(simulate(150), 3), VAR(simulate(150)).fit(3)
    assert_allclose(ours.intercept, peer.intercept)
    assert_allclose(ours.coefficients, peer.coefs)
    assert_allclose(ours.covariance, peer.sigma_u)
    assert_allclose(ours.moving_average(8), peer.ma_rep(8), atol=1e-12)


def test_identification_returns_the_known_structure():
    truth = Var(np.zeros(2), SLOPES, IMPACT @ IMPACT.T, np.empty((0, 2)))
    assert_allclose(long_run_impact(truth), IMPACT)
    assert_allclose(cumulative_responses(truth, 200)[-1], LONG_RUN, atol=1e-12)


def test_posterior_responses_cover_the_truth_in_a_long_sample():
    draws = posterior_responses(simulate(5000), 2, 40, 200, np.random.default_rng(2))
    for horizon, truth in ((0, IMPACT), (40, LONG_RUN)):
        error = draws[:, horizon].mean(axis=0) - truth
        assert np.all(np.abs(error) < 3 * draws[:, horizon].std(axis=0) + 1e-6)
    assert draws.std(axis=0).max() < 0.1


def test_posterior_has_the_normal_inverse_wishart_moments():
    peer = VAR(simulate(40)).fit(2)
    draws = list(islice(posterior_vars(simulate(40), 2, np.random.default_rng(3)), 4000))
    inflation = peer.df_resid / (peer.df_resid - 3)
    covariance = np.mean([var.covariance for var in draws], axis=0)
    assert_allclose(covariance, peer.sigma_u * inflation, rtol=0.03)
    slopes = np.array([var.coefficients for var in draws])
    spread = peer.stderr[1:].reshape(2, 2, 2).transpose(0, 2, 1) * np.sqrt(inflation)
    assert_allclose(slopes.std(axis=0), spread, rtol=0.05)
    assert np.all(np.abs(slopes.mean(axis=0) - peer.coefs) < 4 * spread / np.sqrt(4000))


def test_unfit_data_is_refused():
    frame = pd.DataFrame(simulate(60), columns=["growth", "returns"])
    with pytest.raises(DataError, match="5 lags needs at least 18 observations"):
        fit_var(frame[:17], 5)
    with pytest.raises(DataError, match="lag 1 of twice is constant or a linear combination"):
        fit_var(frame.assign(twice=2 * frame["growth"]), 1)
    exploding = frame.assign(growth=frame["growth"] + 1.3 ** np.arange(60))
    with pytest.raises(DataError, match="explosive"):
        posterior_responses(exploding, 1, 4, 10, np.random.default_rng(4))
