"""A cause is suggestive only if it gains more matches, net, than a meaningless change does."""

import itertools

import numpy as np
import pytest

from macrofin.report.placebos import _by_chance, _Move
from macrofin.report.published import Published
from macrofin.report.record import Number, Record, Trial
from macrofin.report.scorecard import score
from macrofin.report.status import Status


def trials(name, values, extends=""):
    return [
        Trial("toy", "t", str(i), "c", False, x, x, "why", "rule", name, extends=extends)
        for i, x in enumerate(values)
    ]


def card(ours, causes, placebos=()):
    """Every number is printed as 1.00, so 0.9 to 1.1 matches."""
    rows = [("toy", "t", str(i), "c") for i in range(len(ours))]
    printed = [Published(*row, "data", "other", "1.00") for row in rows]
    numbers = [Number(*row, False, x, Status()) for row, x in zip(rows, ours, strict=True)]
    return score(printed, Record(numbers=numbers, trials=causes, placebos=list(placebos)))


OURS = [2 + i / 100 for i in range(8)] + [1 + i / 100 for i in range(4)]
MENDS_8_BREAKS_2 = trials("A", [1] * 8 + [5, 5, 1, 1])


@pytest.mark.parametrize(
    ("placebo", "best", "grade"),
    [
        ([1] * 8 + [5] * 4, 4, "suggestive"),  # It gains as many, but loses more.
        ([1] * 6 + [5] * 2 + [1] * 4, 6, "none"),  # A tie is no win.
    ],
)
def test_matches_lost_count_against_a_cause_and_its_placebo(placebo, best, grade):
    finding = card(OURS, MENDS_8_BREAKS_2, trials("dropped dates", placebo)).finding("A")
    assert (finding.net, finding.placebo, finding.evidence, finding.rows) == (6, best, grade, 8)


def test_a_placebo_counts_only_on_the_cells_that_both_recompute():
    finding = card(OURS, trials("A", [1] * 6), trials("P", [5] * 6 + [1] * 6)).finding("A")
    assert (finding.net, finding.evidence) == (6, "suggestive")


def test_a_cumulative_experiment_gets_no_credit_for_the_cause_that_it_extends():
    found = card(OURS, trials("A", [1] * 7 + [3]) + trials("B", [1] * 8, extends="A"))
    assert (found.finding("A").suggestive, found.finding("B").none) == (7, 1)


def test_the_bound_for_random_signs_is_that_of_every_assignment():
    moves = [_Move(1, 0)] * 6 + [_Move(-1, 0), _Move(0, -1), _Move(-1, -1), _Move(1, 1)]
    totals = [sum(gains) for gains in itertools.product(*((m.gain, m.mirrored) for m in moves))]
    assert _by_chance(moves) == np.quantile(totals, 0.95, method="inverted_cdf")


def test_noise_is_rarely_suggestive_and_a_true_cause_mostly_is():
    rng, wins = np.random.default_rng(0), {"noise": 0, "true": 0}
    for _ in range(200):
        error, other = rng.normal(0, 0.2, 30), rng.normal(0, 0.05, 30)
        moved = {"noise": 1 + error + other + rng.normal(0, 0.1, 30), "true": 1 + other}
        for name, values in moved.items():
            found = card(1 + error + other, trials("A", values))
            wins[name] += any(line.evidence == "suggestive" for line in found.scores)
    assert wins["noise"] <= 10 and wins["true"] >= 190
