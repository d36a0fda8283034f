"""The data rules under Snakemake, in a copy of the workflow, with invented provider files."""

import os
import re
import shutil
import subprocess
import sys

import numpy as np
import pytest
import yaml

from macrofin.cli.init import write_workflow
from macrofin.data.panels import read_panel, read_record, write_panel

STUDY = "long_run_risks"


@pytest.fixture
def root(tmp_path):
    write_workflow(tmp_path / "my copy")
    return tmp_path / "my copy"


def snakemake(root, *arguments, spec=None, fails=False, variables=None, **config):
    """Run for one study, to which `spec` is added under the name `mine`."""
    specs = {"mine": {"extends": "cash_flows", **spec}} if spec else {}
    config |= {"only": [STUDY], "studies": {STUDY: {"specs": specs}}}
    (root / "mine.yaml").write_text(yaml.safe_dump(config))
    command = [sys.executable, "-m", "snakemake", *arguments, "-c2", "--configfile", "mine.yaml"]
    environment = os.environ | (variables or {})
    done = subprocess.run(command, cwd=root, env=environment, capture_output=True, text=True)
    assert bool(done.returncode) == fails, done.stdout + done.stderr
    return done.stdout + done.stderr


def test_own_series_on_a_shorter_sample_needs_no_provider_file(root):
    built_in = read_panel(root / "data" / "panels" / f"{STUDY}.csv").loc["1970-01":"1979-12"]
    mine = 110 * built_in["dividend_growth"]
    mine.to_csv(root / "my dividends.csv", sep=";", decimal=",", encoding="utf-16")
    spec = {
        "sample": {"start": "1970-01", "end": "1979-12"},
        "series": {"dividend_growth": {"file": "my dividends.csv", "units": "percent"}},
    }
    target = f"work/{STUDY}/panels/own/mine.csv"
    snakemake(root, target, spec=spec)
    expected = built_in.assign(dividend_growth=mine / 100)
    np.testing.assert_allclose(read_panel(root / target), expected, rtol=1e-9)

    # New content under old dates, in the user's file and in the committed panel.
    committed = root / "data" / "panels" / f"{STUDY}.csv"
    paper = read_panel(committed)
    write_panel(paper.assign(real_rate=2 * paper["real_rate"]), committed)
    (0.9 * mine).to_csv(root / "my dividends.csv")
    for path in (committed, root / "my dividends.csv"):
        os.utime(path, (0, 0))
    output = snakemake(root, target, "results/resolved_config.yaml", spec=spec)
    expected = built_in.assign(dividend_growth=0.009 * mine, real_rate=2 * built_in["real_rate"])
    np.testing.assert_allclose(read_panel(root / target), expected, rtol=1e-8)
    assert f"differs from its record, {STUDY}.sources.json, in real_rate" in output
    assert "paper_data: true" not in (root / "results" / "resolved_config.yaml").read_text()


def test_download_and_folder_give_the_same_panel(root, invented_folder, server):
    """One file is fetched; the others were placed by hand."""
    shutil.copytree(invented_folder, root / "data" / "raw")
    (root / "data/raw/fred/TB3MS.csv").unlink()
    mirror = {"MACROFIN_DATA_MIRROR": server.address}
    snakemake(root, "refresh_panels", data="download", variables=mirror)
    assert server.requests == ["/fred/TB3MS.csv"]

    snakemake(root, f"work/{STUDY}/panel.csv", data=str(invented_folder))
    log = root / "logs" / STUDY / "build_panel.log"
    assert f"identical to data/panels/{STUDY}.csv" in log.read_text()
    vintages = {entry["vintage"] for entry in read_record(root / f"data/panels/{STUDY}.csv")}
    assert "published May 1, 2020" in vintages


def test_one_message_lists_what_could_not_be_downloaded(root, invented_folder, server):
    """FRED's API refuses the key, which no file of the run may hold."""
    shutil.copytree(invented_folder, root / "data" / "raw")
    missing, key = ["TB3MS", "DFII5"], "0123456789abcdef" * 2
    for name in missing:
        (root / f"data/raw/fred/{name}.csv").unlink()
    catalogue = root / "data" / "sources.yaml"
    catalogue.write_text(re.sub(r"https://[^/]+", server.address, catalogue.read_text()))
    server.faults += [(400, {}, f'{{"error_message": "{key} is unknown"}}'.encode())] * 2
    target, variables = f"work/{STUDY}/panel.csv", {"FRED_API_KEY": key}
    output = snakemake(root, target, data="download", variables=variables, fails=True)

    last = output.partition("These files are missing")[2]
    assert all(f"data/raw/fred/{n}.csv" in last and f"csv?id={n}" in last for n in missing)
    assert all(key in request for request in server.requests) and key not in output
    assert not any(key.encode() in path.read_bytes() for path in root.rglob("*") if path.is_file())
