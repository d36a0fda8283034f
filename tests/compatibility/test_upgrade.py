"""A folder that either release wrote is refused in one sentence, and upgraded with its edits."""

import hashlib
import io
import shutil
import subprocess
import sys
import tarfile
from pathlib import Path

import pytest
import yaml

from macrofin.cli.init import write_workflow
from macrofin.cli.main import main
from macrofin.config.formats import FORMAT, RELEASED, STAMP, check_rules, check_study_file
from macrofin.config.load import load_project, load_spec, load_study
from macrofin.core.errors import ConfigError
from macrofin.pipeline.upgrade import released_hashes

ROOT = Path(__file__).parents[2]
FIRST = Path(__file__).parent / "version_0.1.0"
SECOND = "1fa8f9f"
LRR, SLOW = "config/studies/long_run_risks.yaml", "config/studies/slow_consumption.yaml"
PRIORS = "config/priors/long_run_risks.yaml"


def released_folder(folder, number):
    """That of a release's `macrofin init`. The first one's panels are still today's."""
    if number == 2:
        command = ["git", "archive", SECOND, *released_hashes(2)]
        found = shutil.which("git") and subprocess.run(command, cwd=ROOT, capture_output=True)
        if not found or found.returncode:
            pytest.skip("this copy of the repository has no history")
        with tarfile.open(fileobj=io.BytesIO(found.stdout)) as archive:
            archive.extractall(folder)
        return folder
    for name in released_hashes(1):
        source = next(top / name for top in (RELEASED[1], FIRST, ROOT) if (top / name).exists())
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        shutil.copyfile(source, folder / name)
    return folder


@pytest.fixture
def old(tmp_path):
    return released_folder(tmp_path / "my project", 1)


def edit(path, before, after):
    assert before in path.read_text()
    path.write_text(path.read_text().replace(before, after, 1))


def contents(folder):
    files = (path for path in folder.rglob("*") if path.is_file())
    return {path.relative_to(folder).as_posix(): path.read_bytes() for path in files}


def upgrade(folder, capsys):
    """What was carried over, and what was not."""
    assert main(["init", "--upgrade", str(folder)]) == 0
    return capsys.readouterr().out.partition("Not carried over:")[::2]


def dry_run(folder, *targets):
    command = [sys.executable, "-m", "snakemake", "--dry-run", "--cores", "1", *targets]
    done = subprocess.run(command, cwd=folder, capture_output=True, text=True)
    return done.returncode, done.stdout + done.stderr


@pytest.mark.parametrize("number", RELEASED)
def test_an_unedited_folder_becomes_a_new_one(number, tmp_path, capsys):
    old = released_folder(tmp_path / "my project", number)
    before = contents(old)
    assert {k: hashlib.sha256(v).hexdigest() for k, v in before.items()} == released_hashes(number)
    upgrade(old, capsys)
    write_workflow(tmp_path / "new")
    backup = contents((old / "before_upgrade").rename(tmp_path / "backup"))
    assert contents(old) == contents(tmp_path / "new")
    assert before.items() <= (contents(old) | backup).items()
    assert yaml.safe_load((old / STAMP).read_text()) == {"format": FORMAT}


@pytest.mark.parametrize("number", RELEASED)
def test_an_edited_folder_stops_and_then_runs_with_its_edits(number, tmp_path, capsys):
    old = released_folder(tmp_path / "my project", number)
    edit(old / PRIORS, "q05: 0.31, q95: 3.45}", "q05: 0.5, q95: 2.5}  # for the referee")
    edit(
        old / LRR, "\nsettings:", "  mine: {extends: cash_flows, sampler: {draws: 77}}\n\nsettings:"
    )
    edit(old / SLOW, "shuffle: {samples: 199}", "shuffle: {samples: 299}")
    edit(old / "config/config.yaml", "seed: 1", "seed: 5")
    snakefile, rules = [("Snakefile", "workflow/rules"), ("workflow/Snakefile", "rules")][
        number - 1
    ]
    edit(old / snakefile, "\nrule all:", f'\ninclude: "{rules}/mine.smk"\n\nrule all:')
    theirs = {
        "workflow/rules/mine.smk": b"rule mine:\n    input: posterior_file(LRR, 'mine')\n",
        "results/long_run_risks/tables/table_3.csv": b"stored",
        "data/mine.csv": b"date,x\n",
    }
    for name, content in theirs.items():
        (old / name).parent.mkdir(parents=True, exist_ok=True)
        (old / name).write_bytes(content)
    assert load_spec("long_run_risks", "mine", root=old).sampler.draws == 77

    status, said = dry_run(old)
    assert status and "run `macrofin init --upgrade`" in said and "Traceback" not in said

    carried, _ = upgrade(old, capsys)
    for line in (
        f"{PRIORS}: {['psi', 'yours'][number - 1]}",
        f"{LRR}: specs.mine",
        f"{SLOW}: settings.shuffle.samples",
    ):
        assert line in carried
    after, project = contents(old), load_project(old)
    assert theirs.items() <= after.items() and b"# for the referee" in after[PRIORS]
    assert project.seed == 5
    today = load_project(ROOT).studies
    spec = project.studies["long_run_risks"].specs["generalized"]
    psi = {"psi": {"dist": "gamma", "q05": 0.5, "q95": 2.5}}
    assert spec.priors == today["long_run_risks"].specs["generalized"].priors | psi
    settings = today["slow_consumption"].settings | {"shuffle": {"samples": 299}}
    assert project.studies["slow_consumption"].settings == settings

    status, said = dry_run(old, "all", "mine", "--logger-macrofin-jobs")
    assert status == 0 and "posterior/mine.nc" in said, said
    assert "up to date" in upgrade(old, capsys)[0] and after.items() <= contents(old).items()


