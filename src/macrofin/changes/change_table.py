"""A `Change` as a table, and in a few sentences."""

import math
import textwrap
from collections.abc import Iterator
from itertools import islice
from typing import Any

from macrofin.changes.change import NOISE, Change, Flip, Move
from macrofin.changes.outcome import HEADLINE, MOST_PARAMETERS, PARAMETER, name_and_units, template
from macrofin.config.differences import differences, line_in_words
from macrofin.report.markup import literal, to_text
from macrofin.report.tables import QUANTILES, Table, frame

_MARGINAL = "log_marginal_likelihood"
_LABELS = {
    "prior": "Priors and fixed values that changed",
    HEADLINE: "Headline quantities",
    PARAMETER: "Posteriors",
    "fit": "Fit",
    _MARGINAL: "Log marginal likelihood",
    "verdict": "Verdicts that flip",
    "change": "Change in the median",
    "value": "Value",
    "error": "Error",
    "percent": "%",
    "sds": "In sd",
}
_COLUMNS = [(side, key) for side in ("before", "after") for key in QUANTILES]
_COLUMNS += [("change", key) for key in ("value", "error", "percent", "sds")]


def change_table(change: Change) -> Table:
    shown = {
        "prior": change.priors,
        HEADLINE: change.of_kind(HEADLINE),
        PARAMETER: dict(islice(change.of_kind(PARAMETER).items(), MOST_PARAMETERS)),
    }
    rows: dict[Any, Any] = {}
    formats = {"change/percent": "{:+.1f}", "change/sds": "{:+.2f}", "change/error": "({:#.2g})"}
    for panel, moves in shown.items():
        for name, move in moves.items():
            rows[panel, name] = _cells(move, panel != "prior")
            formats[name] = _template(move)
    sides = {"before": change.before, "after": change.after}
    marginal = {
        k: {"median": m.value} for k, o in sides.items() if (m := o.log_marginal_likelihood)
    }
    if factor := change.log_bayes_factor:
        marginal["change"] = {"value": factor.value, "error": factor.standard_error}
    if marginal:
        rows["fit", _MARGINAL] = marginal
    labels = _LABELS | dict(change.labels)
    for flip in change.flips:
        statement = to_text(flip.statement)
        labels[statement] = literal(textwrap.shorten(statement, 50, placeholder="..."))
        rows["verdict", statement] = {
            side: {"median": getattr(flip, side).replace("_", " ")} for side in sides
        }
    labels |= {side: literal(_as_heading(n)) for side, n in zip(sides, change.names, strict=True)}
    values = frame(rows or {("fit", _MARGINAL): {"before": {"median": "none"}}})
    columns = _COLUMNS
    if not any(side.spec.sampler for side in sides.values()):
        columns = [column for column in columns if column[1] not in ("q05", "q95", "sds")]
        labels |= {"median": "Value", "change": "Change"}
    notes = literal(" ".join(_notes(change)))
    return Table(values.reindex(columns=columns), labels, formats, notes)


def main_changes(change: Change) -> list[str]:
    """Plain sentences. The first says what is compared."""
    spec, (other, _) = change.after.spec, change.names
    if change.before.spec is spec:
        return [f"{spec.name} is changed, and the reference run has no results for it."]
    causes = "; ".join(differences(change.before.spec, spec)) or "nothing differs"
    lines = [f"{spec.name} is set beside {other}: {causes}."]
    for kind, heading in ((HEADLINE, "Headline quantities"), (PARAMETER, "Parameters")):
        moves = {n: m for n, m in change.of_kind(kind).items() if math.isfinite(m.change)}
        clear = [(name, move) for name, move in moves.items() if move.beyond_noise]
        if clear:
            names = change.after.labels if kind == HEADLINE else {}
            told = (_in_words(names.get(name, name), move) for name, move in clear[:2])
            lines.append(f"{heading} that move most: {'; '.join(told)}.")
        elif moves:
            lines.append(f"{heading} move by no more than Monte Carlo error.")
    if factor := change.log_bayes_factor:
        size = f"{factor.value:+.2f} (error {factor.standard_error:.2f})"
        lines.append(f"The log marginal likelihood changes by {size}.")
    lines += map(_flip_in_words, change.flips)
    if change.verdicts and not change.flips:
        lines.append("No verdict flips.")
    return lines


def _cells(move: Move, is_result: bool) -> dict[str, Any]:
    cells: dict[str, Any] = {"change": {"value": move.change, "percent": move.percent}}
    if is_result and math.isfinite(move.change):
        cells["change"] |= {"error": move.error or None, "sds": move.shift}
    for side, row in (("before", move.before), ("after", move.after)):
        keys = list(QUANTILES) if row["q05"] < row["q95"] else ["median"]
        cells[side] = row[keys].to_dict()
    return cells


def _template(move: Move) -> str:
    return template(move.spread if move.spread > 0 else abs(move.after["median"]) / 10)


def _in_words(name: str, move: Move) -> str:
    before, after = (_template(move).format(side["median"]) for side in (move.before, move.after))
    size = f" ({move.shift:+.1f} sd)" if move.spread > 0 else ""
    name, units = name_and_units(name)
    return f"{name} from {before} to {after}{units}{size}"


def _flip_in_words(flip: Flip) -> str:
    verdicts = f"from “{flip.before}” to “{flip.after}”".replace("_", " ")
    return f"The verdict on “{to_text(flip.statement).rstrip('.')}” goes {verdicts}."


def _as_heading(name: str) -> str:
    return name.removeprefix("the ").capitalize() if " " in name else name


def _notes(change: Change) -> Iterator[str]:
    old, new = change.before.spec, change.after.spec
    yield f"The spec {main_changes(change)[0]}"
    for name in islice(change.priors, 5):
        lines = [line_in_words(s.priors[name]) if name in s.priors else "unset" for s in (old, new)]
        yield f"{name} was {lines[0]}, and is {lines[1]}."
    yield (
        "Results are ranked by the change in their median, in standard deviations of the earlier "
        "posterior (its 90% interval over 3.29), or in percent for a calibration. The error is the "
        f"change's Monte Carlo standard error: a change within {NOISE} of them may be noise."
    )
    if change.after.labels and not any(kind == HEADLINE for kind, _ in change.before.values.index):
        yield f"There are no headline quantities for {change.names[0]}."
    if (count := len(change.of_kind(PARAMETER))) > MOST_PARAMETERS:
        yield f"Of {count} parameters, the {MOST_PARAMETERS} that move most are shown."
    if change.after.log_marginal_likelihood and not change.same_data:
        yield (
            "Marginal likelihoods compare only on the same data, which another sample, series or "
            "switch may change, so their difference is left out."
        )
    if change.verdicts:
        counts = len(change.verdicts), len(change.flips)
        yield "Claims judged on both sides: {}. Verdicts that flip: {}.".format(*counts)
    yield from map(_flip_in_words, change.flips)
