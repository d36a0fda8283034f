"""Every one-lag solution of a linear rational-expectations model, and criteria to choose one.

The model is 0 = F E_t y_{t+1} + G y_t + H y_{t-1} + M u_t. A solution y_t = P y_{t-1} + Q u_t has
F P^2 + G P + H = 0 and Q = -(F P + G)^{-1} M. With n variables, each choice of n generalised
eigenvalues gives one P (Uhlig 1999), so a model with too many stable roots has several.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import combinations

import numpy as np
from numpy.typing import NDArray
from scipy.linalg import eig

from macrofin.core.arrays import Floats

Complex = NDArray[np.complex128]

#: A matrix whose condition number exceeds this counts as singular, and a root above it as infinite.
_SINGULAR = 1e10


@dataclass(frozen=True)
class QuadraticModel:
    """The matrices F, G, H and M, in that order."""

    lead: Floats
    current: Floats
    lag: Floats
    shock: Floats


@dataclass(frozen=True)
class Candidate:
    """A choice of roots, with its P if that is real, and its Q if that is also finite."""

    roots: Complex
    transition: Floats | None
    impact: Floats | None

    @property
    def stable(self) -> bool:
        return bool(np.abs(self.roots).max() < 1)


def candidate_solutions(model: QuadraticModel) -> Iterator[Candidate]:
    """One candidate for each choice of n finite roots. The first has the smallest moduli."""
    size = len(model.lead)
    left, right = np.eye(2 * size, k=-size), np.eye(2 * size)
    left[:size, :size], left[:size, size:] = -model.current, -model.lag
    right[:size, :size] = model.lead
    roots, vectors = eig(left, right)
    finite = [k for k in np.argsort(np.abs(roots), kind="stable") if abs(roots[k]) < _SINGULAR]
    for choice in combinations(finite, size):
        yield _candidate(model, roots[list(choice)], vectors[size:, list(choice)])


def _candidate(model: QuadraticModel, roots: Complex, vectors: Complex) -> Candidate:
    if np.linalg.cond(vectors) > _SINGULAR:
        return Candidate(roots, None, None)
    transition = vectors * roots @ np.linalg.inv(vectors)
    if np.abs(transition.imag).max() > 1e-7 * max(1.0, np.abs(transition.real).max()):
        return Candidate(roots, None, None)
    real = np.ascontiguousarray(transition.real)
    response = model.lead @ real + model.current
    if np.linalg.cond(response) > _SINGULAR:
        return Candidate(roots, real, None)
    return Candidate(roots, real, -np.linalg.solve(response, model.shock))


def learning_modulus(model: QuadraticModel, transition: Floats) -> float:
    """Largest eigenvalue modulus of the derivative of T(P) = -(F P + G)^{-1} H at a solution.

    Below one, beliefs near P return to it under repeated revision: P is iteratively E-stable. Since
    dT = -(F P + G)^{-1} F dP P, the eigenvalues are products of those of the two factors.
    """
    forward = np.linalg.solve(model.lead @ transition + model.current, model.lead)
    return float(
        np.abs(np.linalg.eigvals(forward)).max() * np.abs(np.linalg.eigvals(transition)).max()
    )


def forward_solution(model: QuadraticModel, iterations: int = 20_000) -> Floats | None:
    """The limit of P_{n+1} = -(F P_n + G)^{-1} H from zero (Cho and Moreno 2011), if it has one."""
    transition = np.zeros_like(model.lag)
    for _ in range(iterations):
        try:
            response = model.lead @ transition + model.current
            following = -np.linalg.solve(response, model.lag).astype(float)
        except np.linalg.LinAlgError:
            return None
        if np.abs(following - transition).max() < 1e-12:
            return following
        transition = following
    return None
