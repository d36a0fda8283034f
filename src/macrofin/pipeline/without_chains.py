"""What `estimate` does when no parameter has a prior: maximum likelihood, or a calibration."""

import sys
from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

import pandas as pd

from macrofin.analysis.runs import Run
from macrofin.config.studies import StudyConfig
from macrofin.core.streams import stream
from macrofin.data.spec_panels import collected_warnings
from macrofin.models.file_priors import prior_set
from macrofin.models.files import ModelFile
from macrofin.models.maximum_likelihood import STARTS, MaximumLikelihood, maximise
from macrofin.models.readers.dynare import derived_from
from macrofin.models.source import NO_VALUE
from macrofin.models.specs import spec_data, with_model
from macrofin.pipeline.own_models import SPEC, model_file
from macrofin.report.tables import Table


def bounds_without_priors(
    file: ModelFile, priors: str | None, fixed: Mapping[str, float]
) -> pd.DataFrame:
    """The `initial`, `lower` and `upper` value of what a .mod file estimates without priors."""
    given, rows = prior_set(priors), {}
    fixed = {**given.fixed, **fixed}
    if read := file.read(fixed):
        lines = {name: line for name, line in read.estimated.items() if name not in fixed}
        if not (set(given.free) - set(fixed) or any(line.shape for line in lines.values())):
            initial = read.initial_values()
            rows = {name: (initial[name], line.lower, line.upper) for name, line in lines.items()}
    return pd.DataFrame.from_dict(rows, "index", float, ["initial", "lower", "upper"])


def report_without_chains(
    study: StudyConfig,
    box: pd.DataFrame,
    out: Path,
    files: Mapping[str, Any],
    seed: int,
    sampler: Mapping[str, Any],
) -> MaximumLikelihood | Run:
    """The study's spec fixes every parameter, those in `box` at their initial values.

    `files` are the study's, named from `out`.
    """
    from macrofin.analysis.reports import write_report  # chains need not wait for Matplotlib

    spec, file, found = study.specs[SPEC], model_file(study.files), None
    with collected_warnings(silent=True):  # They have been shown.
        data = spec_data(spec, study.files["data"], study.files["reading"]).frame
    notices = []
    if idle := [key for key in sampler if key != "starts" or box.empty]:
        notices.append(f"There are no chains, so these are not used: {', '.join(idle)}.")
    fixed = {name: value for name, value in spec.fixed.items() if name not in box.index}
    if len(box) and (read := file.read(fixed)):
        notices += derived_from(read, list(box.index))
        model = file.trace(list(box.index), fixed, facts=spec.model)
        starts, rng = max(sampler.get("starts", STARTS), 1), stream(seed, spec.study, "maximum")
        found = maximise(model, data.to_numpy(), box, rng, starts)
        lines = {name: {"fixed": value} for name, value in found.table.estimate.items()}
        spec = replace(spec, priors={**spec.priors, **lines})
    sys.stderr.writelines(f"{notice}\n" for notice in notices)

    spec, model = with_model(spec, str(file.model), NO_VALUE)
    spec = replace(spec, model={**spec.model, "file": files["model"]})
    doubts = (*[found.verdict()] * (not found.converged), *found.warnings) if found else ()
    run = Run.calibrated(model, (), data, spec.study, spec, files=files, warnings=doubts, seed=seed)
    extra = {"maximum_likelihood": _table(found)} if found else {}
    write_report(run, out / "results", study.files.get("exhibits"), extra=extra)
    return found or run


def _table(found: MaximumLikelihood) -> Table:
    labels = {
        "estimate": "Estimate",
        "standard_error": "Standard error",
        "initial": "Initial value",
        "lower": "Lower bound",
        "upper": "Upper bound",
    }
    notes = (
        f"{found.verdict()} The standard errors come from the curvature of the log likelihood. The "
        "other exhibits take the estimates as known."
    )
    values = found.table.where(found.table.abs() < float("inf"))
    return Table(values, labels, "{:.4g}", notes, title="Maximum likelihood estimates")
