"""What we change in Snakemake: its first messages, and the way back to plain Snakemake."""

import re
import shutil
from types import SimpleNamespace

import pytest
import snakemake.api
import snakemake.settings.types
from snakemake.scheduling.job_scheduler import JobScheduler
from snakemake.script import PythonScript

from macrofin.cli.init import write_workflow
from macrofin.core.errors import ConfigError
from macrofin.pipeline import patches
from tests.workflow.sandbox import ROOT, Sandbox

BOMB = "a0: &a0 {k: 1}\n" + "".join(
    f"a{n}: &a{n} {{x: *a{n - 1}, y: *a{n - 1}, z: *a{n - 1}}}\n" for n in range(1, 25)
)


@pytest.mark.parametrize(
    ("text", "arguments", "expected"),
    [
        ("seed: 2\nstudies:\n\tlong_run_risks: {}", [], "mine.yaml: line 3: .* not tabs"),
        (BOMB, [], "mine.yaml: line 10: .* limit of 50,000 values"),
        ("only: habit_bonds", ["--sdm", "conda"], "leave out --sdm conda"),
    ],
    ids=["tab", "aliases", "conda"],
)
def test_a_refusal_is_snakemakes_only_message(tmp_path, text, arguments, expected):
    write_workflow(tmp_path)
    (tmp_path / "mine.yaml").write_text(text)
    arguments = ["-n", "--configfile", "mine.yaml", *arguments]
    output = Sandbox(tmp_path).run(*arguments, fails=True, PYTHONPATH=str(ROOT / "src"))
    _profile, message = output.splitlines()
    assert re.search(expected, message)


@pytest.fixture
def unreported(monkeypatch):
    monkeypatch.setattr(patches, "_reported", set())


@pytest.mark.parametrize(
    ("owner", "attribute", "patch"),
    [
        (PythonScript.__base__, "_execute_cmd", patches.quote_interpreter),
        (snakemake.script, "PythonScript", lambda: patches.use_workers(None)),
        (JobScheduler, "exit_gracefully", patches.stop_at_second_sigterm),
        (snakemake.settings.types, "load_configfile", patches.check_configfiles_first),
        (snakemake.utils, "available_cpu_count", lambda: patches.fit_to_machine(object())),
    ],
)
def test_a_change_is_left_out_if_its_attribute_is_missing(
    unreported, monkeypatch, capsys, owner, attribute, patch
):
    monkeypatch.delattr(owner, attribute)
    patch()
    assert not hasattr(owner, attribute) and "runs without" in capsys.readouterr().err


def test_a_job_whose_script_lacks_an_attribute_runs_plainly(unreported, monkeypatch):
    ran = []
    monkeypatch.setattr(PythonScript, "execute_script", lambda self, fname, edit: ran.append(fname))
    patches.use_workers(SimpleNamespace(dag=range(100)))
    script = SimpleNamespace(source="from macrofin.pipeline.job import run_job")
    PythonScript.execute_script(script, "job.py", edit=False)
    assert ran == ["job.py"]


def test_this_snakemake_has_all_that_we_change_in_a_folder_of_any_name(tmp_path):
    sandbox = Sandbox.create(tmp_path / "a {project} <b>", chains=1)
    shutil.copy(ROOT / "environment.yml", sandbox.root)
    output = sandbox.run("results/diagnostics.csv", "-n")
    assert "sample_chain" in output and "runs without" not in output


def test_a_change_is_left_out_if_the_function_takes_other_arguments(
    unreported, monkeypatch, capsys
):
    monkeypatch.setattr(PythonScript, "execute_script", other := lambda self, command: None)
    patches.use_workers(None)
    assert PythonScript.execute_script is other and "runs without" in capsys.readouterr().err


def test_no_run_starts_if_its_results_cannot_be_checked(monkeypatch):
    monkeypatch.delattr(snakemake.dag.DAG, "update_needrun")
    with pytest.raises(ConfigError, match="cannot check that results are up to date"):
        patches.before_planning(None, print)


def test_a_local_run_with_a_number_of_jobs_keeps_its_limits(tmp_path):
    sandbox = Sandbox.create(tmp_path, chains=1)
    with sandbox.edited("config/studies/example.yaml", "mem_mb: 500", "mem_mb: 500, threads: 1000"):
        said = sandbox.run("work/example/chains/ar1/0.nc", "--cores", "1000", "--jobs", "1000")
    assert f"Provided cores: {snakemake.utils.available_cpu_count()}" in said
    assert "Provided resources: mem" in said and "threads: 1000" not in said
