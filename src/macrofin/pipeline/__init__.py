"""What joins the library to Snakemake: how a rule calls a function, and the jobs of every study."""
