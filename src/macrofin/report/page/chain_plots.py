"""Traces, and posteriors against their priors, as SVG paths.

There are a thousand of these small plots. Matplotlib would take minutes over them.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from macrofin.core.arrays import Floats
from macrofin.inference.posterior import Posterior
from macrofin.inference.priors import Prior
from macrofin.report.markup import literal
from macrofin.report.posterior_tables import prior_of, symbol

#: Every plot is drawn in a box of this size, with y downwards.
WIDTH, HEIGHT = 200, 60
#: Of a larger model, the page plots its first parameters, and as many of those that mixed worst.
MOST_PARAMETERS = 24
_TRACE_POINTS, _BINS = 100, 30


@dataclass(frozen=True)
class ParameterPlot:
    label: str
    rhat: float
    ess: float
    traces: list[str]
    trace_range: tuple[float, float]
    posterior: str
    prior: str
    density_range: tuple[float, float]


@dataclass(frozen=True)
class ChainSummary:
    spec: str
    converged: bool
    unusable_because: list[str]
    parameters: int
    plots: list[ParameterPlot]
    remedies: Sequence[str]
    remarks: Sequence[str]
    """On modes, walls and parameters that the data do not identify."""


def chain_summary(posterior: Posterior, labels: Mapping[str, str]) -> ChainSummary:
    table = posterior.diagnostics
    first = MOST_PARAMETERS // 2
    worst = table["ess_bulk"].iloc[first:].fillna(0).nsmallest(MOST_PARAMETERS - first).index
    plots = []
    for name, row in table.loc[[*table.index[:first], *worst]].iterrows():
        draws = posterior.parameters[name].transpose("chain", "draw").values.astype(float)
        if np.isfinite(draws).all():
            label = symbol(labels[name]) if name in labels else literal(name)
            traces, limits = _traces(draws)
            curves = _densities(draws.ravel(), prior_of(posterior, name))
            plots.append(
                ParameterPlot(label, row["rhat"], row["ess_bulk"], traces, limits, *curves)
            )
    return ChainSummary(
        posterior.spec.name,
        posterior.converged,
        posterior.unusable_because,
        len(table),
        plots,
        posterior.remedies,
        posterior.remarks,
    )


def _traces(draws: Floats) -> tuple[list[str], tuple[float, float]]:
    shown = draws[:, np.unique(np.linspace(0, draws.shape[1] - 1, _TRACE_POINTS).astype(int))]
    x, limits = np.linspace(0, 1, shown.shape[1]), _limits(shown.min(), shown.max())
    return [_path(x, (chain - limits[0]) / (limits[1] - limits[0])) for chain in shown], limits


def _densities(draws: Floats, prior: Prior | None) -> tuple[str, str, tuple[float, float]]:
    """A histogram and the prior on one scale. The axis reaches towards the prior's 90% interval."""
    first, last = _limits(*np.quantile(draws, [0.002, 0.998]))
    counts, edges = np.histogram(draws, _BINS, (first, last))
    heights = counts / (len(draws) * (edges[1] - edges[0]))
    low, high, top, curve = first, last, heights.max(), ""
    if prior:
        q05, q95 = prior.quantile([0.05, 0.95])
        low = float(np.clip(q05, first - 2 * (last - first), first))
        high = float(np.clip(q95, last, last + 2 * (last - first)))
        x = np.linspace(0.005, 0.995, 50)
        density = np.exp(prior.logpdf(low + (high - low) * x))
        top = max(top, min(density.max(), 2 * top))
        curve = _path(x, np.minimum(density / top, 1.1))
    steps = np.concatenate([[0.0], np.repeat(heights, 2), [0.0]])
    return _path((np.repeat(edges, 2) - low) / (high - low), steps / top), curve, (low, high)


def _limits(low: float, high: float) -> tuple[float, float]:
    """A range of some width, even for a chain that never moved."""
    margin = 0.0 if high - low > 1e-12 * abs(low) else max(abs(low), 1.0) * 1e-3
    return float(low - margin), float(high + margin)


def _path(x: Floats, y: Floats) -> str:
    """Points of the unit square, in whole steps from one to the next."""
    points = np.column_stack([WIDTH * x, HEIGHT * (1 - y)]).round().astype(int)
    return "m" + " ".join(map(str, np.diff(points, axis=0, prepend=0).ravel())).replace(" -", "-")
