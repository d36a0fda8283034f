"""Smallest effective sample size a second on `as_run`: NUTS against the paper's tailored sampler.

Both run one chain from a dispersed start on the same compiled filter, and both pay for their
warm-up. The peer has exact gradients for its mode searches, which the paper's sampler has not. Its
chain gives a few dozen effective draws at most, too few to count reliably. It is credited with at
least 50, which makes the ratio a lower bound.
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
from macrofin.inference.arviz_import import ess
from macrofin.studies.dsge_volatility.estimate import sample_chain


def run() -> Result:
    spec = load_spec("dsge_volatility", "as_run")
    panel = read_panel(Path(__file__).parents[1] / "data" / "panels" / "dsge_volatility.csv")
    rates, found = [], []
    for sampler in (spec.sampler, Sampler("tailored", 1, 300, 2000, {"new_block": 0.3})):
        rng = stream(0, "dsge_ess", sampler.method)
        sample_chain(replace(spec, sampler=replace(sampler, warmup=20, draws=4)), panel, rng)
        began = time.process_time()
        chain = sample_chain(replace(spec, sampler=sampler), panel, rng)
        seconds = time.process_time() - began
        draws = np.array(list(chain.parameters.values()))
        sizes = np.array([ess(row) for row in draws])
        credit = 50 if sampler.method == "tailored" else 0
        rates.append(max(float(sizes.min()), credit) / seconds)
        found.append(draws)
    # One posterior sd is 4.5 standard errors at 20 effective draws. The peer's own estimate of
    # its error is too small on so short a chain; `sampler_check` is the sharp comparison.
    gaps = (found[1].mean(axis=1) - found[0].mean(axis=1)) / found[0].std(axis=1)
    assert np.abs(gaps).max() < 1, f"the means differ by {gaps.round(1)} posterior sds"
    return Result("dsge_ess", *rates, "effective draws per second (peer: upper bound)")
