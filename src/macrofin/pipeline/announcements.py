"""What a run says at its start and at its end."""

import csv
import logging
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from macrofin.changes.closing import closing_lines
from macrofin.config.load import Project
from macrofin.config.studies import StudyConfig
from macrofin.pipeline.patches import optional
from macrofin.pipeline.progress import plan_progress
from macrofin.pipeline.provenance import paths

logger = logging.getLogger("snakemake.logging")


@optional("its estimate of the time left")
def show_start(workflow: Any, studies: Mapping[str, StudyConfig], preset: str) -> None:
    """Count the jobs. The message also carries their expected times to the `terminal`."""
    progress = plan_progress(workflow, studies, preset)
    count = len(progress.expected)
    text = f"Running {count} step{'s' * (count != 1)}. Each writes its details under logs/."
    logger.info(text, extra={"progress": progress})


@optional("its closing lines")
def show_outcome(workflow: Any, project: Project) -> None:
    """End with what has not converged, and the report's path, if the targets include them."""
    files = [path for job in workflow.dag.jobs for path in paths(job.output)]
    for line in outcome(files, project.draft):
        logger.info(line)


def outcome(files: list[Path], draft: bool) -> list[str]:
    converged = _convergence(files)
    missed = ", ".join(spec for spec, ok in converged.items() if not ok)
    lines = closing_lines(files)
    if missed and draft:
        lines.append("This is a draft: its chains are too short to converge.")
    elif missed:
        lines.append(f"NOT CONVERGED: {missed}. Their exhibits say so.")
    elif converged:
        lines.append(f"Converged: {len(converged)} of {len(converged)} sampled specs.")
    return lines + [f"The report: {path.resolve()}" for path in files if path.name == "report.html"]


def _convergence(files: list[Path]) -> dict[str, bool]:
    for path in files:
        if path.parts[-2:] == ("results", "diagnostics.csv"):
            with path.open(encoding="utf-8", newline="") as file:
                rows = list(csv.DictReader(file))
            return {f"{row['study']}/{row['spec']}": row["converged"] == "True" for row in rows}
    stored = sorted(path for path in files if path.match("posterior/*.nc"))
    if not stored:
        return {}
    from macrofin.inference.posterior import read_posterior  # takes a second to import

    return {f"{p.parts[-3]}/{p.stem}": read_posterior(p).converged for p in stored}
