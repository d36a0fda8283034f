"""The smoother, a decomposition and forecasts, against Dynare 5.3 on small.mod and `wave`.

Its numbers are from `estimation(smoother, forecast=6)`, `shock_decomposition` and
`conditional_forecast(controlled_varexo=(e_r, e_u))`, with the other shocks' draws set to zero.
"""

import numpy as np
import pytest

from macrofin import analysis
from tests.analysis.cases import HERE, wave

NAMES = ["y", "pi", "r"]


@pytest.fixture(scope="module")
def run():
    return analysis.calibrate(HERE / "small.mod", data=wave())


def near(values):
    return pytest.approx(np.array(values), abs=1e-8)


def test_smoothed_shocks_and_their_parts(run):
    assert analysis.smoothed_shocks(run)["mean"].values[[0, 6, 19]] == near(
        [
            [0.1706956065, 0.0323839495, 0.0176381271],
            [0.07571157934, 0.06343422767, -0.3542599522],
            [0.2323832726, 0.03877502562, -0.09685993306],
        ]
    )
    gap = analysis.smoothed(run, "y")["mean"].values[[0, 6, 19], 0]
    assert gap == near([0.4933220938, 0.4836624981, 0.6220485537])
    parts = analysis.decomposition(run, "y").values[:, -1, 0]
    assert parts == near([0.7437402536, 0.003748674757, -0.1268977011, 0.001457326444])


def test_free_and_conditional_forecasts(run):
    assert analysis.forecast(run, 6, variables=NAMES)["mean"].values[[0, 5]] == near(
        [[0.3149851511, 0.7130380239, 1.444069693], [0.04291010011, 0.5413646903, 1.169620701]]
    )
    dates = ["2006Q1", "2006Q2", "2006Q3"]
    given = {"r": dict.fromkeys(dates, 1.5), "pi": dict(zip(dates, [0.6, 0.55, 0.5], strict=True))}
    found = analysis.forecast(run, 6, given=given, by=["e_r", "e_u"], variables=NAMES)
    assert found["mean"].values[[0, 2, 5]] == near(
        [
            [0.1733923053, 0.6, 1.5],
            [-0.3339644643, 0.5, 1.5],
            [-0.01041935571, 0.5303133233, 1.191145993],
        ]
    )
    assert found["shocks"].values[:3, 1:] * [0.1, 0.2] == near(
        [
            [-0.03957730513, 0.117416881],
            [0.02905799963, 0.1356204995],
            [0.03524288083, 0.1750473348],
        ]
    )
