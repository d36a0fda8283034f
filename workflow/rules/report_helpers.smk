# What a rendering rule declares. The scorecard and the report then find its work by themselves.
from hashlib import sha256

from macrofin.report.earlier import earlier_results, with_earlier_settings
from macrofin.report.rule_graph import rule_edges

RENDERED = {}
ON_REQUEST = ["to_date"]
# What earlier runs left of the studies that this run leaves out, and of their comparison.
EARLIER = earlier_results(OUT, STUDIES)


def exhibit_files(study, job, tables=(), figures=()):
    """The outputs of a rendering job: its exhibits, and a record of their numbers and status."""
    files = [*_written(study, tables, figures), work_file(study, "exhibits", f"{job}.json")]
    RENDERED.setdefault(study, {})[job] = files
    return files


def unscored_files(study, job, *tables, figures=()):
    """The same for a job on request. The report shows its tables, but does not wait for them."""
    ON_REQUEST.extend(f"{study}/{name}" for name in tables)
    return [*_written(study, tables, figures), work_file(study, "on_request", f"{job}.json")]


def _written(study, tables, figures):
    beside = ("csv", "txt", "tex")
    return [
        *(table_files(study, *tables) if tables else []),
        *(figure_files(study, *figures) if figures else []),
        *(result_file(study, "tables", f"{name}.tabular.tex") for name in tables),
        *(str(OUT / "figures" / study / f"{name}.{end}") for name in figures for end in beside),
    ]


def run_status(study, titles=None):
    """What `report.exhibits.Exhibits` needs to know of this run."""
    if titles is None:
        titles = {**STUDIES[study].definition.tables, **STUDIES[study].definition.figures}
    return {"study": study, "draft": DRAFT, "titles": titles, "caveats": caveats_of(study)}


def caveats_of(study):
    """The warning that the study attaches to each spec that needs one."""
    caveat = STUDIES[study].definition.caveat if study in STUDIES else None
    texts = {name: caveat(spec) for name, spec in STUDIES[study].specs.items()} if caveat else {}
    return {name: text for name, text in texts.items() if text}


def rendered_files(suffix, studies=RENDERED):
    """The records (".json") or figures (".png") of these studies; by default, the comparison too."""
    jobs = [files for study in studies for files in RENDERED.get(study, {}).values()]
    return [path for files in jobs for path in files if path.endswith(suffix)]


def unchecked():
    """The results in the folder that no rule of this run makes, by study."""
    return {study: results for study, results in EARLIER.items() if study not in RENDERED}


def unchecked_files(kind, studies=None):
    """Their "records", "figures" or "posteriors"; of these studies only, if any are given."""
    own = [results for study, results in unchecked().items() if studies is None or study in studies]
    return [path for results in own for path in getattr(results, kind)]


def scored_studies():
    return sorted([*PAPERS, *(study for study, results in EARLIER.items() if results.definition)])


def reported_posteriors():
    """Every posterior that the files on all studies cover."""
    own = [posterior_file(study, spec) for study in STUDIES for spec in sampled_specs(study)]
    return own + unchecked_files("posteriors")


def reported_caveats():
    earlier = {study: results.caveats for study, results in unchecked().items()}
    return earlier | {study: caveats_of(study) for study in STUDIES}


def recorded_settings():
    return with_earlier_settings(PROJECT.to_dict(), OUT / "results" / "resolved_config.yaml", EARLIER)


def published_files(wildcards):
    folders = map(published_folder, scored_studies())
    return [str(p) for folder in folders for p in sorted(folder.glob("[!._]*")) if p.is_file()]


def reference_run(wildcards):
    """The record of the reference run, from which come the tables that were not requested."""
    record = Path(plain(locations.reference_folder(ROOT))) / "run.json"
    return [str(record)] if scored_studies() and record.is_file() else []


def requested_tables(wildcards):
    """A hash of each table on request. As inputs, they would start their chains."""
    hashes = {}
    for name in ON_REQUEST:
        study, _, table = name.rpartition("/")
        path = Path(result_file(*([study, "tables"] if study else []), f"{table}.csv"))
        hashes[name] = sha256(path.read_bytes()).hexdigest()[:16] if path.is_file() else ""
    return hashes


def report_studies(wildcards):
    definitions = {name: study.definition for name, study in STUDIES.items()}
    definitions |= {name: EARLIER[name].definition for name in EARLIER if name != "comparison"}
    caveats, papers = reported_caveats(), scored_studies()
    return {
        name: {
            "label": COMPARABLE[name][0] if name in COMPARABLE else name,
            "caveats": caveats[name],
            "is_paper": name in papers,
        }
        | (_described(definitions[name]) if definitions[name] else {})
        for name in [*papers, *(name for name in definitions if name not in papers)]
    }


def _described(study):
    return {
        "title": study.title,
        "citation": study.citation,
        "exhibits": [*study.tables, *study.figures],
        "labels": dict(study.parameters),
    }


def report_graphs(wildcards):
    return {name: rule_edges(workflow.rules, rendered_files(".json", [name])) for name in RENDERED}
