# Every spec with a sampler: one job a chain, one posterior a spec, one table of diagnostics.


rule sample_chain:
    input:
        panel=spec_panel_file("{study}", "{spec}"),
    output:
        destination=chain_file("{study}", "{spec}", "{chain}"),
    log:
        log_file("{study}", "sample_chain", "{spec}", "{chain}"),
    priority: chain_priority
    threads: lambda wildcards: chain_needs(wildcards).threads
    resources:
        mem_mb=lambda wildcards: chain_needs(wildcards).mem_mb,
        runtime=chain_time_limit,
    params:
        call=task("macrofin.pipeline.sample:sample_chain"),
        sampler=chain_sampler,
        spec=spec_of("{study}", "{spec}"),
        rng=rng_of("{study}", "{spec}", "{chain}"),
    script:
        "../scripts/call.py"


rule combine_chains:
    input:
        chains=chain_files,
        panel=spec_panel_file("{study}", "{spec}"),
    output:
        posterior=posterior_file("{study}", "{spec}"),
    log:
        log_file("{study}", "combine_chains", "{spec}"),
    resources:
        mem_mb=2000,
        runtime=15,
    params:
        call=task("macrofin.inference.combine:combine_chains"),
        spec=lambda wildcards: find_spec(wildcards).to_dict(),
        seed=PROJECT.seed,
    script:
        "../scripts/call.py"


rule tabulate_diagnostics:
    input:
        posteriors=lambda wildcards: reported_posteriors(),
    output:
        table=result_file("diagnostics.csv"),
    log:
        log_file("tabulate_diagnostics"),
    resources:
        mem_mb=1000,
        runtime=10,
    params:
        call=task("macrofin.inference.posterior:write_diagnostics"),
        caveats=lambda wildcards: reported_caveats(),
    script:
        "../scripts/call.py"


use rule job as tabulate_marginal_likelihoods with:
    input:
        posteriors=lambda wildcards: reported_posteriors(),
    output:
        table=result_file("marginal_likelihoods.csv"),
    log:
        log_file("tabulate_marginal_likelihoods"),
    params:
        call=task("macrofin.inference.posterior:write_marginal_likelihoods"),
