"""The shocks' distribution given the paths of volatility processes, and the gradient through it.

`gaps`, (periods + 1, processes), are the processes' distances from their means, from before the
sample on. A path makes its own shocks known, and sets the variances of the others.
"""

import numpy as np

from macrofin.compiler.kernels import kernel
from macrofin.core.arrays import Floats, Ints


@kernel
def shock_moments(
    average: Floats, loadings: Floats, laws: Floats, own: Ints, gaps: Floats
) -> tuple[Floats, Floats]:
    """The shocks' means and variances. own[j] moves process j."""
    steady, shape = average.copy(), (len(gaps) - 1, len(average))
    means, variances = np.zeros(shape), np.empty(shape)
    for shock in own:
        steady[shock] = 0.0
    for t in range(len(means)):
        for i in range(len(steady)):
            variances[t, i] = steady[i]
        for j, shock in enumerate(own):
            means[t, shock] = (gaps[t + 1, j] - laws[j, 1] * gaps[t, j]) * laws[j, 3]
            for i in range(len(steady)):
                variances[t, i] += loadings[i, j] * gaps[t, j]
    return means, variances


@kernel
def pull_back_moments(
    loadings: Floats,
    laws: Floats,
    own: Ints,
    gaps: Floats,
    d_means: Floats,
    d_variances: Floats,
    d_average: Floats,
    d_loadings: Floats,
    d_laws: Floats,
) -> Floats:
    """The gradient by `gaps`, from the filter's. The last three arrays are added to."""
    d_gaps = np.zeros(gaps.shape)
    for t in range(len(d_means)):
        for j, shock in enumerate(own):
            d_mean, d_variances[t, shock] = d_means[t, shock], 0.0
            d_laws[j, 1] -= d_mean * laws[j, 3] * gaps[t, j]
            d_laws[j, 3] += d_mean * (gaps[t + 1, j] - laws[j, 1] * gaps[t, j])
            d_gaps[t + 1, j] += d_mean * laws[j, 3]
            d_gaps[t, j] -= d_mean * laws[j, 3] * laws[j, 1]
        for i in range(len(d_average)):
            d_average[i] += d_variances[t, i]
            for j in range(len(own)):
                d_loadings[i, j] += d_variances[t, i] * gaps[t, j]
                d_gaps[t, j] += d_variances[t, i] * loadings[i, j]
    return d_gaps
