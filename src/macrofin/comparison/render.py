"""The job that writes the comparison's exhibits."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

import pandas as pd

from macrofin.comparison import figures
from macrofin.comparison.moments import moments_table
from macrofin.config.specs import Spec
from macrofin.inference.posterior import read_posterior
from macrofin.inference.storage import read_groups
from macrofin.report.exhibits import Exhibits


def render(
    moments: list[Path],
    responses: list[Path],
    posteriors: list[Path],
    cross_checks: list[Path],
    files: list[Path],
    models: list[Mapping[str, Any]],
    run: Mapping[str, Any],
) -> None:
    """`models` gives each study's name, label, shock and specs, in the order of its two files.

    `cross_checks` is empty when the run lacks one of the two studies behind that figure.
    """
    chains = {found.spec.study: found for found in map(read_posterior, posteriors)}
    calibrated: list[Spec] = [s for m in models if m["study"] not in chains for s in m["specs"]]
    sources = [*chains.values(), *calibrated]
    table = moments_table(
        {m["study"]: _read(path) for m, path in zip(models, moments, strict=True)},
        samples={m["study"]: m["specs"][0].sample for m in models},
        labels={m["study"]: m["label"] for m in models},
    )
    names = [f"{m['label']}: {m['shock']}" for m in models]
    figure = figures.consumption_responses(dict(zip(names, map(_read, responses), strict=True)))
    with Exhibits(files, run) as out:
        out.table("table_moments", table, built_on=sources)
        out.figure("figure_consumption_response", figure, sources, notes=figures.RESPONSE_NOTES)
        for path in cross_checks:
            groups, sizes = read_groups(path, "cross_check")
            notes = figures.cross_check_notes(groups["results"], sizes["quarters"], sizes["stocks"])
            figure = figures.cross_check_figure(groups["results"])
            out.figure("figure_cross_check", figure, [chains["long_run_risks"]], notes=notes)


def _read(path: Path) -> pd.DataFrame:
    return pd.read_csv(path, index_col=0)
