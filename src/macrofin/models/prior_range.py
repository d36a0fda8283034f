"""Whether the data lie far outside what a model can produce under its prior.

Levels in place of growth rates, or decimals in place of percent, do so. A sampler would not fail on
them: it would push the parameters into the priors' tails, and give a posterior that means nothing.
"""

from contextlib import suppress

import numpy as np
import pandas as pd

from macrofin.core.arrays import Floats
from macrofin.core.errors import SolutionError
from macrofin.inference.priors import PriorSet
from macrofin.models.histories import draw_sample
from macrofin.models.solution import solve
from macrofin.models.tracing import TracedModel

#: The samples to simulate, the fewest that give a verdict, and the prior's draws to try for them.
_SAMPLES, _FEWEST, _DRAWS = 60, 20, 600
#: How many times further than nine in ten simulated samples the data's spread may go, either way.
_FACTOR = 10.0
_FEWEST_VALUES = 8
_ADVICE = "Check its units, and whether it needs a transformation such as log growth."


def range_warnings(model: TracedModel, priors: PriorSet, data: pd.DataFrame) -> list[str]:
    """A sentence for each column of `data` whose level or spread the prior all but rules out."""
    samples, stationary = _simulate(model, priors, len(data))
    warnings = []
    for i, name in enumerate(model.observables if len(samples) >= _FEWEST else ()):
        seen = data[name].notna().to_numpy()
        if seen.sum() < _FEWEST_VALUES:
            continue
        values, simulated = data[name].to_numpy()[seen], samples[:, seen, i]
        if not stationary[i]:  # A unit root allows any level.
            name, values, simulated = f"the change in {name}", np.diff(values), np.diff(simulated)
        if cause := _far_off(values, simulated) or _other_spread(values, simulated, model.start):
            warnings.append(f"The data may not suit the model: {name} {cause}. {_ADVICE}")
    return warnings


def _simulate(model: TracedModel, priors: PriorSet, periods: int) -> tuple[Floats, np.ndarray]:
    """The observables by (sample, period, observable), and whether each is stationary."""
    rng = np.random.default_rng(0)  # the verdict should not depend on the run's seed
    samples, stationary = [], np.ones(len(model.observables), dtype=bool)
    for _ in range(_DRAWS if priors.free else _SAMPLES):
        with suppress(SolutionError), np.errstate(all="ignore"):
            solution = solve(model, priors.draw(rng))
            sample = draw_sample(solution, periods, rng, tries=20)
            if sample is not None and np.isfinite(sample).all():
                samples.append(sample[:, model.observed])
                stationary &= solution.stationary[model.observed]
        if len(samples) == _SAMPLES:
            break
    return np.array(samples), stationary


def _far_off(values: Floats, simulated: Floats) -> str:
    low, high = np.quantile(simulated, [0.005, 0.995])
    if low <= (median := np.median(values)) <= high:
        return ""
    return (
        f"has a median of {median:.4g}, and 99% of the values simulated from the prior lie "
        f"between {low:.3g} and {high:.3g}"
    )


def _other_spread(values: Floats, simulated: Floats, start: str) -> str:
    low, high = np.quantile(simulated.std(axis=1), [0.05, 0.95])
    least = 0.0 if start == "wide" else low / _FACTOR  # A wide start inflates every sample.
    if least <= (spread := values.std()) <= high * _FACTOR:
        return ""
    return (
        f"has a standard deviation of {spread:.3g}, and that of 90% of the samples simulated from "
        f"the prior lies between {low:.3g} and {high:.3g}"
    )
