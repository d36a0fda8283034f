"""Fit the parts of a sampler's coordinates to pilot draws of parameters and latent paths.

Pilots come in batches of walkers, (batches, dimension, width). Curvatures are averages over them,
by finite differences of the gradient: a regression on so few draws would be all noise.
"""

from collections.abc import Callable, Sequence

import numpy as np

from macrofin.core.arrays import Floats
from macrofin.inference.samplers.leapfrog import BatchDensity
from macrofin.inference.samplers.path_coordinates import Surrogate

_BUMP = 1e-5
#: Directions whose curvature is within this factor of one are not worth stretching.
_TOLERATED = 3.0
_MOST_DIRECTIONS, _LANCZOS_STEPS, _FLATTEST = 20, 50, 0.03
_CONJUGATE_STEPS = 5


def fit_surrogate(pilots: Sequence[tuple[Floats, Floats, Callable[[Floats], Floats]]]) -> Surrogate:
    """A Gaussian surrogate with the likelihood's average slope and curvature.

    A pilot is a batch's (paths, their offsets, the likelihood's gradient as a function of the
    paths). Moving a whole path up measures the curvature in levels, and a zigzag that in steps.
    """
    from scipy.ndimage import gaussian_filter1d

    periods, count, _ = pilots[0][0].shape
    zigzag = (-1.0) ** np.arange(periods)[:, None]
    levels, slopes, flat, jagged = np.zeros((4, periods, count))
    for paths, offsets, gradient_at in pilots:
        gradient = gradient_at(paths)
        levels += (paths + offsets).mean(axis=-1) / len(pilots)
        slopes += gradient.mean(axis=-1) / len(pilots)
        for i in range(count):
            for shape, curvature in ((1.0, flat), (zigzag, jagged)):
                moved = paths.copy()
                moved[:, i] += _BUMP * shape
                change = (gradient - gradient_at(moved))[:, i] * shape
                curvature[:, i] += change.mean(axis=-1) / (_BUMP * len(pilots))
    level = np.maximum(gaussian_filter1d(flat, 4, axis=0), 0)
    step = np.maximum(gaussian_filter1d(jagged, 1, axis=0) - level, 0) / 4
    step[0] = 0
    tension = -np.diff(step * np.diff(levels, axis=0, prepend=0), axis=0, append=0)
    return Surrogate(slopes + level * levels, level, tension, step)


class Curvature:
    """Minus the log density's second derivatives, averaged over pilots. x is their first k rows."""

    def __init__(self, density: BatchDensity, pilots: Floats, k: int) -> None:
        self.density, self.pilots, self.k = density, pilots, k
        self.gradients = [density(batch)[1] for batch in pilots]

    def times(self, direction: Floats, batches: int) -> Floats:
        """Its product with a direction, from the last few batches."""
        size, changes = _BUMP / (np.linalg.norm(direction) + 1e-300), []
        for batch, gradient in zip(self.pilots[-batches:], self.gradients[-batches:], strict=True):
            values, moved = self.density(batch + size * direction[:, None])
            changes.append((gradient - moved)[:, np.isfinite(values)])
        found = np.hstack(changes)
        return found @ np.full(found.shape[1], 1 / (size * max(found.shape[1], 1)))

    def latent(self, direction: Floats) -> Floats:
        """The block of y alone, times a direction in y."""
        return self.times(np.concatenate([np.zeros(self.k), direction]), 2)[self.k :]

    def outliers(self, rng: np.random.Generator) -> tuple[Floats, Floats]:
        """The directions in y with curvature farthest from one, and the stretch that mends it."""
        size = self.pilots.shape[1] - self.k
        basis, images = np.zeros((2, min(_LANCZOS_STEPS, size), size))
        vector = rng.standard_normal(size)
        for i in range(len(basis)):
            vector = vector + 1e-6 * rng.standard_normal(size)  # in case the space is exhausted
            for _ in range(2):
                vector = vector - (basis @ vector) @ basis
            basis[i] = vector / np.linalg.norm(vector)
            images[i] = vector = self.latent(basis[i])
        values, vectors = np.linalg.eigh(0.5 * (basis @ images.T + images @ basis.T))
        logs = np.log(np.maximum(values, _FLATTEST))
        worst = np.argsort(-np.abs(logs))[:_MOST_DIRECTIONS]
        worst = worst[np.abs(logs[worst]) > np.log(_TOLERATED)]
        return vectors[:, worst].T @ basis, np.exp(-0.5 * logs[worst])

    def regression(self) -> Floats:
        """How the most likely y moves with each x, (k, size of y), by conjugate gradients."""
        units = np.eye(self.k, self.pilots.shape[1])
        crosses = [self.times(unit, len(self.pilots))[self.k :] for unit in units]
        return np.array([self._solve(-cross) for cross in crosses])

    def conditional_scales(self) -> Floats:
        """How far each x can move by itself, up to one."""
        units = np.eye(self.k, self.pilots.shape[1])
        return np.array([(1 + abs(self.times(unit, 1) @ unit)) ** -0.5 for unit in units])

    def _solve(self, residual: Floats) -> Floats:
        solution, direction = np.zeros_like(residual), residual
        for _ in range(_CONJUGATE_STEPS):
            size = residual @ residual
            if size < 1e-12:
                break
            image = self.latent(direction)
            length = size / max(direction @ image, _FLATTEST * direction @ direction)
            solution, residual = solution + length * direction, residual - length * image
            direction = residual + (residual @ residual) / size * direction
        return solution


def fit_control_slopes(by_parameters: Floats, by_controls: Floats) -> Floats:
    """How controls should follow x, (c, k), to calm the gradient by x. A row is a draw.

    The gradient by a control has mean zero, so it serves as a control variate. Slopes within their
    own noise are shrunk to zero, and all are capped, since the argument is only local.
    """
    x, y = by_controls - by_controls.mean(axis=0), by_parameters - by_parameters.mean(axis=0)
    inverse = np.linalg.inv(x.T @ x + len(x) * np.eye(x.shape[1]))
    slopes = -inverse @ x.T @ y
    noise = np.outer(np.diag(inverse), (y + x @ slopes).var(axis=0))
    return np.clip(slopes**3 / (slopes**2 + 4 * noise + 1e-300), -0.5, 0.5)


def fit_scale(draws: Floats, gradients: Floats, walled: bool = False) -> Floats:
    """A matrix A such that draws = mean + A x leaves x and its gradient equally spread.

    A A' is the geometric mean of the draws' covariance and the inverse of the gradients', the
    dense form of nutpie's diagonal rule. Both are shrunk to the diagonal when draws are few.
    Against a wall the gradient may be large and steady, so `walled` measures it from zero.
    """
    if walled:
        gradients = np.vstack([gradients, -gradients])
    unit = np.sqrt((draws.std(axis=0) + 1e-12) / (gradients.std(axis=0) + 1e-12))
    ridge = np.eye(len(unit)) * (len(unit) / len(draws)) ** 2
    spread = np.atleast_2d(np.cov(draws / unit, rowvar=False)) + ridge
    stiffness = np.atleast_2d(np.cov(gradients * unit, rowvar=False)) + ridge
    root, inverse_root = _power(stiffness, 0.5), _power(stiffness, -0.5)
    mean = inverse_root @ _power(root @ spread @ root, 0.5) @ inverse_root
    return np.ascontiguousarray(unit[:, None] * _power(mean, 0.5))


def _power(symmetric: Floats, exponent: float) -> Floats:
    values, vectors = np.linalg.eigh(symmetric)
    return (vectors * np.maximum(values, 1e-14 * values.max()) ** exponent) @ vectors.T
