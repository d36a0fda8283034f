"""The gradient of `as_run`'s posterior from `model.py`, against the study's closed form."""

from pathlib import Path

import numpy as np

from benchmarks.harness import Result, cpu_seconds
from macrofin.config.load import load_spec
from macrofin.data.panels import read_panel
from macrofin.inference.engine import dispersed_start
from macrofin.studies.dsge_volatility.sampler.target import Target


def run() -> Result:
    panel = read_panel(Path(__file__).parents[1] / "data" / "panels" / "dsge_volatility.csv")
    closed = Target.from_spec(load_spec("dsge_volatility", "as_run"), panel)
    general, point = closed.from_equations(), dispersed_start(closed, np.random.default_rng(0))
    found, expected = (np.r_[target.log_posterior(point)] for target in (general, closed))
    np.testing.assert_allclose(found, expected, rtol=1e-8, atol=1e-6)
    ours, peer = (cpu_seconds(lambda t=t: t.log_posterior(point)) for t in (general, closed))
    return Result("dsge_general", ours, peer, "seconds")
