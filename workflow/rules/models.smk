# Users' own models: each spec's data, what its posterior implies, and the standard exhibits.
from macrofin.data.model_data import data_digest

ANY_MODEL = "|".join(map(re.escape, MODELS))


def implications_file(study, spec):
    return result_file(study, "implications", f"{spec}.nc")


def spec_exhibits(study, spec, kind):
    names = getattr(MODELS[study].definition, kind)
    return [name for name in names if names[name].endswith(f" ({spec})")]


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
        posterior=posterior_file("{study}", "{spec}"),
        panel=model_panel_file("{study}", "{spec}"),
    output:
        destination=implications_file("{study}", "{spec}"),
    log:
        log_file("{study}", "simulate", "{spec}"),
    wildcard_constraints:
        study=ANY_MODEL,
    params:
        call=task("macrofin.models.implications:write_implications"),
        settings=lambda wildcards: settings_of(wildcards.study, "simulation"),
        rng=rng_of("{study}", "simulate", "{spec}"),


for name in MODELS:
    for spec in sampled_specs(name):
        for verb, kind in (("tabulate", "tables"), ("plot", "figures")):

            rule:
                name:
                    f"{verb}_{name}_{spec}_{kind}"
                input:
                    posterior=posterior_file(name, spec),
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
                    call=task(f"macrofin.models.exhibits.{kind}:write_{kind}"),
                    run=run_status(name),
                script:
                    "../scripts/call.py"
