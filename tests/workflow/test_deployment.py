"""The workflow as the Snakemake catalog lists it, and as another workflow imports it."""

import re
import shutil
import subprocess
import sys

import pytest
import yaml

from macrofin.inference.posterior import read_posterior
from tests.workflow.sandbox import ROOT, Sandbox

IMPORTER = """
configfile: "config/config.yaml"

module macrofin:
    snakefile: {snakefile!r}
    config: config
    {more}

use rule * from macrofin {renaming}
"""


def deploy(source, folder, renaming="", more=""):
    """What snakedeploy writes: config/, profiles/ and a Snakefile that imports the module."""
    for name in ("config", "profiles"):
        shutil.copytree(source / name, folder / name)
    (folder / "workflow").mkdir()
    text = IMPORTER.format(
        snakefile=str(source / "workflow/Snakefile"), renaming=renaming, more=more
    )
    (folder / "workflow/Snakefile").write_text(text)


def test_the_catalogs_conditions_hold():
    usage = yaml.safe_load((ROOT / ".snakemake-workflow-catalog.yml").read_text())["usage"]
    assert usage["software-stack-deployment"]["conda"] is False
    assert "rule all" in (ROOT / "workflow/Snakefile").read_text()
    assert "config.yaml" in (ROOT / "config/README.md").read_text()
    assert all(
        word in (ROOT / "README.md").read_text().lower() for word in ("snakemake", "workflow")
    )


def test_a_module_under_other_names_plans_the_same_jobs(tmp_path):
    def plan(*arguments):
        command = [sys.executable, "-m", "snakemake", "-n", "--quiet", "rules", *arguments]
        command += ["--configfile", "config/smoke.yaml"]
        done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True)
        assert not done.returncode, done.stdout + done.stderr
        return dict(re.findall(r"^(\w+) +(\d+)$", done.stdout + done.stderr, re.MULTILINE))

    deploy(ROOT, tmp_path, renaming="as macro_*")
    own, imported = plan("--snakefile", str(ROOT / "Snakefile")), plan()
    assert "write_report" in own and imported.pop("total") == own.pop("total")
    assert imported == {f"macro_{name}": count for name, count in own.items()}


@pytest.mark.slow
def test_a_module_runs_on_the_importers_priors_in_folders_with_any_name(tmp_path):
    source = Sandbox.create(tmp_path / "a {copy} <b>", chains=1).root
    importer = Sandbox(tmp_path / "mine")
    deploy(source, importer.root)
    priors = importer.root / "config/priors/example.yaml"
    priors.write_text(
        re.sub("rho: .*", "rho: {dist: uniform, lower: 0.7, upper: 0.8}", priors.read_text())
    )
    with (importer.root / "workflow/Snakefile").open("a") as file:
        file.write('rule mine:\n    input: macrofin.posterior_file("example", "ar1")\n')
    importer.run("mine", "-c1", "--config", "outdir=run {v2} #1", PYTHONPATH=str(source / "src"))
    rho = read_posterior(importer.root / "run {v2} #1/results/example/posterior/ar1.nc").draws()[
        "rho"
    ]
    assert rho.between(0.7, 0.8).all()


@pytest.mark.slow
def test_a_modules_prefix_is_refused(tmp_path):
    deploy(ROOT, tmp_path, more='prefix: "macro"')
    output = Sandbox(tmp_path).run("-n", fails=True, PYTHONPATH=str(ROOT / "src"))
    assert "Set `outdir` in the module's config" in output
