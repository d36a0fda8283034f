# Every rule at the smallest size that runs. It tests the workflow; its numbers mean nothing.
outdir: runs/smoke
preset: smoke
