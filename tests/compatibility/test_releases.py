"""What was written against either release still works. Their promises are kept beside this."""

import inspect
import re
import runpy
import shutil
import subprocess
import sys
from importlib import import_module
from pathlib import Path

import pytest
import yaml

from macrofin.cli.main import main
from macrofin.config.formats import RELEASED
from macrofin.config.load import load_project
from macrofin.core.fingerprint import imported_modules
from tests.workflow.sandbox import Sandbox

ROOT = Path(__file__).parents[2]
FIRST, SECOND = (Path(__file__).parent / name for name in ("version_0.1.0", "second_release"))
PROMISES = {
    number: yaml.safe_load((folder / "promises.yaml").read_text())
    for number, folder in enumerate((FIRST, SECOND), start=1)
}


def each(kind):
    found = [(number, item) for number, own in PROMISES.items() for item in own.get(kind, ())]
    return pytest.mark.parametrize(("number", "item"), found, ids=lambda value: str(value)[:60])


@each("api")
def test_a_public_name_takes_its_arguments_in_their_order(number, item):
    module, _, attribute = item.rpartition(".")
    found = getattr(import_module(f"macrofin.{module}"), attribute)
    promised = PROMISES[number]["api"][item]
    assert set(promised.get("attributes", [])) <= set(dir(found))
    if keywords := promised.get("keywords"):
        assert set(keywords) <= set(inspect.signature(found).parameters)
    if arguments := promised.get("arguments"):
        today = list(inspect.signature(found).parameters.values())
        assert [parameter.name for parameter in today[: len(arguments)]] == arguments
        added = [p for p in today[len(arguments) :] if p.kind < p.VAR_KEYWORD]
        added = [p for p in added if p.name not in promised.get("keywords", ())]
        assert all(parameter.default is not parameter.empty for parameter in added)


@each("flags")
def test_a_command_has_its_flags(number, item, capsys):
    with pytest.raises(SystemExit):
        main([item, "--help"])
    assert set(PROMISES[number]["flags"][item]) <= set(
        re.findall(r"--[a-z-]+", capsys.readouterr().out)
    )


@each("modules")
def test_a_module_of_the_manual_imports_and_has_a_fingerprint(number, item):
    today = import_module(f"macrofin.{item}").__name__
    assert imported_modules(today) - {today} <= imported_modules(f"macrofin.{item}")


@each("declared")
def test_a_study_takes_its_names_and_every_key_of_its_files(number, item, tmp_path):
    study = item
    definition = import_module(f"macrofin.studies.{study}.definition").STUDY
    declared = PROMISES[number]["declared"][study]
    for kind in ("parameters", "switches", "series"):
        assert set(declared[kind]) <= set(getattr(definition, kind))
    for method, options in declared["samplers"].items():
        assert set(options) <= set(definition.samplers[method])

    overlay = yaml.safe_load(
        (RELEASED[number] / "config" / "studies" / f"{study}.yaml").read_text()
    )
    assert set(overlay["specs"]) <= set(load_project(ROOT).studies[study].specs)
    del overlay["presets"]
    (tmp_path / "mine.yaml").write_text(yaml.safe_dump({"studies": {study: overlay}}))
    load_project(ROOT, [tmp_path / "mine.yaml"])


@pytest.mark.parametrize("number", PROMISES)
def test_a_users_copy_of_the_configuration_opens(number, tmp_path):
    shutil.copytree(RELEASED[number] / "config", tmp_path / "config")
    for folder in ("workflow", "data"):
        (tmp_path / folder).symlink_to(ROOT / folder)
    assert set(load_project(tmp_path).studies) == set(PROMISES[number]["declared"])


@pytest.mark.parametrize("overlay", PROMISES[1]["overlays"])
def test_an_overlay_of_the_manual_loads(overlay, tmp_path):
    (tmp_path / "mine.yaml").write_text(yaml.safe_dump(overlay))
    project = load_project(ROOT, [tmp_path / "mine.yaml"])
    for study, changes in overlay["studies"].items():
        assert set(changes.get("specs", {})) <= set(project.studies[study].specs)


def test_every_rule_and_file_is_still_a_target(tmp_path):
    targets = set()
    for own in PROMISES.values():
        targets |= {f"{folder}/{name}" for folder, names in own["files"].items() for name in names}
        targets |= set(own["rules"])
    command = [sys.executable, "-m", "snakemake", "--dry-run", "--quiet", "all", "--cores", "1"]
    command += ["--snakefile", ROOT / "Snakefile", *sorted(targets)]
    done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True)
    assert done.returncode == 0, done.stdout + done.stderr


@pytest.mark.slow
@pytest.mark.release
def test_the_example_study_runs(tmp_path):
    sandbox = Sandbox.create(tmp_path, chains=1)
    shutil.copytree(FIRST / "example_study", tmp_path, dirs_exist_ok=True)
    said = sandbox.run("--cores", "1", "example")
    assert (tmp_path / "figures" / "example" / "figure_1.pdf").is_file()
    assert "100% of the work" in said and "This is a draft" in said


@pytest.mark.slow
@pytest.mark.release
def test_the_example_of_the_api_runs(monkeypatch, capsys):
    monkeypatch.chdir(ROOT)
    runpy.run_path(str(FIRST / "api_example.py"))
    assert "Persistence of growth: [0.9" in capsys.readouterr().out
