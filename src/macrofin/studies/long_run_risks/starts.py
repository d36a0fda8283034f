"""Dispersed starting points for the search for modes. They know the priors and nothing else."""

import numpy as np
from scipy.special import ndtr

from macrofin.core.arrays import Floats
from macrofin.inference.modes import climb, feasible_start
from macrofin.inference.prior_kernels import unconstrain
from macrofin.studies.long_run_risks.target import Posterior

#: These stay where they were drawn. Fitted to constant volatility, all starts would end up alike.
_HELD = ("psi", "gamma", "rho_hc", "sigma_hc", "rho_hx", "sigma_hx", "rho_hd", "sigma_hd")
#: The normal scores of the prior quantiles that the held preferences span.
_REACH = 3.5


def dispersed_starts(target: Posterior, count: int, rng: np.random.Generator) -> list[Floats]:
    """Points in the target's plain coordinates.

    The preferences form a Latin hypercube that reaches far into the priors' tails. The cash-flow
    parameters are drawn from the priors, then fitted with the volatilities held constant.
    """
    priors, k = target.priors, len(target.priors.free)
    moved = [i for i, name in enumerate(priors.free) if name not in _HELD]
    units = np.array([1e-3 if priors.free[i].startswith("mu_") else 1.0 for i in moved])
    strata = {name: rng.permutation(count) for name in ("psi", "gamma")}

    def start(number: int) -> Floats:
        def draw(rng: np.random.Generator) -> Floats:
            levels = rng.uniform(0.05, 0.95, k)
            for name in [name for name in strata if name in priors.free]:
                # One try in ten ignores the stratum, which may hold no solution.
                share = (strata[name][number] + rng.random()) / count
                if rng.random() > 0.1:
                    levels[priors.free.index(name)] = ndtr(_REACH * (2 * share - 1))
            values = [p.quantile(q) for p, q in zip(priors.priors.values(), levels, strict=True)]
            point = np.zeros_like(target.scratch.gradient)
            unconstrain(target.problem.priors, np.array(values, dtype=float), point)
            return point

        point = feasible_start(target, draw, rng)

        def profile(scaled: Floats) -> tuple[float, Floats]:
            point[moved] = scaled * units
            value, gradient = target(point)
            return value, gradient[moved] * units

        if moved:
            profile(climb(profile, point[moved] / units, iterations=150).point)
        point[k:] = 0.3 * rng.standard_normal(len(point) - k)
        return point

    return [start(number) for number in range(count)]
