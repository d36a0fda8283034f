"""Gives a cell of the scorecard its reason, if an experiment of this run reaches the paper's value.

No estimate depends on this module: it only compares finished numbers with the printed ones.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from macrofin.report.exhibits import Exhibits
from macrofin.report.published import Published, read_published
from macrofin.report.scorecard import tolerance

Cells = Mapping[tuple[str, str], float]


@dataclass(frozen=True)
class Experiment:
    """An exhibit's cells again after a change, with one set of cells for each trial of it."""

    name: str
    reason: str
    trials: Sequence[Cells]

    def outcome(self, printed: Published) -> str | None:
        """What the trials give, if one matches the printed number or they lie on both its sides."""
        cell = (printed.row, printed.column)
        values = [trial[cell] for trial in self.trials if cell in trial]
        matches = any(abs(value - printed.value) <= tolerance(printed, value) for value in values)
        if not (matches or (values and min(values) < printed.value < max(values))):
            return None
        return f"{min(values):.3g}" + (f" to {max(values):.3g}" if len(values) > 1 else "")


def explain(out: Exhibits, exhibit: str, experiments: Sequence[Experiment]) -> None:
    """Record, for each printed number of `exhibit`, the first of `experiments` that reaches it."""
    for printed in read_published("slow_consumption"):
        for experiment in experiments if printed.exhibit == exhibit else ():
            if outcome := experiment.outcome(printed):
                reason = f"{experiment.reason} {outcome}"
                out.explain(
                    exhibit, printed.row, printed.column, printed.basis, reason, experiment.name
                )
                break
