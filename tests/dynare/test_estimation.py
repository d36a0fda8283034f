"""A .mod file's likelihood, priors and maximum likelihood, and the file as a study."""

import json
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from scipy import stats

from macrofin.cli.main import main
from macrofin.config.load import load_project
from macrofin.config.locations import packaged_root
from macrofin.core.errors import ConfigError, DataError
from macrofin.inference.priors import PriorSet
from macrofin.models.files import ModelFile
from macrofin.models.likelihood import log_likelihood
from macrofin.models.maximum_likelihood import maximise
from macrofin.models.readers.dynare import read_mod
from macrofin.models.specs import traced_spec
from macrofin.models.target import Target
from macrofin.pipeline.estimate import estimate
from macrofin.pipeline.own_models import with_models
from macrofin.pipeline.without_chains import bounds_without_priors
from tests.dynare.cases import EXAMPLE, write_growth

PRIOR, OPTIONS, SHOCK = "rho, 0.8, beta_pdf, 0.7, 0.1;", "nograph", "stderr 0.02;"
TREND = {"estimated_params;": "observation_trends; y (slope/10); end; estimated_params;"}
ERRORS = "stderr y, 0.01, gamma_pdf, 0.01, 0.005; stderr c, 0.02, gamma_pdf, 0.01, 0.005;"
COVARIANCE = {SHOCK: f"{SHOCK} var e, u = 0.0002;"}
BLOCKS = "estimated_params_init; rho, 0.6; end; estimated_params_bounds; rho, 0.1, 0.7; end;"
#: Edits of the growth model, each with the log posterior that Dynare 5.3 prints for it.
DYNARE = [
    ({}, -127.0975),
    ({OPTIONS: "first_obs=4, nobs=20, presample=3"}, -71.8493),
    ({OPTIONS: "lik_init=2"}, -143.3415),
    ({OPTIONS: "loglinear"}, -110.007),
    ({OPTIONS: "loglinear, logdata"}, -806.4841),
    ({OPTIONS: "first_obs=6", **TREND}, -84.3756),
    ({PRIOR: "corr e, u, 0.4, beta_pdf, 0, 0.3, -1, 1;"}, -168.0509),
    ({PRIOR: f"{ERRORS} corr y, c, 0.3, uniform_pdf, , , -1, 1;"}, 137.5473),
    (COVARIANCE, -150.0599),
    ({**COVARIANCE, PRIOR: "stderr e, 0.05, inv_gamma2_pdf, 0.04, 0.02;"}, -146.338),
    (
        {SHOCK: f"{SHOCK} corr e, u = .5;", PRIOR: "stderr e, .05, inv_gamma_pdf, .04, inf;"},
        -227.5725,
    ),
    ({PRIOR: "rho, 0.75, 0.6, 0.9, normal_pdf, 0.7, 0.2;"}, -114.4135),
    ({PRIOR: "rho, 0.75, normal_pdf, 0.7, 0.2, 0.5, 0.9;"}, -114.4135),
    ({PRIOR: "rho, 0.75, gamma_pdf, 0.7, 0.2, 0.1, 0.9;"}, -114.5012),
    ({PRIOR: "rho, 0.75, inv_gamma_pdf, 0.7, 0.2, 0.2;"}, -114.1956),
    ({PRIOR: "rho, 0.75, inv_gamma2_pdf, 0.7, inf;"}, -115.8564),
    ({PRIOR: "rho, weibull_pdf, 0.7, 0.1;"}, -104.2628),
    ({PRIOR: "rho, uniform_pdf, 0.6, 0.1;"}, -92.1546),
    ({"estimation(": f"{BLOCKS} estimation("}, -92.4367),
]
NORMAL = """var x; varexo e; parameters mu nu; nu = 0;
model(linear); x = mu + nu + e; end;
estimated_params; mu, 1; stderr e, 3; end;
varobs x; estimation(datafile=sample);"""
SAMPLE = np.random.default_rng(0).normal(0.5, 2, 50).round(3)


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def printed(capsys, *words):
    assert not main(["likelihood", *map(str, words), "--json"]), capsys.readouterr().err
    return json.loads(capsys.readouterr().out)


def study(files=None, **settings):
    own = {"files": {"model": "growth.mod", **(files or {})}, **settings}
    project = load_project(packaged_root(), overrides={"only": "own", "studies": {"own": own}})
    return with_models(project, announce=False).models["own"]


