"""The filter's forward and backward pass over a sample, compiled from `formulas`.

They are compiled once for monthly dividends and once for annual ones, whose two further states
would slow every other spec. All other switches are data.
"""

from collections.abc import Callable, Mapping
from functools import partial
from typing import Any, NamedTuple

import numba
import numpy as np

from macrofin.compiler import lanes
from macrofin.compiler.unrolling import loop, unroll
from macrofin.core.arrays import Floats, Ints
from macrofin.statespace.kalman import FREE, Filter, compile_filter, empty_moments
from macrofin.statespace.system import System
from macrofin.studies.long_run_risks.parameters import NAMES, VOLATILE
from macrofin.studies.long_run_risks.sampler import formulas
from macrofin.studies.long_run_risks.sampler.formulas import SCALES, TERMS, Switches
from macrofin.studies.long_run_risks.sampler.observations import (
    COLUMNS,
    REGIMES,
    Observations,
    Regime,
)
from macrofin.studies.long_run_risks.sampler.system import SHOCKS, states_of

_N, _VOLATILE, _OBSERVED, _FLAGS = map(len, (NAMES, VOLATILE, COLUMNS, Regime._fields))
_SHOCKS, _REGIMES, _SWITCHES = map(len, (SHOCKS, REGIMES, Switches._fields))
_STEADY = _SHOCKS - _VOLATILE
RATIOS = len(("price_consumption", "price_dividend"))


class Workspace(NamedTuple):
    """The data, and the memory that one chain reuses."""

    data: Observations
    switches: Floats  # as in `Switches`
    flags: Floats  # REGIMES
    occurring: Ints  # those regimes that the data have
    ratios: Floats  # the mean log price-consumption and price-dividend ratios
    variances: Floats  # (span + 1, VOLATILE)
    checkpoints: Floats  # the filtered moments before each span
    moments: Floats
    system: System  # it has every regime twice: without prices, then with them
    gradient: System
    steady: Floats  # by regime, the variances without stochastic volatility
    d_steady: Floats


