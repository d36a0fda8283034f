# Rapach and Tan (2020). The NUTS chains and posteriors come from chains.smk.
from dataclasses import replace

DSGE = "dsge_volatility"
DSGE_ECONOMIES = ("as_run", "as_printed")
DSGE_CHECKED = [spec for spec in ("as_run", "reduced_form") if as_in_paper(DSGE, spec)]
DSGE_POSTERIORS = [posterior_file(DSGE, spec) for spec in DSGE_ECONOMIES]
DSGE_SIMULATIONS = [work_file(DSGE, "simulations", f"{spec}.nc") for spec in DSGE_ECONOMIES]


rule dsge_volatility:
    input:
        study_files(DSGE),
        solution_file(DSGE),


use rule job as solve_dsge_volatility with:
    output:
        destination=solution_file(DSGE),
    log:
        log_file(DSGE, "solve"),
    params:
        call=task("macrofin.studies.dsge_volatility.solve:write_solution"),
        specs=specs_of(DSGE, "published", *DSGE_ECONOMIES),


use rule job as estimate_dsge_volatility_tailored with:
    input:
        panel=spec_panel_file(DSGE, "{spec}"),
    output:
        destination=work_file(DSGE, "tailored", "{spec}.nc"),
    log:
        log_file(DSGE, "estimate_tailored", "{spec}"),
    priority: 2
    params:
        call=task("macrofin.studies.dsge_volatility.experiments.tailored_chain:run"),
        # Without NUTS's settings, which this chain does not use.
        spec=lambda wildcards: spec_param(replace(find_spec(wildcards, DSGE), sampler=None)),
        settings=lambda wildcards: settings_of(DSGE, "tailored")[wildcards.spec],
        rng=rng_of(DSGE, "tailored", "{spec}"),


# Run on request only. It is as long as the paper's chain under every preset.
use rule job as estimate_dsge_volatility_toolbox with:
    input:
        panel=spec_panel_file(DSGE, "as_run"),
        published=published_folder(DSGE) / "table_2.csv",
    output:
        destination=work_file(DSGE, "toolbox_sampler.csv"),
    log:
        log_file(DSGE, "estimate_toolbox"),
    params:
        call=task("macrofin.studies.dsge_volatility.experiments.toolbox_sampler:run"),
        spec=spec_of(DSGE, "as_run"),
        warmup=500,
        draws=10_000,
        rng=rng_of(DSGE, "toolbox_sampler"),


use rule job as simulate_dsge_volatility with:
    input:
        posterior=posterior_file(DSGE, "{spec}"),
        panel=spec_panel_file(DSGE, "{spec}"),
    output:
        destination=work_file(DSGE, "simulations", "{spec}.nc"),
    log:
        log_file(DSGE, "simulate", "{spec}"),
    params:
        call=task("macrofin.studies.dsge_volatility.simulate:run"),
        settings=settings_of(DSGE, "simulation"),
        rng=rng_of(DSGE, "simulate", "{spec}"),


use rule job as tabulate_dsge_volatility with:
    input:
        posteriors=DSGE_POSTERIORS,
        simulations=DSGE_SIMULATIONS,
        panels=[spec_panel_file(DSGE, spec) for spec in (*DSGE_ECONOMIES, "without_real_rate")],
        without_rate=posterior_file(DSGE, "without_real_rate"),
        reduced_form=posterior_file(DSGE, "reduced_form"),
        tailored=[work_file(DSGE, "tailored", f"{spec}.nc") for spec in DSGE_CHECKED],
    output:
        files=exhibit_files(DSGE, "tables", tables=list(STUDIES[DSGE].definition.tables)),
    log:
        log_file(DSGE, "tabulate"),
    params:
        call=task("macrofin.studies.dsge_volatility.exhibits.tables:run"),
        published=spec_of(DSGE, "published"),
        run=run_status(DSGE),


use rule job as plot_dsge_volatility with:
    input:
        posteriors=DSGE_POSTERIORS,
        simulations=DSGE_SIMULATIONS,
        without_rate=posterior_file(DSGE, "without_real_rate"),
        panel=spec_panel_file(DSGE, "as_run"),
    output:
        files=exhibit_files(DSGE, "figures", figures=list(STUDIES[DSGE].definition.figures)),
    log:
        log_file(DSGE, "plot"),
    params:
        call=task("macrofin.studies.dsge_volatility.exhibits.figures:run"),
        run=run_status(DSGE),


use rule job as compare_dsge_volatility with:
    input:
        simulation=DSGE_SIMULATIONS[0],
        panel=spec_panel_file(DSGE, "as_run"),
    output:
        **common_files(DSGE),
    log:
        log_file(DSGE, "compare"),
    params:
        call=task("macrofin.studies.dsge_volatility.exhibits.common_units:run"),


use rule job as separate_volatilities with:
    input:
        posteriors=[posterior_file(DSGE, spec) for spec in ("as_printed", "separate_volatilities")],
    output:
        files=unscored_files(
            DSGE, "separate", "separate_volatilities", figures=["separate_volatility_paths"]
        ),
    log:
        log_file(DSGE, "tabulate_separate"),
    params:
        call=task("macrofin.studies.dsge_volatility.exhibits.separate_volatilities:run"),
        run=run_status(
            DSGE,
            {
                "separate_volatilities": "The model with a volatility for each shock",
                "separate_volatility_paths": "The volatility of each shock",
            },
        ),
