# Four experiments on why our posterior is not Table 3. They are outside the default run.
LRR_REFEREE = {
    "panel": spec_panel_file(LRR, "generalized"),
    "ours": posterior_file(LRR, "generalized"),
    "published": posterior_file(LRR, "generalized_published"),
}
LRR_RECOVERY = settings_of(LRR, "recovery")


rule why_not_table_3:
    """The tables recovery, likelihood_gap, paper_sampler and exact_volatility."""
    input:
        table_files(LRR, "recovery", "likelihood_gap", "paper_sampler", "exact_volatility"),


use rule job as recovery_posterior with:
    input:
        panel=LRR_REFEREE["panel"],
    output:
        destination=work_file(LRR, "recovery", "{case}_{number}.nc"),
    log:
        log_file(LRR, "recovery", "{case}_{number}"),
    wildcard_constraints:
        case="clean|summed|annual",
    resources:
        mem_mb=1500,
        runtime=120,
    params:
        call=task("macrofin.studies.long_run_risks.experiments.recovery:estimate"),
        case="{case}",
        number="{number}",
        spec=spec_of(LRR, "generalized"),
        published=spec_of(LRR, "generalized_published"),
        settings={key: value for key, value in LRR_RECOVERY.items() if key != "samples"},
        seed=PROJECT.seed,


use rule job as recovery_table with:
    input:
        posteriors=expand(
            rules.recovery_posterior.output,
            number=range(1, LRR_RECOVERY["samples"] + 1),
            case=["clean", "summed", "annual"],
        ),
    output:
        files=unscored_files(LRR, "recovery", "recovery", "recovery_widths"),
    log:
        log_file(LRR, "tabulate_recovery"),
    params:
        call=task("macrofin.studies.long_run_risks.experiments.recovery:write_table"),
        published=spec_of(LRR, "generalized_published"),
        settings=LRR_RECOVERY,
        run=run_status(
            LRR,
            {
                "recovery": "Estimates on samples simulated at Table 3",
                "recovery_widths": "Table 3's intervals, and those on samples simulated at it",
            },
        ),


use rule job as likelihood_gap_table with:
    input:
        **LRR_REFEREE,
    output:
        files=unscored_files(LRR, "likelihood_gap", "likelihood_gap"),
    log:
        log_file(LRR, "tabulate_likelihood_gap"),
    params:
        call=task("macrofin.studies.long_run_risks.experiments.likelihood_gap:write_table"),
        settings=settings_of(LRR, "likelihood_gap"),
        rng=rng_of(LRR, "likelihood_gap"),
        run=run_status(LRR, {"likelihood_gap": "Where our estimates fit better than Table 3"}),


use rule job as paper_sampler_table with:
    input:
        **LRR_REFEREE,
    output:
        files=unscored_files(LRR, "paper_sampler", "paper_sampler"),
    log:
        log_file(LRR, "tabulate_paper_sampler"),
    params:
        call=task("macrofin.studies.long_run_risks.experiments.paper_sampler:write_table"),
        settings=settings_of(LRR, "paper_sampler"),
        rng=rng_of(LRR, "paper_sampler"),
        run=run_status(LRR, {"paper_sampler": "The paper's sampler, from two starts"}),


use rule job as exact_volatility_table with:
    input:
        posteriors=[
            posterior_file(LRR, spec)
            for spec in ["generalized", *LRR_ANNUAL, "generalized_published"]
        ],
    output:
        files=unscored_files(LRR, "exact_volatility", "exact_volatility"),
    log:
        log_file(LRR, "tabulate_exact_volatility"),
    params:
        call=task("macrofin.studies.long_run_risks.experiments.exact_volatility:write_table"),
        run=run_status(LRR, {"exact_volatility": "Mean prices with exact volatilities"}),
