"""The log posterior density and its gradient, compiled, in the coordinates that NUTS moves in.

A point holds the free parameters, unconstrained and then whitened, followed by the coordinates of
the three volatility paths (see `inference.path_coordinates`).

Where theta > 0 the price-consumption ratio has two fixed points, which merge and vanish as gamma
moves, and the posterior presses against that edge. There the ratio replaces gamma as a coordinate:
gamma is a smooth function of it, and the Jacobian takes the density to zero at the edge.

Prices are about linear in 1 - delta and 1 - rho, so logits would bend their ridges into funnels.
Each therefore gets a knee: its coordinate is linear in that gap, and logarithmic only close to 1.
"""

import math
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from macrofin.core.arrays import Floats, Ints
from macrofin.core.kernels import kernel
from macrofin.core.roots import first_crossing
from macrofin.core.symbols import Scalar, if_positive, pullback
from macrofin.core.unrolling import loop, unroll
from macrofin.inference.path_coordinates import Sites, build_paths, pull_back_paths
from macrofin.inference.prior_kernels import constrain, log_prior, pull_back
from macrofin.studies.long_run_risks.likelihood import Workspace, log_likelihood, unpack
from macrofin.studies.long_run_risks.model import consumption_claim
from macrofin.studies.long_run_risks.parameters import NAMES, Parameters, from_innovation_sds

_N, _GAMMA = len(NAMES), NAMES.index("gamma")


class Problem(NamedTuple):
    """A spec's priors and switches."""

    priors: Floats  # `PriorSet.table`
    free: Ints  # the free parameters' positions in NAMES
    switches: Floats  # whether assets are priced; whether sigma_h is an innovation's size


class Coordinates(NamedTuple):
    """From a point (x, z): parameters from centre + scale x, and paths from z + coupling' x."""

    centre: Floats
    scale: Floats
    coupling: Floats
    sites: Sites
    knees: Floats  # for y, the unconstrained value is knee - log softplus(y); or y itself if NaN
    valuation: int  # the position among the free parameters where the ratio replaces gamma, or -1


class Scratch(NamedTuple):
    """What the last evaluation left: the point in natural terms, and the gradient."""

    values: Floats  # all parameters as the priors define them; the fixed ones are set once
    model_values: Floats  # as the likelihood takes them
    process: Floats
    paths: Floats
    gradient: Floats
    path_work: Floats  # (5, T + 1, 3)
    likelihood: Workspace


def _model_parameters(values: Any, switches: Any) -> Parameters:
    p = unpack(values)
    converted = from_innovation_sds(p)
    names = ("sigma_hc", "sigma_hx", "sigma_hd")
    return replace(
        p, **{n: if_positive(switches[1], getattr(converted, n), getattr(p, n)) for n in names}
    )


def _model_inputs(values: Any, switches: Any) -> list[list[Scalar]]:
    """The likelihood's parameters, and the paths' persistence, precision and offset."""
    p = _model_parameters(values, switches)
    offsets = [np.log(v.scale) for v in p.volatilities]
    # The data see sigma_x through prices, or else through dividends. Any offset is valid.
    on_prices = ((p.phi - 1 / p.psi) / (1 - 0.997 * p.rho)) ** 2 + 1
    offsets[1] += 0.5 * np.log(if_positive(switches[0], on_prices, p.phi**2 + 4))
    persistence = [v.persistence for v in p.volatilities]
    precision = [1 / v.innovation_sd**2 for v in p.volatilities]
    return [[getattr(p, name) for name in NAMES], persistence + precision + offsets]


def _model_inputs_backward(values: Any, switches: Any, *weights: Any) -> list[list[Scalar]]:
    return [
        pullback(sum(_model_inputs(values, switches), []), list(np.concatenate(weights)), values)
    ]


def _gamma_error(values: Any, switches: Any, ratio: Any) -> Scalar:
    """Zero where gamma gives the price-consumption ratio, and increasing in gamma."""
    p = _model_parameters(values, switches)
    return consumption_claim(p, ratio[0])[1] / (1 - 1 / p.psi)


def _gamma_jacobian(values: Any, switches: Any, ratio: Any) -> list[list[Scalar]]:
    """log |d gamma / d ratio|, then the gradients of gamma and of that in (values, ratio)."""
    error, inputs = _gamma_error(values, switches, ratio), [*values, *ratio]
    by_ratio, by_gamma = pullback([error], [1.0], [ratio[0], values[_GAMMA]])
    jacobian = 0.5 * np.log((by_ratio / by_gamma) ** 2)
    slopes = pullback([error], [-1 / by_gamma], inputs)
    return [[jacobian], slopes, pullback([jacobian], [1.0], inputs)]


