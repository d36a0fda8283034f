"""Table 2's inefficiency factors, from a chain that moves as the authors' toolbox does.

The toolbox departs from section 4.1 in two ways. It keeps its blocks and their proposals for
several sweeps. And it judges every block's proposal against the density at the start of the sweep,
though earlier blocks may have moved since. That is not a Metropolis-Hastings step, so this chain
serves this one comparison and no estimate.
"""

import math
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pandas as pd

from macrofin.config.specs import Spec
from macrofin.core.arrays import Floats, Ints
from macrofin.core.errors import ConfigError
from macrofin.core.files import write_text
from macrofin.data.panels import read_panel
from macrofin.inference.engine import dispersed_start
from macrofin.inference.samplers.ascent import LogDensity
from macrofin.inference.samplers.tailored_blocks import (
    DEGREES_OF_FREEDOM,
    _climb,
    _curvature,
    random_blocks,
)
from macrofin.inference.summaries import inefficiency_factor
from macrofin.inference.volatility.tailored_variances import sweep_noise
from macrofin.studies.dsge_volatility.estimate import NEEDS_CLOSED_FORM, gibbs_sweep
from macrofin.studies.dsge_volatility.sampler.target import Target
from macrofin.studies.dsge_volatility.sampler.variance_sweep import sweep_variances

#: The example call in the toolbox's ReadMe, which has the paper's lengths and degrees of freedom.
_NEW_BLOCK, _LONGEST_REUSE = 0.4, 6
_LAGS = 200
_PARZEN_SQUARED = 151 / 280  # the integral of the squared kernel
_LAG_ZERO = 2.0  # the toolbox's sum of autocorrelations starts at lag zero, the paper's at one


class Proposal(NamedTuple):
    """A Student's t, with the roots of its precision along each of its axes."""

    mode: Floats
    roots: Floats
    axes: Floats

    def draw(self, rng: np.random.Generator) -> Floats:
        spread = math.sqrt(DEGREES_OF_FREEDOM / rng.chisquare(DEGREES_OF_FREEDOM))
        return self.mode + self.axes @ (spread * rng.standard_normal(len(self.mode)) / self.roots)

    def log_kernel(self, values: Floats) -> float:
        squared = np.sum((self.roots * ((values - self.mode) @ self.axes)) ** 2)
        return -0.5 * (DEGREES_OF_FREEDOM + len(values)) * math.log1p(squared / DEGREES_OF_FREEDOM)


def reusing_sweep(
    log_density: LogDensity,
    point: Floats,
    blocks: list[Ints],
    proposals: dict[int, Proposal],
    rng: np.random.Generator,
) -> Floats:
    """One pass over the blocks. A block that has no entry in `proposals` gets one, tailored now."""
    point, at_start = point.copy(), log_density(point)[0]
    for number, block in enumerate(blocks):

        def conditional(values: Floats, block: Ints = block) -> tuple[float, Floats]:
            trial = point.copy()
            trial[block] = values
            value, gradient = log_density(trial)
            return (value if math.isfinite(value) else -math.inf), gradient[block]

        if number not in proposals:
            mode, slope = _climb(conditional, point[block], *conditional(point[block]))
            curvatures, axes = _curvature(conditional, mode, slope)
            proposals[number] = Proposal(mode, np.sqrt(curvatures), axes)
        proposal = proposals[number]
        drawn = proposal.draw(rng)
        correction = proposal.log_kernel(point[block]) - proposal.log_kernel(drawn)
        if -rng.exponential() < conditional(drawn)[0] - at_start + correction:
            point[block] = drawn
    return point


def sample(target: Target, warmup: int, draws: int, rng: np.random.Generator) -> Floats:
    """(draw, parameter) in Table 2's units, after a warm-up by the exact sampler."""
    start = dispersed_start(target, rng)
    point, variances = start[: len(target.priors.free)], target.variances(start)
    for _ in range(warmup):
        point, variances, _ = gibbs_sweep(target, point, variances, rng, _NEW_BLOCK)

    def given_variances(trial: Floats) -> tuple[float, Floats]:
        return target.log_conditional(trial, variances)

    kept: list[Floats] = []
    while len(kept) < draws:
        blocks = random_blocks(len(point), _NEW_BLOCK, rng)
        proposals: dict[int, Proposal] = {}
        for _ in range(rng.integers(1, _LONGEST_REUSE + 1)):
            point = reusing_sweep(given_variances, point, blocks, proposals, rng)
            given_variances(point)
            sweep_variances(target.problem, variances, sweep_noise(target.periods, rng))
            kept.append(target.values(point))
    return np.array(kept[:draws])


def relative_error(draws: int) -> float:
    """The Monte Carlo sd of a factor over its mean: that of a lag-window spectrum at zero."""
    return math.sqrt(2 * _PARZEN_SQUARED * _LAGS / draws)


def run(
    panel: Path,
    published: Path,
    destination: Path,
    spec: Spec,
    warmup: int,
    draws: int,
    rng: np.random.Generator,
) -> None:
    """Write each factor beside the printed one. `z` is their log ratio over its Monte Carlo sd."""
    target = Target.from_spec(spec, read_panel(panel))
    if not target.holds():
        raise ConfigError(NEEDS_CLOSED_FORM)
    chain = pd.DataFrame(sample(target, warmup, draws, rng), columns=list(target.priors.free))
    printed = pd.read_csv(published, index_col="row").query("column == 'as_run/tailored'")
    table = pd.DataFrame({"mean": chain.mean(), "sd": chain.std()})
    table["factor"] = chain.apply(inefficiency_factor, lags=_LAGS) + _LAG_ZERO
    table["printed"] = printed["published"]
    error = math.hypot(relative_error(draws), relative_error(10_000))
    table["z"] = np.log(table["factor"] / table["printed"]) / error
    write_text(destination, table.to_csv(index_label="parameter", float_format="%.4g"))
