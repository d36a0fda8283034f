"""Simulation-based calibration (Talts and others 2018) of the New Keynesian example."""

import numpy as np
import pytest
import yaml
from scipy import stats

from macrofin.config.specs import Sampler
from macrofin.core.errors import SolutionError
from macrofin.inference.engine import sample
from macrofin.inference.priors import PriorSet
from macrofin.models.histories import draw_sample
from macrofin.models.solution import solve
from macrofin.models.target import Target
from macrofin.models.tracing import trace
from tests.models.cases import EXAMPLES

SAMPLES, QUARTERS, DRAWS = 100, 40, 79
#: Ranks are uniform only among independent draws, and the slowest parameters need this many steps.
THIN = 10


@pytest.mark.slow
def test_the_truths_ranks_among_the_draws_are_uniform():
    """The likelihood is ranked too, since draws from the prior would pass on the parameters."""
    folder, rng, ranks = EXAMPLES / "new_keynesian", np.random.default_rng(0), []
    priors = PriorSet.from_config(yaml.safe_load((folder / "priors.yaml").read_text()))
    model = trace(folder / "model.py", priors.free, priors.fixed)
    sampler = Sampler("nuts", 1, 300, THIN * DRAWS, {"starts": 3})
    while len(ranks) < SAMPLES:
        try:
            solution = solve(model, truth := priors.draw(rng))
        except SolutionError:  # the wall truncates the prior
            continue
        target = Target(model, priors, draw_sample(solution, QUARTERS, rng)[:, model.observed])
        draws = np.column_stack(list(sample(target, sampler, rng).chain.parameters.values()))
        points = np.vstack([truth, draws[::THIN]])
        fits = [target.log_likelihood(point, np.empty(0), None) for point in points]
        true, *drawn = np.column_stack([points, fits])
        ranks.append(((drawn < true).sum(axis=0) + rng.random(len(true))) / (DRAWS + 1))
    p_values = [stats.kstest(column, "uniform").pvalue for column in np.transpose(ranks)]
    each = np.mean(np.abs(np.array(ranks) - 0.5) < 0.45, axis=0)
    coverage = each.mean()
    print(f"Smallest p-value {min(p_values):.3f}; 90% intervals cover {coverage:.1%}: {each}")
    assert min(p_values) > 0.01 / len(p_values)
    assert coverage == pytest.approx(0.9, abs=0.035)
