"""The New Keynesian example's log posterior and gradient, against gEconpy's fastest back end.

gEconpy needs Python 3.12 and its own versions of our libraries. Install it, with JAX, in an
environment of its own, and set GECONPY_PYTHON to that environment's interpreter. PyMC has no
inverse gamma prior on a standard deviation, so both sides give the shocks gamma priors.
"""

import json
import os
import subprocess
import sys
from pathlib import Path

import numpy as np

from benchmarks.harness import Result, cpu_seconds
from examples.simulate_data import HERE
from macrofin.config.yaml_files import read_yaml
from macrofin.inference.priors import PriorSet
from macrofin.models.observations import observations
from macrofin.models.target import CALLS_BEFORE_COMPILING, Target
from macrofin.models.tracing import trace

FOLDER = HERE / "new_keynesian"
#: With the solver that each can run.
BACK_ENDS = {"NUMBA": "cycle_reduction", "JAX": "scan_cycle_reduction"}
VALUES = {"tau": 2.8, "kappa": 0.8, "psi1": 1.8, "psi2": 0.6, "rho_R": 0.8, "rho_g": 0.98}
VALUES |= {"rho_z": 0.9, "rA": 0.4, "piA": 3.3, "gammaQ": 0.5}
VALUES |= {"sigma_R": 0.2, "sigma_g": 0.7, "sigma_z": 0.3}


def problem() -> tuple[Target, np.ndarray, dict]:
    """Our density, a point, and the priors."""
    lines = read_yaml(FOLDER / "priors.yaml", "priors.yaml")
    lines |= {n: {"dist": "gamma", "mean": 0.5, "sd": 0.3} for n in lines if n.startswith("sigma")}
    priors = PriorSet.from_config(lines)
    model = trace(FOLDER / "model.py", priors.free, priors.fixed)
    target = Target(model, priors, observations(model, FOLDER / "data.csv").to_numpy())
    return target, target.at_rest(np.array([[VALUES[n]] for n in priors.free]))[:, 0].copy(), lines


def run() -> Result:
    if not (python := os.environ.get("GECONPY_PYTHON")):
        print("Skipped: this benchmark needs gEconpy, and GECONPY_PYTHON set to its interpreter.")
        sys.exit(0)
    target, point, lines = problem()
    for _ in range(CALLS_BEFORE_COMPILING):
        target.log_posterior(point, gradient=False)
    given = {"priors": lines, "point": dict(zip(target.priors.free, point.tolist(), strict=True))}
    given["data"], times = target.likelihood.data.tolist(), []
    for mode, solver in BACK_ENDS.items():
        command = [python, "-I", str(Path(__file__).with_name("geconpy_peer.py")), mode, solver]
        done = subprocess.run(command, input=json.dumps(given), capture_output=True, text=True)
        assert done.returncode == 0, done.stderr[-3000:]
        *found, seconds = json.loads(done.stdout.splitlines()[-1])
        print(f"gEconpy on {mode}: {seconds:.3g} seconds", flush=True)
        np.testing.assert_allclose(np.r_[target.log_posterior(point)], found, rtol=1e-4, atol=1e-3)
        times.append(seconds)
    ours = cpu_seconds(lambda: target.log_posterior(point), budget=3.0)
    return Result("geconpy_gradient", ours, min(times), "seconds")
