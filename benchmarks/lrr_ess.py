"""Smallest effective sample size a second in the generalized model: NUTS against the paper's MCMC.

Ours is one chain of `generalized`, with its search, its warm-up and the weighing of its modes. The
peer's chain would need hours for an ESS, so its figure is a best case and the ratio a lower bound.
The filter's cost and the variance s^2 of its log likelihood are measured at a central draw. They go
into the limiting efficiency of a perfectly tuned walk on a normal posterior of dimension d
(Sherlock, Thiery, Roberts and Rosenthal 2015), with one mode and no warm-up:

    effective draws a step = max over l of  l^2 Phi(-sqrt(l^2 + 2 s^2) / 2) / (2 d).
"""

import time

import numpy as np
import pandas as pd
from scipy.special import ndtr

from benchmarks.harness import Result
from macrofin.config.load import load_spec
from macrofin.config.locations import default_root
from macrofin.core.streams import stream
from macrofin.data.panels import read_panel
from macrofin.inference.arviz_import import ess
from macrofin.statespace import particle_filter
from macrofin.studies.long_run_risks.estimate import sample_chain
from macrofin.studies.long_run_risks.experiments.particle_check import nearest_medians
from macrofin.studies.long_run_risks.parameters import parameters_of
from macrofin.studies.long_run_risks.sampler import likelihood
from macrofin.studies.long_run_risks.sampler.particle import ParticlePosterior

SIZES, RUNS = (1024, 4096, 16384), 12


def best_case(seconds: float, variance: float, dimension: int) -> float:
    """Effective draws a second, with these particles or any more, if variance falls as 1 / N."""
    more, step = np.geomspace(1, 1e7, 400)[:, None], np.linspace(2, 3, 50)
    efficiency = step**2 * ndtr(-np.sqrt(step**2 + 2 * variance / more) / 2) / (2 * dimension)
    return float((efficiency / (seconds * more)).max())


def require_one_model(posterior: ParticlePosterior, values: dict[str, float]) -> None:
    """With the volatilities held at their means, the two samplers' likelihoods are equal."""
    data, model = posterior.data, posterior.model
    packed, flat = (
        likelihood.pack(parameters_of(values, model)),
        np.zeros((len(data.values) + 1, 3)),
    )
    work = likelihood.workspace(data, model)
    ours = likelihood.log_likelihood(packed, flat, work, packed.copy(), flat.copy())
    calm = posterior.system(values)._replace(spread=np.zeros(3))
    theirs = particle_filter.log_likelihood(calm, data.values, 8, np.random.default_rng(0))
    np.testing.assert_allclose(ours, theirs, rtol=1e-7)


def run() -> Result:
    spec, rng = load_spec("long_run_risks", "generalized"), stream(0, "lrr_ess")
    panel = read_panel(default_root() / "data/panels/long_run_risks.csv")
    sample_chain(load_spec("long_run_risks", "generalized", preset="smoke"), panel, rng)  # compiles
    began = time.process_time()
    chain = sample_chain(spec, panel, rng)
    seconds = time.process_time() - began
    ours = min(ess(draws) for draws in chain.parameters.values()) / seconds

    posterior = ParticlePosterior(spec, panel)
    values = spec.fixed | nearest_medians(pd.DataFrame(chain.parameters))
    require_one_model(posterior, values)
    rates = []
    for size in SIZES:
        began = time.process_time()
        estimates = [posterior.log_likelihood(values, size, rng) for _ in range(RUNS)]
        seconds, variance = (time.process_time() - began) / RUNS, np.var(estimates, ddof=1)
        print(f"{size} particles: variance {variance:.2f}, {seconds:.3f} s a likelihood")
        rates.append(best_case(seconds, variance, len(chain.parameters)))
    return Result("lrr_ess", ours, max(rates), "effective draws per second (peer: upper bound)")
