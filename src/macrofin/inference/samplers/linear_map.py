"""A linear change of coordinates that leaves parameters and latent paths near standard normal.

A point is (x, y). The parameters are centre + scale x. The latent coordinates follow them by
coupling' x, and y is stretched along a few directions in which their own whitening is poor. A few
controls, on which that whitening depends, move linearly with x.
"""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from macrofin.compiler.kernels import kernel
from macrofin.compiler.products import multiply_add
from macrofin.core.arrays import Floats

_BLOCK = 64


class Parts(NamedTuple):
    """What a model's density takes, or its gradients by them. A column is a walker."""

    parameters: Floats
    controls: Floats
    latent: Floats


@dataclass(frozen=True)
class LinearMap:
    """With k parameters, c controls, n latent coordinates and r stretched directions."""

    centre: Floats  # (k,)
    scale: Floats  # (k, k)
    control_slopes: Floats  # (c, k)
    coupling: Floats  # (k, n)
    directions: Floats  # (r, n), orthonormal
    stretch: Floats  # (r,)

    @classmethod
    def identity(cls, parameters: int, controls: int, latent: int) -> "LinearMap":
        """The map that changes nothing."""
        k, n = parameters, latent
        blocks = np.zeros((controls, k)), np.zeros((k, n)), np.zeros((0, n)), np.ones(0)
        return cls(np.zeros(k), np.eye(k), *blocks)

    @cached_property
    def log_jacobian(self) -> float:
        return float(np.linalg.slogdet(self.scale)[1] + np.log(self.stretch).sum())

    def parts(self, points: Floats, latent: Floats) -> Parts:
        """The model's inputs at the points. `latent` is the memory to fill."""
        x, y = points[: len(self.centre)], points[len(self.centre) :]
        latent[:] = y
        _stretch(self._directions, self.stretch, latent)
        if self._coupling is not None:
            _add_product(latent, self._coupling, np.ascontiguousarray(x))
        return Parts(self.centre[:, None] + self.scale @ x, self.control_slopes @ x, latent)

    def pull(self, gradients: Parts) -> Floats:
        """The gradient by the points, from that by the model's inputs."""
        k, (n, width) = len(self.centre), gradients.latent.shape
        result = np.empty((k + n, width))
        result[:k] = (
            self.scale.T @ gradients.parameters + self.control_slopes.T @ gradients.controls
        )
        result[k:] = gradients.latent
        if self._coupling is not None:
            _add_projection(result[:k], self._coupling, result[k:])
        _stretch(self._directions, self.stretch, result[k:])
        return result

    def whiten(self, parameters: Floats) -> Floats:
        """x, from the parameters."""
        x: Any = np.linalg.solve(self.scale, parameters - self.centre[:, None])
        return x

    def points(self, x: Floats, latent: Floats) -> Floats:
        """The inverse of `parts`."""
        rest = latent - self.coupling.T @ x
        shrink = (1 / self.stretch - 1)[:, None]
        return np.concatenate([x, rest + self.directions.T @ (shrink * (self.directions @ rest))])

    def rescaled(self, change: Floats) -> "LinearMap":
        """The same map from a new x, where the old x is `change` times the new."""
        blocks = {"scale": self.scale @ change, "control_slopes": self.control_slopes @ change}
        return replace(self, coupling=change.T @ self.coupling, **blocks)

    def coupled(self, shift: Floats) -> "LinearMap":
        """The map in which y follows x by a further shift' x."""
        stretched = shift + (shift @ self.directions.T * self._gains.T) @ self.directions
        return replace(self, coupling=self.coupling + stretched)

    @cached_property
    def _coupling(self) -> Floats | None:
        return self.coupling.T.copy() if self.coupling.any() else None

    @cached_property
    def _directions(self) -> Floats:
        return self.directions.T.copy()

    @cached_property
    def _gains(self) -> Floats:
        return self.stretch[:, None] - 1


# BLAS would spend most of these thin products on copying `columns`.
@kernel
def _add_product(out: Floats, columns: Floats, weights: Floats) -> None:
    multiply_add(out, columns, weights, 1.0)


@kernel
def _add_projection(out: Floats, columns: Floats, batch: Floats) -> None:
    """out += columns' batch, by blocks of rows that stay in the processor's cache."""
    for first in range(0, len(batch), _BLOCK):
        multiply_add(out, columns[first : first + _BLOCK].T, batch[first : first + _BLOCK], 1.0)


@kernel
def _stretch(columns: Floats, factors: Floats, batch: Floats) -> None:
    """Multiply, in place, the part of `batch` along each orthonormal column by its factor."""
    if len(factors):
        along = np.zeros((len(factors), batch.shape[1]))
        _add_projection(along, columns, batch)
        for i in range(len(factors)):
            for j in range(along.shape[1]):
                along[i, j] *= factors[i] - 1.0
        _add_product(batch, columns, along)
