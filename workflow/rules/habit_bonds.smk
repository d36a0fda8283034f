# Campbell, Pflueger and Viceira (2015): recover the missing parameters, solve, simulate, render.
HABIT = "habit_bonds"
HABIT_CALIBRATIONS = sorted(set(STUDIES[HABIT].specs) - {"data"})
HABIT_PUBLISHED = [name for name in HABIT_CALIBRATIONS if name == STUDIES[HABIT].specs[name].published]
HABIT_GRID = settings_of(HABIT, "grids")["paper"]


rule habit_bonds:
    input:
        study_files(HABIT),
        solution_file(HABIT),


use rule job as solve_habit_bonds with:
    input:
        recovery=work_file(HABIT, "recovery.json"),
    output:
        destination=solution_file(HABIT),
    log:
        log_file(HABIT, "solve"),
    params:
        call=task("macrofin.studies.habit_bonds.solve:write_solution"),
        specs=specs_of(HABIT, *HABIT_CALIBRATIONS),


use rule job as estimate_habit_bonds with:
    input:
        published=[
            published_folder(HABIT) / f"{name}.csv"
            for name in ["parameters", *(f"table_a{n}" for n in range(1, 6))]
        ],
    output:
        destination=work_file(HABIT, "recovery.json"),
    log:
        log_file(HABIT, "estimate"),
    priority: 1
    params:
        call=task("macrofin.studies.habit_bonds.exhibits.jobs:recover_parameters"),
        grid=HABIT_GRID,
        simulation=settings_of(HABIT, "recovery"),
        rng=rng_of(HABIT, "recover"),


use rule job as simulate_habit_bonds with:
    input:
        recovery=work_file(HABIT, "recovery.json"),
    output:
        destination=work_file(HABIT, "simulations.json"),
    log:
        log_file(HABIT, "simulate"),
    params:
        call=task("macrofin.studies.habit_bonds.exhibits.jobs:simulate_calibrations"),
        specs=specs_of(HABIT, *HABIT_CALIBRATIONS),
        grid=HABIT_GRID,
        simulation=settings_of(HABIT, "simulation"),
        rng=rng_of(HABIT, "simulate"),


use rule job as simulate_habit_bonds_grids with:
    input:
        recovery=work_file(HABIT, "recovery.json"),
    output:
        destination=work_file(HABIT, "grids.json"),
    log:
        log_file(HABIT, "simulate_grids"),
    params:
        call=task("macrofin.studies.habit_bonds.exhibits.jobs:compare_grids"),
        specs=specs_of(HABIT, *HABIT_PUBLISHED),
        grids=settings_of(HABIT, "grids"),
        simulation=settings_of(HABIT, "simulation"),
        rng=rng_of(HABIT, "simulate"),


use rule job as simulate_habit_bonds_variants with:
    input:
        recovery=work_file(HABIT, "recovery.json"),
    output:
        destination=work_file(HABIT, "variants.json"),
    log:
        log_file(HABIT, "simulate_variants"),
    params:
        call=task("macrofin.studies.habit_bonds.exhibits.jobs:vary_model"),
        specs=specs_of(HABIT, *HABIT_PUBLISHED),
        grid=HABIT_GRID,
        simulation=settings_of(HABIT, "simulation"),
        rng=rng_of(HABIT, "simulate"),


# Run on request only.
use rule job as clipped_states with:
    input:
        recovery=work_file(HABIT, "recovery.json"),
    output:
        files=unscored_files(HABIT, "clipped_states", "clipped_states"),
    log:
        log_file(HABIT, "clipped_states"),
    params:
        call=task("macrofin.studies.habit_bonds.experiments.clipping:run"),
        specs=specs_of(HABIT, *(name for name in HABIT_PUBLISHED if name != "after_1987")),
        grid=HABIT_GRID,
        simulation=settings_of(HABIT, "simulation"),
        rng=rng_of(HABIT, "simulate"),
        run=run_status(HABIT, {"clipped_states": "Returns when states are clipped to the grid"}),


use rule job as tabulate_habit_bonds with:
    input:
        panel=spec_panel_file(HABIT, "data"),
        older=experiment_panel("older_data"),
        published=[published_folder(HABIT) / f"table_a{n}.csv" for n in (1, 3, 5)],
        recovery=work_file(HABIT, "recovery.json"),
        simulations=work_file(HABIT, "simulations.json"),
        grids=work_file(HABIT, "grids.json"),
        variants=work_file(HABIT, "variants.json"),
    output:
        files=exhibit_files(HABIT, "tables", tables=list(STUDIES[HABIT].definition.tables)),
    log:
        log_file(HABIT, "tabulate"),
    params:
        call=task("macrofin.studies.habit_bonds.exhibits.tables:render_tables"),
        specs=specs_of(HABIT),
        run=run_status(HABIT),


use rule job as plot_habit_bonds with:
    input:
        panel=spec_panel_file(HABIT, "data"),
        recovery=work_file(HABIT, "recovery.json"),
        simulations=work_file(HABIT, "simulations.json"),
    output:
        files=exhibit_files(HABIT, "figures", figures=list(STUDIES[HABIT].definition.figures)),
    log:
        log_file(HABIT, "plot"),
    params:
        call=task("macrofin.studies.habit_bonds.exhibits.figures:render_figures"),
        specs=specs_of(HABIT, "data", "period_1", "period_2", "period_3"),
        grid=HABIT_GRID,
        run=run_status(HABIT),


use rule job as compare_habit_bonds with:
    input:
        panel=spec_panel_file(HABIT, "data"),
        simulations=work_file(HABIT, "simulations.json"),
    output:
        **common_files(HABIT),
    log:
        log_file(HABIT, "compare"),
    params:
        call=task("macrofin.studies.habit_bonds.exhibits.common_units:write_common_units"),
        spec=spec_of(HABIT, "baseline"),
