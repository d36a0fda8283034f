import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import integrate, stats

from macrofin.core.errors import ConfigError
from macrofin.inference.priors import PriorSet, parse_prior
from macrofin.inference.priors.families import FAMILIES
from macrofin.inference.priors.kernels import constrain, log_prior, pull_back, unconstrain

LINES = {
    "normal": {"dist": "normal", "q05": -13.07, "q95": 13.4},
    "both": {"dist": "truncated_normal", "q05": -0.08, "q95": 0.97, "lower": -1, "upper": 1},
    "below": {"dist": "normal", "q25": -3.0, "q975": 0.9, "upper": 1},
    "lognormal": {"dist": "lognormal", "q05": 0.1, "q50": 2.0},
    "gamma": {"dist": "gamma", "q05": 0.31, "q95": 3.45},
    "cut_gamma": {"dist": "gamma", "q05": 1.1, "q95": 3.45, "lower": 1},
    "inverse_gamma": {"dist": "inverse_gamma", "q05": 0.22, "q95": 1.03},
    "volatility": {"dist": "inverse_gamma_sd", "q05": 0.001, "q95": 0.006},
    "beta": {"dist": "beta", "q05": 0.9951, "q95": 0.9999},
    "uniform": {"dist": "uniform", "q05": 1.0, "q95": 2.0},
    "weibull": {"dist": "weibull", "q05": 0.2, "q95": 3.0, "upper": 4},
    "wide_beta": {"dist": "beta", "q05": -0.5, "q95": 0.7, "from": -1, "to": 2, "upper": 1},
    "shifted": {"dist": "inverse_gamma_sd", "q05": 1.1, "q95": 1.6, "from": 1},
}
PRIORS = PriorSet.from_config(LINES)


@pytest.mark.parametrize("name", LINES)
def test_the_density_integrates_to_the_stated_quantiles(name):
    prior = PRIORS.priors[name]
    for key, value in LINES[name].items():
        if key.startswith("q"):
            level = float(f"0.{key[1:]}")
            mass, _ = integrate.quad(lambda x: np.exp(prior.logpdf(x)), prior.quantile(1e-9), value)
            assert mass == pytest.approx(level, abs=1e-6)
            assert prior.quantile(level) == pytest.approx(value, rel=1e-5)
            assert prior.cdf(value) == pytest.approx(level, abs=1e-7)


@pytest.mark.parametrize("dist", FAMILIES)
def test_a_prior_by_moments_has_them(dist):
    prior = parse_prior("x", {"dist": dist, "mean": 0.4, "sd": 0.1})

    def moment(power):
        ends = prior.quantile([1e-14, 1 - 1e-14])
        return integrate.quad(lambda x: x**power * np.exp(prior.logpdf(x)), *ends, points=[0.4])[0]

    assert [moment(0), moment(1), moment(2)] == pytest.approx([1, 0.4, 0.17], rel=1e-6)


def test_densities_equal_scipys():
    x = np.array([0.2, 0.5, 0.9])
    cut = parse_prior("x", {"dist": "normal", "mean": 0.9, "sd": 0.5, "lower": -1, "upper": 1})
    assert cut.logpdf(x) == pytest.approx(stats.truncnorm(-3.8, 0.2, 0.9, 0.5).logpdf(x))
    assert cut.logpdf(1.0) == -np.inf
    root = parse_prior("x", {"dist": "inverse_gamma_sd", "nu": 4, "s": 0.4})
    square = stats.invgamma(2, scale=2 * 0.4**2)
    assert root.logpdf(x) == pytest.approx(square.logpdf(x**2) + np.log(2 * x))
    assert stats.kstest(root.draw(np.random.default_rng(0), 2000) ** 2, square.cdf).pvalue > 0.001


@pytest.mark.parametrize(
    ("line", "truth"),
    [
        (
            {"dist": "beta", "mean": 0.2, "sd": 0.3, "lower": -1, "upper": 1},
            stats.beta(5.8, 58 / 15, loc=-1, scale=2),
        ),
        (
            {"dist": "beta", "mean": 0, "sd": 0.3, "lower": -1},
            stats.beta(91 / 18, 91 / 18, loc=-1, scale=2),
        ),
        (
            {"dist": "beta", "mean": 0.75, "sd": 0.05, "from": 0.5, "lower": -9, "upper": 9},
            stats.beta(12, 12, loc=0.5, scale=0.5),
        ),
        ({"dist": "gamma", "mean": 2, "sd": 0.5, "from": 1}, stats.gamma(4, loc=1, scale=0.25)),
        ({"dist": "gamma", "mean": 0, "sd": 0.5, "lower": -1}, stats.gamma(4, loc=-1, scale=0.25)),
        (
            {"dist": "inverse_gamma", "mean": 3, "sd": np.inf, "from": 1, "upper": np.inf},
            stats.invgamma(2, loc=1, scale=2),
        ),
        (
            {"dist": "weibull", "shape": 1.5, "scale": 2, "from": -1},
            stats.weibull_min(1.5, loc=-1, scale=2),
        ),
    ],
)
def test_a_moved_range_gives_scipys_distribution(line, truth):
    prior, levels = parse_prior("x", line), np.array([0.05, 0.5, 0.95])
    x = truth.ppf(levels)
    assert prior.quantile(levels) == pytest.approx(x, abs=1e-9)
    assert prior.cdf(x) == pytest.approx(levels)
    assert prior.logpdf(x) == pytest.approx(truth.logpdf(x))


def test_bounds_inside_the_range_only_truncate():
    prior = parse_prior("x", {"dist": "beta", "mean": 0.5, "sd": 0.1, "lower": 0.5, "upper": 1})
    assert prior.logpdf(0.6) == pytest.approx(stats.beta(12, 12).logpdf(0.6) + np.log(2))


