"""The warning for data that a model's prior cannot produce."""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from macrofin import AffineModel, symbols
from macrofin.config.yaml_files import read_yaml
from macrofin.inference.priors import PriorSet
from macrofin.models.observations import observations
from macrofin.models.prior_range import range_warnings
from macrofin.models.tracing import trace

EXAMPLES = Path(__file__).parents[2] / "examples"


def example(name):
    priors = PriorSet.from_config(read_yaml(EXAMPLES / name / "priors.yaml", name))
    model = trace(EXAMPLES / name / "model.py", priors.free, priors.fixed)
    return model, priors, observations(model, EXAMPLES / name / "data.csv")


@pytest.mark.parametrize("name", [path.parent.name for path in sorted(EXAMPLES.glob("*/model.py"))])
def test_the_examples_get_no_warning(name):
    assert range_warnings(*example(name)) == []


@pytest.mark.parametrize(
    ("spoil", "words"),
    [
        (lambda growth: 8000 * np.exp(growth.cumsum() / 100), "ygr has a median of"),
        (lambda growth: 900 + growth.cumsum(), "ygr has a median of"),
        (lambda growth: growth / 100, "ygr has a standard deviation of 0.0059"),
        (lambda growth: 100 * (growth - growth.median()), "ygr has a standard deviation of 59"),
    ],
)
def test_levels_and_other_units_get_one(spoil, words):
    model, priors, data = example("new_keynesian")
    (warning,) = range_warnings(model, priors, data.assign(ygr=spoil(data["ygr"])))
    assert words in warning


def test_a_unit_root_allows_any_level():
    def walk(p):
        x, e = symbols("x e")
        return AffineModel({"x": x - x(-1) - e}, {"e": p.sigma**2}, observables={"y": x})

    priors = PriorSet.from_config({"sigma": {"dist": "gamma", "mean": 1, "sd": 0.3}})
    model = trace(walk, priors.free, priors.fixed)
    data = pd.DataFrame({"y": 900 + np.random.default_rng(0).normal(size=50).cumsum()})
    assert range_warnings(model, priors, data) == []
    assert "the change in y has a" in range_warnings(model, priors, 100 * data)[0]
