"""One solution of the habit model, against vectorised NumPy with SciPy's interpolation.

A solution is the price-dividend ratio and both five-year bonds, on the paper's grid. The peer runs
the same recursions with the same two-step quadrature, and also finds the next states only once.
"""

import time

import numpy as np

from benchmarks.harness import Result, cpu_seconds
from macrofin.studies.habit_bonds.pricing.grid import GridSettings
from macrofin.studies.habit_bonds.pricing.operator import PricingOperator
from macrofin.studies.habit_bonds.pricing.recursions import Pricer
from tests.habit_bonds.examples import HAWK, economy_of
from tests.habit_bonds.twin import NumpyOperator


def run() -> Result:
    economy, grid = economy_of(HAWK), GridSettings()

    def solve(operator: type) -> list[np.ndarray]:
        pricer = Pricer(economy, grid)
        if operator is not PricingOperator:
            pricer.step = operator(economy, grid)
        prices = pricer.prices()
        return [prices.price_dividend, *prices.nominal_bond, *prices.real_bond]

    np.testing.assert_allclose(solve(PricingOperator), solve(NumpyOperator), atol=1e-8)
    start = time.process_time()
    solve(NumpyOperator)
    peer = time.process_time() - start
    ours = cpu_seconds(lambda: solve(PricingOperator))
    return Result("habit_solver", ours, peer, "seconds a solution")
