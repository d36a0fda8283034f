"""Our solution, system matrices, likelihood and gradient, against statsmodels' likelihood alone."""

import numpy as np

from benchmarks.harness import Result, cpu_seconds
from benchmarks.long_run_risks_problem import problem, statsmodels_filter


def run() -> Result:
    case = problem()
    peer = statsmodels_filter(case.work.system, case.observations)
    np.testing.assert_allclose(case.evaluate(), peer.loglike(), rtol=1e-8)
    return Result(
        "kalman_gradient", cpu_seconds(case.evaluate), cpu_seconds(peer.loglike), "seconds"
    )
