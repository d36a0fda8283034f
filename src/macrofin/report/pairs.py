"""Each printed number paired with ours: the rows of the scorecard, before any reason is given."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

from macrofin.report.published import Published, Reason
from macrofin.report.record import Number, Trial
from macrofin.report.status import Status
from macrofin.report.tolerances import matches

VERDICTS = ("match", "differs", "targeted", "input", "no_data")


@dataclass(frozen=True)
class Pair:
    printed: Published
    ours: Number | None
    twin: Number | None = None
    """Where ours is estimated, the same cell from our model at the published parameters."""

    @property
    def status(self) -> Status:
        """That of our number, as far as it bears on this row."""
        status = self.ours.status if self.ours else Status()
        return status.of_data() if self.printed.basis == "data" else status

    @property
    def verdict(self) -> str:
        if self.printed.kind == "input":
            return "input"
        if self.ours is None or self.status.departures:
            return "no_data"
        if self.printed.kind == "targeted":
            return "targeted"
        return "match" if matches(self.printed, self.ours.value) else "differs"


def pair_up(published: Sequence[Published], numbers: Sequence[Number]) -> Iterator[Pair]:
    """A pair for every published number, and a second where we have it at the paper's estimates."""
    ours = {(*cell_of(n), n.at_published): n for n in numbers if math.isfinite(n.value)}
    listed = {(*cell_of(printed), printed.basis) for printed in published}
    for printed in published:
        main, twin = ours.get((*cell_of(printed), False)), ours.get((*cell_of(printed), True))
        if printed.basis == "published_parameters":
            yield Pair(printed, twin or main)
        elif printed.basis == "estimated" and twin:
            yield Pair(printed, main, twin)
            if (*cell_of(printed), "published_parameters") not in listed:
                yield Pair(replace(printed, basis="published_parameters"), twin)
        else:
            yield Pair(printed, main)


def cell_of(item: Published | Number | Trial | Reason) -> tuple[str, str, str, str]:
    return item.study, item.exhibit, item.row, item.column
