# Users' own models: each spec's data, what its posterior implies, and the standard exhibits.
from macrofin.analysis.exhibits.catalogue import COMPARISON, EXHIBITS, has_exhibits
from macrofin.data.model_data import data_digest

ANY_MODEL = "|".join(map(re.escape, MODELS))


def implications_file(study, spec):
    return result_file(study, "implications", f"{spec}.nc")


def shown_specs(study):
    """The specs with exhibits: those that the default run samples, and the calibrated ones."""
    specs, left_out = MODELS[study].specs, MODELS[study].on_request
    return [name for name, spec in specs.items() if has_exhibits(spec) and name not in left_out]


def spec_exhibits(study, spec, kind):
    declared = getattr(MODELS[study].definition, kind)
    return [f"{spec}_{name}" for name in EXHIBITS if f"{spec}_{name}" in declared]


def posterior_if_any(study, spec):
    return posterior_file(study, spec) if MODELS[study].specs[spec].sampler else []


use rule job as read_model_data with:
    output:
        destination=model_panel_file("{study}", "{spec}"),
        record=model_panel_file("{study}", "{spec}", ".sources.json"),
    log:
        log_file("{study}", "read_model_data", "{spec}"),
    wildcard_constraints:
        study=ANY_MODEL,
    priority: 1000
    params:
        call=task("macrofin.models.panel:write_model_panel"),
        columns=lambda wildcards: find_spec(wildcards).model["observables"],
        sample=lambda wildcards: find_spec(wildcards).sample.to_dict(),
        file=lambda wildcards: MODELS[wildcards.study].files["data"],
        sha256=lambda wildcards: data_digest(
            MODELS[wildcards.study].files["data"],
            find_spec(wildcards).model["observables"],
            find_spec(wildcards).series,
        ),
        series=lambda wildcards: find_spec(wildcards).series,
        logs=lambda wildcards: find_spec(wildcards).model.get("logs", False),
        reading=lambda wildcards: MODELS[wildcards.study].files.get("reading", {}),


use rule job as simulate_model with:
    input:
        posterior=lambda wildcards: posterior_if_any(wildcards.study, find_spec(wildcards).name),
        panel=model_panel_file("{study}", "{spec}"),
    output:
        destination=implications_file("{study}", "{spec}"),
    log:
        log_file("{study}", "simulate", "{spec}"),
    wildcard_constraints:
        study=ANY_MODEL,
    params:
        call=task("macrofin.analysis.implications:write_implications"),
        spec=spec_of("{study}", "{spec}"),
        settings=lambda wildcards: settings_of(wildcards.study, "simulation"),
        exhibits=lambda wildcards: settings_of(wildcards.study, "exhibits"),
        reading=lambda wildcards: MODELS[wildcards.study].files.get("reading", {}),
        seed=PROJECT.seed,
        draft=DRAFT,


for name in MODELS:
    for spec in shown_specs(name):
        for verb, kind in (("tabulate", "tables"), ("plot", "figures")):

            rule:
                name:
                    f"{verb}_{name}_{spec}_{kind}"
                input:
                    posterior=posterior_if_any(name, spec),
                    implications=implications_file(name, spec),
                output:
                    files=exhibit_files(
                        name, f"{spec}_{kind}", **{kind: spec_exhibits(name, spec, kind)}
                    ),
                log:
                    log_file(name, verb, spec),
                resources:
                    mem_mb=1500,
                    runtime=30,
                params:
                    call=task("macrofin.analysis.exhibits.jobs:write_exhibits"),
                    spec=spec_of(name, spec),
                    kind=kind.removesuffix("s"),
                    opens=kind == "tables" and spec == shown_specs(name)[0],
                    run=run_status(name),
                script:
                    "../scripts/call.py"

    if COMPARISON in MODELS[name].definition.tables:

        rule:
            name:
                f"tabulate_{name}_{COMPARISON}"
            input:
                posteriors=[posterior_file(name, spec) for spec in sampled_specs(name)],
                panels=[model_panel_file(name, spec) for spec in shown_specs(name)],
                implications=implications_file(name, shown_specs(name)[0]),
            output:
                files=exhibit_files(name, COMPARISON, tables=[COMPARISON]),
            log:
                log_file(name, "tabulate", COMPARISON),
            resources:
                mem_mb=1500,
                runtime=30,
            params:
                call=task("macrofin.analysis.exhibits.jobs:write_comparison"),
                specs=specs_of(name, *shown_specs(name)),
                settings=settings_of(name, "simulation"),
                seed=PROJECT.seed,
                run=run_status(name),
            script:
                "../scripts/call.py"
