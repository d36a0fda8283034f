"""The exact diffuse likelihood (Durbin and Koopman 2012, section 7.2) and its gradient.

The initial state has a flat distribution along some orthonormal directions. The log likelihood is
quadratic in the position along them, so that position can be integrated out after an ordinary pass
of the filter (de Jong 1991). By Fisher's identity the gradient is the ordinary one, averaged over
the position given the data. That average is of a quadratic too, so a few points give it exactly.
"""

import math

import numpy as np
from scipy.linalg import helmert

from macrofin.core.arrays import Floats, Ints
from macrofin.statespace.block_kalman import BlockFilter
from macrofin.statespace.dense_kalman import DenseFilter
from macrofin.statespace.system import System, weighted_sum

#: The data say nothing of a direction in which they have less information than this, in units of
#: the most that they could have. Such a direction is left out.
_UNSEEN = 1e-10


class DiffuseFilter:
    """The filter for one shape of data. With no directions it is the `plain` one."""

    def __init__(self, plain: DenseFilter | BlockFilter) -> None:
        self.plain = plain

    def log_likelihood(
        self, system: System, observations: Floats, noisy: Ints, directions: Floats
    ) -> float:
        """`directions` are columns, (states, any number). `noisy` is as for `DenseFilter`."""
        self._system, self._data, self._directions = system, (observations, noisy), directions
        if not directions.size:
            return self.plain.log_likelihood(system, observations, noisy)

        # A finite variance added to a flat distribution changes nothing. It gives the first
        # observations a density even if they have no shock of their own.
        on_shocks = system.loadings[system.regimes[0], :, len(directions) :]
        self._width = (on_shocks**2 @ system.variances[0]).max(initial=0.0) or 1.0
        covariance = system.initial_covariance + self._width * directions @ directions.T
        self._system = system._replace(initial_covariance=covariance)
        if not math.isfinite(self.plain.log_likelihood(self._system, *self._data)):
            return -math.inf
        score = directions.T @ self.plain.gradient().initial_mean
        curvatures, axes = np.linalg.eigh(directions.T @ self.plain.information @ directions)
        seen = curvatures * self._width > _UNSEEN
        self._root = axes[:, seen] / np.sqrt(curvatures[seen])  # of the position's covariance
        self._best = self._root @ (self._root.T @ score)
        highest = self.plain.log_likelihood(self._moved(self._best), *self._data)
        return highest - 0.5 * float(np.log(curvatures[seen]).sum())

    def gradient(self) -> tuple[System, Floats]:
        """Of the last `log_likelihood`, by the system and by the directions."""
        if not self._directions.size:
            return self.plain.gradient(), self._directions
        count = self._root.shape[1] + 1  # the corners of a simplex have any mean and covariance
        positions = self._best + math.sqrt(count) * (self._root @ helmert(count)).T
        gradients = []
        for position in positions:
            self.plain.log_likelihood(self._moved(position), *self._data)
            gradients.append(self.plain.gradient())
        average = weighted_sum(gradients, [1 / count] * count)
        d_directions = np.transpose([g.initial_mean for g in gradients]) @ positions / count
        d_directions += 2 * self._width * average.initial_covariance @ self._directions
        return average, d_directions

    def _moved(self, position: Floats) -> System:
        mean = self._system.initial_mean + self._directions @ position
        return self._system._replace(initial_mean=mean)
