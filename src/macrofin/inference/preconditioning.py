"""Fit the parts of a sampler's coordinates to pilot draws of parameters and latent paths."""

from collections.abc import Callable, Sequence

import numpy as np

from macrofin.core.arrays import Floats
from macrofin.inference.modes import LogDensity
from macrofin.inference.path_coordinates import Sites

_BUMP = 1e-5


def fit_sites(pilots: Sequence[tuple[Floats, Floats, Callable[[Floats], Floats]]]) -> Sites:
    """Gaussian sites with the likelihood's average slope and curvature.

    A pilot is (paths, their offsets, the likelihood's gradient as a function of the paths). Moving
    a whole path up measures the curvature in levels, and a zigzag that in steps.
    """
    from scipy.ndimage import gaussian_filter1d

    periods, count = pilots[0][0].shape
    zigzag = (-1.0) ** np.arange(periods)
    levels, slopes, flat, jagged = np.zeros((4, periods, count))
    for paths, offsets, gradient_at in pilots:
        gradient = gradient_at(paths)
        levels += (paths + offsets) / len(pilots)
        slopes += gradient / len(pilots)
        for i in range(count):
            for shape, curvature in ((1.0, flat), (zigzag, jagged)):
                moved = paths.copy()
                moved[:, i] += _BUMP * shape
                change = (gradient - gradient_at(moved))[:, i]
                curvature[:, i] += change * shape / (_BUMP * len(pilots))
    level = np.maximum(gaussian_filter1d(flat, 4, axis=0), 0)
    step = np.maximum(gaussian_filter1d(jagged, 1, axis=0) - level, 0) / 4
    step[0] = 0
    tension = step * np.diff(levels, axis=0, prepend=0)
    return Sites(slopes + level * levels - np.diff(tension, axis=0, append=0), level, step)


def fit_coupling(log_density: LogDensity, draws: Floats, parameters: int) -> Floats:
    """How the paths' coordinates should follow the first `parameters` ones: a damped Newton step.

    It uses the average cross derivatives. A regression on the draws would be all noise.
    """
    cross, gradients = np.zeros((parameters, draws.shape[1] - parameters)), []
    for draw in draws:
        gradients.append(log_density(draw)[1][parameters:].copy())
        for i in range(parameters):
            moved = draw.copy()
            moved[i] += _BUMP
            value, gradient = log_density(moved)
            if np.isfinite(value):
                cross[i] += (gradient[parameters:] - gradients[-1]) / (_BUMP * len(draws))
    return 0.7 * cross / np.maximum(np.var(gradients, axis=0), 1.0)


def fit_scale(draws: Floats, gradients: Floats) -> Floats:
    """A matrix A such that draws = mean + A x leaves x and its gradient equally spread.

    A A' is the geometric mean of the draws' covariance and the inverse of the gradients', the
    dense form of nutpie's diagonal rule. Both are shrunk to the diagonal when draws are few.
    """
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
