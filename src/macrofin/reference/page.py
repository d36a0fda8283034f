"""The reference run's README.md."""

import re
from collections import Counter
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

from macrofin.reference.tables import Rows, converged_specs, read_rows
from macrofin.report.requested import short_commit


def front_page(folder: Path, run: Mapping[str, Any]) -> str:
    """Each study's claims, findings and exhibits, from the files in `folder`."""
    versions = ", ".join(f"{name} {number}" for name, number in run["versions"].items())
    converged = converged_specs(read_rows(folder, "diagnostics"))
    missed = ", ".join(f"`{study}/{spec}`" for (study, spec), ok in converged.items() if not ok)
    parts = [
        "# The reference run",
        f"`snakemake reference` wrote this folder from a full run with seed {run['seed']}, at "
        f"commit {run['commit']}, on {run['machine']} with {versions}. "
        "[`macrofin compare`](../how-to/compare.md) sets your run beside it.",
        f"{sum(converged.values())} of {len(converged)} sampled specs converged."
        + (f" These did not: {missed}." if missed else ""),
        _kept(run),
        f"Whole files: {_links(folder, sorted(folder.glob('*.csv')))}. "
        "[The scorecard's page](../scorecard.md) defines the verdicts and grades of evidence.",
    ]
    for study in sorted(path for path in folder.iterdir() if path.is_dir()):
        parts += [f"## {study.name}", *_section(folder, study)]
    return "\n\n".join(filter(None, parts)) + "\n"


def _kept(run: Mapping[str, Any]) -> str:
    names = ", ".join(f"`{name}` ({short_commit(run['on_request'][name])})" for name in run["kept"])
    return names and (
        "These tables are made on request, and this run did not make them again. Each is kept from "
        f"the earlier commit in brackets: {names}."
    )


def _section(folder: Path, study: Path) -> list[str]:
    def own(name: str) -> Rows:
        return [row for row in read_rows(folder, name) if row["study"] == study.name]

    verdicts = Counter(row["verdict"] for row in own("scorecard"))
    counts = ", ".join(f"{count} `{verdict}`" for verdict, count in verdicts.most_common())
    papers = [row for row in own("claims") if row["source"] == "paper"]
    ours = [row | {"our_finding": row["claim"]} for row in own("claims") if row["source"] == "ours"]
    findings = [row for row in own("findings") if int(row["rows"])]
    return [
        *(f"**{_text(row['rating'])}.** {_text(row['sentences'])}" for row in own("ratings")),
        _table(own("summary"), ["part", "printed", "match", "differs", "fitted", "no_value"]),
        _table(papers, ["claim", "verdict", "evidence", "survives", "does_not_survive"]),
        _table(ours, ["our_finding", "verdict", "evidence"]),
        f"Rows of the scorecard: {counts}." if counts else "",
        _table(findings, ["finding", "evidence", "rows", "net", "placebo", "reason"]),
        _table(own("marginal_likelihoods"), ["spec", "log_marginal_likelihood", "standard_error"]),
        f"Tables: {_links(folder, sorted(study.glob('*.md')))}.",
        *(f"![{path.stem}]({study.name}/{path.name})" for path in sorted(study.glob("*.png"))),
    ]


def _links(folder: Path, paths: Iterable[Path]) -> str:
    return ", ".join(f"[`{path.stem}`]({path.relative_to(folder).as_posix()})" for path in paths)


def _table(rows: Rows, columns: list[str]) -> str:
    lines = [[name.replace("_", " ").capitalize() for name in columns], ["---"] * len(columns)]
    lines += [[_text(row[name]) for name in columns] for row in rows]
    return "\n".join(f"| {' | '.join(line)} |" for line in lines) if rows else ""


def _text(cell: str) -> str:
    return re.sub(r"([\\`*|<\[])", r"\\\1", " ".join(cell.split()))
