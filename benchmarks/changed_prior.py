"""The rerun after a change to the DSGE study's prior of phi, against an earlier release.

Both versions first run the study with the shortest chains, which compiles their kernels. The timed
run then changes the prior, and makes all that depends on it at full length, with the report. The
reduced form has no phi, so it keeps its short chains and is not run again. The release comes from
the repository's history.
"""

import subprocess
import tempfile
from pathlib import Path

from benchmarks.dsge_runs import ROOT, timed_run
from benchmarks.harness import Result

RELEASE = "1fa8f9f"
_NO_LOGGER = "from snakemake_interface_logger_plugins.base import LogHandlerBase as LogHandler\n"
_PRIOR = {"phi": {"dist": "gamma", "mean": 4.0, "sd": 2.0}}
_UNCHANGED = {
    "specs": {"reduced_form": {"sampler": {"chains": 1, "warmup": 40, "draws": 20}}},
    "settings": {"tailored": {"reduced_form": {"warmup": 2, "draws": 10}}},
}


def unpack_release(folder: Path) -> Path:
    archive = subprocess.check_output(["git", "archive", RELEASE], cwd=ROOT)
    folder.mkdir()
    subprocess.run(["tar", "-x"], input=archive, cwd=folder, check=True)
    # Snakemake imports every installed logger, and ours needs a module that the release lacks.
    (unused := folder / "src" / "snakemake_logger_plugin_macrofin").mkdir()
    (unused / "__init__.py").write_text(_NO_LOGGER, encoding="utf-8")
    return folder


def rerun_seconds(tree: Path, folder: Path) -> float:
    timed_run(folder, _UNCHANGED, preset="smoke", tree=tree)
    return timed_run(folder, _UNCHANGED | {"priors": _PRIOR}, tree=tree)


def run() -> Result:
    with tempfile.TemporaryDirectory() as scratch:
        ours = rerun_seconds(ROOT, Path(scratch, "ours"))
        peer = rerun_seconds(unpack_release(Path(scratch, "release")), Path(scratch, "peer"))
    return Result("changed_prior", ours, peer, "seconds")