_fill_model_inputs = unroll(_model_inputs, _N, 2)
_pull_model_inputs = unroll(_model_inputs_backward, _N, 2, _N, 9)
_fill_gamma_error = unroll(lambda *inputs: [[_gamma_error(*inputs)]], _N, 2, 1)
_fill_gamma_jacobian = unroll(_gamma_jacobian, _N, 2, 1)


@loop
def _try_gamma(gamma: float, context: tuple[Floats, Floats, Floats, Floats]) -> float:
    values, switches, ratio, error = context
    values[_GAMMA] = gamma
    _fill_gamma_error((values, switches, ratio), (error,))
    return error[0]


_find_gamma = loop(first_crossing(_try_gamma, 0.0, 400.0, 8.0))


@kernel
def log_density(point: Floats, problem: Problem, frame: Coordinates, scratch: Scratch) -> float:
    """log p(data, point), or minus infinity where the model has no solution. Fills `scratch`."""
    priors, free, switches = problem
    values, model_values, process, paths, gradient, path_work, work = scratch
    k, swapped = len(free), frame.valuation
    unconstrained, own, slopes, d_own = np.empty(k), np.empty(k), np.empty(k), np.empty(k)
    for i in range(k):
        unconstrained[i] = frame.centre[i]
        for j in range(k):
            unconstrained[i] += frame.scale[i, j] * point[j]
    bends, d_bends = np.ones(k), np.zeros(k)
    total = _bend(frame.knees, unconstrained, bends, d_bends)
    total += constrain(priors, unconstrained, own, slopes)
    for i in range(k):
        values[free[i]] = own[i]
    ratio, jacobian = np.empty(1), np.zeros(1)
    d_gamma, d_jacobian = np.zeros(_N + 1), np.zeros(_N + 1)
    if swapped >= 0:
        ratio[0] = unconstrained[swapped]
        own[swapped] = values[_GAMMA] = _find_gamma((values, switches, ratio, jacobian))
        _fill_gamma_jacobian((values, switches, ratio), (jacobian, d_gamma, d_jacobian))
        total += jacobian[0] - math.log(slopes[swapped])
    total += log_prior(priors, own, d_own)
    if not math.isfinite(total):
        return -math.inf

    _fill_model_inputs((values, switches), (model_values, process))
    z = _coupled(point, frame.coupling).reshape(paths.shape)
    total += build_paths(process, frame.sites, z, paths, path_work)
    d_values, d_process, d_paths = np.empty(_N), np.empty((3, 3)), path_work[4]
    total += log_likelihood(model_values, paths, work, d_values, d_paths)
    # Beyond the edge, the ratio is the upper fixed point, which is not the model's solution.
    if not math.isfinite(total) or (swapped >= 0 and abs(work.ratios[0] - ratio[0]) > 1e-6):
        return -math.inf

    d_z = gradient[k:].reshape(paths.shape)
    pull_back_paths(process, frame.sites, z, paths, path_work, d_paths, d_z, d_process)
    _pull_model_inputs((values, switches, d_values, d_process), (d_values,))
    for i in range(k):
        d_own[i] += d_values[free[i]] + d_jacobian[free[i]]
    by_gamma = d_own[swapped] if swapped >= 0 else 0.0
    for i in range(k):
        d_own[i] += by_gamma * d_gamma[free[i]]
    pull_back(priors, unconstrained, slopes, d_own)
    if swapped >= 0:
        d_own[swapped] = by_gamma * d_gamma[_N] + d_jacobian[_N]
    for i in range(k):
        d_own[i] = d_own[i] * bends[i] + d_bends[i]
    _pull_parameters(d_own, frame.scale, frame.coupling, gradient)
    return total


@kernel
def _bend(knees: Floats, values: Floats, slopes: Floats, d_jacobian: Floats) -> float:
    """Apply the knees to `values` in place, and give the log Jacobian."""
    total = 0.0
    for i in range(len(knees)):
        if not math.isnan(knees[i]):
            softplus = max(values[i], 0.0) + math.log1p(math.exp(-abs(values[i])))
            logistic = -math.expm1(-softplus)
            values[i], slopes[i] = knees[i] - math.log(softplus), -logistic / softplus
            d_jacobian[i] = 1 - logistic + slopes[i]
            total += math.log(-slopes[i])
    return total


@kernel
def _coupled(point: Floats, coupling: Floats) -> Floats:
    z = point[len(coupling) :].copy()
    for i in range(len(coupling)):
        weight, row = point[i], coupling[i]
        for j in range(len(z)):
            z[j] += weight * row[j]
    return z


@kernel(fastmath={"reassoc", "contract"})
def _pull_parameters(d_own: Floats, scale: Floats, coupling: Floats, gradient: Floats) -> None:
    d_z = gradient[len(coupling) :]
    for i in range(len(coupling)):
        total, row = 0.0, coupling[i]
        for j in range(len(d_z)):
            total += row[j] * d_z[j]
        for j in range(len(d_own)):
            total += scale[j, i] * d_own[j]
        gradient[i] = total
