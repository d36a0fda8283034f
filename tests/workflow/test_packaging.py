"""The files that describe an install agree with each other, and installs run."""

import os
import shutil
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
POSTERIOR = "runs/smoke/results/slow_consumption/posterior/one_factor.nc"
REFERENCE = "docs/results"
UV = (sys.executable, "-m", "uv")


def for_intel_macs(pin):
    return not pin.marker or pin.marker.evaluate(
        {"sys_platform": "darwin", "platform_machine": "x86_64"}
    )


def run(*command, cwd=ROOT):
    """Run a command as a user would, with no path to the checkout's code."""
    hidden = ("PYTHONPATH", "PYTHONDONTWRITEBYTECODE")
    variables = {name: value for name, value in os.environ.items() if name not in hidden}
    subprocess.run(list(map(str, command)), cwd=cwd, env=variables, check=True)


def install(environment, *arguments, python=sys.executable):
    run(*UV, "venv", "--quiet", "--python", python, environment)
    run(*UV, "pip", "install", "--quiet", "--python", environment / "bin/python", *arguments)


def test_every_dependency_is_pinned_within_its_range_and_without_an_address():
    pins = [Requirement(line) for line in (ROOT / "constraints.txt").read_text().splitlines()]
    assert all(pin.url is None and [s.operator for s in pin.specifier] == ["=="] for pin in pins)
    extras = [line for lines in PROJECT["optional-dependencies"].values() for line in lines]
    for wanted in map(Requirement, PROJECT["dependencies"] + extras):
        name = canonicalize_name(wanted.name)
        here = [
            pin for pin in pins if pin.name == name and (not wanted.marker or for_intel_macs(pin))
        ]
        versions = [s.version for pin in here for s in pin.specifier]
        assert versions and all(v in wanted.specifier for v in versions), f"{name}: run `make pins`"


def test_the_conda_environment_installs_this_project_at_its_pins():
    python, _, pip = yaml.safe_load((ROOT / "environment.yml").read_text())["dependencies"]
    assert python == f"python{PROJECT['requires-python']}"
    assert pip == {"pip": ["--constraint constraints.txt", "--editable ."]}


def test_the_wheel_carries_all_that_init_writes_and_the_reference_run():
    carried = PYPROJECT["tool"]["hatch"]["build"]["targets"]["wheel"]["force-include"]
    assert carried == {path: f"macrofin/template/{path}" for path in (*WORKFLOW_PATHS, REFERENCE)}


@pytest.mark.parametrize(
    ("name", "version"), [("xarray", "2025.7.1"), ("numba", "0.99"), ("snakemake", "9.28")]
)
def test_unfit_versions_are_not_admitted(name, version):
    ranges = [r.specifier for r in map(Requirement, PROJECT["dependencies"]) if r.name == name]
    assert version not in ranges[0]


@pytest.mark.slow
@pytest.mark.parametrize(
    "python", ["3.11", "3.12", pytest.param("3.13", marks=pytest.mark.release)]
)
@pytest.mark.parametrize(
    "platform",
    [
        "aarch64-apple-darwin",
        "x86_64-apple-darwin",
        "aarch64-manylinux_2_28",
        "x86_64-manylinux_2_28",
    ],
)
def test_the_pins_resolve_to_wheels(platform, python, tmp_path):
    """One package of Snakemake's has no wheel, and is plain Python."""
    run(
        *(
            *UV,
            "pip",
            "compile",
            "pyproject.toml",
            "--extra",
            "test",
            "--extra",
            "slurm",
            "--quiet",
        ),
        *("--constraint", "constraints.txt", "--output-file", tmp_path / "resolved.txt"),
        *(
            "--python-platform",
            platform,
            "--python-version",
            python,
            "--no-header",
            "--no-annotate",
        ),
        *("--only-binary", ":all:", "--no-binary", "connection-pool"),
    )
    pins = {line.split(" ;")[0] for line in (ROOT / "constraints.txt").read_text().splitlines()}
    assert set((tmp_path / "resolved.txt").read_text().split()) <= pins


@pytest.mark.slow
@pytest.mark.parametrize("source", [pytest.param("wheel", marks=pytest.mark.release), "git"])
def test_an_install_outside_the_checkout_runs_the_workflow(tmp_path, source):
    """The git URL installs the last commit. Every path has a space in it."""
    environment, project = tmp_path / "an env", tmp_path / "a run"
    if source == "wheel":
        run(*UV, "build", "--quiet", "--out-dir", tmp_path)  # the wheel is built from the sdist
        (package,) = tmp_path.glob("*.whl")
    else:
        package = f"git+{ROOT.as_uri()}"
    install(environment, "--constraint", "constraints.txt", package)

    run(environment / "bin/macrofin", "solve", "long_run_risks", cwd=tmp_path)
    run(environment / "bin/macrofin", "init", project, cwd=tmp_path)
    snakemake = (environment / "bin/snakemake", "--configfile", "config/smoke.yaml", "--cores", "2")
    run(*snakemake, "--dry-run", "--quiet", "rules", cwd=project)
    run(*snakemake, POSTERIOR, cwd=project)
    assert np.isfinite(read_posterior(project / POSTERIOR).draws()).all(axis=None)


def newest_python():
    """Some libraries' latest versions need a later Python than 3.11."""
    found = filter(None, map(shutil.which, ("python3.13", "python3.12")))
    working = (p for p in found if not subprocess.run([p, "-V"], capture_output=True).returncode)
    return next(working, sys.executable)


@pytest.mark.slow
@pytest.mark.parametrize("resolution", ["lowest-direct", "highest"])
def test_the_smoke_workflow_runs_at_both_ends_of_the_admitted_versions(tmp_path, resolution):
    environment, project = tmp_path / "env", tmp_path / "run"
    python = newest_python() if resolution == "highest" else sys.executable
    arguments = ("--resolution", resolution, "--requirement", "pyproject.toml", ROOT)
    install(environment, *arguments, python=python)
    run(environment / "bin/macrofin", "init", project)
    snakemake = (environment / "bin/snakemake", "--configfile", "config/smoke.yaml")
    run(*snakemake, "--quiet", "rules", "--cores", "all", cwd=project)
    from_cached_kernels = ("--forcerun", "filter_long_run_risks_particles")
    run(*snakemake, "--quiet", "rules", "--cores", "all", *from_cached_kernels, cwd=project)

    assert (project / "runs/smoke/results/report.html").is_file()
    assert np.isfinite(read_posterior(project / POSTERIOR).draws()).all(axis=None)
    logs = "".join(path.read_text() for path in project.glob("runs/smoke/logs/**/*.log"))
    assert "is deprecated" not in logs
