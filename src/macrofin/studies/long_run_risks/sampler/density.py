"""The log density of the data and the volatility paths, with its gradient, for eight walkers."""

from typing import Any, NamedTuple

import numba
import numpy as np

from macrofin.compiler import lanes
from macrofin.compiler.kernels import kernel
from macrofin.compiler.unrolling import unroll
from macrofin.core.arrays import Floats
from macrofin.expressions.graph import Scalar, if_positive, pullback
from macrofin.inference.samplers.path_coordinates import Surrogate, build_paths, pull_back_paths
from macrofin.studies.long_run_risks.parameters import NAMES
from macrofin.studies.long_run_risks.sampler.parameter_map import model_parameters
from macrofin.studies.long_run_risks.sampler.passes import Workspace, at_ratios, at_ratios_annual

_N = len(NAMES)


class Scratch(NamedTuple):
    """Inputs, results and gradients, all packed (see `compiler.lanes`). A `d_` is a gradient."""

    values: Floats  # all parameters as the priors define them
    controls: Floats  # the logs of the surrogate's weights
    z: Floats  # (T + 1, 3): the paths' coordinates, and after DENSITY the gradient by them
    total: Floats
    process: Floats
    paths: Floats
    d_values: Floats
    d_controls: Floats
    d_process: Floats
    d_paths: Floats
    path_work: Floats  # (3, T + 1, 3)
    likelihood: Workspace  # its ratios are an input


def _inputs(values: Any, controls: Any, switches: Any) -> list[list[Scalar]]:
    """The likelihood's parameters, and the paths' persistence, precision, offset and weight."""
    p = model_parameters(values, switches)
    offsets = [np.log(v.scale) for v in p.volatilities]
    # The data see sigma_x through prices, or else through dividends. Any offset is valid.
    on_prices = ((p.phi - 1 / p.psi) / (1 - 0.997 * p.rho)) ** 2 + 1
    offsets[1] += 0.5 * np.log(if_positive(switches[0], on_prices, p.phi**2 + 4))
    persistence = [v.persistence for v in p.volatilities]
    precision = [1 / v.innovation_sd**2 for v in p.volatilities]
    process = [*persistence, *precision, *offsets, *np.exp(controls)]
    return [[getattr(p, name) for name in NAMES], process]


def _inputs_backward(values: Any, controls: Any, switches: Any, *weights: Any) -> Any:
    outputs = sum(_inputs(values, controls, switches), [])
    slopes = pullback(outputs, list(np.concatenate(weights)), [*values, *controls])
    return [slopes[:_N], slopes[_N:]]


_fill_inputs = unroll(_inputs, _N, 3, 2)
_pull_inputs = unroll(_inputs_backward, _N, 3, 2, _N, 12)


#: What `evaluate` does: build the paths from z; take the likelihood at the paths; or everything.
PATHS, LIKELIHOOD, DENSITY = range(3)


def evaluate(packed: Scratch, surrogate: Surrogate, switches: Floats, task: int) -> None:
    """For DENSITY, `total` is log p(data, z | parameters), less the normal's constant."""
    compiled = _annual if packed.likelihood.data.annual_dividends else _monthly
    compiled(packed, surrogate, switches, task)


@kernel
def _monthly(packed: Scratch, surrogate: Surrogate, switches: Floats, task: int) -> None:
    s = lanes.vectors(packed)
    values = _before_likelihood(s, surrogate, switches, task)
    if task != PATHS:
        s.total[0] += at_ratios(values, s.paths, s.likelihood, s.d_values, s.d_paths)
    if task == DENSITY:
        _after_likelihood(s, surrogate, switches)


@kernel
def _annual(packed: Scratch, surrogate: Surrogate, switches: Floats, task: int) -> None:
    s = lanes.vectors(packed)
    values = _before_likelihood(s, surrogate, switches, task)
    if task != PATHS:
        s.total[0] += at_ratios_annual(values, s.paths, s.likelihood, s.d_values, s.d_paths)
    if task == DENSITY:
        _after_likelihood(s, surrogate, switches)


@numba.njit(nogil=True, error_model="numpy", no_cpython_wrapper=True)
def _before_likelihood(s: Scratch, surrogate: Surrogate, switches: Floats, task: int) -> Floats:
    """Build the paths, and give the parameters as the likelihood takes them."""
    values = lanes.zeros(_N, s.values)
    _fill_inputs((s.values, s.controls, switches), (values, s.process))
    if task != LIKELIHOOD:
        s.total[0] = build_paths(s.process, surrogate, s.z, s.paths, s.path_work)
    return values


@numba.njit(nogil=True, error_model="numpy", no_cpython_wrapper=True)
def _after_likelihood(s: Scratch, surrogate: Surrogate, switches: Floats) -> None:
    pull_back_paths(s.process, surrogate, s.z, s.paths, s.path_work, s.d_paths, s.d_process)
    _pull_inputs(
        (s.values, s.controls, switches, s.d_values, s.d_process), (s.d_values, s.d_controls)
    )
