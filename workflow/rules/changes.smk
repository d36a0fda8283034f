# What a changed prior changes: each changed spec beside its parent or the reference run, and sweeps.


use rule job as judge_changed_claims with:
    input:
        posteriors=lambda w: posteriors_of(specs_with(w.study, w.spec).values()),
        panels=lambda w: [
            spec_panel_file(w.study, spec.name) for spec in specs_with(w.study, w.spec).values()
        ],
    output:
        record=work_file("{study}", "claims", "{spec}.json"),
    log:
        log_file("{study}", "judge_changed_claims", "{spec}"),
    params:
        call=task("macrofin.report.to_date:judge_claims"),
        state_claims=task("macrofin.studies.{study}.exhibits.to_date:state_claims"),
        specs=lambda w: {n: spec_param(s) for n, s in specs_with(w.study, w.spec).items()},
        settings=lambda w: STUDIES[w.study].settings,
        # One stream for all specs, so that simulation noise flips few verdicts.
        rng=rng_of("{study}", "changed_claims"),
        run=lambda w: run_status(w.study, titles={}),


use rule job as estimate_sweep with:
    input:
        base=lambda w: posterior_file(w.study, sweep_of(w).spec),
        panel=lambda w: spec_panel_file(w.study, sweep_of(w).spec),
    output:
        destination=work_file("{study}", "sweeps", "{sweep,[^/]+}", "{value,[^/]+}.nc"),
    log:
        log_file("{study}", "estimate_sweep", "{sweep}", "{value}"),
    threads: lambda w: sweep_needs(w).threads
    resources:
        mem_mb=lambda w: max(2000, sweep_needs(w).mem_mb),
        runtime=sweep_time_limit,
    params:
        call=task("macrofin.changes.sweep_chains:estimate_value"),
        sampler=chain_sampler,
        spec=lambda w: spec_param(swept_spec(w)),
        prior=lambda w: sweep_of(w).prior,
        seed=PROJECT.seed,


for name, study in STUDIES.items():
    # The study's own verdicts, which an edited spec sets beside those of the reference run.
    records = rendered_files(".json", [name])
    shipped = [
        key
        for key, spec in study.specs.items()
        if study.origins.get(key) == key and has_results(spec) and by_default(name, key)
    ]

    if name in PAPERS and shipped and headline_module(name, False):

        rule:
            name:
                f"tabulate_{name}_headlines"
            input:
                **headline_inputs(name, *shipped),
            output:
                files=exhibit_files(name, "headlines", tables=["headline_quantities"]),
            log:
                log_file(name, "tabulate_headlines"),
            resources:
                mem_mb=1500,
                runtime=30,
            params:
                call=task("macrofin.changes.reference_run:write_headlines"),
                specs=specs_of(name, *shipped),
                headlines=headlines_of(name),
                run=run_status(name, {"headline_quantities": "Headline quantities"}),
            script:
                "../scripts/call.py"

    for spec, parent in CHANGED[name].items():
        exhibit = f"changes_{spec}"
        title = f"{spec} beside {parent or 'the reference run'}"

        rule:
            name:
                f"tabulate_{name}_{exhibit}"
            input:
                **headline_inputs(name, spec, parent),
                claims=(lambda w, key=(name, spec, parent): claims_on(*key)) if parent else records,
                reference=[] if parent else reference_stamp(),
            output:
                files=(
                    exhibit_files(name, exhibit, tables=[exhibit], figures=[exhibit])
                    if by_default(name, spec, parent)
                    else unscored_files(name, exhibit, exhibit, figures=[exhibit])
                ),
                closing=work_file(name, "closing", f"{exhibit}.txt"),
            log:
                log_file(name, "tabulate_changes", spec),
            resources:
                mem_mb=1500,
                runtime=30,
            params:
                call=task("macrofin.changes.beside:write_changes"),
                spec=spec_param(study.specs[spec]),
                parent=parent and spec_param(study.specs[parent]),
                told=lambda w, key=(name, spec): is_told(*key),
                symbols=dict(study.definition.parameters),
                headlines=headlines_of(name),
                run=run_status(name, {exhibit: f"What changes: {title}"}),
            script:
                "../scripts/call.py"

    for key, sweep in study.sweeps.items():
        exhibit = f"sweep_{key}"

        rule:
            name:
                f"tabulate_{name}_{exhibit}"
            input:
                **headline_inputs(name, sweep.spec),
                sampled=[
                    work_file(name, "sweeps", key, f"{value}.nc")
                    for value in sweep.values
                    if study.specs[sweep.spec].sampler
                ],
            output:
                files=exhibit_files(name, exhibit, tables=[exhibit], figures=[exhibit]),
                closing=work_file(name, "closing", f"{exhibit}.txt"),
            log:
                log_file(name, "tabulate_sweep", key),
            resources:
                mem_mb=2000,
                runtime=60,
            params:
                call=task("macrofin.changes.sweep_table:write_sweep"),
                sweep=key,
                base=spec_param(study.specs[sweep.spec]),
                prior=sweep.prior,
                vary=sweep.vary,
                specs={value: spec_param(spec) for value, spec in SWEPT[name][key].items()},
                symbols=dict(study.definition.parameters),
                headlines=headlines_of(name),
                run=run_status(name, {}),
            script:
                "../scripts/call.py"
