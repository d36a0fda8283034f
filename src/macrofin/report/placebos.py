"""Whether a suspected cause gains more matches than a change that means nothing.

Any change moves some numbers onto the printed ones by chance. A cause is therefore counted by its
matches gained less its matches lost, and must beat two kinds of placebo: its own moves with random
signs, and each placebo that its study recomputed.
"""

import math
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import accumulate

from macrofin.report.claims import LEVEL
from macrofin.report.pairs import Pair, cell_of
from macrofin.report.published import Published
from macrofin.report.record import Record, Trial
from macrofin.report.tolerances import matches

#: A study, exhibit, row and column, and whether the number is at the published parameters.
Cell = tuple[str, str, str, str, bool]


@dataclass(frozen=True)
class Contest:
    """The net matches of a cause and of a placebo, on the cells that both recompute."""

    net: int
    placebo: int
    name: str

    @property
    def margin(self) -> int:
        """Positive if the cause wins. Doing nothing is a placebo too."""
        return self.net - max(self.placebo, 0)


@dataclass(frozen=True)
class _Move:
    """What one experiment does to a cell: 1 gains a match, and -1 loses one."""

    gain: int
    mirrored: int
    """The gain of an equal move in the other direction."""


def by_cell(trials: Iterable[Trial]) -> dict[Cell, list[Trial]]:
    """Without those that gave no number."""
    found = defaultdict(list)
    for trial in trials:
        if trial.low <= trial.high:
            found[*cell_of(trial), trial.at_published].append(trial)
    return found


def reaches(printed: Published, trial: Trial) -> bool:
    """Whether some value in the trial's range matches."""
    return matches(printed, min(max(printed.value, trial.low), trial.high))


def closest_contests(pairs: Sequence[Pair], record: Record) -> dict[tuple[str, str], Contest]:
    """For each study and cause, its contest with the placebo that is hardest to beat."""
    placebos = _moves(pairs, by_cell(record.placebos))
    closest = {}
    for (study, cause), moves in _moves(pairs, by_cell(record.trials)).items():
        own = {name: other for (of, name), other in placebos.items() if of == study}
        closest[study, cause] = min(_contests(moves, own), key=lambda c: (c.margin, -c.placebo))
    return closest


def _contests(
    moves: Mapping[Cell, _Move], placebos: Mapping[str, Mapping[Cell, _Move]]
) -> Iterator[Contest]:
    yield Contest(sum(m.gain for m in moves.values()), _by_chance(moves.values()), "random signs")
    for name, others in placebos.items():
        if shared := moves.keys() & others.keys():
            ours, theirs = (sum(side[cell].gain for cell in shared) for side in (moves, others))
            yield Contest(ours, theirs, name)


def _by_chance(moves: Iterable[_Move]) -> int:
    """The net gain that these moves exceed at most once in twenty, if a coin sets each one's sign.

    A cell's two gains differ by one at most, so the total is a constant plus a binomial.
    """
    gains = [sorted((move.gain, move.mirrored)) for move in moves]
    tosses = sum(high - low for low, high in gains)
    outcomes = accumulate(math.comb(tosses, heads) for heads in range(tosses + 1))
    heads = next(k for k, count in enumerate(outcomes) if count / 2**tosses >= 1 - LEVEL)
    return sum(low for low, _ in gains) + heads


def _moves(
    pairs: Sequence[Pair], trials: Mapping[Cell, Sequence[Trial]]
) -> dict[tuple[str, str], dict[Cell, _Move]]:
    """By study and cause. A number that the paper prints twice moves once."""
    found: dict[tuple[str, str], dict[Cell, _Move]] = defaultdict(dict)
    seen = set()
    for pair in pairs:
        if pair.ours is None or pair.verdict not in ("match", "differs"):
            continue
        printed, cell = pair.printed, (*cell_of(pair.printed), pair.ours.at_published)
        causes = defaultdict(list)
        for trial in trials.get(cell, ()):
            causes[trial.heading].append(trial)
        for cause, own in causes.items():
            # A cumulative experiment gets no credit for the cause that it extends.
            base = {end for t in causes.get(own[0].extends, ()) for end in (t.low, t.high)}
            start = base.pop() if len(base) == 1 else pair.ours.value
            key = (printed.study, cause, printed.printed, start, own[0].low, own[0].high)
            if key not in seen:
                seen.add(key)
                found[printed.study, cause][cell] = _move(printed, start, own)
    return found


def _move(printed: Published, start: float, trials: Sequence[Trial]) -> _Move:
    mirrored = [replace(t, low=2 * start - t.high, high=2 * start - t.low) for t in trials]
    before = int(matches(printed, start))
    return _Move(*(any(reaches(printed, t) for t in side) - before for side in (trials, mirrored)))
