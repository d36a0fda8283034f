"""The order in which `block_kalman` joins periods into blocks.

Two periods are of one kind if they have the same regime and the same observables missing. The pair
of neighbouring kinds that occurs most often becomes a kind of its own, and so on (Larsson and
Moffat 2000). So T periods that are alike take about log2(T) joins, and a mixed-frequency pattern a
few more. What is left is joined from the first period on, as an ordinary filter would.
"""

from collections import Counter
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from macrofin.core.arrays import Ints


class Schedule(NamedTuple):
    """Kinds are numbered: first those of single periods, and then one for each join.

    Attributes:
        periods: all of them, in the order of their kinds. The first is a kind of its own.
        singles: for each kind of single period, where its `periods` start and stop.
        joins: the earlier and the later kind, and where the join's `dates` start and stop.
        dates: for each place of a join, the first period, the first of the later block, and the
            first after both.
    """

    periods: Ints
    singles: Ints
    joins: Ints
    dates: Ints


def schedule(patterns: np.ndarray, most_joins: int) -> Schedule | None:
    """For a row of `patterns` in each period. None if it takes more than `most_joins`."""
    kinds = np.r_[0, 1 + np.unique(patterns[1:], axis=0, return_inverse=True)[1].ravel()]
    ends = np.r_[0, np.cumsum(np.bincount(kinds))]
    blocks = [(kind, t, t + 1) for t, kind in enumerate(kinds.tolist())]
    joins: list[tuple[int, int, int, int]] = []
    dates: list[tuple[int, int, int]] = []
    while len(blocks) > 1:
        if len(joins) == most_joins:
            return None
        pair, first = _commonest_pair([kind for kind, *_ in blocks]), len(dates)
        joined = blocks[:0]
        for block in blocks:
            if joined and (joined[-1][0], block[0]) == pair:
                dates.append((joined.pop()[1], *block[1:]))
                block = (len(ends) - 1 + len(joins), dates[-1][0], block[2])
            joined.append(block)
        blocks = joined
        joins.append((*pair, first, len(dates)))
    tables = np.argsort(kinds, kind="stable"), np.c_[ends[:-1], ends[1:]], joins, dates
    return Schedule(*(np.array(table, dtype=np.int64) for table in tables))


def _commonest_pair(kinds: list[int]) -> tuple[int, int]:
    """The first pair if none occurs twice. Pairs that overlap count once."""
    counts, counted = Counter[tuple[int, int]](), None
    for pair in pairwise(kinds):
        counted = None if pair == counted else pair
        counts[pair] += counted is not None
    return counts.most_common(1)[0][0]
