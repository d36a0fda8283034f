# The models on one footing. A study joins by writing its two common_*.csv files, and a line here.

# For each study: its label, its main priced shock, and the specs behind its two files.
COMPARABLE = {
    "long_run_risks": ("Long-run risks", "expected growth", ["generalized"]),
    "dsge_volatility": ("DSGE", "the main priced shock", ["as_run"]),
    "slow_consumption": ("Slow consumption", "the factor in returns", ["one_factor"]),
    "habit_bonds": ("Habit", "a consumption surprise", ["baseline", "data"]),
}
# The spec whose results stand in for a posterior that cannot be used.
STAND_INS = {"long_run_risks": "generalized_published"}
COMPARED = {study: COMPARABLE[study] for study in COMPARABLE if study in STUDIES}
# A run of some of the studies leaves an earlier comparison of more of them as it is.
if "comparison" in EARLIER and COMPARABLE.keys() & EARLIER.keys():
    COMPARED = {}
CROSS_CHECKED = {"long_run_risks", "slow_consumption"} <= set(COMPARED)
COMPARISON_TITLES = {
    "table_moments": "The models' moments in common units, beside the data",
    "figure_consumption_response": "Consumption's response to each model's main priced shock",
    "figure_cross_check": "The slow-consumption estimator in the long-run risks economy",
}


if CROSS_CHECKED:

    use rule job as simulate_comparison with:
        input:
            posterior=posterior_file("long_run_risks", "generalized"),
            published=posterior_file("long_run_risks", "generalized_published"),
            panel=panel_file("slow_consumption"),
        output:
            destination=work_file("comparison", "cross_check.nc"),
        log:
            log_file("comparison", "simulate"),
        params:
            call=task("macrofin.comparison.cross_check:run"),
            samples={"full": 1000, "quick": 100, "smoke": 4}[PROJECT.preset],
            rng=rng_of("comparison", "cross_check"),


if len(COMPARED) > 1:

    use rule job as tabulate_comparison with:
        input:
            moments=[work_file(study, "common_moments.csv") for study in COMPARED],
            responses=[work_file(study, "common_response.csv") for study in COMPARED],
            posteriors=[
                posterior_file(study, specs[0])
                for study, (_, _, specs) in COMPARED.items()
                if specs[0] in sampled_specs(study)
            ]
            + [posterior_file(study, STAND_INS[study]) for study in COMPARED if study in STAND_INS],
            cross_checks=[work_file("comparison", "cross_check.nc")] * CROSS_CHECKED,
        output:
            files=exhibit_files(
                "comparison",
                "exhibits",
                tables=["table_moments"],
                figures=["figure_consumption_response"] + ["figure_cross_check"] * CROSS_CHECKED,
            ),
        log:
            log_file("comparison", "tabulate"),
        params:
            call=task("macrofin.comparison.render:render"),
            models=[
                {
                    "study": study,
                    "label": label,
                    "shock": shock,
                    "specs": list(specs_of(study, *specs).values()),
                }
                for study, (label, shock, specs) in COMPARED.items()
            ],
            run=run_status("comparison", titles=COMPARISON_TITLES),

    rule comparison:
        input:
            rules.tabulate_comparison.output.files,