@pytest.mark.parametrize("sd", [1e2, 9e3, 2e4, 1e6, 1e200, np.inf])
def test_a_huge_sd_of_a_standard_deviation_tends_to_its_limit(sd):
    prior = parse_prior("x", {"dist": "inverse_gamma_sd", "mean": 0.01, "sd": sd})
    limit = np.sqrt(stats.invgamma(1, scale=0.01**2 / np.pi).ppf([0.05, 0.5, 0.95]))
    assert prior.quantile([0.05, 0.5, 0.95]) == pytest.approx(limit, rel=1e-6)


@settings(derandomize=True, deadline=None, max_examples=60)
@given(
    st.sampled_from(["lognormal", "gamma", "inverse_gamma", "inverse_gamma_sd", "beta", "weibull"]),
    st.floats(0.001, 0.999),
    st.floats(0.001, 0.99),
)
def test_any_two_quantiles_are_met(dist, high, ratio):
    prior = parse_prior("x", {"dist": dist, "q05": high * ratio, "q95": high})
    assert prior.quantile([0.05, 0.95]) == pytest.approx([high * ratio, high], rel=1e-5)


@pytest.mark.parametrize(
    ("line", "message"),
    [
        (3.0, "expected"),
        ({}, "needs `dist` or `fixed`"),
        ({"dist": "gama", "mean": 1, "sd": 1}, "did you mean gamma"),
        ({"dist": ["gamma"]}, "unknown dist"),
        ({"dist": "gamma", "mean": 1, "std": 1}, "did you mean sd"),
        ({"dist": "gamma", "q5": 1, "q95": 2}, "unknown key 'q5'"),
        ({"dist": "gamma", "mean": 1, "q95": 2}, "give two quantiles"),
        ({"dist": "gamma", "q05": 2, "q95": 1}, "must be below"),
        ({"dist": "gamma", "q05": 0, "q95": 1}, "strictly between"),
        ({"dist": "gamma", "q50": 1, "q100": 2}, "between q001 and q999"),
        ({"dist": "gamma", "mean": "1e-3", "sd": 1}, "1.0e-3"),
        ({"dist": "gamma", "mean": 1e200, "sd": 1e-100}, "too large or too small"),
        ({"dist": "normal", "mean": True, "sd": 1}, "finite number"),
        ({"dist": "normal", "mean": 0, "sd": 0}, "sd must be positive"),
        ({"dist": "normal", "mean": 0, "sd": 1, "lower": 20}, "no mass"),
        ({"dist": "normal", "q05": 0.01, "q95": 0.99, "lower": 0, "upper": 1}, "no normal on"),
        ({"dist": "truncated_normal", "mean": 0, "sd": 1}, "needs `lower`"),
        ({"dist": "beta", "mean": 0.5, "sd": 0.5}, "has sd below"),
        ({"dist": "uniform", "lower": 1, "upper": 0}, "no value"),
        ({"dist": "uniform", "lower": 1}, "lower and upper"),
        ({"dist": "gamma", "mean": 1, "sd": np.inf}, "only an inverse gamma"),
        ({"dist": "gamma", "mean": 1, "sd": 1, "to": 3}, "unknown key 'to'"),
        ({"dist": "beta", "mean": 1, "sd": 1, "from": 3}, "range from 3 to 1"),
        ({"dist": "inverse_gamma_sd", "mean": 1, "sd": 1e-9}, "computed accurately"),
        ({"fixed": 1, "dist": "normal"}, "stands alone"),
        ({"fixed": float("nan")}, "finite number"),
    ],
)
def test_a_bad_line_names_its_parameter_and_cause(line, message):
    with pytest.raises(ConfigError, match=f"prior of psi: .*{message}"):
        parse_prior("psi", line)


def test_a_set_orders_its_free_parameters_and_keeps_the_fixed():
    priors = PriorSet.from_config(LINES | {"mu": {"fixed": 2}}, ["gamma", "mu", "normal"])
    assert priors.free == ("gamma", "normal")
    assert priors.complete([1.0, 3.0]) == {"gamma": 1.0, "normal": 3.0, "mu": 2.0}
    with pytest.raises(ConfigError, match="rho has no prior"):
        PriorSet.from_config(LINES, ["rho"])
    with pytest.raises(ConfigError, match="two spellings"):
        PriorSet.from_config({"\u03d5": {"fixed": 1}, "\u03c6": {"fixed": 2}})


def unconstrained_density(point):
    values, slopes, gradient = np.empty((3, point.size))
    total = constrain(PRIORS.table, point, values, slopes)
    total += log_prior(PRIORS.table, values, gradient)
    pull_back(PRIORS.table, point, slopes, gradient)
    return total, gradient, values


@pytest.mark.parametrize("seed", range(5))
def test_kernels_agree_with_the_priors_and_with_finite_differences(seed):
    values = PRIORS.draw(np.random.default_rng(seed))
    point = np.empty_like(values)
    unconstrain(PRIORS.table, values, point)
    total, gradient, back = unconstrained_density(point)
    assert back == pytest.approx(values, rel=1e-12)
    steps = 1e-4 * np.eye(point.size)
    pairs = [(unconstrained_density(point + h), unconstrained_density(point - h)) for h in steps]
    assert gradient == pytest.approx([(up[0] - down[0]) / 2e-4 for up, down in pairs], abs=1e-5)
    jacobian = np.array([(up[2] - down[2]) / 2e-4 for up, down in pairs])
    assert total == pytest.approx(PRIORS.logpdf(values) + np.linalg.slogdet(jacobian)[1], abs=1e-5)
    assert log_prior(PRIORS.table, -np.abs(values), gradient) == -np.inf
