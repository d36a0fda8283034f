# The paper's particle filter as a referee between our estimates and its own.
LRR_REFEREED = [m for m in LRR_MODELS[::-1] if as_in_paper(LRR, m, f"{m}_published")]


use rule job as filter_long_run_risks_particles with:
    input:
        panel=spec_panel_file(LRR, "{model}"),
        ours=posterior_file(LRR, "{model}"),
        published=posterior_file(LRR, "{model}_published"),
    output:
        estimates=work_file(LRR, "particles", "{model}.csv"),
    log:
        log_file(LRR, "filter_particles", "{model}"),
    wildcard_constraints:
        model="generalized|benchmark",
    params:
        call=task("macrofin.studies.long_run_risks.experiments.particle_check:run"),
        settings=settings_of(LRR, "particle_check"),
        rng=rng_of(LRR, "{model}", "particle_check"),


use rule job as tabulate_long_run_risks_particles with:
    input:
        estimates=[work_file(LRR, "particles", f"{model}.csv") for model in LRR_REFEREED],
        posteriors=expand(
            posterior_file(LRR, "{model}{point}"),
            model=LRR_REFEREED or LRR_MODELS,
            point=["", "_published"],
        ),
    output:
        files=exhibit_files(LRR, "particles", tables=["particle_check"]),
    log:
        log_file(LRR, "tabulate_particles"),
    params:
        call=task("macrofin.studies.long_run_risks.experiments.particle_table:run"),
        run=run_status(LRR),
