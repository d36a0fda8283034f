"""Changed specs and sweeps as a user asks for them, through the workflow."""

import csv
import os
import subprocess
import sys

import numpy as np
import pytest
import yaml
from scipy import stats

from macrofin.config.locations import packaged_root

pytestmark = pytest.mark.slow

MODEL = """
var y; varexo e; parameters mu sigma;
mu = 0; sigma = 1;
model(linear); y = mu + sigma*e; end;
shocks; var e; stderr 1; end;
estimated_params; mu, normal_pdf, 0, 0.5; end;
varobs y;
"""
DATA = np.random.default_rng(0).normal(0.5, 1, 12).round(3)


def run(folder, study, changes, *tables, fails=False, **top):
    values = {"outdir": ".", "only": [study], "studies": {study: changes}, **top}
    (folder / "mine.yaml").write_text(yaml.safe_dump(values), encoding="utf-8")
    targets = [f"results/{study}/tables/{name}.csv" for name in tables]
    command = [sys.executable, "-P", "-m", "snakemake", *targets, "--cores", "1"]
    command += ["--snakefile", str(packaged_root() / "Snakefile"), "--configfile", "mine.yaml"]
    variables = os.environ | {"PYTHONPATH": str(packaged_root() / "src")}
    done = subprocess.run(command, cwd=folder, env=variables, capture_output=True, text=True)
    assert bool(done.returncode) == fails, done.stderr
    return done.stderr


def read(folder, study, name):
    with (folder / "results" / study / "tables" / f"{name}.csv").open(encoding="utf-8") as file:
        return {row["row"]: row for row in csv.DictReader(file)}


def exact(mean=0.0, sigma=1.0):
    """The posterior mean of mu, and the log marginal likelihood."""
    precision = len(DATA) / sigma**2
    law = stats.multivariate_normal(np.full(len(DATA), mean), sigma**2 * np.eye(len(DATA)) + 0.25)
    return (4 * mean + precision * DATA.mean()) / (4 + precision), law.logpdf(DATA)


def test_a_users_model_gives_the_closed_forms(tmp_path):
    (tmp_path / "mean.mod").write_text(MODEL, encoding="utf-8")
    rows = (f"{2000 + i},{y}\n" for i, y in enumerate(DATA))
    (tmp_path / "data.csv").write_text("".join(["year,y\n", *rows]), encoding="utf-8")
    higher = {"extends": "baseline", "priors": {"mu": {"dist": "normal", "mean": 0.3, "sd": 0.5}}}
    changes = {
        "files": {"model": "mean.mod", "data": "data.csv"},
        "sampler": {"chains": 2, "warmup": 150, "draws": 1000, "starts": 2},
        "specs": {"higher": higher},
        "sweeps": {
            "belief": {"spec": "baseline", "prior": "mu", "vary": "mean", "values": [0.3, 6]},
            "noise": {"spec": "baseline", "prior": "sigma", "values": [2]},
        },
    }
    printed = run(tmp_path, "mine", changes, "changes_higher", "sweep_belief", "sweep_noise")
    assert "higher is set beside baseline: mu's prior changed." in printed
    assert "(1 reweighted, 1 sampled)" in printed

    cases = [("belief", "0.3", exact(0.3)), ("belief", "6", exact(6)), ("noise", "2", exact(0, 2))]
    for sweep, value, truths in cases:
        table = read(tmp_path, "mine", f"sweep_{sweep}")
        for name, truth in zip(("mu", "log_marginal_likelihood"), truths, strict=True):
            row = table[f"{name}/{value}"]
            assert abs(float(row["mean"]) - truth) < 4 * float(row["error/mean"]) + 0.01 < 0.25
    assert float(table["sd_y/2"]["mean"]) == pytest.approx(2)

    reweighted = read(tmp_path, "mine", "sweep_belief")["mu/0.3"]
    sampled = read(tmp_path, "mine", "changes_higher")["parameter/mu"]
    error = np.hypot(float(reweighted["error/median"]), float(sampled["change/error"]))
    assert abs(float(reweighted["median"]) - float(sampled["after/median"])) < 4 * error


def test_a_calibration_has_the_same_numbers_as_a_spec_and_in_a_sweep(tmp_path):
    changes = {
        "specs": {"hawk": {"extends": "baseline", "priors": {"gamma_pi": {"fixed": 2.5}}}},
        "sweeps": {"hawks": {"spec": "baseline", "prior": "gamma_pi", "values": [1.5, 2, 2.5]}},
    }
    run(tmp_path, "habit_bonds", changes, "changes_hawk", "sweep_hawks", preset="smoke")
    changed = read(tmp_path, "habit_bonds", "changes_hawk")["headline/nominal_bond_beta"]
    swept = read(tmp_path, "habit_bonds", "sweep_hawks")["nominal_bond_beta/2.5"]
    assert float(swept["mean"]) == pytest.approx(float(changed["after/median"]))
    assert float(changed["change/value"]) != 0


def test_a_bad_sweep_is_refused_before_any_job(tmp_path):
    sweep = {"spec": "as_run", "prior": "phi", "vary": "sd", "values": [-1, 1]}
    printed = run(tmp_path, "dsge_volatility", {"sweeps": {"s": sweep}}, fails=True)
    assert "sweeps.s.values: at -1" in printed and "Traceback" not in printed
    assert not (tmp_path / "work").exists()
