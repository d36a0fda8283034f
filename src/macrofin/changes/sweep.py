"""The outcomes of a sweep, value by value."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import NamedTuple

import pandas as pd

from macrofin.changes.outcome import HEADLINE, PARAMETER, Outcome, Sources, outcome_of, spread
from macrofin.config.specs import Spec
from macrofin.config.sweeps import swept_in_words
from macrofin.core.errors import ConfigError, SolutionError
from macrofin.inference.posterior import Posterior, read_posterior
from macrofin.inference.reweighting import weigh
from macrofin.report.markup import literal

REWEIGHTED, SAMPLED, SOLVED, NO_SOLUTION = "reweighted", "sampled", "solved", "no solution"


class Step(NamedTuple):
    """One value. `outcome` is None where there is no solution, and `remark` then says why."""

    value: float
    method: str
    outcome: Outcome | None
    posterior: Posterior | None = None
    remark: str = ""


@dataclass(frozen=True)
class Swept:
    """`steps` are keyed by their values as text. `labels` are in the notation of `markup`."""

    base: Spec
    prior: str
    vary: str
    steps: Mapping[str, Step]
    labels: Mapping[str, str]

    @property
    def in_symbols(self) -> str:
        """What is varied, for a title or an axis."""
        return swept_in_words(self.labels.get(self.prior, literal(self.prior)), self.vary)

    @cached_property
    def outcomes(self) -> dict[str, Outcome]:
        return {name: step.outcome for name, step in self.steps.items() if step.outcome}

    def path(self, key: tuple[str, str]) -> pd.DataFrame:
        """A quantity's statistics, by the name of the value."""
        return pd.DataFrame({name: found.row(key) for name, found in self.outcomes.items()}).T

    @cached_property
    def ranked(self) -> list[tuple[str, str]]:
        """The swept parameter, the headline quantities, then the others by how far they move."""
        keys = list(
            dict.fromkeys(k for found in self.outcomes.values() for k in found.values.index)
        )
        swept = [key for key in keys if key == (PARAMETER, self.prior)]
        others = [key for key in keys if key[0] == PARAMETER and key not in swept]
        others.sort(key=lambda key: -self._reach(key))
        return [*swept, *(key for key in keys if key[0] == HEADLINE), *others]

    def _reach(self, key: tuple[str, str]) -> float:
        path = self.path(key)
        width = spread(path.median())
        return float(path["median"].max() - path["median"].min()) / width if width > 0 else 0.0


def estimated_steps(
    sources: Sources,
    base: Spec,
    prior: str,
    specs: Sequence[tuple[float, Spec]],
    files: Sequence[Path],
) -> list[Step]:
    """`files` are those of `sweep_chains.estimate_value`, one for each value and its spec."""
    stored, panel, steps = sources.posteriors[base.name], sources.panels[base.name], []
    shared = sources.quantities(base, stored, panel)
    for (value, spec), path in zip(specs, files, strict=True):
        if path.stat().st_size:
            own = read_posterior(path)
            found = outcome_of(spec, own, sources.quantities(spec, own, panel))
            steps.append(Step(value, SAMPLED, found, own))
        elif spec.priors[prior] == base.priors.get(prior):
            steps.append(Step(value, SAMPLED, outcome_of(spec, stored, shared)))
        else:
            weights = weigh(stored, {prior: spec.priors[prior]})
            steps.append(Step(value, REWEIGHTED, outcome_of(spec, stored, shared, weights)))
    return steps


def solved_step(sources: Sources, value: float, spec: Spec) -> Step:
    """A calibration at one value. A sweep may well cross into values without a solution."""
    try:
        return Step(value, SOLVED, sources.outcome(spec))
    except (SolutionError, ConfigError) as error:
        return Step(value, NO_SOLUTION, None, remark=str(error))
