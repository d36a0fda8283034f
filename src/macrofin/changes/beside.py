"""The job behind `changes_<spec>`: a spec beside its parent, or beside the reference run."""

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

from macrofin.changes.change import Change, Flip
from macrofin.changes.change_table import change_table, main_changes
from macrofin.changes.figures import CHANGE_NOTES, change_figure
from macrofin.changes.outcome import Outcome, Sources, by_row, labels_of
from macrofin.changes.reference_run import reference_outcome, reference_verdicts
from macrofin.config.specs import Spec
from macrofin.core.files import write_text
from macrofin.report.claims import Claim
from macrofin.report.exhibits import Exhibits
from macrofin.report.markup import literal, to_text
from macrofin.report.record import read_records


def write_changes(
    *,
    spec: Spec,
    parent: Spec | None,
    reference: Sequence[Path],
    claims: Sequence[Path],
    symbols: Mapping[str, str],
    files: Sequence[Path],
    closing: Path,
    run: Mapping[str, Any],
    told: bool = True,
    **inputs: Any,
) -> None:
    """Write the table, the figure, and the lines that close the run.

    Without a `parent`, `reference` holds the reference run's run.json, if there is one. `claims`
    are the records of exhibits that judge claims on either spec. `inputs` are those of `Sources`.
    Unless the change is `told`, the run and the report only name its exhibit.
    """
    sources, judged = Sources(**inputs), read_records(claims).claims
    after, before, verdicts = sources.outcome(spec), None, {}
    if parent:
        before = sources.outcome(parent)
        verdicts = {to_text(c.statement): c.verdict for c in _on(parent, judged)}
    elif reference:
        before = reference_outcome(reference[0].parent, spec.study, spec.name)
        verdicts = reference_verdicts(reference[0].parent, spec.study)
    compared = [
        Flip(claim.statement, verdicts[to_text(claim.statement)], claim.verdict)
        for claim in _on(spec, judged)
        if to_text(claim.statement) in verdicts
    ]
    change = Change(
        before or Outcome(spec, by_row({}), by_row({})),
        after,
        names=(parent.name if parent else "the reference run", spec.name if parent else "this run"),
        verdicts=compared,
        labels=labels_of(after, symbols),
    )
    name, built_on = f"changes_{spec.name}", [sources.source(s) for s in (parent, spec) if s]
    with Exhibits(files, run) as out:
        out.table(name, change_table(change), built_on)
        out.figure(name, change_figure(change), built_on, notes=CHANGE_NOTES)
        first, *rest = main_changes(change)
        unusable = out.status(built_on).unusable
        rest += [f"Do not rely on this: see the warning on {unusable[0]}."] if unusable else []
        if told:
            out.summary(literal(" ".join([f"The spec {first}", *rest])))
    write_text(closing, "\n  ".join([f"{spec.study}: {first}", *rest]) + "\n" if told else "")


def _on(spec: Spec, claims: Sequence[Claim]) -> list[Claim]:
    """The claims that rest on `spec`, but for any that its chains left unjudged."""
    return [c for c in claims if spec.name in c.status.specs and not c.status.unusable]
