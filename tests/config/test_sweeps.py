"""A sweep is read into specs, or refused with its place and cause."""

import pytest

from macrofin.config.load import load_project
from macrofin.config.locations import packaged_root
from macrofin.core.errors import ConfigError

DSGE = "dsge_volatility"
AVERSION = {"spec": "as_run", "prior": "phi", "vary": "mean", "values": [7, 3, 4.5]}


def study(sweep, name=DSGE, configfiles=()):
    overrides = {"only": [name], "studies": {name: {"sweeps": {"mine": sweep}}}}
    return load_project(packaged_root(), configfiles, overrides).studies[name]


def test_each_value_changes_one_number_and_no_spec():
    found = study(AVERSION)
    sweep, base = found.sweeps["mine"], found.specs["as_run"]
    assert sweep.values == {"3": 3, "4.5": 4.5, "7": 7}
    line = {"dist": "gamma", "mean": 3, "sd": 2}
    assert sweep.spec_at(base, 3).priors == base.priors | {"phi": line}
    assert found.specs == study(None).specs


def test_a_parameter_can_be_fixed_at_each_value():
    found = study(AVERSION | {"vary": "fixed"})
    assert found.sweeps["mine"].spec_at(found.specs["as_run"], 3).fixed == {"phi": 3}
    sweep = {"spec": "baseline", "prior": "gamma_pi", "values": [1.5, 2]}
    assert study(sweep, "habit_bonds").sweeps["mine"].vary == "fixed"


def test_a_later_layer_changes_or_drops_a_sweep(tmp_path):
    (first := tmp_path / "first.yaml").write_text(
        f"studies: {{{DSGE}: {{sweeps: {{mine: {AVERSION}}}}}}}"
    )
    assert list(study({"values": [9]}, configfiles=[first]).sweeps["mine"].values) == ["9"]
    assert not study(None, configfiles=[first]).sweeps


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"spec": "as_ran"}, "mine.spec: unknown spec 'as_ran'; the nearest valid one is 'as_run'"),
        ({"prior": "vol_of_vol"}, "mine.prior: unknown prior 'vol_of_vol'"),
        ({"vary": "q05"}, "mine.vary: unknown argument .* Valid: mean, sd, lower, upper, fixed"),
        ({"vary": "dist"}, "unknown argument"),
        ({"spec": "published"}, "unknown argument .* 'fixed'"),
        ({"vary": None}, "lacks vary"),
        ({"values": None}, "lacks values"),
        ({"values": list(range(1, 102))}, "mine.values: a sweep has 1 to 100 values, and this 101"),
        ({"values": []}, "1 to 100 values"),
        ({"values": [3, 3.0]}, "3 is given twice"),
        ({"values": [3, float("nan")]}, "NaN is not a usable number"),
        ({"values": [3, "high"]}, "values.1: expected a number"),
        ({"value": [3]}, "unknown key 'value'"),
    ],
)
def test_a_bad_sweep_is_refused(change, message):
    with pytest.raises(ConfigError, match=message):
        study({key: value for key, value in (AVERSION | change).items() if value is not None})
