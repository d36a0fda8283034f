# Two targets outside the default run. Their tables stay out of the scorecard and the report.
LRR_SENSITIVITY = [spec for spec in STUDIES[LRR].specs if spec.startswith("sensitivity_")]
LRR_AT_BOUNDS = [spec for spec, why in STUDIES[LRR].on_request.items() if "left_out_specs" in why]


rule sensitivity:
    """The generalized model under other restrictions, priors, samples and data."""
    input:
        table_files(LRR, "sensitivity"),


rule left_out_specs:
    """The evidence on the specs whose `on_request` names this target."""
    input:
        table_files(LRR, "left_out_modes", *(f"posterior_{spec}" for spec in LRR_AT_BOUNDS)),
        table_files(LRR, "preference_shock"),


use rule job as sensitivity_table with:
    input:
        posteriors=[posterior_file(LRR, spec) for spec in ["generalized", *LRR_SENSITIVITY]],
    output:
        files=unscored_files(LRR, "sensitivity", "sensitivity"),
    log:
        log_file(LRR, "tabulate_sensitivity"),
    params:
        call=task("macrofin.studies.long_run_risks.experiments.sensitivity:write_sensitivity"),
        run=run_status(LRR, {"sensitivity": "The generalized model under other assumptions"}),


use rule job as preference_shock_table with:
    input:
        posteriors=[posterior_file(LRR, spec) for spec in ["generalized", "benchmark"]],
    output:
        files=unscored_files(LRR, "preference_shock", "preference_shock"),
    log:
        log_file(LRR, "tabulate_preference_shock"),
    params:
        call=task("macrofin.studies.long_run_risks.experiments.preference_shock:write_table"),
        run=run_status(LRR, {"preference_shock": "The evidence for the preference shock"}),


use rule job as left_out_tables with:
    input:
        posteriors=[posterior_file(LRR, spec) for spec in LRR_AT_BOUNDS],
    output:
        files=unscored_files(LRR, "left_out", "left_out_modes", "left_out_euler_errors"),
    log:
        log_file(LRR, "tabulate_left_out"),
    params:
        call=task("macrofin.studies.long_run_risks.exhibits.mode_tables:write_mode_tables"),
        prefix="left_out_",
        prior_draws=settings_of(LRR, "prior_draws"),
        rng=rng_of(LRR, "left_out"),
        run=run_status(
            LRR,
            {
                "left_out_modes": "The modes of the specs outside the default run",
                "left_out_euler_errors": "Euler errors of the specs outside the default run",
            },
        ),