def write_normal(text=NORMAL):
    Path("sample.m").write_text(f"x = [{'; '.join(map(str, SAMPLE))}];")
    Path("normal.mod").write_text(text)
    return "normal.mod"


def maximum(text):
    file = ModelFile(write_normal(text))
    box = bounds_without_priors(file, None, {})
    model = file.trace(list(box.index), {})
    return maximise(model, SAMPLE[:, None], box, np.random.default_rng(0), starts=2)


@pytest.mark.parametrize(("edits", "expected"), DYNARE)
def test_the_log_posterior_is_dynares(capsys, edits, expected):
    found = printed(capsys, write_growth(".", edits))
    assert found["log_likelihood"] + found["log_prior"] == pytest.approx(expected, abs=1e-4)


def test_the_example_has_the_likelihood_and_priors_of_its_twin(capsys):
    ours = printed(capsys, EXAMPLE)
    assert sum(ours.values()) == pytest.approx(-473.0659, abs=1e-4)  # Dynare 5.3
    values = read_mod(EXAMPLE).initial_values()
    words = [f"{name.replace('stderr_e', 'sigma')}={x}" for name, x in values.items()]
    files = [EXAMPLE.with_name(name) for name in ("model.py", "data.csv", "priors.yaml")]
    twin = printed(capsys, files[0], "--data", files[1], "--priors", files[2], "--set", *words)
    assert ours["log_likelihood"] == pytest.approx(twin["log_likelihood"], abs=1e-7)
    assert ours["log_prior"] == pytest.approx(
        twin["log_prior"], abs=5e-3
    )  # its moments are rounded


def test_options_override_the_files_sample(capsys):
    expected = printed(capsys, write_growth(".", {OPTIONS: "first_obs=6, nobs=15", **TREND}))
    path = write_growth(".", {OPTIONS: "first_obs=2, nobs=19", **TREND})
    assert printed(capsys, path, "--start", 6) == expected
    data = pd.read_csv("data.csv").set_index(pd.period_range("1990Q1", periods=30, freq="Q"))
    data.rename(columns={"y": "gdp"}).to_csv("dated.csv", index_label="date")
    flags = ["--data", "dated.csv", "--column", "y=gdp", "--start", "1991Q2"]
    assert printed(capsys, path, *flags) == expected
    with pytest.raises(ConfigError, match="row 33, and the data have 30"):
        log_likelihood(write_growth(".", {OPTIONS: "first_obs=4, nobs=30"}))


def test_first_obs_counts_rows_in_which_nothing_is_observed():
    path = write_growth(".", {OPTIONS: "first_obs=4"})
    expected, data = log_likelihood(path), pd.read_csv("data.csv")
    data.iloc[:2] = np.nan
    data.to_csv("data.csv", index=False, na_rep="NaN")
    assert log_likelihood(path) == pytest.approx(expected)


def test_prefilter_takes_out_the_samples_mean_and_loglinear_needs_positive_data():
    path = write_normal(NORMAL.replace("=sample", "=sample, prefilter=1, first_obs=11"))
    rows = SAMPLE[10:]
    assert log_likelihood(path) == pytest.approx(stats.norm.logpdf(rows, rows.mean(), 3).sum())
    with pytest.raises(DataError, match="x is not positive at 0*2, .* logdata"):
        frame = pd.DataFrame({"x": [1.0, -1.0, 2.0]})
        log_likelihood(write_normal(NORMAL.replace("=sample", "=sample, loglinear")), frame)


