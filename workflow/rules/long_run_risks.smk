# Schorfheide, Song and Yaron (2014): from posteriors to predictive checks, tables and figures.
LRR = "long_run_risks"
LRR_PUBLISHED = ["benchmark_published", "generalized_published"]
# The exhibits do without these specs where the run leaves them out, and say why.
LRR_OPTIONAL = ["annual_dividends", "benchmark", "slides", "cash_flows_published"]
LRR_LEFT_OUT = {
    spec: STUDIES[LRR].on_request.get(spec, "it has no sampler")
    for spec in LRR_OPTIONAL
    if spec not in sampled_specs(LRR)
}
LRR_MODELS = [spec for spec in ["benchmark", "generalized"] if spec not in LRR_LEFT_OUT]
LRR_ANNUAL = [spec for spec in ["annual_dividends"] if spec not in LRR_LEFT_OUT]
LRR_SIMULATED = [*LRR_MODELS, *LRR_ANNUAL, *LRR_PUBLISHED]
LRR_PLOTTED = ["cash_flows", *LRR_SIMULATED]
LRR_TABULATED = [
    spec
    for spec in [*LRR_PLOTTED, "cash_flows_post_1959", "cash_flows_published", "slides"]
    if spec not in LRR_LEFT_OUT
]
LRR_SLIDES = expand(
    "slides_{data}_{release}", data=["cash_flows", "returns"], release=["annual", "quarterly"]
)
LRR_CONSTANT = ["cash_flows", *LRR_SLIDES, "slides_no_errors"]
LRR_MODE_TABLES = ["modes", "euler_errors", "table_3_by_mode"]
LRR_TABLES = [
    name
    for name in STUDIES[LRR].definition.tables
    if name not in ["particle_check", *LRR_MODE_TABLES]
]


rule long_run_risks:
    input:
        study_files(LRR),
        solution_file(LRR),


use rule job as solve_long_run_risks with:
    output:
        destination=solution_file(LRR),
    log:
        log_file(LRR, "solve"),
    params:
        call=task("macrofin.studies.long_run_risks.solve:write_solution"),
        specs=specs_of(LRR, "benchmark", "generalized", *LRR_PUBLISHED),


use rule job as simulate_long_run_risks with:
    input:
        posterior=posterior_file(LRR, "{spec}"),
    output:
        destination=work_file(LRR, "predictive", "{spec}.nc"),
    log:
        log_file(LRR, "simulate", "{spec}"),
    params:
        call=task("macrofin.studies.long_run_risks.simulate:run"),
        settings=settings_of(LRR, "predictive"),
        rng=rng_of(LRR, "predictive", "{spec}"),


use rule job as estimate_long_run_risks_constant_volatility with:
    input:
        panels=[spec_panel_file(LRR, spec) for spec in LRR_CONSTANT],
    output:
        posteriors=[work_file(LRR, "constant_volatility", f"{spec}.nc") for spec in LRR_CONSTANT],
    log:
        log_file(LRR, "estimate_constant_volatility"),
    params:
        call=task("macrofin.studies.long_run_risks.sampler.constant_volatility:run"),
        specs=specs_of(LRR, *LRR_CONSTANT),
        settings=settings_of(LRR, "constant_volatility"),
        seed=PROJECT.seed,
        rng=rng_of(LRR, "constant_volatility"),


use rule job as tabulate_long_run_risks with:
    input:
        panel=panel_file(LRR),
        panels=[spec_panel_file(LRR, spec) for spec in LRR_TABULATED],
        posteriors=[posterior_file(LRR, spec) for spec in LRR_TABULATED],
        simulations=expand(rules.simulate_long_run_risks.output, spec=LRR_SIMULATED),
        constant=rules.estimate_long_run_risks_constant_volatility.output.posteriors,
    output:
        files=exhibit_files(LRR, "tables", tables=LRR_TABLES),
    log:
        log_file(LRR, "tabulate"),
    params:
        call=task("macrofin.studies.long_run_risks.exhibits.tables:write_tables"),
        slides=spec_of(LRR, "slides"),
        left_out=LRR_LEFT_OUT,
        run=run_status(LRR),


use rule job as tabulate_long_run_risks_modes with:
    input:
        posteriors=[posterior_file(LRR, spec) for spec in sampled_specs(LRR)],
    output:
        files=exhibit_files(LRR, "modes", tables=LRR_MODE_TABLES),
    log:
        log_file(LRR, "tabulate_modes"),
    params:
        call=task("macrofin.studies.long_run_risks.exhibits.mode_tables:write_mode_tables"),
        prior_draws=settings_of(LRR, "prior_draws"),
        rng=rng_of(LRR, "prior_draws"),
        run=run_status(LRR),


use rule job as plot_long_run_risks with:
    input:
        panels=[spec_panel_file(LRR, spec) for spec in LRR_PLOTTED],
        posteriors=[posterior_file(LRR, spec) for spec in LRR_PLOTTED],
        simulations=expand(rules.simulate_long_run_risks.output, spec=LRR_SIMULATED),
    output:
        files=exhibit_files(LRR, "figures", figures=STUDIES[LRR].definition.figures),
    log:
        log_file(LRR, "plot"),
    params:
        call=task("macrofin.studies.long_run_risks.exhibits.figures:write_figures"),
        left_out=LRR_LEFT_OUT,
        run=run_status(LRR),


use rule job as compare_long_run_risks with:
    input:
        panel=spec_panel_file(LRR, "generalized"),
        posterior=posterior_file(LRR, "generalized"),
        published=posterior_file(LRR, "generalized_published"),
    output:
        **common_files(LRR),
    log:
        log_file(LRR, "compare"),
    params:
        call=task("macrofin.studies.long_run_risks.exhibits.common_units:write_common_units"),
        samples=min(1000, settings_of(LRR, "predictive")["samples"]),
        rng=rng_of(LRR, "common_units"),


include: "long_run_risks_particles.smk"
include: "long_run_risks_on_request.smk"
include: "long_run_risks_table_3.smk"
