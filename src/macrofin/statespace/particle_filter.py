"""A Rao-Blackwellised particle filter (Chen and Liu 2000) for systems with stochastic volatility.

Each particle carries log volatilities, drawn from their own law of motion, and the Kalman filter's
mean and covariance given their history. The estimate of the likelihood is unbiased. This is
Appendix D of Schorfheide, Song and Yaron (2014) with two changes that lower its variance: the
linear states are never drawn, and resampling is systematic and done only when weights are uneven.
"""

from collections.abc import Sequence
from functools import cache
from typing import Any, NamedTuple

import numba
import numpy as np

from macrofin.compiler.swarms import compile_lanes, normals
from macrofin.compiler.vector_math import LANES
from macrofin.core.arrays import Floats, Ints
from macrofin.core.errors import SolutionError
from macrofin.expressions.graph import Scalar, if_nan, if_positive
from macrofin.statespace.kalman_steps import filter_step
from macrofin.statespace.particle_kernels import CHUNK, run_swarm
from macrofin.statespace.system import System

#: With fewer particles than this, waking threads each period costs more than they save.
_THREADED_FROM = 16 * CHUNK


class VolatileSystem(NamedTuple):
    """A `System` whose first k shocks have independent stochastic volatilities.

    h_0, ..., h_T is a stationary Gaussian AR(1) of mean zero, and v_t = exp(2 h_t). In period t
    the k variances are the system's times v_t, and the observables' intercepts are the system's
    plus on_current @ (v_t - 1) + on_next @ (v_{t+1} - 1). So `system` is the case h = 0.
    """

    system: System
    persistence: Floats  # (k,)
    spread: Floats  # (k,), the unconditional standard deviation of h
    on_current: Floats  # (p, k)
    on_next: Floats  # (p, k)


class WeightsVanished(SolutionError):
    """No particle gives an observation any density."""


def log_likelihood(
    model: VolatileSystem,
    observations: Floats,
    particles: int,
    rng: np.random.Generator,
    dates: Sequence[Any] | None = None,
) -> float:
    """The log of an unbiased estimate of the density of (T, p) `observations`; NaN is missing.

    `particles` is rounded up to a multiple of 8. Numba's thread count sets the threads, and does
    not change the result. If all weights vanish, the error names the period, from `dates` if given.
    """
    return _Run(model, observations, particles, rng, dates).filter()[0]


def draw_log_volatility(
    model: VolatileSystem, observations: Floats, particles: int, rng: np.random.Generator
) -> Floats:
    """The history h, (T + 1, k), of one particle drawn by its final weight.

    A generator in the same state gives the swarm that `log_likelihood` saw. The filter runs twice,
    to find the particle's ancestors and then to follow them, so that only indices are stored.
    """
    run = _Run(model, observations, particles, rng, None)
    parents = np.empty((len(observations) + 1, run.count), dtype=np.int32)
    run.filter(parents)
    lineage = [rng.integers(run.count)]
    for chosen in parents[::-1]:
        lineage.append(chosen[lineage[-1]])
    origin, *later = lineage[:0:-1]
    path = run.filter(lineage=np.array(later, dtype=np.int64))[1]
    return np.vstack([run.first[:, origin], path])


