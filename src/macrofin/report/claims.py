"""A claim with its verdict, and the statistical rules that the studies share.

Each rule is built to reject a true claim in at most one sample of twenty.
"""

import math
from collections.abc import Iterable
from dataclasses import dataclass, field
from itertools import groupby
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from macrofin.report.markup import to_text
from macrofin.report.status import Status
from macrofin.report.table_files import csv_text

LEVEL = 0.05
VERDICT_NAMES = {True: "holds", False: "does_not_hold", None: "inconclusive"}
_CHECK_COLUMNS = {"survives": True, "does_not_survive": False, "unclear": None}


@dataclass(frozen=True)
class Check:
    """A claim's rule, applied again with one thing changed."""

    variation: str
    """A phrase that reads after "It does not survive", such as "a start in 1959"."""
    holds: bool | None
    note: str = ""
    """What it gave."""
    source: str = ""
    """Where it comes from, if not from this run."""

    @property
    def text(self) -> str:
        return f"{self.variation} ({self.note})" if self.note else self.variation


@dataclass(frozen=True)
class Region:
    """Where a claim puts one quantity, so that a table of variations can check the claim.

    Each row of `table` after the first is a variation, with the columns `quantity`/q05, median and
    q95. `enough` is that of `by_posterior`.
    """

    table: str
    quantity: str
    low: float = -math.inf
    high: float = math.inf
    enough: float = 1 - LEVEL

    def judge(self, q05: float, median: float, q95: float) -> bool | None:
        """`by_posterior`, as far as three quantiles settle it. Else None."""
        levels = [(0.0, -math.inf), (0.05, q05), (0.5, median), (0.95, q95), (1.0, math.inf)]
        inside = [level for level, point in levels if self.low <= point <= self.high]
        least = max(inside, default=0.0) - min(inside, default=0.0)
        return judge(supported=least >= self.enough, refuted=q95 < self.low or q05 > self.high)


@dataclass(frozen=True)
class Claim:
    """A statement, and what our results say to it. Texts are in the notation of `markup`."""

    statement: str
    holds: bool | None
    """None is "inconclusive"."""
    evidence: str
    checks: tuple[Check, ...] = ()
    ours: bool = False
    """A finding of this project, which the paper does not claim."""
    gist: str = ""
    """For a headline claim, a short clause that reads after "We confirm that"."""
    region: Region | None = None
    deferred_to: str = ""
    """A table made on request that judges it. The last row has the `verdict`, and the notes the
    evidence."""
    study: str = ""
    status: Status = field(default_factory=Status)
    """`Exhibits.state` fills in these two."""

    @property
    def verdict(self) -> str:
        return VERDICT_NAMES[self.holds]

    @property
    def fragile(self) -> bool:
        """Whether it holds, but fails under some variation."""
        return bool(self.holds and self.checked(False))

    def checked(self, holds: bool | None) -> list[Check]:
        """The variations under which it holds, fails, or is inconclusive."""
        return [check for check in self.checks if check.holds == holds]

    def listed(self, holds: bool | None) -> str:
        """Those variations in words. A source stands once, after all that come from it."""
        parts = []
        for source, checks in groupby(self.checked(holds), key=lambda check: check.source):
            parts.append("; ".join(c.text for c in checks) + (f" [{source}]" if source else ""))
        return "; ".join(parts)


class Verdict(NamedTuple):
    """The first arguments of `Exhibits.claim`."""

    statement: str
    holds: bool | None
    evidence: str


class PredictiveCheck(NamedTuple):
    holds: bool | None
    inside: NDArray[np.bool_]
    """Whether each statistic lies within its 90% predictive interval."""
    p: float
    """The share of the model's own samples with a statistic as far out as the data's worst."""


def judge(*, supported: bool | np.bool_, refuted: bool | np.bool_) -> bool | None:
    """The `holds` of `Exhibits.claim`: None, for inconclusive, unless exactly one is true."""
    return None if bool(supported) == bool(refuted) else bool(supported)


def by_posterior(true_in_draw: ArrayLike, enough: float = 1 - LEVEL) -> bool | None:
    """A claim holds if it is true in `enough` of the draws, and fails if in 5% or fewer."""
    share = np.mean(np.asarray(true_in_draw))
    return judge(supported=share >= enough, refuted=share <= LEVEL)


def about(draws: ArrayLike, value: float) -> NDArray[np.bool_]:
    """Which draws are within a quarter of `value`. An interval could span two far modes."""
    return np.abs(np.asarray(draws) / value - 1) <= 0.25


def by_prediction(samples: ArrayLike, observed: ArrayLike) -> PredictiveCheck:
    """Whether a model reproduces the `observed` statistics, given its own by (sample, statistic).

    It does if nine in ten lie within their 90% intervals. A true model often misses that by chance,
    so it fails only if the worst statistic is rare among the worst of its own samples (Westfall
    and Young's minimum p). One wild statistic among many that fit is inconclusive.
    """
    simulated, data = np.asarray(samples, dtype=float), np.asarray(observed, dtype=float)
    simulated = simulated[np.isfinite(simulated).all(axis=1)]
    if not len(simulated) or not np.isfinite(data).all():
        return PredictiveCheck(None, np.zeros(len(data), dtype=bool), np.nan)
    ranks = np.vstack([data, simulated]).argsort(axis=0).argsort(axis=0)
    worst = np.minimum(ranks, len(simulated) - ranks).min(axis=1)
    p = float(np.mean(worst <= worst[0]))
    low, high = np.quantile(simulated, [0.05, 0.95], axis=0)
    inside = (low <= data) & (data <= high)
    supported = (~inside).sum() <= len(data) // 10
    return PredictiveCheck(judge(supported=supported, refuted=p <= LEVEL), inside, p)


def claims_text(claims: Iterable[Claim]) -> str:
    """results/claims.csv. A warning stands in brackets after the evidence."""
    rows = [["study", "claim", "verdict", "evidence", "source", "fragile", *_CHECK_COLUMNS]]
    for claim in claims:
        said = [claim.study, to_text(claim.statement), claim.verdict]
        evidence = claim.status.after(to_text(claim.evidence))
        kind = ["ours" if claim.ours else "paper", "yes" if claim.fragile else "no"]
        checks = (to_text(claim.listed(holds)) for holds in _CHECK_COLUMNS.values())
        rows.append([*said, evidence, *kind, *checks])
    return csv_text(rows)
