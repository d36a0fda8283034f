"""Geweke's (2004) test that a sampler leaves the posterior invariant, for any model.

Drawing the unknowns from the prior and data given them samples their joint distribution. So does
alternating a correct transition with a fresh draw of the data. The two must agree in every moment.
"""

from collections.abc import Callable, Mapping
from typing import Any

import numpy as np

Rng = np.random.Generator


def joint_distribution_scores(
    draw_prior: Callable[[Rng], Any],
    draw_data: Callable[[Any, Rng], Any],
    transition: Callable[[Any, Any, Rng], Any],
    statistics: Callable[[Any, Any], Mapping[str, float]],
    *,
    rng: Rng,
    draws: int,
    chains: int = 50,
) -> dict[str, float]:
    """A z-score for the location and one for the spread of each statistic.

    The callbacks are `draw_prior(rng)`, `draw_data(unknowns, rng)`, `transition(unknowns, data,
    rng)`, which returns new unknowns, and `statistics(unknowns, data)`. The `draws` transitions are
    split over `chains` that each start from the prior. Their means are then independent, so the
    standard errors hold however slowly the sampler mixes. Statistics are ranked among the
    independent draws, so that heavy-tailed priors do no harm.
    """
    length = max(draws // chains, 1)
    independent, alternating = [], []
    for _ in range(chains * length):
        unknowns = draw_prior(rng)
        independent.append(dict(statistics(unknowns, draw_data(unknowns, rng))))
    for _ in range(chains):
        unknowns = draw_prior(rng)
        for _ in range(length):
            data = draw_data(unknowns, rng)
            unknowns = transition(unknowns, data, rng)
            alternating.append(dict(statistics(unknowns, data)))

    scores = {}
    for name in independent[0]:
        values = np.array([[row[name] for row in rows] for rows in (independent, alternating)])
        assert np.isfinite(values).all(), f"{name} is not finite"
        ranks = np.searchsorted(np.sort(values[0]), values) / values.shape[1] - 0.5
        for label, (exact, sampled) in ((name, ranks), (f"spread of {name}", ranks**2)):
            means = sampled.reshape(chains, length).mean(axis=1)
            variance = exact.var() / exact.size + means.var(ddof=1) / chains
            scores[label] = float((means.mean() - exact.mean()) / np.sqrt(variance))
    return scores


def assert_joint_distribution(*callbacks: Callable[..., Any], limit: float = 4.0, **sizes: Any):
    """Fail if a score of `joint_distribution_scores`, given the same arguments, passes `limit`."""
    scores = joint_distribution_scores(*callbacks, **sizes)
    failed = {name: round(z, 1) for name, z in scores.items() if not abs(z) < limit}
    assert not failed, f"the sampler does not keep the joint distribution: z-scores {failed}"
