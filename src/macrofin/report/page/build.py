"""Gather a run's results and fill the page's templates."""

import csv
import platform
import re
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from importlib.metadata import version
from pathlib import Path
from typing import Any
from urllib.parse import urlencode

from jinja2 import Environment, FileSystemLoader, StrictUndefined
from markupsafe import Markup

from macrofin.core.files import write_text
from macrofin.data.panels import read_record
from macrofin.inference.posterior import read_posterior
from macrofin.report.markup import to_html
from macrofin.report.page.chain_plots import chain_summary
from macrofin.report.page.data_views import data_view
from macrofin.report.page.study_views import Results, Rows, StudyView
from macrofin.report.pairs import VERDICTS
from macrofin.report.published import GRADES
from macrofin.report.record import read_records
from macrofin.report.requested import find_requested
from macrofin.report.summary import PARTS, ROLES

_PACKAGES = (
    *("macrofin", "snakemake", "numpy", "scipy", "numba", "pandas", "xarray", "statsmodels"),
    *("arviz", "nutpie", "arch", "matplotlib"),
)
_COMPARISON = {"label": "Comparison", "title": "The models on one footing", "is_paper": False}
#: The part of a reason that is a row's own.
_GIVES = re.compile(r", which gives ([-+.\de]+)")


def write_report(
    *,
    studies: Mapping[str, Mapping[str, Any]],
    records: Sequence[Path],
    figures: Sequence[Path],
    posteriors: Sequence[Path],
    draft: bool,
    destination: Path,
    scorecard: Path | None = None,
    findings: Path | None = None,
    trials: Path | None = None,
    summary: Path | None = None,
    requested: Iterable[str] = (),
    reference: Sequence[Path] = (),
    unchecked: Sequence[str] = (),
    sources: Sequence[Path] = (),
    data_notes: Sequence[Path] = (),
    data_warnings: Sequence[str] = (),
    configuration: Path | None = None,
    graphs: Mapping[str, Sequence[Sequence[str]]] | None = None,
    seed: int | None = None,
    templates: Sequence[Path] = (),
    published: Sequence[Path] = (),
) -> None:
    """Write the report: one file, which loads nothing.

    Args:
        studies: for each, the fields of its `StudyView`.
        requested, reference: as for `find_requested`.
        unchecked: the studies whose results an earlier run left.
        templates, published: the files that are read, so that the workflow sees an edit in them.
    """
    record = read_records(records)
    chains = defaultdict(list)
    only = next(iter(studies)) if len(studies) == 1 else ""
    for posterior in map(read_posterior, posteriors):
        name = only or posterior.spec.study
        chains[name].append(chain_summary(posterior, studies[name].get("labels", {})))
    results = Results(
        record,
        {(only or path.parent.name, path.stem): path for path in figures},
        chains,
        find_requested(requested, destination.parent, reference),
        graphs or {},
        *map(_lines, (scorecard, findings, trials, summary)),
    )
    others = {e.study: _COMPARISON for e in record.exhibits if e.study not in studies}
    sections = [
        StudyView(name, results, **study, checked=name not in unchecked)
        for name, study in {**studies, **others}.items()
    ]
    provenance = {
        (source["file"], source["sha256"]): source for p in sources for source in read_record(p)
    }
    page = _environment().get_template("report.html.j2")
    text = page.render(
        sections=sections,
        papers=[section for section in sections if section.is_paper],
        models=[s for s in sections if not s.is_paper and s.name in studies],
        scores=_packed(results.scorecard),
        sources=[provenance[key] for key in sorted(provenance)],
        data=data_view(data_notes, data_warnings),
        versions={"python": platform.python_version()} | {p: version(p) for p in _PACKAGES},
        configuration=configuration.read_text(encoding="utf-8") if configuration else "",
        seed=seed,
        draft=draft,
    )
    write_text(destination, text)


def _environment() -> Environment:
    environment = Environment(
        loader=FileSystemLoader(Path(__file__).parent),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters["markup"] = lambda text: Markup(to_html(text))
    environment.globals.update(VERDICTS=VERDICTS, GRADES=GRADES, PARTS=PARTS, ROLES=ROLES)
    environment.globals["rows_where"] = lambda **filters: f"#scorecard?{urlencode(filters)}"
    environment.policies["json.dumps_kwargs"] = {"separators": (",", ":")}
    return environment


def _lines(path: Path | None) -> Rows:
    if path is None:
        return []
    with path.open(encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file))


def _packed(scores: Rows) -> dict[str, Any]:
    """Rows as positions in a list of distinct texts: thousands of rows share a few reasons."""
    texts: dict[str, int] = {}
    rows, row = [], {}
    for score in scores:
        gives = _GIVES.search(score["reason"])
        row = {
            **score,
            "reason": _GIVES.sub("", score["reason"]),
            "gives": gives[1] if gives else "",
        }
        row |= {key: f"{float(row[key]):.5g}" for key in ("replicated", "tolerance") if row[key]}
        rows.append([texts.setdefault(text, len(texts)) for text in row.values()])
    return {"columns": list(row), "texts": list(texts), "rows": rows}
