"""A `files` study whose specs replace series, from the configuration to each spec's panel."""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import yaml

from macrofin.config.load import load_project
from macrofin.config.locations import packaged_root
from macrofin.data.panels import read_panel, read_record
from macrofin.models.panel import write_model_panel
from macrofin.pipeline.own_models import with_models
from tests.data.invented import fred_csv, serve

EXAMPLE = Path(__file__).parents[2] / "examples" / "monthly_growth"
QUARTERS = pd.period_range("1984Q4", "1986Q4", freq="Q")
SPECS = """\
output:
  extends: baseline
  series: {growth: {fred: OUTPUT, transform: log_growth, scale: 100, aggregate: last}}
levels: {extends: baseline, series: {growth: {fred: OUTPUT, aggregate: mean}}}
no_market: {extends: baseline, series: {market: absent}, sample: {exclude: [1985-05]}}
"""


@pytest.fixture
def server(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    with serve(tmp_path) as running:
        monkeypatch.setenv("MACROFIN_DATA_MIRROR", running.address)
        yield running


def test_each_spec_gets_its_own_series_and_weights(tmp_path, capsys, server):
    levels = 8000 * np.exp(0.005 * np.arange(9) ** 1.5)
    server.faults.append((200, {}, fred_csv("OUTPUT", QUARTERS, levels).encode()))
    names = {"model": "model.py", "priors": "priors.yaml", "data": "data.csv"}
    files = {key: str(EXAMPLE / name) for key, name in names.items()}
    files["reading"] = {"aggregate": {"growth": "growth_of_mean"}}
    study = {"files": files, "sample": {"end": "1986-12"}, "specs": yaml.safe_load(SPECS)}
    project = load_project(packaged_root(), overrides={"studies": {"own": study}}, origin="test")
    specs = with_models(project).models["own"].specs

    def panel(name):
        spec, path = specs[name], tmp_path / f"{name}.csv"
        where = spec.sample.to_dict(), path, path.with_suffix(".sources.json"), spec.series
        write_model_panel(files["data"], "", files["reading"], ["growth", "market"], *where)
        return read_panel(path)

    assert len(specs["baseline"].model["aggregation"]["growth"]) == 5
    assert specs["output"].model["aggregation"] == {"growth": [1, 1, 1]}
    assert list(panel("output")["growth"].dropna()) == pytest.approx(100 * np.diff(np.log(levels)))
    assert read_record(tmp_path / "output.csv")[-1]["vintage"].startswith("downloaded on")
    assert panel("no_market").count().tolist() == [7, 0]
    assert server.requests == ["/fred/OUTPUT.csv"]
    assert capsys.readouterr().err.count("growth has a median of 8") == 1
