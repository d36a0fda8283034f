"""Timed runs of the DSGE study, for the benchmarks of a changed prior."""

import os
import resource
import subprocess
import sys
from pathlib import Path
from typing import Any

import yaml

ROOT = Path(__file__).resolve().parents[1]
STUDY = "dsge_volatility"


def timed_run(
    folder: Path, changes: dict[str, Any], *targets: str, preset: str = "full", tree: Path = ROOT
) -> float:
    """CPU seconds of Snakemake and its jobs, with the code in `tree` and results in `folder`."""
    values = {"outdir": ".", "preset": preset, "only": [STUDY], "studies": {STUDY: changes}}
    folder.mkdir(exist_ok=True)
    (folder / "run.yaml").write_text(yaml.safe_dump(values), encoding="utf-8")
    command = [sys.executable, "-P", "-m", "snakemake", *targets, "--cores", "1"]
    command += ["--snakefile", str(tree / "Snakefile"), "--configfile", "run.yaml"]
    variables, before = os.environ | {"PYTHONPATH": str(tree / "src")}, _spent()
    with (folder / "run.log").open("w", encoding="utf-8") as log:
        if subprocess.call(command, cwd=folder, env=variables, stdout=log, stderr=log):
            raise RuntimeError((folder / "run.log").read_text(encoding="utf-8")[-3000:])
    return _spent() - before


def _spent() -> float:
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime
