"""The stationary covariance of states that move by s[t] = rule [s[t-1]; shock[t]], by doubling."""

import numpy as np

from macrofin.compiler.kernels import kernel
from macrofin.compiler.products import multiply, multiply_add
from macrofin.core.arrays import Floats
from macrofin.statespace.matrices import largest, symmetrise, transpose

_DOUBLINGS, _VANISHED = 32, 1e-9


@kernel
def stationary_covariance(rule: Floats, variances: Floats) -> Floats:
    """`variances` are those of the independent shocks."""
    n = len(rule)
    transition, covariance, spread = (
        np.empty((n, n)),
        np.empty((n, n)),
        np.empty((len(variances), n)),
    )
    for i in range(n):
        for j in range(n):
            transition[i, j] = rule[i, j]
        for j in range(len(variances)):
            spread[j, i] = variances[j] * rule[i, n + j]
    multiply(covariance, rule[:, n:], spread)
    _accumulate(transition, covariance)
    return covariance


@kernel
def pull_back_covariance(
    rule: Floats, variances: Floats, covariance: Floats, d_covariance: Floats
) -> tuple[Floats, Floats]:
    """The gradients by `rule` and by `variances`. `d_covariance` is overwritten."""
    n = len(rule)
    flipped, pulled = np.empty((n, n)), np.empty(rule.shape)
    d_rule, d_variances = np.zeros(rule.shape), np.zeros(len(variances))
    transpose(flipped, rule)
    _accumulate(flipped, d_covariance)
    multiply(pulled, d_covariance, rule)
    multiply_add(d_rule[:, :n], pulled[:, :n], covariance, 2.0)
    for i in range(n):
        for j in range(len(variances)):
            d_rule[i, n + j] = 2.0 * pulled[i, n + j] * variances[j]
            d_variances[j] += pulled[i, n + j] * rule[i, n + j]
    return d_rule, d_variances


@kernel
def _accumulate(power: Floats, total: Floats) -> None:
    """Replace the symmetric `total` by the sum of A^k total A'^k, where `power` starts as A."""
    spare, flipped = np.empty(total.shape), np.empty(total.shape)
    for _ in range(_DOUBLINGS):
        transpose(flipped, power)
        multiply(spare, power, total)
        multiply_add(total, spare, flipped, 1.0)
        multiply(spare, power, power)
        power, spare = spare, power
        if largest(power) < _VANISHED:
            break
    symmetrise(total)
