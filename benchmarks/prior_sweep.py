"""A sweep over five means of the DSGE study's prior of phi, against one estimation of its spec.

Each time includes Snakemake's start. The sweep's includes its table and figure.
"""

import tempfile
from pathlib import Path

from benchmarks.dsge_runs import STUDY, timed_run
from benchmarks.harness import Result

_SWEEP = {"spec": "as_run", "prior": "phi", "vary": "mean", "values": [4, 5, 5.5, 6.5, 7]}
_POSTERIOR = f"results/{STUDY}/posterior/as_run.nc"
_TABLE = f"results/{STUDY}/tables/sweep_aversion.csv"


def compare(folder: Path) -> Result:
    timed_run(folder, {}, _POSTERIOR, preset="smoke")  # compiles the kernels
    estimation = timed_run(folder, {}, _POSTERIOR)
    sweep = timed_run(folder, {"sweeps": {"aversion": _SWEEP}}, _TABLE)
    return Result("prior_sweep", sweep, estimation, "seconds")


def run() -> Result:
    with tempfile.TemporaryDirectory() as scratch:
        return compare(Path(scratch))
