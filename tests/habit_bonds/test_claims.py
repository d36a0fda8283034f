"""A verdict follows the results, and seldom rejects a true claim. `-s` prints how seldom."""

import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm

from macrofin.config.locations import packaged_root
from macrofin.core.errors import DataError
from macrofin.data.panels import read_panel
from macrofin.studies.habit_bonds.exhibits import data_claims, empirical, fit_claim
from macrofin.studies.habit_bonds.exhibits.beta_figure import rolling_beta
from macrofin.studies.habit_bonds.exhibits.claims import model_claims
from macrofin.studies.habit_bonds.exhibits.signs import Margin, judge_margins
from macrofin.studies.habit_bonds.simulation.moments import table_moments

PANEL = read_panel(packaged_root() / "data" / "panels" / "habit_bonds.csv")
BETAS = {
    **{"period_1": 0.05, "period_2": 0.12, "period_3": -0.17},
    **{"baseline": 0.12, "before_1987": 0.2, "after_1987": -0.03},
    **{"correlated_1": 0.0, "correlated_2": 0.27, "correlated_3": -0.07},
}


def model_verdicts(rounding=0.01, **changes):
    simulated = {}
    for name, beta in (BETAS | changes).items():
        sizes = ("nominal_bond_volatility", "residual_output_gap", "equity_volatility")
        mean = dict.fromkeys(sizes, 1 + abs(beta)) | {"nominal_bond_beta": beta}
        mean["real_bond_beta"] = beta
        shocks = {"sigma_pc": 1 + beta, "sigma_target": 1 - beta, "theta_1": 0.02, "theta_2": 0.02}
        simulated[name] = {"mean": mean, "error": dict.fromkeys(mean, 0.001), "parameters": shocks}
    grids = {
        name: dict.fromkeys(("paper", "converged"), {"nominal_bond_beta": beta})
        for name, beta in BETAS.items()
    }
    after = simulated["after_1987"]["mean"]["nominal_bond_beta"]
    shifts = {"lag_low": -rounding, "lag_high": rounding, "refitted": 0}
    variants = {"after_1987": {k: {"nominal_bond_beta": after + s} for k, s in shifts.items()}}
    return [claim.holds for claim in model_claims(simulated, grids, variants)]


@pytest.mark.parametrize(
    ("changes", "verdicts"),
    [
        ({}, [True] * 6),
        ({"period_3": 0.01}, [False, False, False, True, None, True]),
        ({"after_1987": -0.002}, [True, True, True, None, True, True]),
        ({"after_1987": 0.05, "correlated_3": 0.1}, [True, True, True, False, True, False]),
    ],
)
def test_model_claims_follow_the_betas(changes, verdicts):
    assert model_verdicts(**changes) == verdicts


@pytest.mark.parametrize("count", [1, 3, 6])
def test_monte_carlo_error_seldom_refutes_margins_that_are_only_just_positive(count):
    """As in a run: the mean of 20 samples, with its estimated error."""
    draws = np.random.default_rng(0).standard_normal((1000, count, 20))
    means, errors = draws.mean(axis=2), draws.std(axis=2, ddof=1) / np.sqrt(20)
    verdicts = [judge_margins(list(map(Margin, *pair))) for pair in zip(means, errors, strict=True)]
    assert 0 < verdicts.count(False) < 100


def persistent(rng, persistence, sd):
    shocks = sd * np.sqrt(1 - persistence**2) * rng.standard_t(6, len(PANEL) + 100) / np.sqrt(1.5)
    return np.convolve(shocks, persistence ** np.arange(100), "valid")[1:]


def borderline_panel(rng, beta=0.0):
    """Persistent series that make every claim only just true: all margins on signs are zero."""
    gap, inflation = persistent(rng, 0.93, 0.025), persistent(rng, 0.85, 0.005)
    rate = np.zeros(len(PANEL))
    for t, quarter in enumerate(PANEL.index):
        if quarter < pd.Period("2008Q4"):
            inertia = 0.67 if quarter.year <= 2000 else 0.7
            rule = 0.5 * gap[t] / 4 + inflation[t]
            rate[t] = inertia * rate[t - 1] + (1 - inertia) * rule + rng.normal(0, 0.002)
        else:
            rate[t] = rng.normal(0, 0.0001)
    stocks = persistent(rng, 0, 0.08)
    bonds = beta * stocks + persistent(rng, 0, 0.03)
    columns = {"output_gap": gap, "real_time_gap": gap, "inflation": inflation, "funds_rate": rate}
    return PANEL.assign(**columns, equity_return=stocks, nominal_bond_return=bonds)


