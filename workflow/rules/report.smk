# A table for every posterior; the scorecard; and the report that holds everything.


include: "report_helpers.smk"


for name in filter(sampled_specs, STUDIES):

    rule:
        name:
            f"tabulate_{name}_posteriors"
        input:
            posteriors=[posterior_file(name, spec) for spec in sampled_specs(name)],
            overview=[str(path) for path in published_folder(name).glob("overview.yaml")],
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


for name in (name for name in STUDIES if STUDIES[name].on_request):

    rule:
        name:
            f"posterior_table_on_request_{name}"
        input:
            posteriors=[posterior_file(name, "{spec}")],
        output:
            files=[
                *table_files(name, "posterior_{spec}"),
                work_file(name, "on_request", "posterior_{spec}.json"),
            ],
        log:
            log_file(name, "tabulate_posterior", "{spec}"),
        wildcard_constraints:
            spec="|".join(STUDIES[name].on_request),
        params:
            call=task("macrofin.report.posterior_tables:write_posterior_tables"),
            labels=dict(STUDIES[name].definition.parameters),
            run=run_status(name, titles={}),
        script:
            "../scripts/call.py"


rule score_numbers:
    input:
        records=lambda wildcards: rendered_files(".json", PAPERS)
        + unchecked_files("records", scored_studies()),
        published=published_files,
        reference=reference_run,
    output:
        scorecard=result_file("scorecard.csv"),
        findings=result_file("findings.csv"),
        trials=result_file("trials.csv"),
        claims=result_file("claims.csv"),
        summary=result_file("summary.csv"),
        ratings=result_file("ratings.csv"),
    log:
        log_file("score_numbers"),
    resources:
        mem_mb=1000,
        runtime=10,
    params:
        call=task("macrofin.report.scorecard:write_scorecard"),
        studies=scored_studies(),
        requested=requested_tables,
        unchecked=lambda wildcards: list(unchecked()),
    script:
        "../scripts/call.py"


rule write_report:
    input:
        records=lambda wildcards: rendered_files(".json") + unchecked_files("records"),
        figures=lambda wildcards: rendered_files(".png") + unchecked_files("figures"),
        posteriors=lambda wildcards: reported_posteriors(),
        scorecard=result_file("scorecard.csv"),
        findings=result_file("findings.csv"),
        trials=result_file("trials.csv"),
        summary=result_file("summary.csv"),
        published=published_files,
        reference=reference_run,
        sources=[panel_record(s) for s in scored_studies() if s in PAPERS or Path(panel_record(s)).is_file()]
        + [model_panel_file(m, spec, ".sources.json") for m in MODELS for spec in sampled_specs(m)]
        + [experiment_panel(name).removesuffix(".csv") + ".sources.json" for name in EXPERIMENT_PANELS],
        data_notes=[path for study in PAPERS for path in data_notes(study)],
        configuration=result_file("resolved_config.yaml"),
        templates=[str(path) for path in sorted((PACKAGE / "report" / "page").glob("*.j2"))],
    output:
        destination=result_file("report.html"),
    log:
        log_file("write_report"),
    resources:
        mem_mb=2000,
        runtime=15,
    params:
        call=task("macrofin.report.page.build:write_report"),
        studies=report_studies,
        graphs=report_graphs,
        requested=requested_tables,
        unchecked=lambda wildcards: list(unchecked()),
        data_warnings=lambda wildcards: list(EDITED_PANELS.values()),
        seed=PROJECT.seed,
        draft=DRAFT,
    script:
        "../scripts/call.py"


rule report:
    input:
        rules.score_numbers.output,
        result_file("report.html"),