def test_a_study_takes_the_files_priors_and_changes_them():
    write_growth(".", {OPTIONS: "first_obs=4, loglinear"})
    beta = {"dist": "beta", "mean": 0.3, "sd": 0.05}
    specs = {
        "more": {"extends": "baseline", "priors": {"alpha": beta, "yearly": {"fixed": 0.3}}},
        "calm": {"extends": "baseline", "priors": {"rho": {"fixed": 0.1}}},
        "whole": {"extends": "baseline", "sample": {"start": 1}},
    }
    found = study(specs=specs).specs
    assert [int(found[name].sample.start) for name in ("baseline", "whole")] == [4, 1]
    assert found["baseline"].sampler.options["known_modes"] == [{"rho": 0.8}]
    assert found["calm"].calibrated
    model, priors = traced_spec(found["more"])
    assert priors.free == ("rho", "alpha") and model.fixed["delta"] == pytest.approx(0.075)
    data = np.log(pd.read_csv("data.csv").to_numpy()[3:])
    ours = Target(model, priors, data).log_likelihood(np.array([0.6, 0.31]), np.empty(0), None)
    values = {"rho": 0.6, "alpha": 0.31, "yearly": 0.3}
    assert ours == pytest.approx(log_likelihood("growth.mod", parameters=values))

    Path("growth.mod").write_text(f"// A comment.\n{Path('growth.mod').read_text()}")
    assert study(specs=specs).specs == found
    with pytest.raises(ConfigError, match="alfa.*alpha"):
        study(priors={"alfa": beta})


def test_bounds_cut_a_prior_and_what_is_derived_stays_fixed(capsys):
    write_growth(
        ".", {PRIOR: "rho, 0.7, 0.5, 0.9, normal_pdf, 0.7, 0.2;", "0.01;": "rho/80;", **TREND}
    )
    prior = PriorSet.from_config(read_mod("growth.mod").priors()).priors["rho"]
    assert prior.logpdf(0.6) == pytest.approx(stats.truncnorm.logpdf(0.6, -1, 1, 0.7, 0.2))
    assert read_mod("growth.mod", {"rho": 0.6}).calibration()["slope"] == pytest.approx(0.01)
    own = {"only": "own", "studies": {"own": {"files": {"model": "growth.mod"}}}}
    with_models(load_project(packaged_root(), overrides=own))
    assert "slope (from rho)" in capsys.readouterr().err


def test_the_maximum_likelihood_of_a_normal_sample_has_its_closed_form():
    found, sd = maximum(NORMAL), SAMPLE.std()
    assert found.converged and not found.warnings
    assert found.table.estimate.tolist() == pytest.approx([SAMPLE.mean(), sd], rel=1e-5)
    assert found.table.standard_error.tolist() == pytest.approx([sd / 50**0.5, sd / 10], rel=1e-4)
    assert found.log_likelihood == pytest.approx(stats.norm.logpdf(SAMPLE, SAMPLE.mean(), sd).sum())


def test_an_estimate_at_a_bound_or_not_identified_has_no_standard_error():
    found = maximum(NORMAL.replace("mu, 1;", "mu, 2, 1.5, 3;"))
    sd = np.sqrt(np.mean((SAMPLE - 1.5) ** 2))
    assert found.converged and "at a bound: mu" in found.warnings[0]
    assert found.table.estimate.tolist() == pytest.approx([1.5, sd], rel=1e-4)
    assert found.table.standard_error.tolist() == pytest.approx(
        [np.nan, sd / 10], 1e-3, nan_ok=True
    )
    found = maximum(NORMAL.replace("mu, 1;", "mu, 1; nu, 1;"))
    assert "flat in a combination of mu, nu" in found.warnings[0]
    assert found.table.standard_error.notna().tolist() == [False, False, True]


def test_priors_for_only_some_parameters_are_refused():
    with pytest.raises(ConfigError, match="line 3: there is no prior for stderr_e"):
        estimate(write_normal(NORMAL.replace("mu, 1;", "mu, normal_pdf, 0, 1;")), out="run")
    assert not Path("run").exists()


@pytest.mark.slow
def test_estimate_reports_the_maximum_likelihood_and_can_forecast_from_it(capsys):
    assert not main(["estimate", write_normal(), "--out", "run"])
    assert f"{SAMPLE.std():.5g}" in capsys.readouterr().out
    assert "Maximum likelihood" in Path("run/results/report.html").read_text(encoding="utf-8")
    assert not main(["forecast", "run", "--out", "next"])
    means = pd.read_csv("next/forecast.csv").query("variable == 'x'")["mean"]
    assert means.tolist() == pytest.approx([SAMPLE.mean()] * len(means), abs=0.02)


@pytest.mark.slow
def test_the_example_is_estimated_as_it_stands():
    posterior = estimate(EXAMPLE, out="run", preset="smoke", cores=1)
    assert set(posterior.draws()) >= set(read_mod(EXAMPLE).estimated)
    assert "Monetary policy" in Path("run/results/report.html").read_text(encoding="utf-8")
