"""Hamiltonian dynamics for a batch of walkers at once. A batch of points is (dimension, width)."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from macrofin.compiler import lanes
from macrofin.compiler.kernels import kernel
from macrofin.compiler.vector_math import LANES
from macrofin.core.arrays import Floats

#: Each walker's log density, minus infinity where there is none, and a new array of gradients.
BatchDensity = Callable[[Floats], tuple[Floats, Floats]]


class Phase(NamedTuple):
    """The walkers' places in phase space."""

    points: Floats
    momenta: Floats
    gradients: Floats
    log_density: Floats
    energy: Floats


def launch(
    points: Floats, log_density: Floats, gradients: Floats, rng: np.random.Generator
) -> Phase:
    """With new standard normal momenta."""
    momenta = rng.standard_normal(points.shape)
    energy = 0.5 * np.einsum("ij,ij->j", momenta, momenta) - log_density
    return Phase(points, momenta, gradients, log_density, energy)


def leapfrog(density: BatchDensity, phase: Phase, steps: Floats) -> Phase:
    """One step, of each walker's own size and sign. Energy is infinite where density vanishes.

    Kicks of tan(step / 2) and a drift of sin(step) follow a standard normal exactly, so only a
    density's departure from it costs energy. In thousands of dimensions that allows longer steps.
    """
    sizes = np.array([np.tan(0.5 * steps), np.sin(steps), np.zeros(len(steps))])
    if len(steps) == LANES:
        points, momenta = np.empty_like(phase.points), np.empty_like(phase.points)
        _kick_and_drift(*map(lanes.pack, (*phase[:3], sizes, points, momenta)))
        log_density, gradients = density(points)
        _kick(*map(lanes.pack, (gradients, sizes, momenta)))
    else:  # the same, for a batch that is not one of the processor's vectors
        with np.errstate(all="ignore"):  # a walker that has diverged may hold anything
            momenta = phase.momenta + sizes[0] * phase.gradients
            log_density, gradients = density(points := phase.points + sizes[1] * momenta)
            momenta += sizes[0] * gradients
            sizes[2] = (momenta**2).sum(axis=0)
    energy = 0.5 * sizes[2] - log_density
    return Phase(
        points, momenta, gradients, log_density, np.where(np.isnan(energy), np.inf, energy)
    )


@kernel
def _kick_and_drift(
    points: Floats, momenta: Floats, gradients: Floats, sizes: Floats, moved: Floats, kicked: Floats
) -> None:
    q, p, g, h, new_q, new_p = lanes.vectors((points, momenta, gradients, sizes, moved, kicked))
    kick, drift = h[0], h[1]
    for i in range(len(q)):
        new_p[i] = momentum = p[i] + kick * g[i]
        new_q[i] = q[i] + drift * momentum


@kernel
def _kick(gradients: Floats, sizes: Floats, momenta: Floats) -> None:
    """The last row of `sizes` gets the sum of the squared momenta."""
    g, h, p = lanes.vectors((gradients, sizes, momenta))
    kick, squares = h[0], h[2]
    for i in range(len(p)):
        p[i] = momentum = p[i] + kick * g[i]
        squares += momentum * momentum
    h[2] = squares
