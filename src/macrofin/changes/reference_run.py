"""What the reference run says of a spec, and the headline quantities that it keeps for this."""

import math
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

import yaml

from macrofin.changes.outcome import (
    HEADLINE,
    PARAMETER,
    STATISTICS,
    Outcome,
    Sources,
    by_row,
    labels_of,
    spread,
)
from macrofin.config.specs import Spec
from macrofin.core.errors import DataError
from macrofin.inference.chains import Estimate
from macrofin.reference.tables import Rows, read_rows
from macrofin.report.exhibits import Exhibits
from macrofin.report.tables import Table, frame

_NOTES = (
    "A changed prior is judged by these quantities. Each is computed draw by draw, and a "
    "calibration has one value. The error is the Monte Carlo standard error of the median, or "
    "of that value."
)
#: The standard error of a normal's median, over that of its mean.
_MEDIAN_ERROR = math.sqrt(math.pi / 2)


def write_headlines(
    *, specs: Mapping[str, Spec], files: Sequence[Path], run: Mapping[str, Any], **inputs: Any
) -> None:
    """The job that tabulates a study's headline quantities. `inputs` are those of `Sources`."""
    sources, rows = Sources(**inputs), {}
    labels = {"mean": "Mean", "error": "Error"}
    for name, spec in specs.items():
        found = sources.outcome(spec, parameters=False)
        labels |= labels_of(found, {})
        for key in found.values.index:
            shown = found.row(key)[STATISTICS if spec.sampler else ["mean"]]
            rows[name, key[1]] = {**shown, "error": found.error(key)}
    table = Table(frame(rows), labels, {"": "{:.2f}", "error": "({:.3f})"}, _NOTES)
    with Exhibits(files, run) as out:
        out.table("headline_quantities", table, map(sources.source, specs.values()))


def reference_outcome(folder: Path, study: str, name: str) -> Outcome | None:
    """The spec as the run in `folder` had it; None if that run neither sampled nor solved it."""
    recorded = yaml.safe_load((folder / "resolved_config.yaml").read_text(encoding="utf-8"))
    if (written := recorded["studies"].get(study, {}).get("specs", {}).get(name)) is None:
        return None
    values, errors = {}, {}
    for row in _rows(folder, f"{study}/headline_quantities"):
        spec, _, quantity = row["row"].partition("/")
        if spec == name:
            values[HEADLINE, quantity] = [float(row.get(key) or row["mean"]) for key in STATISTICS]
            errors[HEADLINE, quantity] = float(row["error"] or "nan")
    for row in _rows(folder, "diagnostics", study=study, spec=name):
        key, cells = (PARAMETER, row["parameter"]), {c: float(row[c]) for c in STATISTICS}
        values[key] = list(cells.values())
        errors[key] = _MEDIAN_ERROR * spread(cells) / math.sqrt(float(row["ess_bulk"] or "nan"))
    marginal = None
    for row in _rows(folder, "marginal_likelihoods", study=study, spec=name):
        marginal = Estimate(
            float(row["log_marginal_likelihood"]), float(row["standard_error"] or "nan")
        )
    found = Outcome(Spec.from_dict(written), by_row(values), by_row(errors), marginal)
    return found if values or found.spec.calibrated else None


def reference_verdicts(folder: Path, study: str) -> dict[str, str]:
    """The verdict on each of the study's claims, by its statement."""
    return {row["claim"]: row["verdict"] for row in _rows(folder, "claims", study=study)}


def _rows(folder: Path, name: str, **wanted: str) -> Rows:
    try:
        rows = read_rows(folder, name)
    except DataError:  # an earlier release made this reference
        return []
    return [row for row in rows if wanted.items() <= row.items()]
