"""What a model's file may do, and what its author is told of each mistake."""

import json

import numpy as np
import pandas as pd
import pytest
from scipy import stats

from macrofin.cli.main import main
from macrofin.core.errors import ConfigError
from macrofin.inference.priors import PriorSet
from macrofin.models.diagnosis import check_prior_mass
from macrofin.models.likelihood import log_likelihood
from macrofin.models.target import Target
from macrofin.models.tracing import trace

MODEL = """\
import math
import numpy as np
from macrofin.core.errors import SolutionError
from macrofin.statespace.affine import AffineModel
from macrofin.statespace.affine_terms import symbols

def model(p):
    x, e = symbols("x e")
    return AffineModel(
        equations={"law": x - p.rho * x.lag - e},
        variances={"e": p.sigma**2},
        observables={"growth": 1 + x},
    )
"""
DATA = "quarter,growth,level\n2000Q1,1.5,1\n2000Q2,,2\n2000Q3,0.2,3\n"


@pytest.fixture
def likelihood(tmp_path, capsys):
    """The command on the model with one change. It gives the value, or the message."""

    def run(old="", new="", values=("rho=0.5", "sigma=2")):
        assert old in MODEL
        (tmp_path / "mine.py").write_text(MODEL.replace(old, new, 1))
        (tmp_path / "data.csv").write_text(DATA)
        files = [str(tmp_path / "mine.py"), "--data", str(tmp_path / "data.csv")]
        failed = main(["likelihood", *files, "--set", *values, "--json"])
        out, err = capsys.readouterr()
        return err if failed else json.loads(out)["log_likelihood"]

    return run


def test_an_autoregression_with_a_missing_quarter(likelihood):
    first = stats.norm.logpdf(1.5, 1, 2 / np.sqrt(0.75))
    assert likelihood() == pytest.approx(first + stats.norm.logpdf(0.2, 1.125, 2 * np.sqrt(1.25)))


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ("def model(p):", "def model(p)", ["line 7", "not valid Python"]),
        ("def model(", "def other(", ["needs a function `model(p)`"]),
        ("    return A", "    A", ["return AffineModel"]),
        ("p.rho * x", "rho * x", ["line 10", "'law'", "p.NAME"]),
        ("p.rho", "p.rh", ["line 10", "rh has no value", "is it rho"]),
        ("1 + x", "math.log(x)", ["'growth'", "no finite value"]),
        ("x.lag", "x(0.5)", ["line 10", "'law'", "whole number"]),
        ("x.lag", "max(x.lag, 0)", ["'law'", "maximum"]),
        ("p.rho", "p.lambda", ["line 10", "keyword", "p.lambda_"]),
        ("x, e =", "yield, e =", ["line 8", "keyword", "yield_"]),
        ("sigma**2", "sigma^2", ["line 11", "'e'", "x**2"]),
        ('"growth"', '"grwth"', ["data.csv", "grwth", "Rename"]),
        ("1 + x", '1 + x, "level": x.lag', ["more observables", "measurement_errors"]),
        ("1 + x},", 'x}, measurement_errors={"g": 1},', ["unknown observable 'g'"]),
        ("p.sigma**2", "p.sigma**2 * x", ["moves with 'x'", "needs an equation"]),
        ("p.sigma**2", "4", ["does not use sigma"]),
        ("p.rho * x", "3 * p.rho * x", ["no stable solution"]),
        ("p.rho * x.lag", "3 * p.rho * x.lead", ["many stable solutions"]),
        ("1 + x", "1 + 0 * x", ["no density"]),
    ],
)
def test_each_mistake_is_named_with_its_file(likelihood, old, new, words):
    message = likelihood(old, new)
    assert all(word in message for word in ["mine.py", *words]), message


def traced(tmp_path, old, new, **lines):
    (tmp_path / "mine.py").write_text(MODEL.replace(old, new, 1))
    priors = PriorSet.from_config(
        {"rho": {"dist": "normal", "mean": 0, "sd": 1}, "sigma": {"fixed": 1}} | lines
    )
    return trace(tmp_path / "mine.py", priors.free, priors.fixed), priors, np.ones((3, 1))


def test_math_and_numpy_trace_alike(tmp_path):
    written = "math.log(math.exp(p.rho)) * np.sqrt(2**p.rho) / math.pow(2, p.rho / 2)"
    plain, roundabout = (Target(*traced(tmp_path, "p.rho", new)) for new in ("p.rho", written))
    point = np.array([0.3])
    assert np.r_[plain.log_posterior(point)] == pytest.approx(
        np.r_[roundabout.log_posterior(point)]
    )


def test_a_comparison_may_rule_parameters_out_but_not_switch_equations(tmp_path):
    guard = "    if not -0.1 < p.rho <= 0.5:\n        raise SolutionError('no')\n    return"
    target = Target(*traced(tmp_path, "    return", guard))
    finite = [np.isfinite(target.log_posterior(np.array([x]))[0]) for x in (-0.2, 0.4, 0.6)]
    assert finite == [False, True, False]
    with pytest.raises(ConfigError, match="line 10, in 'law': the equations may not switch"):
        traced(tmp_path, "p.rho", "max(p.rho, 0)")
    with pytest.raises(ConfigError, match="line 10.*as a plain number"):
        traced(tmp_path, "p.rho", "math.gamma(p.rho)")


def test_a_prior_without_mass_where_the_model_solves(tmp_path):
    check_prior_mass(*traced(tmp_path, "", "")[:2])
    with pytest.raises(ConfigError, match=r"almost no mass.*explosive.*with rho = 0\.9"):
        check_prior_mass(
            *traced(tmp_path, "", "", rho={"dist": "normal", "mean": 1.3, "sd": 0.05})[:2]
        )


def test_a_frame_may_stand_for_the_file(tmp_path):
    (tmp_path / "mine.py").write_text(MODEL)
    found = log_likelihood(
        tmp_path / "mine.py", pd.DataFrame({"growth": [1]}), {"rho": 0, "sigma": 1}
    )
    assert found == pytest.approx(stats.norm.logpdf(0))
