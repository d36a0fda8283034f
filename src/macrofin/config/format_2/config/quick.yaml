# Real data and every exhibit, from short chains. Each exhibit is marked as a draft.
outdir: runs/quick
preset: quick
