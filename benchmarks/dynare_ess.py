"""Smallest effective sample size a second on Smets and Wouters' posterior: NUTS against Dynare.

Our chain pays for its search, its warm-up and its marginal likelihood. Dynare's random walk pays
for none of these: it starts at our posterior mean, and proposes from our posterior covariance.

Dynare would take an hour over a chain that is long enough to count its effective draws. So it gives
the time of a draw, from two runs of different lengths, and the same walk on our likelihood gives
the effective draws in each. The two must accept equally often.
"""

import time
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
import pandas as pd
from scipy.io import savemat

from benchmarks.dynare_problem import problem, require_dynare, run_dynare
from benchmarks.harness import Result
from macrofin.config.specs import Spec
from macrofin.core.arrays import Floats
from macrofin.core.errors import SolutionError
from macrofin.core.streams import stream
from macrofin.inference.arviz_import import ess
from macrofin.inference.priors.kernels import log_prior
from macrofin.models.estimate import sample_chain
from macrofin.models.solution import solve
from macrofin.models.specs import traced_spec
from macrofin.models.state_space import Likelihood

_SHORT, _LONG, _COUNTED = 200, 1200, 100_000
_CHAINS = 9  # one chain's speed varies tenfold with its seed, so the median counts
_SCALE = 0.33  # accepts about a quarter of the proposals
_EXPORT = """
dlmwrite('draws.txt', load('peer/metropolis/peer_mh1_blck1.mat').x2);
dlmwrite('spent.txt', spent);
"""


def run() -> Result:
    require_dynare()
    (spec, data), rng = problem(), stream(0, "dynare_ess")
    sample_chain(spec, data, rng)  # only a whole chain is long enough to compile everything
    chains = [_chain(spec, data, rng) for _ in range(_CHAINS)]
    speed, ours = sorted(chains, key=lambda chain: chain[0])[_CHAINS // 2]

    (_, short), (peer, long) = (_by_dynare(spec, data, ours, count) for count in (_SHORT, _LONG))
    walk, pace = _random_walk(spec, data, ours, rng), (long - short) / (_LONG - _SHORT)
    accepted = [(np.diff(draws[0]) != 0).mean() for draws in (peer, walk)]
    factor = _COUNTED / min(ess(row) for row in walk)
    print(
        f"Random walk: {1000 * pace:.1f} ms a draw in Dynare, and {factor:.0f} draws an effective "
        f"one. It accepts {accepted[0]:.0%} there and {accepted[1]:.0%} here."
    )
    assert abs(accepted[0] - accepted[1]) < 0.08
    gaps = (walk.mean(axis=1) - ours.mean(axis=1)) / ours.std(axis=1)
    assert np.abs(gaps).max() < 0.5, f"the means differ by {gaps.round(1)} posterior sds"
    return Result("dynare_ess", speed, 1 / (factor * pace), "effective draws per second")


def _chain(spec: Spec, data: pd.DataFrame, rng: np.random.Generator) -> tuple[float, Floats]:
    """Its effective draws a second, and its draws by parameter."""
    began = time.process_time()
    chain = sample_chain(spec, data, rng)
    seconds = time.process_time() - began
    draws = np.array(list(chain.parameters.values()))
    size, steps = min(ess(row) for row in draws), chain.stats["n_steps"].mean()
    print(
        f"NUTS: {size:.0f} effective draws in {seconds:.0f} s, at {steps:.0f} gradients a draw",
        flush=True,
    )
    return size / seconds, draws


def _by_dynare(spec: Spec, data: pd.DataFrame, ours: Floats, count: int) -> tuple[Floats, float]:
    """Its draws by parameter, and the CPU seconds of `estimation`."""
    with TemporaryDirectory() as name:
        folder = Path(name)
        start = {"xparam1": ours.mean(axis=1)[:, None], "hh": np.linalg.inv(np.cov(ours))}
        savemat(folder / "start.mat", start)
        options = f"mode_file=start, mh_replic={count}, mh_nblocks=1, mh_jscale={_SCALE}"
        run_dynare(spec, data, folder, f"{options}, nodiagnostic", _EXPORT)
        draws = np.loadtxt(folder / "draws.txt", delimiter=",").T
        return draws, float(np.loadtxt(folder / "spent.txt"))


def _random_walk(spec: Spec, data: pd.DataFrame, ours: Floats, rng: np.random.Generator) -> Floats:
    model, priors = traced_spec(spec)
    likelihood, calm = Likelihood(model, data.to_numpy()), np.empty((len(data) + 1, 0))

    def density(values: Floats) -> float:
        prior = log_prior(priors.table, values, np.empty(len(values)))
        try:
            return prior + likelihood(solve(model, values), calm) if prior > -np.inf else prior
        except SolutionError:
            return -np.inf

    point, path = ours.mean(axis=1), []
    value = density(point)
    for step in rng.multivariate_normal(0 * point, _SCALE**2 * np.cov(ours), _COUNTED):
        if (proposed := density(point + step)) - value > -rng.exponential():
            point, value = point + step, proposed
        path.append(point)
    return np.transpose(path)