def workspace(
    data: Observations,
    model: Mapping[str, Any],
    zeros: Callable[[Any], Any] = np.zeros,
    span: int | None = None,
) -> Workspace:
    """Memory for `log_likelihood` on these data, as `zeros` makes it from a shape.

    With a `span`, the filter keeps that many months at a time and runs twice. For vectors that is
    faster, since all of the sample would not fit the processor's cache.
    """
    periods, priced = span or len(data.regimes), model["variant"] != "cash_flows"
    states = len(states_of(data.annual_dividends))
    system, gradient = (
        System(
            zeros((2 * _REGIMES, _OBSERVED + states, states + _SHOCKS)),
            data.regimes + _REGIMES * priced,
            zeros((periods, _OBSERVED + states)),
            zeros((periods, _SHOCKS)),
            zeros((states,)),
            zeros((states, states)),
        )
        for _ in range(2)
    )
    return Workspace(
        data,
        switches=np.array(Switches(priced, data.block), dtype=float),
        flags=np.array(REGIMES),
        occurring=np.unique(data.regimes),
        ratios=zeros((RATIOS,)),
        variances=zeros((periods + 1, _VOLATILE)),
        checkpoints=zeros((len(data.regimes) // periods + 2, states * (states + 3) // 2)),
        moments=zeros(empty_moments(periods, states, _OBSERVED).shape),
        system=system,
        gradient=gradient,
        steady=zeros((_REGIMES, _STEADY)),
        d_steady=zeros((_REGIMES, _STEADY)),
    )


def _compile_filter(annual: bool) -> Filter:
    """Nine months in ten of the paper's are inside a release, and get patterns of their own."""
    patterns = np.concatenate([formulas.patterns(annual, priced) for priced in (False, True)])
    general = np.where((patterns == patterns[0]).all(axis=0), patterns[0], FREE)
    frequent = [Regime(share, float(share == 1), 0.0, 0.0, float(annual)) for share in (1, 1 / 12)]
    special = {k: patterns[k] for k, regime in enumerate(2 * REGIMES) if regime in frequent}
    return compile_filter(general, len(states_of(annual)), special)


def _compile(annual: bool) -> tuple[Filter, Any]:
    """The filter, and `at_ratios` below."""
    kalman, states = _compile_filter(annual), len(states_of(annual))
    start, advance, retreat, finish = kalman.stages
    packed, loadings = states * (states + 3) // 2, (_OBSERVED + states) * (states + _SHOCKS)

    def unrolled(formula: Callable[..., Any], *sizes: int) -> Any:
        return unroll(partial(formula, annual), *sizes)

    solution, regime = (_N, RATIOS, _SWITCHES), (TERMS, _FLAGS, _SWITCHES)
    month = (TERMS, _FLAGS, 1, 2 * _VOLATILE)
    fill_solution = unrolled(formulas.solution, *solution)
    pull_solution = unrolled(formulas.solution_backward, *solution, states**2, TERMS)
    fill_regime = unrolled(formulas.regime, *regime)
    pull_regime = unrolled(formulas.regime_backward, *regime, TERMS, loadings, _STEADY)
    fill_month = unrolled(formulas.month, *month)
    pull_month = unrolled(formulas.month_backward, *month, _OBSERVED, TERMS, 2 * _VOLATILE)

    @loop
    def filter_span(
        span: int, terms: Floats, paths: Floats, work: Workspace, spare: Floats
    ) -> float:
        """Set up the system for one span, and filter it from its checkpoint to the next."""
        data, variances, checkpoints, moments = (
            work.data,
            work.variances,
            work.checkpoints,
            work.moments,
        )
        system, first = _span_of(span, work.system), span * len(work.system.variances)
        months = len(system.regimes)
        for t in range(months + 1):
            for i in range(_VOLATILE):
                scale = terms[SCALES + i]
                variances[t, i] = scale * scale * lanes.exp(2.0 * paths[first + t, i])
        for t in range(months):
            k, trend = data.regimes[first + t], data.trend[first + t :]
            fill_month((terms, work.flags[k], trend, variances[t : t + 2]), (system.intercepts[t],))
            for i in range(_VOLATILE):
                system.variances[t, i] = variances[t, i]
            for i in range(_STEADY):
                system.variances[t, _VOLATILE + i] = work.steady[k, i]
        for i in range(packed):
            moments[0, i] = checkpoints[span, i]
        total = advance(system, data.values[first : first + months], moments, spare)
        for i in range(packed):
            checkpoints[span + 1, i] = moments[months, i]
        return total

    @loop
    def pull_span(
        span: int, terms: Floats, work: Workspace, later: Floats, d_terms: Floats, d_paths: Floats
    ) -> None:
        """The backward pass over the span that was filtered last.

        A row of `d_paths` is by the variances until its month is done, and by the paths after.
        """
        data, variances, gradient = work.data, work.variances, work.gradient
        system, first = _span_of(span, work.system), span * len(work.system.variances)
        retreat(system, work.moments, gradient, later)
        for t in range(len(system.regimes) - 1, -1, -1):
            k, trend = data.regimes[first + t], data.trend[first + t :]
            both, rows = variances[t : t + 2], d_paths[first + t : first + t + 2]
            pull_month(
                (terms, work.flags[k], trend, both, gradient.intercepts[t], d_terms, rows),
                (d_terms, rows),
            )
            for i in range(_VOLATILE):
                rows[0, i] += gradient.variances[t, i]
                rows[1, i] *= 2.0 * both[1, i]
            for i in range(_STEADY):
                work.d_steady[k, i] += gradient.variances[t, _VOLATILE + i]
        if span == 0:
            for i in range(_VOLATILE):
                d_paths[0, i] *= 2.0 * variances[0, i]

    @numba.njit(nogil=True, error_model="numpy", no_cpython_wrapper=True)
    def at_ratios(
        values: Floats, paths: Floats, work: Workspace, d_values: Floats, d_paths: Floats
    ) -> float:
        """The likelihood once `work.ratios` holds the fixed points, in doubles or vectors."""
        switches, ratios, system, gradient = work.switches, work.ratios, work.system, work.gradient
        first, last = _REGIMES if switches[0] > 0 else 0, (len(paths) - 2) // len(system.variances)
        terms, d_terms = lanes.zeros(TERMS, values), lanes.zeros(TERMS, values)
        fill_solution((values, ratios, switches), (system.initial_covariance, terms))
        for k in work.occurring:
            fill_regime(
                (terms, work.flags[k], switches), (system.loadings[first + k], work.steady[k])
            )
            lanes.clear(gradient.loadings[first + k])
        start(system, work.checkpoints)
        lanes.clear(work.d_steady)
        lanes.clear(d_paths)
        total, later, spare = 0.0, lanes.zeros(packed, values), lanes.zeros(2, values)
        for visit in range(2 * last + 1):  # forward over every span, and back from the last
            span = last - abs(visit - last)
            part = filter_span(span, terms, paths, work, spare)
            if visit <= last:
                total += part
            if visit >= last:
                pull_span(span, terms, work, later, d_terms, d_paths)
        finish(later, gradient)
        for k in work.occurring:
            weights = gradient.loadings[first + k], work.d_steady[k]
            pull_regime(
                (terms, work.flags[k], switches, d_terms, weights[0], weights[1]), (d_terms,)
            )
        d_scales = lanes.zeros(_VOLATILE, values)  # by the log scales, which shift whole paths
        for t in range(len(paths)):
            for i in range(_VOLATILE):
                d_scales[i] += d_paths[t, i]
        for i in range(_VOLATILE):
            d_terms[SCALES + i] += d_scales[i] / terms[SCALES + i]
        pull_solution((values, ratios, switches, gradient.initial_covariance, d_terms), (d_values,))
        return total

    # Numba links cached code by name and argument types, which the two forms would share.
    functions: list[Any] = [*kalman[:2], *kalman.stages, filter_span, pull_span, at_ratios]
    for compiled in functions:
        compiled.py_func.__qualname__ += f"_{states}_states"
    return kalman, at_ratios


@loop
def _span_of(span: int, system: System) -> System:
    loadings, regimes, intercepts, variances, mean, covariance = system
    own = regimes[span * len(variances) : (span + 1) * len(variances)]
    return System(loadings, own, intercepts, variances, mean, covariance)


FILTER, at_ratios = _compile(annual=False)
ANNUAL_FILTER, at_ratios_annual = _compile(annual=True)
