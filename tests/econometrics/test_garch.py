"""GARCH estimates against known parameters, and their errors against `arch` and statsmodels."""

import numpy as np
import pytest
from arch import arch_model
from numpy.testing import assert_allclose
from statsmodels.stats.sandwich_covariance import S_hac_simple

from macrofin.core.errors import DataError
from macrofin.econometrics.garch import fit_garch

TRUTH = np.array([2e-5, 0.2, 0.6])


@pytest.fixture(scope="module")
def shocks():
    values, variance = np.random.default_rng(0).standard_normal(2000), 1e-4
    for t in range(len(values)):
        values[t] *= np.sqrt(variance)
        variance = TRUTH @ [1, values[t] ** 2, variance]
    return values


def test_known_parameters_are_recovered_beside_a_regression(shocks):
    x = np.random.default_rng(1).normal(5, 30, (len(shocks), 2))
    fit = fit_garch(0.01 + x @ [0.001, -0.002] + shocks, x)
    assert np.all(np.abs(fit.estimates - TRUTH) < 3 * fit.standard_errors(0))
    assert np.all(fit.standard_errors(0) < 0.3 * TRUTH)
    assert fit.estimates[1:].sum() ** fit.half_life == pytest.approx(0.5)


@pytest.mark.parametrize("with_beta", [True, False])
def test_errors_agree_with_other_libraries(shocks, with_beta):
    y = 100 * shocks
    ours = fit_garch(y, None, with_beta)
    model = arch_model(y, mean="Zero", q=int(with_beta))
    peer = model.fit(disp="off", backcast=np.mean(y**2))
    assert_allclose(ours.estimates, peer.params, rtol=1e-2)
    assert_allclose(ours.standard_errors(0), peer.std_err, rtol=1e-2)
    assert_allclose(ours.standard_errors(6) ** 2, np.diag(S_hac_simple(ours.influence, nlags=6)))
    constant = arch_model(y, mean="Zero", vol="Constant").fit(disp="off").loglikelihood
    assert ours.likelihood_ratio == pytest.approx(2 * (peer.loglikelihood - constant), abs=1e-2)


def test_unfit_series_are_refused():
    with pytest.raises(DataError, match="at least 20 observations"):
        fit_garch(np.arange(10.0), None)
    with pytest.raises(DataError, match="is constant"):
        fit_garch(np.ones(50), None)
