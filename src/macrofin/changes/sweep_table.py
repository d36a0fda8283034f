"""The job behind `sweep_<name>`: its table, its figure, and the line that closes the run."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import islice
from pathlib import Path
from typing import Any

from macrofin.changes.figures import SWEEP_NOTES, sweep_figure
from macrofin.changes.outcome import (
    HEADLINE,
    MOST_PARAMETERS,
    STATISTICS,
    Sources,
    labels_of,
    name_and_units,
    spread,
    template,
)
from macrofin.changes.sweep import Swept, estimated_steps, solved_step
from macrofin.config.differences import line_in_words
from macrofin.config.specs import Spec
from macrofin.config.sweeps import swept_in_words
from macrofin.core.files import write_text
from macrofin.report.exhibits import Exhibits
from macrofin.report.markup import literal
from macrofin.report.tables import Table, frame

_MARGINAL = "log_marginal_likelihood"
_LABELS = {
    _MARGINAL: "Log marginal likelihood",
    "mean": "Mean",
    "error": "Monte Carlo error",
    "method": "Method",
}


def write_sweep(
    *,
    sweep: str,
    base: Spec,
    prior: str,
    vary: str,
    specs: Mapping[str, Spec],
    sampled: Sequence[Path],
    symbols: Mapping[str, str],
    files: Sequence[Path],
    closing: Path,
    run: Mapping[str, Any],
    **inputs: Any,
) -> None:
    """`specs` has each value's spec, and `sampled` its file. `inputs` are those of `Sources`."""
    sources = Sources(**inputs)
    pairs = [(spec.priors[prior][vary], spec) for spec in specs.values()]
    if base.sampler:
        steps = estimated_steps(sources, base, prior, pairs, sampled)
    else:
        steps = [solved_step(sources, *pair) for pair in pairs]
    labels: dict[str, str] = {}
    for step in steps:
        labels |= labels_of(step.outcome, symbols) if step.outcome else {}
    swept = Swept(base, prior, vary, dict(zip(specs, steps, strict=True)), labels)
    built_on = [sources.source(base), *(step.posterior for step in steps if step.posterior)]
    name, title = f"sweep_{sweep}", f"Sensitivity to {swept.in_symbols}"
    with Exhibits(files, run) as out:
        out.table(name, replace(sweep_table(swept), title=title), built_on)
        out.figure(name, sweep_figure(swept), built_on, notes=SWEEP_NOTES, title=title)
        first, *rest = _main_findings(sweep, swept)
        if unusable := out.status(built_on).unusable:
            rest.append(f"Do not rely on this: see the warning on {unusable[0]}.")
        out.summary(literal(" ".join([f"The {first}", *rest])))
    write_text(closing, "\n  ".join([f"{base.study}: the {first}", *rest]) + "\n")


def sweep_table(swept: Swept) -> Table:
    """A panel for each quantity, with a row for each value."""
    rows: dict[Any, Any] = {}
    formats = {f"error/{key}": "({:#.2g})" for key in STATISTICS}
    for name, step in swept.steps.items():
        if step.outcome is None:
            rows["failed", name] = {"method": step.method}
        elif marginal := step.outcome.log_marginal_likelihood:
            error = {"mean": marginal.standard_error}
            rows[_MARGINAL, name] = {"mean": marginal.value, "error": error, "method": step.method}
    headlines = sum(kind == HEADLINE for kind, _ in swept.ranked)
    columns = STATISTICS if swept.base.sampler else ["mean"]
    for key in swept.ranked[: headlines + MOST_PARAMETERS]:
        formats[key[1]] = _template(swept, key)
        for name, outcome in swept.outcomes.items():
            errors = outcome.errors.reindex([key]).iloc[0][columns].round(12).to_dict()
            method = swept.steps[name].method
            rows[key[1], name] = {**outcome.row(key)[columns], "error": errors, "method": method}
    order = [("", c) for c in columns] + [("error", c) for c in columns] + [("", "method")]
    rows = rows or {("failed", name): {"method": step.method} for name, step in swept.steps.items()}
    values = frame({key: {"error": {"mean": None}} | cells for key, cells in rows.items()})
    labels = _LABELS | {"failed": "No results"} | dict(swept.labels)
    return Table(values.reindex(columns=order), labels, formats, literal(" ".join(_notes(swept))))


def _template(swept: Swept, key: tuple[str, str]) -> str:
    middle = swept.path(key).median()
    return template(spread(middle) or abs(middle["median"]) / 10)


def _notes(swept: Swept) -> Iterator[str]:
    base = swept.base
    line = base.priors.get(swept.prior)
    own = f", where it is {line_in_words(line)}" if line else ""
    yield f"Each row sets {swept_in_words(swept.prior, swept.vary)} in {base.name}{own}."
    if base.sampler:
        yield (
            "A reweighted row weighs that spec's draws by the new prior over the old. Where "
            "weights are not safe, the row is sampled with chains of its own. Parameters are "
            "ranked by how far their medians move, in posterior standard deviations."
        )
    if (count := sum(kind != HEADLINE for kind, _ in swept.ranked)) > MOST_PARAMETERS:
        yield f"Of {count} parameters, the first {MOST_PARAMETERS} are shown."
    yield from (f"At {name}: {step.remark}" for name, step in swept.steps.items() if step.remark)


def _main_findings(name: str, swept: Swept) -> Iterator[str]:
    values, methods = list(swept.steps), Counter(step.method for step in swept.steps.values())
    counts = ", ".join(f"{count} {method}" for method, count in methods.items())
    what = swept_in_words(swept.prior, swept.vary)
    yield f"sweep {name} takes {what} from {values[0]} to {values[-1]} ({counts})."
    labels = next((outcome.labels for outcome in swept.outcomes.values()), {})
    moving = (key for key in swept.ranked if swept.path(key)["median"].round(10).nunique() > 1)
    for key in islice(moving, 2):
        medians = swept.path(key)["median"]
        low, high = map(_template(swept, key).format, (medians.min(), medians.max()))
        words, units = name_and_units(labels[key[1]] if key[0] == HEADLINE else key[1])
        subject = f"{words}: its median" if swept.base.sampler else words
        yield f"{subject} lies between {low} and {high}{units}."