def data_verdicts(panel):
    return [claim.holds for claim in data_claims.data_claims(panel, proxy=False)]


@pytest.mark.parametrize(
    ("samples", "most"), [(30, 0.2), pytest.param(250, 0.11, marks=pytest.mark.slow)]
)
def test_no_rule_on_the_data_often_rejects_a_claim_that_is_only_just_true(samples, most):
    rng = np.random.default_rng(0)
    verdicts = np.array([data_verdicts(borderline_panel(rng)) for _ in range(samples)])
    rates = np.equal(verdicts, False).mean(axis=0)
    print(rates)
    assert rates.max() <= most
    # The beta is zero throughout, so it neither turns nor rises.
    confirmed = np.equal(verdicts[:, :2], True).mean(axis=0)
    print(confirmed)
    assert confirmed.max() <= most


@pytest.mark.parametrize(
    ("samples", "most"), [(30, 0.2), pytest.param(400, 0.11, marks=pytest.mark.slow)]
)
def test_a_model_with_the_true_moments_is_seldom_said_to_miss_them(samples, most):
    rng, verdicts = np.random.default_rng(1), []
    true = {"equity_volatility": 16, "nominal_bond_volatility": 6, "nominal_bond_beta": 0}
    for _ in range(samples):
        panel = borderline_panel(rng)
        halves = [empirical.subperiod(panel, half) for half in empirical.BREAK]
        misses = fit_claim.misses(halves, [true] * 2)
        verdicts.append(fit_claim.fits(misses, 2 * misses))
    print(verdicts.count(False) / samples, verdicts.count(True) / samples)
    assert verdicts.count(False) <= most * samples
    assert fit_claim.fits(misses / 10, misses / 20) is None
    calm = fit_claim.misses(halves, [true | {"nominal_bond_volatility": 2}] * 2)
    assert fit_claim.fits(calm, 2 * calm) is False


def test_a_beta_that_stays_positive_refutes_the_claims_of_a_turn():
    verdicts = data_verdicts(borderline_panel(np.random.default_rng(0), beta=0.4))
    assert (verdicts[0], verdicts[4]) == (False, False)


def test_a_proxy_cannot_refute_a_claim_about_the_private_gap():
    passive = PANEL.assign(inflation=3 * PANEL["inflation"])
    assert [data_claims.real_time_claim(passive, proxy).holds for proxy in (False, True)] == [
        False,
        None,
    ]


def test_the_rolling_beta_is_least_squares_on_the_window():
    rows = PANEL.loc["2003Q3":"2008Q2"]
    slope = np.polyfit(rows["equity_return"], rows["nominal_bond_return"], 1)[0]
    assert rolling_beta(PANEL)["2006Q1"] == pytest.approx(slope)


def test_an_excluded_quarter_leaves_the_regressions_with_the_one_after_it():
    panel = PANEL.copy()
    panel.loc["1980Q2"] = np.nan
    moments = table_moments(empirical.subperiod(panel, empirical.PERIODS[1]))
    series = panel[["output_gap", "inflation", "funds_rate", "nominal_yield"]]
    rate = series["funds_rate"]["1977Q2":"2000Q4"]
    lagged = sm.add_constant(series["1977Q2":"2000Q4"].shift())
    residuals = sm.OLS(rate, lagged, missing="drop").fit().resid
    assert len(residuals) == len(rate) - 3
    assert moments["residual_funds_rate"] == pytest.approx(400 * residuals.std())
    rule = series[["output_gap", "inflation"]].assign(lag=series["funds_rate"].shift())
    fit = sm.OLS(rate, sm.add_constant(rule["1977Q2":"2000Q4"]), missing="drop").fit()
    assert moments["rule_inflation"] == pytest.approx(fit.params["inflation"])
    assert data_verdicts(panel)[0] is True


def test_a_subperiod_without_returns_is_refused():
    panel = PANEL.copy()
    panel.loc["2002Q1":"2011Q4"] = np.nan
    with pytest.raises(DataError, match="2001Q1 to 2011Q4, so no beta"):
        data_verdicts(panel)


def test_stars_mark_five_and_one_percent():
    assert [empirical.stars(t, 1) for t in (1.9, -2.0, 2.6)] == ["", "*", "**"]
