"""`macrofin estimate` from the manual's three files, and a model as a study with several specs."""

import fcntl
import json
import re
import shutil
import subprocess
import sys
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import yaml
from scipy import stats
from scipy.integrate import trapezoid

from macrofin.analysis.implications import observed, read_implications
from macrofin.cli.main import main
from macrofin.config.load import load_project
from macrofin.config.locations import packaged_root
from macrofin.core.errors import MacrofinError
from macrofin.inference.priors import PriorSet
from macrofin.pipeline.estimate import estimate
from macrofin.pipeline.own_models import with_models
from tests.models.cases import EXAMPLES

PAGE = (EXAMPLES.parent / "docs" / "how-to" / "own-model.md").read_text(encoding="utf-8")
MODEL, PRIORS, STUDY = re.findall(r"```(?:python|yaml)\n(.*?)```", PAGE, re.DOTALL)
GROWTH = pd.Series(np.random.default_rng(0).normal(0.7, 1, 30).round(3), range(1991, 2021))
GROWTH[1995] = np.nan


@pytest.fixture(autouse=True)
def files(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("model.py").write_text(MODEL)
    Path("priors.yaml").write_text(PRIORS)
    GROWTH.rename("growth").to_csv("data.csv", index_label="year")


def study(**changes):
    settings = yaml.safe_load(STUDY)
    settings["studies"]["growth"] |= changes
    return with_models(load_project(packaged_root(), overrides=settings | {"only": "growth"}))


def test_an_estimate_equals_quadrature_and_reruns_only_what_changed(capfd):
    Path("priors.yaml").write_text(re.sub("rho: .*", "rho: {fixed: 0}", PRIORS))
    arguments = ("model.py", "priors.yaml", "data.csv", "my {run}")
    posterior = estimate(*arguments, cores=1, sampler={"warmup": 150, "draws": 400})

    mu, sigma = np.meshgrid(np.linspace(-1, 2, 150), np.linspace(0.3, 2.5, 150))
    prior = PriorSet.from_config(posterior.spec.priors).logpdf(np.stack([mu, sigma], axis=-1))
    fit = stats.norm.logpdf(GROWTH.dropna().values[:, None, None], mu, np.hypot(sigma, 0.1))
    joint = np.exp(prior + fit.sum(axis=0))
    mass = trapezoid(trapezoid(joint, mu[0]), sigma[:, 0])
    assert posterior.log_marginal_likelihood.value == pytest.approx(np.log(mass), abs=0.03)
    assert posterior.draws()["mu"].mean() == pytest.approx(
        (joint * mu).sum() / joint.sum(), abs=0.02
    )

    results = Path("my {run}", "results")
    implied = read_implications(results / "model" / "implications" / "baseline.nc")
    total = observed(implied["contributions"]).sum("source") + observed(implied["mean"])
    assert total.values[GROWTH.notna(), 0] == pytest.approx(GROWTH.dropna().values)
    share = (joint * sigma**2 / (sigma**2 + 0.01)).sum() / joint.sum()
    shares = observed(implied["variance_shares"]).sel(shock="e").values
    assert shares == pytest.approx(share, abs=0.002)
    low, _, high = observed(implied["forecasts"]).mean("future").values[:, 0]
    assert high - low == pytest.approx(3.29 * (joint * sigma).sum() / joint.sum(), rel=0.06)
    assert "Historical decomposition" in (results / "report.html").read_text(encoding="utf-8")

    line = "mu: {dist: normal, mean: 0.6, sd: 0.4}"
    assert not main(
        ["reweight", "model", "--spec", "baseline", "--outdir", "my {run}", "--prior", line]
    )
    assert "effective draws" in capfd.readouterr().out

    Path("model.py").write_text(f"# A comment.\n{MODEL}")
    written = {path: path.stat().st_mtime_ns for path in results.rglob("*.*")}
    estimate(*arguments, cores=1, sampler={"warmup": 150, "draws": 400})
    assert {path: path.stat().st_mtime_ns for path in results.rglob("*.*")} == written


@pytest.mark.slow
def test_a_changed_prior_gives_new_chains_even_without_snakemakes_records():
    arguments = ("model.py", "priors.yaml", "data.csv", "run")
    assert estimate(*arguments, cores=1, preset="smoke").draws()["mu"].mean() > 0
    shutil.rmtree("run/.snakemake")
    Path("priors.yaml").write_text(PRIORS.replace("mean: 0.5, sd: 0.5", "mean: -0.5, sd: 0.01"))
    draws = estimate(*arguments, cores=1, preset="smoke").draws()
    assert draws["mu"].mean() == pytest.approx(-0.5, abs=0.02)


@pytest.mark.parametrize("lock", ["estimate.lock", "macrofin.lock"])
def test_a_busy_folder_is_refused_and_keeps_its_configuration(lock):
    Path("run/.snakemake").mkdir(parents=True)
    Path("run/estimate.yaml").write_text("the first run's")
    with Path("run/.snakemake", lock).open("w") as held:
        fcntl.flock(held, fcntl.LOCK_SH)
        with pytest.raises(MacrofinError, match="another run is at work in run"):
            estimate("model.py", "priors.yaml", "data.csv", "run")
    assert Path("run/estimate.yaml").read_text() == "the first run's"


def test_a_profile_goes_to_snakemake(monkeypatch):
    commands = []
    monkeypatch.setattr(subprocess, "call", lambda command, **_: commands.append(command) or 1)
    with pytest.raises(MacrofinError, match="a job failed"):
        estimate("model.py", "priors.yaml", "data.csv", "run", profile="slurm")
    *others, flag, folder = commands[0]
    assert flag == "--profile" and "--cores" not in others
    assert "executor: slurm" in Path(folder, "config.yaml").read_text()
    with pytest.raises(MacrofinError, match="pbs is neither slurm nor a folder"):
        estimate("model.py", "priors.yaml", "data.csv", "run", profile="pbs")


def test_solve_takes_a_python_file_with_its_priors(capsys):
    assert not main(["solve", "model.py", "--priors", "priors.yaml", "--set", "sigma=2", "--json"])
    out, err = capsys.readouterr()
    assert json.loads(out)["responses"]["e"]["x"] == pytest.approx(2 * 0.5 ** np.arange(20))
    assert "median: mu, rho" in err


def test_a_spec_changes_with_the_equations_and_keeps_only_its_priors():
    before = study().models["growth"]
    assert before.specs["white_noise"].fixed == {"rho": 0, "noise": 0.1}
    assert "white_noise_forecasts" in before.definition.figures
    Path("model.py").write_text(MODEL.replace("p.mu + x", "p.mu + (2 * x if p.rho else x)"))
    after = study().models["growth"]
    assert after.specs["baseline"] != before.specs["baseline"]
    assert after.specs["white_noise"] == before.specs["white_noise"]
    sample = study(sample={"start": 1993, "end": "latest", "exclude": [2020]}).models["growth"]
    assert sample.specs["baseline"].sample.to_dict() == {
        "start": "1993",
        "end": "2020",
        "exclude": ["2020"],
    }
    with pytest.raises(MacrofinError, match="1980 is outside the data, which start in 1991"):
        study(sample={"start": 1980})


@pytest.mark.parametrize(
    ("file", "old", "new", "words"),
    [
        ("priors.yaml", "mu:", "# mu:", ["model.py, line 9", "mu has no prior", "priors.yaml"]),
        ("priors.yaml", "mu:", "extra: {fixed: 1}\nmu:", ["priors.yaml", "never uses p.extra"]),
        ("priors.yaml", "normal", "nromal", ["priors.yaml", "mu", "did you mean normal"]),
        ("priors.yaml", "beta, mean: 0.5", "normal, mean: 2", ["almost no mass", "rho ="]),
        ("data.csv", "growth", "gdp", ["data.csv", "growth", "model.py"]),
    ],
)
def test_mistakes_are_named_before_anything_is_written(capsys, file, old, new, words):
    Path(file).write_text(Path(file).read_text().replace(old, new, 1))
    assert (
        main(
            [
                "estimate",
                "model.py",
                "--priors",
                "priors.yaml",
                "--data",
                "data.csv",
                "--out",
                "run",
            ]
        )
        == 1
    )
    message = capsys.readouterr().err
    assert all(word in message for word in words), message
    assert not Path("run").exists()


@pytest.mark.slow
@pytest.mark.parametrize("example", ["new_keynesian", "bansal_yaron", "smets_wouters"])
def test_each_example_runs_as_a_study(example):
    shutil.copytree(EXAMPLES / example, ".", dirs_exist_ok=True)
    settings = {"files": yaml.safe_load(STUDY)["studies"]["growth"]["files"]}
    Path("own.yaml").write_text(yaml.safe_dump({"preset": "smoke", "studies": {example: settings}}))
    command = [
        sys.executable,
        "-m",
        "snakemake",
        "-s",
        packaged_root() / "Snakefile",
        "--cores",
        "1",
    ]
    subprocess.run([*command, example, "--configfile", "own.yaml"], check=True)
    assert Path("figures", example, "baseline_impulse_responses.pdf").is_file()
