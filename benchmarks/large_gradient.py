"""A gradient at 100 and at 200 variables, against version 0.1.0 of this package.

Set MACROFIN_RELEASED to the `src` folder of that version. The model is a ring of sectors in which
every variable has a lag and half have a lead. It has 7 shocks and observables, and 200 periods. The
result is that of the size with the smaller ratio.
"""

import json
import os
import subprocess
import sys
from typing import Any

import numpy as np

from benchmarks.harness import Result, cpu_seconds
from macrofin.inference.priors import PriorSet
from macrofin.models.target import Target
from macrofin.models.tracing import trace
from macrofin.statespace.affine import AffineModel  # the names that both versions have
from macrofin.statespace.affine_terms import symbols

SIZES, _OBSERVED, _PERIODS = (100, 200), 7, 200


def problem(size: int) -> tuple[Target, np.ndarray]:
    def model(p: Any) -> AffineModel:
        x = symbols(" ".join(f"x{i}" for i in range(size)))
        shocks, equations = symbols(" ".join(f"e{j}" for j in range(_OBSERVED))), {}
        for i in range(0, size, 2):
            price, cost, share = x[i], x[i + 1], 0.6 + 0.4 * i / size
            equations[f"price {i}"] = price - 0.3 * price.lag - p.ahead * price.lead - 0.1 * cost
            pushed = p.spill * (x[i - 2] - price) + share * shocks[i % _OBSERVED]
            equations[f"cost {i}"] = cost - p.rho * share * cost.lag - pushed
        observables = {f"y{j}": sum(x[2 * j :: 2 * _OBSERVED]) + p.mean for j in range(_OBSERVED)}
        variances = {f"e{j}": p.sigma**2 for j in range(_OBSERVED)}
        return AffineModel(equations, variances, observables=observables)

    means = {"ahead": 0.6, "spill": 0.1, "rho": 0.9, "mean": 0.5, "sigma": 1.0}
    priors = PriorSet.from_config(
        {n: {"dist": "normal", "mean": m, "sd": 1} for n, m in means.items()}
    )
    data = np.random.default_rng(0).standard_normal((_PERIODS, _OBSERVED))
    return Target(trace(model, priors.free, {}), priors, data), np.array([*means.values()])


def measure(size: int) -> list[float]:
    """The log posterior, its gradient, and the CPU seconds that they take."""
    target, point = problem(size)
    seconds = cpu_seconds(lambda: target.log_posterior(point), budget=2.0, rounds=4)
    return [*np.r_[target.log_posterior(point)].tolist(), seconds]


def run() -> Result:
    if not (released := os.environ.get("MACROFIN_RELEASED")):
        print("Skipped: this benchmark needs MACROFIN_RELEASED, the src folder of version 0.1.0.")
        sys.exit(0)
    command, settings = [sys.executable, "-m", __name__], os.environ | {"PYTHONPATH": released}
    results, theirs = [], json.loads(subprocess.check_output(command, env=settings))
    for size, (*expected, peer) in zip(SIZES, theirs, strict=True):
        *found, ours = measure(size)
        np.testing.assert_allclose(found, expected, rtol=1e-8)
        print(f"{size} variables: ours {ours:.3g}, released {peer:.3g} seconds")
        results.append(Result("large_gradient", ours, peer, "seconds"))
    return min(results, key=lambda result: result.ratio)


if __name__ == "__main__":
    print(json.dumps([measure(size) for size in SIZES]))
