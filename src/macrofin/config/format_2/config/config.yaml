# Defaults of every run. Change them here, with --config KEY=VALUE or with --configfile FILE.
# docs/configuration.md describes each key.

outdir: .       # results/, figures/, work/ and logs/ go here
seed: 1
data: bundled   # the committed panels; or `download`; or a folder of provider files
preset: full    # `quick` and `smoke` are drafts
only: []        # the studies to load; all if empty

# Changes to config/studies/ and config/priors/. For example, a new spec:
#
# studies:
#   long_run_risks:
#     specs:
#       low_psi:
#         extends: generalized
#         priors:
#           psi: {dist: gamma, q05: 0.2, q95: 1.5}
studies:
