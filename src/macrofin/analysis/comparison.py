"""Specs or models on the same data, side by side: posterior odds and one-step forecasts."""

from collections.abc import Iterable, Mapping

import numpy as np
import pandas as pd
from scipy.special import logsumexp, softmax

from macrofin.analysis.runs import Run
from macrofin.core.arrays import Floats
from macrofin.core.errors import ConfigError
from macrofin.inference.chains import Estimate
from macrofin.models.predictive import scored_periods
from macrofin.models.solution import solve
from macrofin.models.state_space import Likelihood


def compare_runs(runs: Mapping[str, Run] | Iterable[Run]) -> pd.DataFrame:
    """A row for each run. The runs must share their data.

    `log_bayes_factor` is against the best, and `probability` takes equal prior odds. A calibration
    has its likelihood as its marginal likelihood. `log_score` sums the log densities of each
    period's data given the earlier ones, and `rmse NAME` is of those one-step forecasts. Both
    average over the posterior, which has seen the whole sample. `score_difference` is against the
    best, with its standard error.
    """
    named = dict(runs) if isinstance(runs, Mapping) else _named(list(runs))
    if len(named) < 2:
        raise ConfigError("A comparison needs two runs or more.")
    (first, one), *others = named.items()
    for name, run in others:
        if not same_data(one, run):
            raise ConfigError(
                f"{first} and {name} differ in their data, presample or unit roots, so their "
                "likelihoods cannot be compared. Estimate both on the same observables and dates."
            )
    steps = {name: _one_step(run) for name, run in named.items()}
    scored = np.all([periods for _, _, periods in steps.values()], axis=0)
    rows, scores = {}, {}
    for name, run in named.items():
        densities, errors, _ = steps[name]
        scores[name] = logsumexp(densities[:, scored], axis=0) - np.log(len(densities))
        marginal = run.posterior.log_marginal_likelihood if run.posterior else None
        if run.posterior is None and not run.model.processes:
            likelihood = Likelihood(run.model, run.observed.to_numpy())
            marginal = Estimate(likelihood(solve(run.model, run.values[0]), run.gaps(0)), 0.0)
        value, error = marginal or (np.nan, np.nan)
        rows[name] = {"log_marginal_likelihood": value, "standard_error": error}
        rows[name] |= (np.sqrt((errors[scored] ** 2).mean())).add_prefix("rmse ").to_dict()
    table, by_period = pd.DataFrame(rows).T, pd.DataFrame(scores)
    marginals, totals = table["log_marginal_likelihood"], by_period.sum()
    gaps = by_period.sub(by_period[totals.idxmax()], axis=0)
    middle = {
        "log_bayes_factor": marginals - marginals.max(),
        "probability": softmax(marginals.to_numpy()) if marginals.notna().all() else np.nan,
        "log_score": totals,
        "score_difference": gaps.sum(),
        "score_error": gaps.std() * np.sqrt(len(gaps)),
    }
    table = pd.concat([table.iloc[:, :2].assign(**middle), table.iloc[:, 2:]], axis=1)
    return table.assign(
        converged=[not r.posterior or r.posterior.converged for r in named.values()]
    )


def same_data(one: Run, other: Run) -> bool:
    """Whether two runs' likelihoods are densities of the same numbers."""
    first, second = (run.observed.sort_index(axis=1) for run in (one, other))
    forms = {(run.model.presample, run.solved[0].diffuse.shape[1]) for run in (one, other)}
    return (
        len(forms) == 1
        and first.columns.equals(second.columns)
        and first.index.equals(second.index)
        and bool(np.allclose(first, second, rtol=1e-9, atol=0.0, equal_nan=True))
    )


def _named(runs: list[Run]) -> dict[str, Run]:
    """By the first of these that tells all apart: the spec, the study, both, the folder."""
    specs = [run.spec.name if run.spec else "calibration" for run in runs]
    studies = [run.name for run in runs]
    both = [f"{study}/{spec}" for study, spec in zip(studies, specs, strict=True)]
    for names in (studies, specs, both, [str(run.folder) for run in runs]):
        if len(set(names)) == len(runs):
            return dict(zip(names, runs, strict=True))
    raise ConfigError("These runs have the same names. Pass a dictionary, to give each its own.")


def _one_step(run: Run) -> tuple[Floats, pd.DataFrame, np.ndarray]:
    """Log densities by draw and period, the mean forecast's errors, and the periods that count."""
    steps = [run.smoother(draw).one_step() for draw in range(len(run.solved))]
    densities = np.array([step.log_densities for step in steps])
    errors = pd.DataFrame(
        sum(step.errors for step in steps) / len(steps), None, run.observed.columns
    )
    return densities, errors, scored_periods(run.model, run.observed.to_numpy(), densities)
