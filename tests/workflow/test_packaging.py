"""The files that describe an install agree with each other, and installs run."""

import subprocess
import sys
import tomllib

import numpy as np
import pytest
import yaml
from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

from macrofin.cli.init import WORKFLOW_PATHS
from macrofin.inference.posterior import read_posterior
from tests.workflow.sandbox import ROOT

PYPROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text())
PROJECT = PYPROJECT["project"]
POSTERIOR = "runs/smoke/results/dsge_volatility/posterior/reduced_form.nc"


def test_every_dependency_is_pinned_within_its_range_and_without_an_address():
    pins = [Requirement(line) for line in (ROOT / "constraints.txt").read_text().splitlines()]
    assert all(pin.url is None and [s.operator for s in pin.specifier] == ["=="] for pin in pins)
    extras = [line for lines in PROJECT["optional-dependencies"].values() for line in lines]
    for wanted in map(Requirement, PROJECT["dependencies"] + extras):
        name = canonicalize_name(wanted.name)
        versions = [s.version for pin in pins if pin.name == name for s in pin.specifier]
        assert versions and all(v in wanted.specifier for v in versions), f"{name}: run `make pins`"


def test_the_conda_environment_installs_this_project_at_its_pins():
    python, _, pip = yaml.safe_load((ROOT / "environment.yml").read_text())["dependencies"]
    assert python == f"python{PROJECT['requires-python']}"
    assert pip == {"pip": ["--constraint constraints.txt", "--editable ."]}


def test_the_wheel_carries_all_that_init_writes():
    carried = PYPROJECT["tool"]["hatch"]["build"]["targets"]["wheel"]["force-include"]
    assert carried == {path: f"macrofin/template/{path}" for path in WORKFLOW_PATHS}


@pytest.mark.slow
@pytest.mark.parametrize("source", ["wheel", "git"])
def test_an_install_outside_the_checkout_runs_the_workflow(tmp_path, source, monkeypatch):
    """The git URL installs the last commit. Every path has a space in it."""
    monkeypatch.delenv("PYTHONDONTWRITEBYTECODE", raising=False)

    def run(*command, cwd=tmp_path):
        subprocess.run(list(map(str, command)), cwd=cwd, check=True)

    uv, environment, project = (sys.executable, "-m", "uv"), tmp_path / "an env", tmp_path / "a run"
    if source == "wheel":
        run(*uv, "build", "--quiet", "--out-dir", "dist", ROOT)  # the wheel is built from the sdist
        (package,) = (tmp_path / "dist").glob("*.whl")
    else:
        package = f"git+{ROOT.as_uri()}"
    run(sys.executable, "-m", "venv", "--without-pip", environment)
    install = ("pip", "install", "--quiet", "--python", environment / "bin/python")
    run(*uv, *install, "--constraint", "constraints.txt", package, cwd=ROOT)

    run(environment / "bin/macrofin", "solve", "long_run_risks")
    run(environment / "bin/macrofin", "init", project)
    snakemake = (environment / "bin/snakemake", "--configfile", "config/smoke.yaml", "--cores", "2")
    run(*snakemake, "--dry-run", "--quiet", "rules", cwd=project)
    run(*snakemake, POSTERIOR, cwd=project)
    assert np.isfinite(read_posterior(project / POSTERIOR).draws()).all(axis=None)
