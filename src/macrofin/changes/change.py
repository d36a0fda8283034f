"""Two outcomes side by side: what differs in their assumptions, and how far each result moves.

A move is ranked by its economic size: the change in the median over the posterior standard
deviation, which makes a persistence near one and a premium in percent comparable. A calibration
has no such deviation, so its moves are ranked by their change in percent.
"""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import pandas as pd

from macrofin.changes.outcome import PARAMETER, Outcome, spread
from macrofin.config.differences import changed_keys
from macrofin.config.specs import Spec
from macrofin.inference.chains import Estimate
from macrofin.inference.priors import Fixed, parse_prior
from macrofin.report.tables import QUANTILES

#: A change within this many Monte Carlo errors may be noise.
NOISE = 3


class Flip(NamedTuple):
    """A claim's verdicts, which may well be the same."""

    statement: str
    before: str
    after: str


@dataclass(frozen=True)
class Move:
    """A quantity's statistics on both sides. `error` is the Monte Carlo error of the change."""

    before: pd.Series
    after: pd.Series
    error: float = 0.0

    @property
    def change(self) -> float:
        return float(self.after["median"] - self.before["median"])

    @property
    def spread(self) -> float:
        """The earlier standard deviation, or the later if there was none; else NaN."""
        return next((s for s in map(spread, (self.before, self.after)) if s > 0), math.nan)

    @property
    def shift(self) -> float:
        return self.change / self.spread

    @property
    def percent(self) -> float:
        """NaN where the earlier value could be zero."""
        if self.before["q05"] * self.before["q95"] > 0:
            return 100 * self.change / abs(float(self.before["median"]))
        return math.nan

    @property
    def size(self) -> float:
        sizes = (abs(self.shift), abs(self.percent) / 100, 0.0)
        return next(size for size in sizes if not math.isnan(size))

    @property
    def beyond_noise(self) -> bool:
        return abs(self.change) > NOISE * self.error + 1e-9 * abs(self.before["median"])


@dataclass(frozen=True)
class Change:
    """`names` are those of the two sides, in words. `labels` are in the notation of `markup`."""

    before: Outcome
    after: Outcome
    names: tuple[str, str]
    verdicts: Sequence[Flip]
    labels: Mapping[str, str]

    @cached_property
    def priors(self) -> dict[str, Move]:
        """The quantiles of each line that differs."""
        specs = self.before.spec, self.after.spec
        changed = changed_keys(*(spec.priors for spec in specs))
        return {
            name: Move(_quantiles(specs[0], name), _quantiles(specs[1], name)) for name in changed
        }

    @cached_property
    def moves(self) -> dict[tuple[str, str], Move]:
        """Every headline quantity and every parameter that either side estimates, largest first."""
        before, after = self.before, self.after
        keys = dict.fromkeys([*after.values.index, *before.values.index])
        moves = {
            key: Move(
                before.row(key), after.row(key), math.hypot(before.error(key), after.error(key))
            )
            for key in keys
        }
        return dict(sorted(moves.items(), key=lambda item: -item[1].size))

    def of_kind(self, kind: str) -> dict[str, Move]:
        return {name: move for (own, name), move in self.moves.items() if own == kind}

    @property
    def flips(self) -> list[Flip]:
        return [verdict for verdict in self.verdicts if verdict.before != verdict.after]

    @property
    def same_data(self) -> bool:
        """Whether both sides surely explain the same numbers: a switch may drop a series."""
        old, new = self.before.spec, self.after.spec
        switches = set(changed_keys(old.model, new.model)) - {"equations"}
        data = [(spec.sample, spec.series, spec.paper_data) for spec in (old, new)]
        return data[0] == data[1] and not switches

    @property
    def log_bayes_factor(self) -> Estimate | None:
        old, new = self.before.log_marginal_likelihood, self.after.log_marginal_likelihood
        if not (old and new and self.same_data):
            return None
        return Estimate(new.value - old.value, math.hypot(old.standard_error, new.standard_error))

    def prior_beside(self, key: tuple[str, str]) -> Move | None:
        """The move of a parameter's prior, if that changed."""
        return self.priors.get(key[1]) if key[0] == PARAMETER else None


def _quantiles(spec: Spec, name: str) -> pd.Series:
    if name not in spec.priors:
        return pd.Series(math.nan, list(QUANTILES))
    prior = parse_prior(name, spec.priors[name])
    levels = list(QUANTILES.values())
    return pd.Series(
        prior.value if isinstance(prior, Fixed) else prior.quantile(levels), list(QUANTILES)
    )
