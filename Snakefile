# Rebuilds four macro-finance papers from public data:  snakemake --cores all [STUDY or FILE]
from snakemake.utils import min_version

from macrofin.pipeline.startup import start

min_version("9.27")

PROJECT = start(workflow)


include: "workflow/rules/common.smk"


for name in ["data", "chains", "report", *STUDIES, "comparison"]:
    if (ROOT / "workflow" / "rules" / f"{name}.smk").exists():

        include: f"workflow/rules/{name}.smk"


rule all:
    default_target: True
    input:
        everything,
