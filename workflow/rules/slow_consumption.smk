# Bryzgalova and Julliard's state-space model, and the exhibits that are built on its draws.
SLOW = "slow_consumption"


rule slow_consumption:
    input:
        study_files(SLOW),
        solution_file(SLOW),


use rule job as solve_slow_consumption with:
    output:
        destination=solution_file(SLOW),
    log:
        log_file(SLOW, "solve"),
    params:
        call=task("macrofin.studies.slow_consumption.solve:write_solution"),
        specs=specs_of(SLOW, "one_factor"),


use rule job as compare_slow_consumption with:
    input:
        posterior=posterior_file(SLOW, "one_factor"),
        panel=spec_panel_file(SLOW, "one_factor"),
    output:
        forecast_errors=work_file(SLOW, "forecast_errors.csv"),
        **common_files(SLOW),
    log:
        log_file(SLOW, "compare"),
    params:
        call=task("macrofin.studies.slow_consumption.exhibits.common_units:run"),


use rule job as simulate_slow_consumption with:
    input:
        posterior=posterior_file(SLOW, "one_factor"),
    output:
        destination=work_file(SLOW, "monte_carlo.nc"),
    log:
        log_file(SLOW, "simulate"),
    params:
        call=task("macrofin.studies.slow_consumption.simulate:run"),
        settings=settings_of(SLOW, "monte_carlo"),
        rng=rng_of(SLOW, "simulate"),


SHUFFLED_SPECS = ["one_factor", "two_factor", "one_factor_50_lags"]
SHUFFLED_SPECS = [spec for spec in SHUFFLED_SPECS if spec in sampled_specs(SLOW)]
VOLATILITY_SPECS = [f"sv_{number}" for number in range(1, 10)]
VOLATILITY_SPECS = [spec for spec in VOLATILITY_SPECS if spec in sampled_specs(SLOW)]


use rule job as estimate_slow_consumption_shuffled with:
    input:
        panels=[spec_panel_file(SLOW, spec) for spec in SHUFFLED_SPECS],
    output:
        destination=work_file(SLOW, "shuffled.nc"),
    log:
        log_file(SLOW, "estimate_shuffled"),
    params:
        call=task("macrofin.studies.slow_consumption.experiments.shuffle:run"),
        names=SHUFFLED_SPECS,
        specs=specs_of(SLOW, *SHUFFLED_SPECS),
        settings=settings_of(SLOW, "shuffle"),
        rng=rng_of(SLOW, "shuffle"),


use rule job as simulate_slow_consumption_bias with:
    input:
        posteriors=[posterior_file(SLOW, spec) for spec in SHUFFLED_SPECS],
        panels=[spec_panel_file(SLOW, spec) for spec in SHUFFLED_SPECS],
    output:
        destination=work_file(SLOW, "corrected_shares.csv"),
    log:
        log_file(SLOW, "simulate_bias"),
    params:
        call=task("macrofin.studies.slow_consumption.experiments.share_bias:run"),
        settings=settings_of(SLOW, "resampling"),
        rng=rng_of(SLOW, "bias"),


TABULATED_SPECS = SHUFFLED_SPECS + VOLATILITY_SPECS
TABULATED_SPECS += [spec for spec in ["priced_variance"] if spec in sampled_specs(SLOW)]


use rule job as tabulate_slow_consumption with:
    input:
        posteriors=[posterior_file(SLOW, s) for s in TABULATED_SPECS],
        panels=[spec_panel_file(SLOW, s) for s in TABULATED_SPECS],
        shuffled=rules.estimate_slow_consumption_shuffled.output.destination,
        corrected=work_file(SLOW, "corrected_shares.csv"),
    output:
        files=exhibit_files(
            SLOW,
            "tables",
            tables=["table_3", "table_4", "table_5", "table_shuffled", "table_priced_variance"],
        ),
    log:
        log_file(SLOW, "tabulate"),
    params:
        call=task("macrofin.studies.slow_consumption.exhibits.tables:run"),
        settings=settings_of(SLOW, "resampling"),
        rng=rng_of(SLOW, "claims"),
        run=run_status(SLOW),


DRAWN_SPECS = ["one_factor", "two_factor", "sv_1", "sv_8"]


use rule job as plot_slow_consumption with:
    input:
        posteriors=[posterior_file(SLOW, spec) for spec in DRAWN_SPECS],
        panels=[spec_panel_file(SLOW, spec) for spec in DRAWN_SPECS],
        monte_carlo=rules.simulate_slow_consumption.output.destination,
    output:
        files=exhibit_files(
            SLOW,
            "figures",
            figures=[f"figure_{n}" for n in (1, 2, 3, 4, *range(7, 14), 15, 16)]
            + [f"figure_a{n}" for n in range(5, 11)],
        ),
    log:
        log_file(SLOW, "plot"),
    params:
        call=task("macrofin.studies.slow_consumption.exhibits.figures:run"),
        run=run_status(SLOW),


# The last two rules run on request only.
use rule job as price_power with:
    input:
        panel=spec_panel_file(SLOW, "priced_variance"),
    output:
        files=unscored_files(SLOW, "price_power", "price_power"),
    log:
        log_file(SLOW, "price_power"),
    params:
        call=task("macrofin.studies.slow_consumption.experiments.price_power:run"),
        spec=spec_of(SLOW, "priced_variance"),
        settings=settings_of(SLOW, "price_power"),
        rng=rng_of(SLOW, "price_power"),
        run=run_status(SLOW, {"price_power": "Size and power of the tests of priced variance"}),


use rule job as estimate_slow_consumption_proper with:
    input:
        panel=spec_panel_file(SLOW, "sv_8"),
    output:
        files=unscored_files(SLOW, "proper_sampler", "proper_sampler"),
    log:
        log_file(SLOW, "estimate_proper"),
    params:
        call=task("macrofin.studies.slow_consumption.experiments.proper_sampler:run"),
        specs=specs_of(SLOW, *VOLATILITY_SPECS),
        settings=settings_of(SLOW, "proper_sampler"),
        rng=rng_of(SLOW, "proper_sampler"),
        run=run_status(SLOW, {"proper_sampler": "Models VI to IX under a proper sampler"}),


include: "slow_consumption_model_free.smk"
