"""Smallest effective sample size a second on `as_run`: NUTS against the paper's tailored sampler.

Both run one chain from a dispersed start on the same compiled filter, and both pay for their
warm-up. The peer has exact gradients for its mode searches, which the paper's sampler has not. Its
chain gives a few dozen effective draws, so its figure is good to about a half.
"""

import time
from dataclasses import replace
from pathlib import Path

import numpy as np

from benchmarks.harness import Result
from macrofin.config.load import load_spec
from macrofin.config.specs import Sampler
from macrofin.core.streams import stream
from macrofin.data.panels import read_panel
from macrofin.inference.diagnostics import load_arviz
from macrofin.studies.dsge_volatility.estimate import sample_chain


def run() -> Result:
    spec, arviz = load_spec("dsge_volatility", "as_run"), load_arviz()
    panel = read_panel(Path(__file__).parents[1] / "data" / "panels" / "dsge_volatility.csv")
    rates, means, errors = [], [], []
    for sampler in (spec.sampler, Sampler("tailored", 1, 200, 2000, {"new_block": 0.3})):
        rng = stream(0, "dsge_ess", sampler.method)
        sample_chain(replace(spec, sampler=replace(sampler, warmup=20, draws=4)), panel, rng)
        began = time.process_time()
        chain = sample_chain(replace(spec, sampler=sampler), panel, rng)
        seconds = time.process_time() - began
        draws = np.array(list(chain.parameters.values()))
        sizes = np.array([arviz.ess(row) for row in draws])
        rates.append(sizes.min() / seconds)
        means.append(draws.mean(axis=1))
        errors.append(draws.std(axis=1) / np.sqrt(sizes))
    gaps = (means[0] - means[1]) / np.hypot(*errors)
    assert np.abs(gaps).max() < 4.5, f"the samplers disagree: z-scores {gaps.round(1)}"
    return Result("dsge_ess", *rates, "effective draws per second")
