"""The compiled posterior against a plain filter on the general solution, and its gradient."""

from dataclasses import asdict, replace

import numpy as np
import pytest
from scipy import stats
from scipy.linalg import solve_discrete_lyapunov

from macrofin.core.errors import ConfigError, DataError
from macrofin.inference.priors.kernels import constrain
from macrofin.models.affine import solve_affine
from macrofin.studies.dsge_volatility.model import steady_state
from macrofin.studies.dsge_volatility.parameters import OBSERVABLES
from macrofin.studies.dsge_volatility.sampler.target import Target
from tests.dsge_volatility.by_hand import log_linear_model
from tests.dsge_volatility.cases import PANEL, point_of, published, spec

SHORT = PANEL.iloc[:20].copy()
SHORT.iloc[3, 0] = SHORT.iloc[7, :] = np.nan
VALUES = asdict(published(vol_of_vol=0.6)) | {"mean_return": 1.0}


def plain_log_likelihood(p, data, variances):
    """Eq. 4.6, 4.8 and 6.1 as printed, on the state (x[t], x[t-1]) of all 19 variables."""
    solution = solve_affine(log_linear_model(p))
    n, unit = len(solution.variables), np.eye(2 * len(solution.variables))
    now, before = (
        dict(zip(solution.variables, rows, strict=True)) for rows in (unit[:n], unit[n:])
    )
    design = np.array(
        [
            p.leverage * (now["equity_return"] + now["tech"] - before["real_rate"]),
            before["real_rate"],
            *(now[x] - before[x] + now["tech"] for x in ("consumption", "investment", "wage")),
        ]
    )
    intercept = np.log([1, steady_state(p).gross_return, p.gamma, p.gamma, p.gamma])
    transition = np.block([[solution.transition, np.zeros((n, n))], [unit[:n]]])
    impact = np.vstack([solution.impact, np.zeros((n, 4))])
    shocks = impact[:, :3] * [p.scale_pref, p.scale_invest, 1]
    mean = np.tile(list(solution.mean().values()), 2)
    covariance = solve_discrete_lyapunov(transition, p.mean_variance * shocks @ shocks.T)
    noise, total, last = np.diag((0.2 * data.std()) ** 2), 0.0, p.mean_variance
    for observed, variance in zip(data.to_numpy(), variances, strict=True):
        news = variance - p.mean_variance - p.rho_sigma * (last - p.mean_variance)
        mean = np.r_[solution.constant, np.zeros(n)] + transition @ mean + impact[:, 3] * news
        covariance = transition @ covariance @ transition.T + last * shocks @ shocks.T
        last, seen = variance, ~np.isnan(observed)
        if seen.any():
            error = (observed - intercept - design @ mean)[seen]
            spread = (design @ covariance @ design.T + noise)[np.ix_(seen, seen)]
            total += stats.multivariate_normal(cov=spread).logpdf(error)
            gain = np.linalg.solve(spread, design[seen] @ covariance).T
            mean, covariance = mean + gain @ error, covariance - gain @ spread @ gain.T
    return total


@pytest.mark.parametrize("name", ["as_run", "as_printed", "reduced_form"])
def test_the_density_equals_the_printed_equations(name):
    target = Target.from_spec(spec(name), SHORT)
    p = published() if name == "as_run" else published(vol_of_vol=0.6)
    variances = p.mean_variance * np.random.default_rng(0).uniform(0.5, 1.5, len(SHORT))
    point = point_of(target, VALUES)
    values, slopes = np.empty((2, len(point)))
    expected = constrain(target.priors.table, point, values, slopes) + target.priors.logpdf(values)
    gaps = np.r_[0, variances - p.mean_variance]
    expected += stats.norm.logpdf(gaps[1:], p.rho_sigma * gaps[:-1], p.vol_of_vol / 1e4).sum()
    if name == "reduced_form":
        expected += np.nansum(stats.norm.logpdf(SHORT["excess_return"], 0.01, np.sqrt(variances)))
    else:
        expected += plain_log_likelihood(p, SHORT[list(OBSERVABLES)], variances)
    assert target.log_conditional(point, variances)[0] == pytest.approx(expected, abs=1e-4)


@pytest.mark.parametrize("name", ["as_run", "as_printed", "reduced_form"])
def test_gradients_equal_finite_differences(name):
    target = Target.from_spec(spec(name), SHORT)
    free = point_of(target, VALUES)
    joint = np.r_[free, np.random.default_rng(1).normal(-0.5, 1, len(SHORT))]
    variances = target.variances(joint)
    for density, point in (
        (target.log_posterior, joint),
        (lambda x: target.log_conditional(x, variances), free),
    ):
        steps = 1e-6 * np.eye(len(point))
        slopes = [(density(point + h)[0] - density(point - h)[0]) / 2e-6 for h in steps]
        assert density(point)[1] == pytest.approx(slopes, rel=1e-5, abs=1e-5)


def test_parameters_without_a_solution_have_zero_density():
    target = Target.from_spec(spec("as_run"), SHORT)
    point = np.r_[point_of(target, VALUES | {"r_q": 0.01}), np.zeros(len(SHORT))]
    assert target.log_posterior(point)[0] == -np.inf


def test_bad_data_and_priors_are_named():
    with pytest.raises(DataError, match="real_rate needs at least 8"):
        Target.from_spec(spec("as_run"), SHORT.assign(real_rate=0.01))
    priors = spec("as_run").priors | {"rho_tech": {"dist": "normal", "mean": 0, "sd": 1}}
    with pytest.raises(ConfigError, match="prior of rho_tech must lie between -1 and 1"):
        Target.from_spec(replace(spec("as_run"), priors=priors), SHORT)
