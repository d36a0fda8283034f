"""A run of some studies keeps what earlier runs left of the others, and marks it."""

import csv
import shutil

import pytest
import yaml

from macrofin.data.panels import record_path, write_record
from macrofin.report.earlier import earlier_results, with_earlier_settings
from macrofin.report.exhibits import Exhibits
from tests.workflow.sandbox import STUDY, Sandbox


def test_a_damaged_record_does_not_stop_a_run_of_other_studies(tmp_path):
    for study in ("habit_bonds", "mine", "running"):
        record = tmp_path / "work" / study / "exhibits" / "job.json"
        with Exhibits([record], {"study": study, "draft": False}):
            record.parent.mkdir(parents=True)
            record.with_stem("damaged").write_text("{")
    found = earlier_results(tmp_path, ["running"])
    assert {study: len(results.records) for study, results in found.items()} == {
        "habit_bonds": 1,
        "mine": 1,
    }
    assert found["habit_bonds"].definition.name == "habit_bonds" and not found["mine"].definition
    assert with_earlier_settings({"studies": {}}, tmp_path / "absent", found) == {"studies": {}}


@pytest.mark.slow
def test_a_run_of_one_study_keeps_the_other(tmp_path):
    sandbox = Sandbox.create(tmp_path / "project", chains=1)
    root = sandbox.root
    shutil.copytree(root / STUDY, (root / STUDY).with_name("other"))
    copies = [path for path in root.rglob("example.*") if path.is_file()]
    copies = [shutil.copy(path, path.with_stem("other")) for path in copies]
    for path in [*copies, *(root / STUDY).with_name("other").glob("*.py")]:
        path.write_text(path.read_text().replace("example", "other").replace("EXAMPLE", "OTHER"))
    for panel in root.glob("data/panels/*.csv"):
        write_record(record_path(panel), panel, [])

    def state():
        with (root / "results" / "diagnostics.csv").open() as file:
            rows = sorted(map(tuple, csv.reader(file)))
        settings = yaml.safe_load((root / "results" / "resolved_config.yaml").read_text())
        page = (root / "results" / "report.html").read_text(encoding="utf-8")
        kept = rows, settings["studies"], page.count("<figure"), page.count('class="trace"')
        return kept, settings.get("unchecked"), "This run did not check these results" in page

    sandbox.run("--cores", "2")
    whole, *marks = state()
    assert set(whole[1]) == {"example", "other"} and marks == [None, False]
    sandbox.run("--cores", "2", "--config", "only=example")
    assert state() == (whole, ["other"], True)
    assert sandbox.plan("--config", "only=example") == set()
    sandbox.run("--cores", "2")
    assert state() == (whole, None, False)