def test_the_users_value_wins_where_the_default_changed_too(old, capsys):
    line = "sigma_bar: {dist: inverse_gamma, q05: 0.001, q95: 0.00"
    edit(old / PRIORS, f"{line}6", f"{line}9")
    edit(old / LRR, "draws: 10000", "draws: 3000")
    edit(old / LRR, "draws: 1200\n", "draws: 1300\n")
    edit(old / "data/sources.yaml", "panels: [long_run_risks]", "panels: [long_run_risks, mine]")
    carried, left = upgrade(old, capsys)
    specs, today = (load_study("long_run_risks", root=root).specs for root in (old, ROOT))
    prior = {"dist": "inverse_gamma", "q05": 0.001, "q95": 0.009}
    assert specs["generalized"].priors["sigma_bar"] == prior
    assert [specs[name].sampler.draws for name in ("generalized", "benchmark")] == [3000, 1300]
    assert specs["generalized"].sampler.options == today["generalized"].sampler.options
    files = yaml.safe_load((old / "data/sources.yaml").read_text())["files"]
    assert {"mine", "long_run_risks/sp500"} < set(files["fred/CPIAUCNS.csv"]["panels"])
    assert "sigma_bar (its default has changed too)" in carried and "only on request" in carried
    assert f"{LRR}: its comments" in left


def test_what_cannot_be_carried_over_is_named_and_nothing_is_lost(old, capsys):
    edit(old / "workflow/rules/chains.smk", "rule ", "# mine\nrule ")
    edit(old / SLOW, "  shuffle: {samples: 199}\n", "")
    edit(old / "data/panels/habit_bonds.csv", "1", "2")
    (old / "config/studies/dsge_volatility.yaml").unlink()
    (old / "config/studies/mine.yaml").write_text("specs: {}")
    before = contents(old)
    _, left = upgrade(old, capsys)
    for words in ("chains.smk", "settings.shuffle", "macrofin.studies.mine.definition"):
        assert words in left
    after = contents(old)
    assert b"# mine" in after["before_upgrade/workflow/rules/chains.smk"]
    for name in ("data/panels/habit_bonds.csv", "config/studies/mine.yaml"):
        assert after[name] == before[name]
    assert "config/studies/dsge_volatility.yaml" not in after
    check_study_file(old, "slow_consumption")


@pytest.mark.parametrize(("number", "lacks"), [(1, "prior_draws"), (2, "recovery")])
def test_a_configuration_copied_over_todays_is_refused_and_upgraded(
    number, lacks, tmp_path, capsys
):
    write_workflow(tmp_path)
    shutil.copytree(RELEASED[number] / "config", tmp_path / "config", dirs_exist_ok=True)
    status, said = dry_run(tmp_path)
    assert status and "the rules need" in said and "macrofin init --upgrade" in said
    with pytest.raises(ConfigError, match=rf"long_run_risks.yaml: .*settings\.{lacks}"):
        check_study_file(tmp_path, "long_run_risks")
    upgrade(tmp_path, capsys)
    assert contents(tmp_path / "config") == contents(ROOT / "config")


def test_a_damaged_file_stops_the_upgrade_before_it_writes(old, capsys):
    edit(old / SLOW, "{samples: 199}", "{samples: 199")
    before = contents(old)
    assert main(["init", "--upgrade", str(old)]) == 1
    assert f"{SLOW}: line" in capsys.readouterr().err and contents(old) == before


def test_a_later_format_is_refused(old):
    (old / STAMP).write_text(f"format: {FORMAT + 1}")
    with pytest.raises(ConfigError, match="Install a newer macrofin"):
        check_rules(old)
