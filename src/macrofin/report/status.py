"""What a reader must know before trusting an exhibit. Every format prints it on its face."""

from dataclasses import dataclass, replace
from typing import Any

from macrofin.report.markup import literal

_SPEC_LISTS = ("specs", "unconverged", "other_data", "bounded", "other_priors", "other_model")


@dataclass(frozen=True)
class Status:
    draft: bool = False
    """The run used a preset with short chains or small simulations."""
    specs: tuple[str, ...] = ()
    """The specs that the exhibit is built on."""
    unconverged: tuple[str, ...] = ()
    other_data: tuple[str, ...] = ()
    """Those specs whose sample or series a user has changed."""
    bounded: tuple[str, ...] = ()
    """Those whose chains converged on a bound of the admissible parameters."""
    caveats: tuple[tuple[str, str], ...] = ()
    """A spec, and the warning that its study attaches to it."""
    other_priors: tuple[str, ...] = ()
    other_model: tuple[str, ...] = ()
    """Those whose priors, and those whose equations or switches, a user has changed."""
    unchecked: bool = False
    """An earlier run left it, and this run covers other studies."""

    @property
    def unusable(self) -> tuple[str, ...]:
        return self.unconverged + self.bounded

    @property
    def departures(self) -> dict[str, tuple[str, ...]]:
        """Which of the paper's "data", "priors" and "model" a user has changed, in which specs."""
        lists = {"data": self.other_data, "priors": self.other_priors, "model": self.other_model}
        return {what: specs for what, specs in lists.items() if specs}

    @property
    def stamp(self) -> str:
        """The warning in words; empty when there is nothing to warn of."""
        warnings = []
        if self.draft:
            warnings.append("DRAFT: shortened run")
        if self.unchecked:
            warnings.append("NOT CHECKED BY THIS RUN")
        if self.unconverged:
            warnings.append("NOT CONVERGED: " + ", ".join(self.unconverged))
        if self.bounded:
            warnings.append("RESTS ON A BOUND: " + ", ".join(self.bounded))
        for text in dict.fromkeys(text for _, text in self.caveats):
            warnings.append(f"{text}: " + ", ".join(s for s, own in self.caveats if own == text))
        for what, specs in self.departures.items():
            warnings.append(f"NOT THE PAPER'S {what.upper()}: " + ", ".join(specs))
        return "; ".join(warnings)

    @property
    def markup(self) -> str:
        return literal(self.stamp)

    def after(self, text: str) -> str:
        """`text`, then any warning in brackets."""
        return f"{text} [{self.stamp}]".lstrip() if self.stamp else text

    def without_chains(self) -> "Status":
        """For a number on which no chain bears."""
        return replace(self, unconverged=(), bounded=(), caveats=(), other_priors=())

    def of_data(self) -> "Status":
        """For a statistic of the data, on which no model bears."""
        return replace(self.without_chains(), other_model=())

    def of_cell(self, row: str, column: str) -> "Status":
        """The status of one cell: if its keys name a spec, the other specs do not bear on it."""
        named = set(f"{row}/{column}".split("/")) & set(self.specs) or set(self.specs)
        lists: dict[str, Any] = {
            name: tuple(spec for spec in getattr(self, name) if spec in named)
            for name in _SPEC_LISTS
        }
        return replace(self, **lists, caveats=tuple(c for c in self.caveats if c[0] in named))
