"""Premia and yields, against Bansal and Yaron's closed forms and our long-run risks solution."""

import numpy as np
import pytest

from macrofin import AffineModel, analysis, exp, symbols
from macrofin.core.errors import ConfigError
from macrofin.models.observations import observations
from macrofin.studies.long_run_risks import model as lrr
from macrofin.studies.long_run_risks.parameters import Parameters
from tests.models.cases import EXAMPLES

MODEL = EXAMPLES / "bansal_yaron" / "model.py"
PAPER = {"gamma": 10, "psi": 1.5, "delta": 0.998, "mu": 0.15, "sigma": 0.78, "rho": 0.979}
PAPER |= {"phi_e": 0.044, "phi": 3, "phi_d": 4.5, "nu": 0.987, "sigma_w": 0.23}
PAPER |= {"kappa": 0.997, "kappa_m": 0.9966, "error_return": 1, "error_rate": 0.03}


def priced(values, returns="market_return", **options):
    run = analysis.calibrate(MODEL, values)
    found = analysis.asset_prices(run, "discount_factor", returns, periods_per_year=12, **options)
    return found.isel(draw=0), run


def test_premia_and_the_real_rate_equal_the_papers_appendix():
    gamma, psi, rho, nu, kappa, kappa_m, phi_e = 10, 1.5, 0.979, 0.987, 0.997, 0.9966, 0.044
    theta, variance, sigma_w = (1 - gamma) / (1 - 1 / psi), 0.0078**2, 0.23e-5
    a_1 = (1 - 1 / psi) / (1 - kappa * rho)
    a_2 = (
        ((theta - theta / psi) ** 2 + (theta * a_1 * kappa * phi_e) ** 2)
        / 2
        / theta
        / (1 - kappa * nu)
    )
    on_growth, on_variance = (1 - theta) * kappa * a_1 * phi_e, (1 - theta) * kappa * a_2
    beta_e = kappa_m * (3 - 1 / psi) / (1 - kappa_m * rho) * phi_e
    h_m = gamma**2 + (beta_e - on_growth) ** 2 + 4.5**2
    beta_w = kappa_m * ((1 - theta) * a_2 * (1 - kappa * nu) + h_m / 2) / (1 - kappa_m * nu)
    premia = [0, 0, beta_e * on_growth * variance, beta_w * on_variance * sigma_w**2]
    variances = np.array([0, 4.5**2 * variance, beta_e**2 * variance, (beta_w * sigma_w) ** 2])

    found, run = priced(PAPER)
    own = found.sel(asset="market_return").isel(shock=slice(4))
    assert own["premium"].values == pytest.approx(1200 * np.array(premia), abs=1e-9)
    assert own["jensen"].values == pytest.approx(-600 * variances, abs=1e-9)
    assert own["sharpe_ratio"] == pytest.approx(sum(premia) * np.sqrt(12 / variances.sum()))
    risk = (gamma**2 + on_growth**2) * variance + (on_variance * sigma_w) ** 2
    assert found["hansen_jagannathan_bound"] == pytest.approx(np.sqrt(12 * risk))
    means = analysis.moments(run)["mean"][0].to_series()
    assert (own["premium"] + own["jensen"]).sum() == pytest.approx(12 * means["excess_return"])
    assert found["yields"].values[0, 0] == pytest.approx(12 * means["real_rate"])
    assert not found.attrs["warnings"]


def test_yields_and_premia_equal_those_of_long_run_risks():
    """Without shocks to volatility the two models are one."""
    still = {f"{name}_h{i}": 0.0 for name in ("rho", "sigma") for i in "cxd"}
    solved = lrr.solve(
        Parameters(
            delta=0.998, psi=1.5, gamma=10, mu_c=0.0015, rho=0.979, phi_x=0.044, sigma_bar=0.0078,
            mu_d=0.0015, phi=3, pi=0, phi_d=4.5, **still,
        ),
        None,
    )  # fmt: skip
    kappas = {"kappa": 1 / (1 + np.exp(-solved.mean_price_consumption)), "kappa_m": solved.kappa[1]}
    found, _ = priced(PAPER | kappas | {"sigma_w": 1e-6})
    theirs = lrr.bond_yields(solved, 120)
    assert found["yields"].values[0] == pytest.approx([1200 * y.mean for y in theirs], abs=1e-7)
    sd_x = 0.044 * 0.0078 / np.sqrt(1 - 0.979**2)
    assert found["yield_sd"].values[0] == pytest.approx([1200 * y.growth * sd_x for y in theirs])
    excess = solved.mean_market_return - lrr.real_rate(solved).mean
    assert (found["premium"] + found["jensen"]).sum() == pytest.approx(1200 * excess)


def test_a_nominal_curve_equals_vasiceks_from_a_model_in_levels():
    def model(p):
        m, pi, g, e, u = symbols("m pi g e u")
        equations = {"m": m - 0.99 * exp(-5 * g), "g": g - e}
        equations["pi"] = pi - 0.01 - 0.9 * (pi(-1) - 0.01) + 0.2 * e - u
        return AffineModel(equations, {"e": 0.01**2, "u": 0.002**2}, steady_state={"m": 1})

    run = analysis.calibrate(model)
    found = analysis.asset_prices(run, "log(m)", inflation="pi", periods_per_year=4, years=5)
    loads = (1 - 0.9 ** np.arange(1, 21)) / 0.1
    variances = (5 - 0.2 * loads) ** 2 * 0.01**2 + (0.002 * loads) ** 2
    nominal = 400 * (0.01 - np.log(0.99) - np.cumsum(variances) / 2 / np.arange(1, 21))
    assert found["yields"].values[0, 1] == pytest.approx(nominal)
    assert found["term_premia"].values[0, 1] == pytest.approx(nominal - nominal[0], abs=1e-10)
    assert found["term_premia"].values[0, 0] == pytest.approx(0, abs=1e-10)


def test_the_premiums_path_is_the_expected_excess_return():
    _, run = priced(PAPER)
    data = observations(run.model, MODEL.with_name("data.csv"))[:6]
    variances = 0.0078**2 * np.array([1.0, 1.2, 0.7, 1.5, 0.9, 1.1])
    run = run.sharing(data=data, volatility=variances[None, None])
    found = analysis.asset_prices(run, "discount_factor", "market_return").isel(asset=0)
    parts = found["premium"][0].to_series()
    expected = parts["e_growth"] * variances / 0.0078**2 + parts["e_variance"]
    assert found["premium_path"].values == pytest.approx(np.tile(expected, (400, 1)))


def test_a_return_that_the_model_does_not_price_is_named():
    (warning,) = priced(PAPER, "dividend_growth")[0].attrs["warnings"]
    assert "does not price dividend_growth" in warning


@pytest.mark.parametrize(
    ("formula", "words"),
    [
        ("market_retrun", "nearest valid one is 'market_return'"),
        ("exp(market_return)", "no log rate"),
        ("market_return(-2)", "t and t-1"),
        ("market_return +", "cannot read"),
        ("open('x').read()", "cannot read"),
    ],
)
def test_a_wrong_formula_is_refused(formula, words):
    with pytest.raises(ConfigError, match=words):
        priced(PAPER, formula)
