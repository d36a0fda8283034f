"""The likelihood given the volatility paths, with its gradient, and the model's fixed points."""

from dataclasses import astuple, replace

import numpy as np

from macrofin.compiler.kernels import kernel
from macrofin.compiler.unrolling import loop, unroll
from macrofin.core.arrays import Floats
from macrofin.core.roots import first_crossing
from macrofin.statespace.kalman import empty_moments
from macrofin.statespace.system import System, zeros_like
from macrofin.studies.long_run_risks.model import SEARCH
from macrofin.studies.long_run_risks.parameters import NAMES, Parameters
from macrofin.studies.long_run_risks.sampler.formulas import market_error, unpack, wealth_error
from macrofin.studies.long_run_risks.sampler.observations import COLUMNS, REGIMES
from macrofin.studies.long_run_risks.sampler.passes import (
    ANNUAL_FILTER,
    FILTER,
    RATIOS,
    Workspace,
    at_ratios,
    at_ratios_annual,
    workspace,
)
from macrofin.studies.long_run_risks.sampler.system import STATES

__all__ = [
    "FILTER",
    "Workspace",
    "find_market",
    "find_wealth",
    "log_likelihood",
    "pack",
    "score",
    "workspace",
]

_N = len(NAMES)
_filter, _backward, _ = FILTER
_filter_annual, _backward_annual, _ = ANNUAL_FILTER


def pack(p: Parameters) -> Floats:
    """Parameters in the order of `NAMES`. Absent preferences get harmless values, never used."""
    absent = {name: 0.5 for name in ("delta", "psi", "gamma") if np.isnan(getattr(p, name))}
    return np.array(astuple(replace(p, **absent)), dtype=float)


_fill_wealth_error = unroll(lambda v, r: [[wealth_error(unpack(v), r[0])]], _N, RATIOS)
_fill_market_error = unroll(lambda v, r: [[market_error(unpack(v), *r)]], _N, RATIOS)


@loop
def _try_wealth(ratio: float, context: tuple[Floats, Floats, Floats]) -> float:
    values, ratios, error = context
    ratios[0] = ratio
    _fill_wealth_error((values, ratios), (error[:1],))
    return error[0]


@loop
def _try_market(ratio: float, context: tuple[Floats, Floats, Floats]) -> float:
    values, ratios, error = context
    ratios[1] = ratio
    _fill_market_error((values, ratios), (error[:1],))
    return error[0]


find_wealth = loop(first_crossing(_try_wealth, *SEARCH))
find_market = loop(first_crossing(_try_market, *SEARCH))


def log_likelihood(
    values: Floats, paths: Floats, work: Workspace, d_values: Floats, d_paths: Floats
) -> float:
    """log p(data | parameters, h), or minus infinity where the model has no solution.

    `values` come from `pack`, and `paths` is h, (T + 1, 3). Their gradients are overwritten.
    """
    compiled = _annual if work.data.annual_dividends else _monthly
    return compiled(values, paths, work, d_values, d_paths)


@kernel
def _monthly(
    values: Floats, paths: Floats, work: Workspace, d_values: Floats, d_paths: Floats
) -> float:
    solved = _find_ratios(values, work.switches, work.ratios)
    return at_ratios(values, paths, work, d_values, d_paths) if solved else -np.inf


@kernel
def _annual(
    values: Floats, paths: Floats, work: Workspace, d_values: Floats, d_paths: Floats
) -> float:
    solved = _find_ratios(values, work.switches, work.ratios)
    return at_ratios_annual(values, paths, work, d_values, d_paths) if solved else -np.inf


@kernel
def _find_ratios(values: Floats, switches: Floats, ratios: Floats) -> bool:
    if switches[0] > 0:
        context = (values, ratios, np.empty(1))
        ratios[0] = find_wealth(context)
        ratios[1] = find_market(context)
    return not np.isnan(ratios[1])


def score(system: System, observations: Floats) -> System:
    """The gradient of the likelihood of a system from `system_of`, as the smoothers take it."""
    general = system._replace(
        loadings=np.concatenate([system.loadings, system.loadings]),
        regimes=system.regimes + len(REGIMES),
    )
    gradient = zeros_like(general)
    states = len(system.initial_mean)
    moments = empty_moments(len(observations), states, len(COLUMNS))
    (_score if states == len(STATES) else _score_annual)(general, observations, moments, gradient)
    return gradient


@kernel
def _score(system: System, observations: Floats, moments: Floats, gradient: System) -> None:
    _filter(system, observations, moments)
    _backward(system, observations, moments, gradient)


@kernel
def _score_annual(system: System, observations: Floats, moments: Floats, gradient: System) -> None:
    _filter_annual(system, observations, moments)
    _backward_annual(system, observations, moments, gradient)