class _Run:
    """A filter's inputs and random numbers, packed for the kernel."""

    def __init__(
        self,
        model: VolatileSystem,
        observations: Floats,
        particles: int,
        rng: np.random.Generator,
        dates: Sequence[Any] | None,
    ) -> None:
        system, (periods, p), k = model.system, observations.shape, len(model.spread)
        n = len(system.initial_mean)
        if particles < 1 or periods < 1 or system.intercepts.shape != (periods, p + n):
            raise ValueError("the filter needs a particle, and observations that fit the system")
        self.dates, self.count = dates, -(-particles // LANES) * LANES
        innovation_sd = model.spread * np.sqrt(1 - model.persistence**2)
        constants = np.concatenate(
            [model.persistence, innovation_sd, model.on_current.ravel(), model.on_next.ravel()]
        )
        columns = [
            system.loadings.reshape(len(system.loadings), -1)[system.regimes],
            system.intercepts,
            system.variances,
            observations,
            np.broadcast_to(constants, (periods, constants.size)),
        ]
        self.shared = np.ascontiguousarray(np.hstack(columns), dtype=float)
        kinds = np.select(
            [(self.shared == 0).all(0), (self.shared == 1).all(0), np.isnan(self.shared).all(0)],
            [0, 1, 2],
            3,
        )
        self.formulas = _compile(p, n, system.variances.shape[1], k, tuple(kinds.tolist()))
        self.moments = np.append(system.initial_mean, system.initial_covariance[np.triu_indices(n)])
        self.first = model.spread[:, None] * rng.standard_normal((k, self.count))
        self.keys, self.offsets = rng.integers(2**63, size=periods), rng.random(periods + 1)

    def filter(self, parents: Any = None, lineage: Ints | None = None) -> tuple[float, Floats]:
        k, blocks = len(self.first), self.count // LANES
        swarms = _aligned_zeros((2, blocks, 2 * k + len(self.moments) + 2, LANES))
        start = self.first.reshape(k, blocks, LANES).transpose(1, 0, 2)
        swarms[0, :, :k], swarms[0, :, k : 2 * k] = start, np.exp(2 * start)
        swarms[0, :, 2 * k : -2] = self.moments[:, None]
        path = np.empty((len(self.shared), k))
        # Asking starts the thread pool. Numba 0.62 crashes if it loads the cached kernel first.
        threads = numba.get_num_threads()
        value, vanished = run_swarm(
            tuple(formula.address for formula in self.formulas),
            self.shared,
            swarms,
            self.keys,
            self.offsets,
            np.empty((1, self.count), dtype=np.int32) if parents is None else parents,
            np.empty(0, dtype=np.int64) if lineage is None else lineage,
            path,
            self.count >= _THREADED_FROM and threads > 1,
        )
        if vanished >= 0:
            date = f"period {vanished}" if self.dates is None else self.dates[vanished]
            raise WeightsVanished(
                f"the weights of all {self.count} particles vanished at {date}: "
                "the model gives that observation no density"
            )
        return value, path


@cache
def _compile(p: int, n: int, m: int, k: int, kinds: tuple[int, ...]) -> tuple[Any, Any]:
    """The move and the weighing. `kinds` marks shared inputs that are always 0, 1 or missing."""
    sizes = [(p + n) * (n + m), p + n, m, p, k, k, p * k, p * k]
    rows = 2 * k + n * (n + 3) // 2 + 2

    def move(shared: Any, particle: Any, uniforms: Any) -> list[Scalar]:
        known = [(0.0, 1.0, np.nan, entry)[kind] for entry, kind in zip(shared, kinds, strict=True)]
        loadings, intercepts, variances, observed, persistence, sd, on_current, on_next = np.split(
            np.array(known, dtype=object), np.cumsum(sizes[:-1])
        )
        h, v, moments = particle[:k], particle[k : 2 * k], particle[2 * k : -2]
        next_h = persistence * h + sd * np.array(normals(uniforms)[:k])
        next_v = np.exp(next_h * 2.0)
        variances[:k] *= v
        intercepts[:p] += on_current.reshape(p, k) @ (v - 1.0)
        intercepts[:p] += on_next.reshape(p, k) @ (next_v - 1.0)
        update = filter_step(
            loadings.reshape(p + n, n + m), intercepts, variances, observed, moments
        )
        constant = sum(if_nan(value, 0.0, float(np.log(2 * np.pi))) for value in observed)
        log_weight = particle[-2] - (update.squares + np.log(update.determinant) + constant) * 0.5
        log_weight = if_positive(
            update.determinant, if_nan(log_weight, -np.inf, log_weight), -np.inf
        )
        return [*next_h, *next_v, *update.moments, log_weight, None]

    def weigh(peak: Any, particle: Any, _: Any) -> list[Scalar]:
        weight = np.exp(particle[-2] - peak[0])
        return [*[None] * (rows - 1), if_nan(weight, 0.0, weight)]

    return compile_lanes(move, sum(sizes), rows, k + k % 2), compile_lanes(weigh, 1, rows)


def _aligned_zeros(shape: tuple[int, ...]) -> Floats:
    """Zeros that start on a cache line, so that no vector straddles two."""
    size = int(np.prod(shape))
    room = np.zeros(size + 8)
    return room[-room.ctypes.data % 64 // 8 :][:size].reshape(shape)
