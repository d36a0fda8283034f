"""The posterior density in the sampler's coordinates, and the sampler on simulated data."""

from dataclasses import replace

import numpy as np
import pytest
from scipy.stats import norm

from macrofin.config.load import load_spec
from macrofin.config.specs import Sampler
from macrofin.inference.path_coordinates import Sites
from macrofin.inference.priors import PriorSet
from macrofin.studies.long_run_risks import likelihood
from macrofin.studies.long_run_risks.estimate import sample_chain
from macrofin.studies.long_run_risks.model import solve
from macrofin.studies.long_run_risks.observations import observations_of
from macrofin.studies.long_run_risks.parameters import Parameters, parameters_of
from macrofin.studies.long_run_risks.target import Point, Posterior
from tests.long_run_risks import points


def simulated(variant, months, seed, **changes):
    rng, values = np.random.default_rng(seed), points.VALUES[variant] | changes
    h = points.volatility_paths(Parameters(**values), months, rng)
    series, _ = points.papers_system(Parameters(**values), h, 2, 12, variant != "cash_flows")
    return values, h, points.simulated_panel(series, months, rng)


def scrambled(variant, volatility_sd, swap_gamma):
    """A posterior in arbitrary coordinates, a point in them, and the same in natural terms."""
    values, h, panel = simulated(variant, 36, 0, psi=0.7)
    model, rng = {"variant": variant, "volatility_sd": volatility_sd}, np.random.default_rng(1)
    if volatility_sd == "innovation":
        values |= dict(sigma_hc=0.15, sigma_hx=0.08, sigma_hd=0.17)
    lines = load_spec("long_run_risks", variant).priors
    priors = PriorSet.from_config(lines)
    data, k = observations_of(panel, model), len(priors.free)
    target = Posterior.create(priors, data, model)
    sites = Sites(*rng.uniform(0, 2, (3, *h.shape)))
    sites.step[0] = 0
    frame = target.frame._replace(
        scale=1e-3 * (np.eye(k) + 0.1 * rng.standard_normal((k, k))),
        coupling=1e-3 * rng.standard_normal((k, h.size)),
        sites=sites,
        knees=np.array([5.0 if name in ("delta", "rho") else np.nan for name in priors.free]),
        valuation=priors.free.index("gamma") if swap_gamma else -1,
    )
    p = parameters_of(values | priors.fixed, model)
    ratio = 0.0 if variant == "cash_flows" else solve(p).mean_price_consumption
    natural = Point(np.array([values[name] for name in priors.free]), h, ratio)
    target = replace(target, frame=frame)
    return target, target.locate(natural), natural, p, likelihood.workspace(data, model)


CASES = [
    ("cash_flows", "unconditional", False),
    ("benchmark", "innovation", False),
    ("benchmark", "innovation", True),
    ("generalized", "unconditional", True),
]


@pytest.mark.parametrize("case", CASES)
def test_density_is_prior_times_likelihood_times_the_numerical_jacobian(case):
    target, point, natural, p, work = scrambled(*case)

    def flat(point):
        found = target.natural(point)
        return np.concatenate([found.values, found.paths.ravel()])

    np.testing.assert_allclose(flat(point), [*natural.values, *natural.paths.ravel()], atol=1e-7)
    jacobian = [(flat(point + e) - flat(point - e)) / 2e-3 for e in 1e-3 * np.eye(len(point))]
    h, values = natural.paths, likelihood.pack(p)
    expected = likelihood.log_likelihood(values, h, work, values.copy(), h.copy())
    expected += target.priors.logpdf(natural.values) + np.linalg.slogdet(jacobian)[1]
    for path, v in zip(h.T, p.volatilities, strict=True):
        expected += norm.logpdf(path[0], 0, v.spread)
        expected += norm.logpdf(path[1:], v.persistence * path[:-1], v.innovation_sd).sum()
    assert target(point)[0] == pytest.approx(expected, abs=1e-4)


@pytest.mark.parametrize("case", CASES)
def test_gradient_equals_finite_differences(case):
    target, point, *_ = scrambled(*case)
    expected = [
        (target(point + e)[0] - target(point - e)[0]) / 2e-4 for e in 1e-4 * np.eye(len(point))
    ]
    np.testing.assert_allclose(target(point)[1], expected, rtol=1e-4, atol=2e-5)


@pytest.mark.parametrize("variant", ["cash_flows", "generalized"])
def test_sampler_recovers_known_parameters(variant):
    values, h, panel = simulated(variant, 360, 2)
    spec = load_spec("long_run_risks", variant)
    # The paper's priors put the true measurement errors and preference shock far in their tails.
    wide = {"dist": "lognormal", "q05": 1e-4, "q95": 1e-2}
    errors = ("sigma_eps", "sigma_eps_annual", "sigma_rf", "sigma_lambda")
    priors = dict(spec.priors) | {name: wide for name in errors if name in values}
    priors |= {name: {"fixed": values[name]} for name in ("mu_c", "mu_d")}
    options = {"starts": 3, "annealing": 20, "max_depth": 6}
    spec = replace(spec, priors=priors, sampler=Sampler("nuts", 1, 300, 300, options))
    chain = sample_chain(spec, panel, np.random.default_rng(3))

    scores = {n: (values[n] - np.mean(d)) / np.std(d) for n, d in chain.parameters.items()}
    assert max(map(abs, scores.values())) < 4, scores
    assert np.mean(np.abs(list(scores.values())) < 2) > 0.75, scores
    assert np.std(chain.parameters["rho"]) < 0.05  # the prior's is 0.34
    assert np.corrcoef(chain.states["h_d"].mean("draw"), h[1:, 2])[0, 1] > 0.6
