# Snakemake reads this by itself at every run. The command line overrides it.
rerun-incomplete: true   # after a kill, redo the interrupted jobs without being asked
keep-going: true         # one failed job does not hold up the chains of other specs
scheduler: greedy        # by priority; the default starts an integer program for each decision

# Snakemake parses each --configfile before the Snakefile. This has macrofin read it first, within
# its limits, and name the file and line of a mistake.
__use_yte__: true
__definitions__:
  - from macrofin.pipeline.patches import check_configfiles_first
  - check_configfiles_first()
