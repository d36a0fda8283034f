"""A throwaway copy of the workflow and the package, with docs/example_study as its only study."""

import os
import re
import shutil
import subprocess
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pandas as pd

from macrofin.cli.init import write_workflow
from macrofin.data.panels import write_panel

ROOT = Path(__file__).resolve().parents[2]
STUDY = "src/macrofin/studies/example"
EACH_JOB = "--logger-macrofin-jobs"


@dataclass(frozen=True)
class Sandbox:
    root: Path
    prints_jobs: bool = True

    @classmethod
    def create(cls, root: Path, *, chains: int) -> "Sandbox":
        write_workflow(root)
        for folder in ("config/studies", "config/priors"):
            shutil.rmtree(root / folder)
        shutil.copytree(ROOT / "src", root / "src", ignore=shutil.ignore_patterns("studies"))
        shutil.copytree(ROOT / "docs" / "example_study", root, dirs_exist_ok=True)
        (root / "src/macrofin/studies/__init__.py").touch()
        (root / "config/config.yaml").write_text(
            f"preset: smoke\nstudies: {{example: {{sampler: {{chains: {chains}}}}}}}\n"
        )
        quarters = pd.period_range("1960Q1", "2015Q4", freq="Q")
        invented = np.random.default_rng(0).normal(0.005, 0.005, len(quarters))
        panel = root / "data/panels/example.csv"
        write_panel(pd.DataFrame({"consumption_growth": invented}, quarters), panel)
        return cls(root)

    def start(self, *arguments: str, **variables: str) -> subprocess.Popen[str]:
        """Start Snakemake in a process group of its own."""
        return subprocess.Popen(
            [sys.executable, "-m", "snakemake", *arguments, *[EACH_JOB] * self.prints_jobs],
            cwd=self.root,
            env=os.environ | {"PYTHONPATH": str(self.root / "src")} | variables,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            text=True,
            start_new_session=True,
        )

    def run(self, *arguments: str, fails: bool = False, **variables: str) -> str:
        process = self.start(*arguments, **variables)
        output, _ = process.communicate()
        assert bool(process.returncode) == fails, output
        return output

    def plan(self, *arguments: str) -> set[str]:
        """The jobs that Snakemake would run, but for target rules."""
        return set(jobs_in(self.run("--dry-run", "--cores", "1", *arguments)))

    @contextmanager
    def edited(self, name: str, old: str, new: str) -> Iterator[None]:
        """Replace a text in a file for the length of a `with` block."""
        path = self.root / name
        original = path.read_text()
        assert old in original
        path.write_text(original.replace(old, new))
        try:
            yield
        finally:
            path.write_text(original)


def jobs_in(output: str) -> list[str]:
    """The jobs that Snakemake has printed, in order: the rule, then any spec and chain."""
    jobs = []
    for rule, body in re.findall(r"^(?:local)?rule (\w+):\n((?:    .*\n)+)", output, re.MULTILINE):
        if "    output:" in body:
            wildcards = re.search(r"wildcards: (.*)", body)
            names = re.findall(r"(?:spec|chain)=(\w+)", wildcards[1]) if wildcards else []
            jobs.append(" ".join([rule, *names]))
    return jobs
