# What rendering rules declare, and the scorecard and the report that gather their work.
from macrofin.report.rule_graph import rule_edges

RECORDS = {}


def exhibit_files(study, job, tables=(), figures=()):
    """The outputs of a rendering job. Its record reaches the scorecard and the report."""
    record = work_file(study, "exhibits", f"{job}.json")
    RECORDS.setdefault(study, {})[job] = record
    files = table_files(study, *tables) if tables else []
    return [*files, *(figure_files(study, *figures) if figures else []), record]


def run_status(study, titles=None):
    """What `report.exhibits.Exhibits` needs to know of this run."""
    if titles is None:
        titles = {**STUDIES[study].definition.tables, **STUDIES[study].definition.figures}
    return {"study": study, "draft": DRAFT, "titles": titles}


def record_files(*studies):
    return [path for study in studies for path in RECORDS.get(study, {}).values()]


def published_files(wildcards):
    return [str(p) for study in STUDIES for p in sorted(published_folder(study).glob("*.csv"))]


def report_graphs(wildcards):
    return {study: rule_edges(workflow.rules, record_files(study)) for study in RECORDS}


for name in filter(sampled_specs, STUDIES):

    rule:
        name:
            f"tabulate_{name}_posteriors"
        input:
            posteriors=[posterior_file(name, spec) for spec in sampled_specs(name)],
        output:
            files=exhibit_files(
                name, "posteriors", tables=[f"posterior_{s}" for s in sampled_specs(name)]
            ),
        log:
            log_file(name, "tabulate_posteriors"),
        resources:
            mem_mb=1000,
            runtime=10,
        params:
            call=task("macrofin.report.posterior_tables:write_posterior_tables"),
            labels=dict(STUDIES[name].definition.parameters),
            run=run_status(name, titles={}),
        script:
            "../scripts/call.py"


rule score_numbers:
    input:
        records=lambda wildcards: record_files(*STUDIES),
        published=published_files,
    output:
        scorecard=result_file("scorecard.csv"),
    log:
        log_file("score_numbers"),
    resources:
        mem_mb=1000,
        runtime=10,
    params:
        call=task("macrofin.report.scorecard:write_scorecard"),
        studies=list(STUDIES),
    script:
        "../scripts/call.py"


rule report:
    input:
        result_file("scorecard.csv"),
        result_file("diagnostics.csv"),
