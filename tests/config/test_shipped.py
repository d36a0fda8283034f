"""What counts as a departure from the paper, and how a difference between specs is worded."""

import shutil
from dataclasses import replace

import pytest

from macrofin.config import shipped
from macrofin.config.differences import differences
from macrofin.config.load import load_project
from macrofin.config.locations import PACKAGE, packaged_root
from macrofin.config.record import present_record
from macrofin.config.specs import Spec
from macrofin.config.yaml_files import parse_scalar, parse_yaml, read_yaml

DSGE = "dsge_volatility"
PHI = {"dist": "gamma", "mean": 3.0, "sd": 2.0}


def study(root=None, **overlay):
    overrides = {"only": [DSGE], "studies": {DSGE: overlay}}
    return load_project(root or packaged_root(), overrides=overrides).studies[DSGE]


def test_the_record_is_that_of_the_shipped_files():
    remedy = "If the change is meant to ship, run `python -m macrofin.config.record`."
    assert read_yaml(shipped.RECORD, "shipped.yaml") == present_record(), remedy


@pytest.mark.parametrize("preset", ["full", "quick", "smoke"])
def test_no_shipped_spec_is_marked(preset):
    for config in load_project(packaged_root(), overrides={"preset": preset}).studies.values():
        assert all(spec.paper_assumptions for spec in config.specs.values())
        assert not config.parents


def test_a_prior_edited_in_place_marks_the_specs_that_use_it(tmp_path):
    shutil.copytree(packaged_root() / "config", tmp_path / "config")
    path = tmp_path / f"config/priors/{DSGE}.yaml"
    path.write_text(path.read_text().replace("mean: 6.0", "mean: 3.0"))
    specs = study(tmp_path).specs
    marked = {name for name, spec in specs.items() if spec.other_priors == ("phi",)}
    assert {"as_run", "as_printed"} <= marked and not {"reduced_form", "published"} & marked
    assert Spec.from_dict(specs["as_run"].to_dict()).other_priors == ("phi",)


def test_a_new_spec_is_held_against_its_nearest_shipped_ancestor():
    found = study(
        specs={
            "low": {"extends": "without_real_rate", "priors": {"phi": PHI}},
            "noisy": {"extends": "low", "model": {"measurement_error": 0.3}},
            "theirs": {"extends": "as_run", "model": {"panel": "authors"}},
        }
    )
    noisy = found.specs["noisy"]
    assert (noisy.other_priors, noisy.other_model) == (("phi",), ("measurement_error",))
    assert (found.parents["noisy"], found.origins["noisy"]) == ("low", "without_real_rate")
    assert found.specs["theirs"].paper_assumptions


@pytest.mark.parametrize(
    ("old", "new", "edited"),
    [
        ("CAPITAL_SHARE = 0.36", "CAPITAL_SHARE = 0.3", True),
        ("1.0 + self.gamma_q", "1.0 - self.gamma_q", True),
        ("The model's parameters", "Our parameters", False),
        ("must lie between", "has to lie between", False),
        ("import math", "import math  # for infinity\nimport os", False),
    ],
)
def test_only_an_edit_that_computes_counts_as_another_model(
    tmp_path, monkeypatch, old, new, edited
):
    shutil.copytree(PACKAGE / "studies" / DSGE, tmp_path / "studies" / DSGE)
    path = tmp_path / "studies" / DSGE / "parameters.py"
    assert old in path.read_text()
    path.write_text(path.read_text().replace(old, new))
    monkeypatch.setattr(shipped, "PACKAGE", tmp_path)
    monkeypatch.setattr(shipped, "equation_digests", shipped.equation_digests.__wrapped__)
    assert ("parameters.py" in study().specs["as_run"].other_model) == edited


def test_differences_are_put_in_words():
    old = study().specs["as_run"]
    changes = {
        "priors": {"phi": PHI, "psi": {"fixed": 1.5}},
        "model": {"real_rate": "omitted"},
        "sample": {"start": "1984Q1"},
    }
    new = study(specs={"as_run": changes}).specs["as_run"]
    assert differences(old, replace(old, name="other")) == []
    assert differences(old, new) == [
        "psi is now fixed at 1.5",
        "phi's prior changed",
        "real_rate is now omitted",
        "the sample is now 1984Q1 to 2018Q4",
    ]
    assert differences(new, old)[0] == "psi is now estimated"


@pytest.mark.parametrize(
    ("text", "value"),
    [("010", 10), ("-09", -9), ("0", 0), ("1_000", 1000), ("010.5", 10.5), ("1984:1", "1984:1")],
)
def test_a_number_is_read_in_base_ten(text, value):
    assert parse_yaml(f"fixed: {text}", "")["fixed"] == parse_scalar(text) == value
    assert parse_yaml(f"fixed: '{text}'", "")["fixed"] == text
