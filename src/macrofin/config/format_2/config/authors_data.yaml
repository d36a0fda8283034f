# Estimates dsge_volatility on Rapach and Tan's own data file, which has no licence and is not bundled:
#   snakemake --cores all --configfile config/authors_data.yaml
# To use a copy that you already have, add --config data=FOLDER.
outdir: runs/authors_data
data: download
only: [dsge_volatility]
studies:
  dsge_volatility:
    specs:
      as_run: {model: {panel: authors}}
      as_printed: {model: {panel: authors}}
      reduced_form: {model: {panel: authors}}
