"""The whole engine, beside closed forms and quadrature."""

import re
from dataclasses import replace

import numpy as np
import pytest
from scipy import stats

from macrofin.config.specs import Sampler
from macrofin.core.errors import ConfigError
from macrofin.inference.arviz_import import mcse
from macrofin.inference.chains import read_chain, write_chain
from macrofin.inference.density import Density, Pointwise
from macrofin.inference.engine import sample
from macrofin.inference.priors import PriorSet
from tests.inference.known_posteriors import (
    KNOWN,
    LOG_TOLERANCE,
    PRIOR,
    PRIOR_SD,
    WEIGHT_TOLERANCE,
    Bumps,
    errors_of,
    posterior_of,
)
from tests.inference.test_posterior import combined


def require_the_truth(posterior, density):
    masses = np.sort(density.masses())[::-1]
    weights = posterior.modes["weight"].values[: len(masses)]
    assert weights == pytest.approx(masses / masses.sum(), abs=WEIGHT_TOLERANCE)
    share_error, log_error = errors_of(posterior, density)
    assert share_error < WEIGHT_TOLERANCE and log_error < LOG_TOLERANCE


@pytest.mark.parametrize("name", KNOWN)
def test_a_chain_finds_the_weights_and_the_marginal_likelihood(name, tmp_path):
    posterior = posterior_of(KNOWN[name], tmp_path, seed=0, chains=1, warmup=100, draws=1000)
    require_the_truth(posterior, KNOWN[name])
    assert f"{len(KNOWN[name].masses())} modes" in posterior.remarks[0]
    assert ("meets a wall" in posterior.remarks[-1]) == (name == "mode_at_a_wall")
    assert posterior.stats["diverging"].mean() < 0.002


class Batched(Density):
    """The same posterior, from a model that takes three points at a time."""

    width = 3

    def __init__(self, single):
        self.single, self.priors = single, single.priors

    def __call__(self, points):
        assert points.shape[1] == self.width
        return self.single(points)


@pytest.mark.slow
@pytest.mark.parametrize("name", ["two_modes", "mode_at_a_wall"])
def test_the_width_of_a_density_does_not_show(name, tmp_path):
    posterior = posterior_of(Batched(KNOWN[name]), tmp_path, 0, chains=2, warmup=300, draws=1000)
    require_the_truth(posterior, KNOWN[name])
    assert posterior.stats["diverging"].mean() < 0.002


@pytest.mark.slow
def test_annealing_weighs_the_modes_where_bridge_sampling_cannot(monkeypatch, tmp_path):
    monkeypatch.setattr("macrofin.inference.samplers.alone.bridge_sampling", lambda *_: None)
    posterior = posterior_of(KNOWN["volatility"], tmp_path, 0, chains=2)
    require_the_truth(posterior, KNOWN["volatility"])


def test_draws_at_a_wall_are_a_truncated_normal_and_the_survey_measures_it(tmp_path):
    density = Bumps([[0, 0]], [1.0], [1], wall=0)
    posterior = posterior_of(density, tmp_path, 0, chains=1, warmup=100, draws=2000, starts=2)
    sums = (posterior.parameters["a"] + posterior.parameters["b"]).values.ravel()
    exact = stats.halfnorm(0, np.sqrt(2 / (1 + PRIOR_SD**-2)))
    assert stats.kstest(sums[::8], exact.cdf).pvalue > 0.002
    assert posterior.stats["at_wall"].mean() > 0.2 and not posterior.stats["diverging"].any()

    wall = posterior.walls.sel(parameter="a", side="below")
    prior = stats.norm(0, np.sqrt(2) * PRIOR_SD)
    near = np.mean(sums < float(wall["distance"]))
    assert wall["posterior_near"] == pytest.approx(near, abs=0.06)
    assert wall["prior_near"] == pytest.approx(prior.cdf(wall["distance"]) - 0.5, abs=0.02)
    assert wall["prior_beyond"] == pytest.approx(0.5, abs=0.05)


@pytest.mark.slow
@pytest.mark.parametrize("batched", [False, True])
def test_a_long_chain_is_exact_right_up_to_a_wall(batched, tmp_path):
    density = Bumps([[0, 0]], [1.0], [1], wall=0)
    posterior = posterior_of(Batched(density) if batched else density, tmp_path, 0, 1, draws=30_000)
    sums = (posterior.parameters["a"] + posterior.parameters["b"]).values
    levels = stats.halfnorm(0, np.sqrt(2 / (1 + PRIOR_SD**-2))).cdf(sums)
    for share in (0.02, 0.1, 0.5, 0.9):
        below = (levels < share).astype(float)
        assert below.mean() == pytest.approx(share, abs=3.5 * mcse(below))


class Needle(Bumps):
    """A bump that no climb from the prior can feel."""

    def __init__(self):
        super().__init__([[0, 0], [1.0, 1.0]], [1.0, 0.001], [1, 1])


def test_a_known_mode_is_found_and_a_chain_that_lacks_it_is_called_out(tmp_path):
    options = {"starts": 1, "known_modes": [{"a": 1.0, "b": 1.001}]}
    told = Sampler("nuts", 1, 500, 200, options)  # the warm-up also sets the short runs' length
    rng = np.random.default_rng(0)
    write_chain(sample(Needle(), told, rng).chain, tmp_path / "chain.nc")
    chain = read_chain(tmp_path / "chain.nc")
    assert chain.log_marginal_likelihood.value == pytest.approx(
        np.log(Needle().masses().sum()), abs=LOG_TOLERANCE
    )
    blind = sample(Needle(), replace(told, options={"starts": 1}), rng).chain
    posterior = combined([chain, blind], tmp_path)
    assert any("1 of 2 chains missed mode" in line for line in posterior.remedies)


@pytest.mark.parametrize("hints", [{"a": 1}, [{"c": 1}], [{"a": "high"}]])
def test_a_malformed_known_mode_is_refused(hints):
    with pytest.raises(ConfigError, match="known_modes"):
        sample(Needle(), Sampler("nuts", 1, 1, 1, {"known_modes": hints}), np.random.default_rng(0))


class Funnel(Pointwise):
    """The spread of `a` grows with `b`."""

    priors = PriorSet.from_config({"a": PRIOR, "b": {"dist": "normal", "mean": 0, "sd": 1}})

    def log_likelihood(self, values, latent, slopes):
        a, b = values
        pull = a * np.exp(-1.5 * b)
        if slopes is not None:
            slopes += [-pull, 0.75 * (pull * a - 1)]
        return float(-0.5 * pull * a - 0.75 * b)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("density", "settings", "cause"),
    [
        (KNOWN["mode_at_a_wall"], {"draws": 400}, "stop at a wall"),
        (Funnel(), {"draws": 1000, "target_accept": 0.5}, "low values of b"),
        (KNOWN["three_modes"], {"draws": 60}, "--draws"),
    ],
)
def test_following_the_advice_leads_to_convergence(density, settings, cause, tmp_path):
    verdict = posterior_of(density, tmp_path, 0, **settings).verdict()
    assert cause in "\n".join(verdict) and verdict[0] == "NOT CONVERGED:"
    for flag, value in re.findall(r"--(\S+) (\S+)", verdict[-1]):
        settings = settings | {flag.replace("-", "_"): float(value) if "." in value else int(value)}
    assert posterior_of(density, tmp_path, 0, **settings).converged
