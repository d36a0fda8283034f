"""Coordinates in which stationary AR(1) paths are close to standard normal under the posterior.

Innovations are good coordinates only where the data say little, and the paths themselves only
where they say much. So the likelihood is stood in for by Gaussian `Sites`; with the AR(1) prior
they give a tridiagonal precision, and a path is its mean plus a Cholesky factor times the
coordinates. The map follows the prior's parameters, which frees them from the path. Its Jacobian
is exact: poor sites slow a sampler down, but never change the posterior.
"""

import math
from typing import NamedTuple

import numpy as np

from macrofin.core.arrays import Floats
from macrofin.core.kernels import kernel

#: The rows of `process`, which has a column a path. The data inform on the path plus its offset.
PERSISTENCE, PRECISION, OFFSET = range(3)


class Sites(NamedTuple):
    """With l = path + offset: sum of pull l - (level l^2 + step (l_t - l_{t-1})^2) / 2."""

    pull: Floats  # (T, paths), as are the others
    level: Floats
    step: Floats  # row 0 is zero


@kernel
def build_paths(process: Floats, sites: Sites, z: Floats, paths: Floats, work: Floats) -> float:
    """Fill `paths` from the coordinates `z`; give the log prior density of `z`, less a constant.

    PRECISION is that of the innovations. `work`, (4, T, paths), is kept for `pull_back_paths`.
    """
    inverse, linear, root = work[0], work[1], work[2]
    last, count = z.shape[0] - 1, z.shape[1]
    total, product = 0.0, 1.0
    for t in range(last, -1, -1):
        for i in range(count):
            rho, q = process[PERSISTENCE, i], process[PRECISION, i]
            pivot = q + sites.level[t, i] + sites.step[t, i]
            linear[t, i] = sites.pull[t, i] - sites.level[t, i] * process[OFFSET, i]
            if t < last:
                link = rho * q + sites.step[t + 1, i]
                pivot += sites.step[t + 1, i] - link * link * inverse[t + 1, i]
                pivot += rho * rho * q if t > 0 else 0.0
                linear[t, i] += link * inverse[t + 1, i] * linear[t + 1, i]
            inverse[t, i] = 1.0 / pivot
            root[t, i] = math.sqrt(inverse[t, i])
            product *= q * inverse[t, i]
        if not 1e-150 < product < 1e150:
            total += math.log(product)
            product = 1.0
    total += math.log(product)
    for t in range(last + 1):
        for i in range(count):
            rho, q = process[PERSISTENCE, i], process[PRECISION, i]
            before = paths[t - 1, i] if t > 0 else 0.0
            mean = (linear[t, i] + (rho * q + sites.step[t, i]) * before) * inverse[t, i]
            paths[t, i] = mean + root[t, i] * z[t, i]
            total -= q * (paths[t, i] - rho * before) ** 2
    for i in range(count):
        rho, q = process[PERSISTENCE, i], process[PRECISION, i]
        total += q * (rho * paths[0, i]) ** 2 + math.log(1.0 - rho * rho)
    return 0.5 * total


@kernel
def pull_back_paths(
    process: Floats,
    sites: Sites,
    z: Floats,
    paths: Floats,
    work: Floats,
    d_paths: Floats,
    d_z: Floats,
    d_process: Floats,
) -> None:
    """Turn the likelihood's gradient `d_paths`, which is spoilt, into the log posterior's."""
    inverse, linear, root, d_pivot = work[0], work[1], work[2], work[3]
    last, count = z.shape[0] - 1, z.shape[1]
    for i in range(count):
        rho, q = process[PERSISTENCE, i], process[PRECISION, i]
        d_rho, d_q, d_link, later = 0.0, 0.5 * (last + 1) / q, 0.0, 0.0
        for t in range(last, -1, -1):
            before = paths[t - 1, i] if t > 0 else rho * paths[0, i]
            shock = paths[t, i] - rho * before
            weight = d_paths[t, i] - q * shock + later
            link = rho * q + sites.step[t, i]
            later = rho * q * shock + weight * link * inverse[t, i]
            d_z[t, i] = weight * root[t, i]
            d_paths[t, i] = weight * inverse[t, i]  # by `linear` from here on
            d_pivot[t, i] = -inverse[t, i] * (
                0.5 + weight * paths[t, i] - 0.5 * d_z[t, i] * z[t, i]
            )
            if t > 0:
                d_rho += q * shock * before
                d_q -= 0.5 * shock * shock
                d_link += d_paths[t, i] * before
        d_rho += rho * q * paths[0, i] ** 2 - rho / (1.0 - rho * rho)
        d_q -= 0.5 * (1.0 - rho * rho) * paths[0, i] ** 2

        d_offset, by_pivot, by_linear, inside = 0.0, 0.0, 0.0, 0.0
        for t in range(last + 1):
            ratio = (rho * q + sites.step[t, i]) * inverse[t, i]
            pulled = by_linear * linear[t, i] * inverse[t, i]
            d_link += pulled - 2.0 * ratio * by_pivot
            by_pivot = (d_pivot[t, i] - ratio * pulled) + ratio * ratio * by_pivot
            by_linear = d_paths[t, i] + ratio * by_linear
            d_offset -= sites.level[t, i] * by_linear
            d_q += by_pivot
            inside += by_pivot if 0 < t < last else 0.0
        d_process[PERSISTENCE, i] = d_rho + q * (d_link + 2.0 * rho * inside)
        d_process[PRECISION, i] = d_q + rho * (d_link + rho * inside)
        d_process[OFFSET, i] = d_offset


def coordinates_of(process: Floats, sites: Sites, paths: Floats) -> Floats:
    """The inverse of `build_paths`."""
    work = np.empty((4, *paths.shape))
    build_paths(process, sites, np.zeros_like(paths), np.empty_like(paths), work)
    before = np.vstack([np.zeros_like(paths[0]), paths[:-1]])
    link = process[PERSISTENCE] * process[PRECISION] + sites.step
    return (paths - (work[1] + link * before) * work[0]) / work[2]
