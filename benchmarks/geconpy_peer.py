"""The peer of `geconpy_gradient`. It runs in gEconpy's environment, and imports nothing of ours."""

import json
import sys
import time
import timeit
from pathlib import Path
from tempfile import TemporaryDirectory

import gEconpy
import numpy as np
import pandas as pd
import pymc as pm
from pymc.model.transform.optimization import freeze_dims_and_data

_MODEL = """
options { linear = True; };
block Steady_State { identities { y[ss] = 0; pi[ss] = 0; R[ss] = 0; g[ss] = 0; z[ss] = 0; }; };
block Model {
    identities {
        y[] - g[] = E[][y[1] - g[1]] - (R[] - E[][pi[1] + z[1]]) / tau;
        pi[] = E[][pi[1]] / (1 + rA / 400) + kappa * (y[] - g[]);
        R[] = rho_R * R[-1] + (1 - rho_R) * (psi1 * pi[] + psi2 * (y[] - g[])) + e_R[];
        g[] = rho_g * g[-1] + e_g[];
        z[] = rho_z * z[-1] + e_z[];
    };
    shocks { e_R[], e_g[], e_z[]; };
    calibration {
        tau = 2; kappa = 0.5; psi1 = 1.5; psi2 = 0.5; rA = 0.5; piA = 3; gammaQ = 0.5;
        rho_R = 0.5; rho_g = 0.5; rho_z = 0.5;
    };
};
"""
_OBSERVED = {
    "ygr": "gammaQ + y[] - y[-1] + z[]",
    "infl": "piA + 4 * pi[]",
    "int": "piA + rA + 4 * gammaQ + 4 * R[]",
}


def main(mode: str, solver: str) -> None:
    """Print the log posterior, its gradient, and the CPU seconds that they take."""
    given = json.load(sys.stdin)
    with TemporaryDirectory() as folder:
        (file := Path(folder, "model.gcn")).write_text(_MODEL)
        system = gEconpy.statespace_from_gcn(
            file, verbose=False, on_unused_parameters="ignore", cov_jitter=0.0
        )
    system.configure(
        list(_OBSERVED), observation_equations=_OBSERVED, solver=solver, mode=mode, tol=1e-10
    )
    dates = pd.date_range("2000", periods=len(given["data"]), freq="QS")
    with pm.Model(coords=system.coords) as model:
        for name, line in given["priors"].items():
            label = name.replace("sigma_", "sigma_e_")
            if line["dist"] == "uniform":
                pm.Uniform(label, line["lower"], line["upper"])
            else:
                getattr(pm, line["dist"].title())(label, mu=line["mean"], sigma=line["sd"])
        frame = pd.DataFrame(given["data"], dates, list(_OBSERVED))
        system.build_statespace_graph(frame, add_norm_check=False)
    frozen = freeze_dims_and_data(model)  # JAX needs every shape in advance
    free = [frozen[name.replace("sigma_", "sigma_e_")] for name in given["priors"]]
    function = frozen.logp_dlogp_function(free, ravel_inputs=True, mode=mode)._pytensor_function
    function.trust_input, point = True, np.array([given["point"][n] for n in given["priors"]])

    def evaluate() -> list[np.ndarray]:
        return [np.asarray(part) for part in function(point)]

    found = np.r_[tuple(evaluate())].tolist()
    seconds = min(timeit.repeat(evaluate, timer=time.process_time, number=100)) / 100
    print(json.dumps([*found, seconds]))


if __name__ == "__main__":
    main(*sys.argv[1:])
