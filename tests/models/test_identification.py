"""The check of local identification, on models whose flat directions are known."""

import numpy as np
import pytest
import yaml

from macrofin import AffineModel, symbols
from macrofin.inference.priors import PriorSet
from macrofin.models.identification import identification_warnings, unidentified
from macrofin.models.source import Source
from macrofin.models.tracing import trace
from tests.models.cases import EXAMPLES

SHARE = {"dist": "beta", "mean": 0.5, "sd": 0.15}
x, w, v, e, u = symbols("x w v e u")


def problem(function, names, columns=1):
    priors = PriorSet.from_config(dict.fromkeys(names.split(), SHARE))
    data = np.random.default_rng(0).standard_normal((40, columns))
    return trace(Source(function, "model"), priors.free, priors.fixed), priors, data


def product(p):
    return AffineModel({"x": x - p.a * p.b * x.lag - e}, {"e": p.c * p.d}, observables={"y": x})


def side_show(p):
    equations = {"x": x - p.a * x.lag - e, "w": w - p.b * w.lag - x}
    return AffineModel(equations, {"e": p.c}, observables={"y": x})


def noisy(p):
    """Signal and noise differ only through the signal's persistence."""
    equations, noise = {"x": x - p.a * x.lag - e}, {"y": p.b}
    return AffineModel(equations, {"e": p.c}, observables={"y": x + p.d}, measurement_errors=noise)


def volatile(p):
    equations = {"x": x - e, "v": v - p.a - p.b * (v.lag - p.a) - u}
    return AffineModel(equations, {"e": v, "u": (0.1 * p.c) ** 2}, observables={"y": x})


@pytest.mark.parametrize(
    ("function", "names", "groups"),
    [
        (product, "a b c d", (("a", "b"), ("c", "d"))),
        (side_show, "a b c", (("b",),)),
        (noisy, "a b c d", ()),
        (volatile, "a b c", ()),
    ],
)
def test_it_names_the_parameters_that_move_together(function, names, groups):
    assert unidentified(*problem(function, names)) == groups


def test_the_pattern_of_gaps_counts():
    """One observation has a mean and a variance, and no autocorrelation."""
    model, priors, data = problem(noisy, "a b c d")
    data[1:] = np.nan
    (warning,) = identification_warnings(model, priors, data)
    assert warning.startswith("a, b and c are not identified")


@pytest.mark.parametrize(
    ("example", "fixed", "groups"),
    [
        # Qu and Tkachenko (2012) find this group in An and Schorfheide's model.
        ("new_keynesian", {}, [{"psi1", "psi2", "rho_R", "sigma_R"}]),
        ("new_keynesian", {"psi2": {"fixed": 0.5}}, []),
        ("smets_wouters", {}, []),
    ],
)
def test_the_examples(example, fixed, groups):
    folder = EXAMPLES / example
    priors = PriorSet.from_config(yaml.safe_load((folder / "priors.yaml").read_text()) | fixed)
    model = trace(folder / "model.py", priors.free, priors.fixed)
    data = np.random.default_rng(0).standard_normal((30, len(model.observables)))
    assert list(map(set, unidentified(model, priors, data))) == groups
