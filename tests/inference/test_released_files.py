"""Files in each released format open whole. Never regenerate these: add one for a new format."""

from pathlib import Path

import numpy as np
import pandas as pd

from macrofin.inference.posterior import read_posterior


def test_a_posterior_of_format_1():
    posterior = read_posterior(Path(__file__).parent / "released" / "posterior_1.nc")
    assert (posterior.spec.name, posterior.spec.sampler.method) == ("plain", "nuts")
    assert (posterior.seed, posterior.data_hash, posterior.fixed) == (7, "abc", {"mu": 0.5})
    np.testing.assert_array_equal(posterior.draws()["rho"], np.arange(60) / 60)
    assert posterior.stats["diverging"].sum() == 2
    assert posterior.states.indexes["month"][-1] == pd.Period("1959-03")
    np.testing.assert_array_equal(posterior.states["x"].sel(chain=1, draw=20), [3, 4, 5])
    assert not posterior.converged
    assert "2 of 4 chains" in posterior.shortfalls
