"""What a reader must know before trusting an exhibit. Every format prints it on its face."""

from dataclasses import dataclass

from macrofin.report.markup import literal


@dataclass(frozen=True)
class Status:
    draft: bool = False
    """The run used a preset with short chains or small simulations."""
    specs: tuple[str, ...] = ()
    """The specs that the exhibit is built on."""
    unconverged: tuple[str, ...] = ()
    other_data: tuple[str, ...] = ()
    """Those specs whose sample or series a user has changed."""

    @property
    def stamp(self) -> str:
        """The warning in words; empty when there is nothing to warn of."""
        warnings = []
        if self.draft:
            warnings.append("DRAFT: shortened run")
        if self.unconverged:
            warnings.append("NOT CONVERGED: " + ", ".join(self.unconverged))
        if self.other_data:
            warnings.append("NOT THE PAPER'S DATA: " + ", ".join(self.other_data))
        return "; ".join(warnings)

    @property
    def markup(self) -> str:
        return literal(self.stamp)

    def of_cell(self, row: str, column: str) -> "Status":
        """The status of one cell: if its keys name a spec, the other specs do not bear on it."""
        named = set(f"{row}/{column}".split("/")) & set(self.specs) or set(self.specs)
        return Status(
            self.draft,
            *(
                tuple(spec for spec in specs if spec in named)
                for specs in (self.specs, self.unconverged, self.other_data)
            ),
        )
