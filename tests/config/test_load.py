"""How files, presets and a user's changes combine into specs."""

import json
import shutil

import pytest
import yaml

from macrofin.config.load import load_project, load_spec
from macrofin.config.locations import packaged_root
from macrofin.config.specs import Sample, Spec
from macrofin.pipeline.checks import check_project

STUDY = "long_run_risks"
PSI = {"dist": "gamma", "mean": 1.0, "sd": 0.5}


def specs(preset="full", configfiles=(), **overlay):
    overrides = {"only": [STUDY], "preset": preset, "studies": {STUDY: overlay}}
    return load_project(packaged_root(), configfiles, overrides).studies[STUDY].specs


@pytest.mark.parametrize("preset", ["full", "quick", "smoke"])
def test_the_shipped_configuration_is_valid_and_survives_json(preset):
    project = load_project(packaged_root(), overrides={"preset": preset})
    check_project(project)
    assert project.draft == (preset != "full")
    for study in project.studies.values():
        for spec in study.specs.values():
            assert Spec.from_dict(json.loads(json.dumps(spec.to_dict()))) == spec


def test_a_prior_line_replaces_the_old_one_whole(tmp_path):
    first = tmp_path / "first.yaml"
    first.write_text(f"studies: {{{STUDY}: {{priors: {{psi: {{fixed: 2}}}}}}}}")
    assert specs(configfiles=[first])["generalized"].priors["psi"] == {"fixed": 2}
    assert specs(configfiles=[first], priors={"psi": PSI})["generalized"].priors["psi"] == PSI


def test_a_changed_prior_changes_only_the_specs_that_use_it():
    before, after = specs(), specs(priors={"psi": PSI})
    assert after["generalized"] != before["generalized"]
    assert after["cash_flows"] == before["cash_flows"], "it has no preferences"
    assert after["generalized_published"] == before["generalized_published"], "it fixes psi"


def test_a_new_spec_inherits_from_its_parent_and_from_the_preset():
    new = {"extends": "generalized", "priors": {"psi": PSI}, "sampler": {"draws": 77}}
    found = specs("smoke", specs={"mine": new})
    parent, mine = found["generalized"], found["mine"]
    assert mine.priors == {**parent.priors, "psi": PSI}
    assert (mine.model, mine.sample) == (parent.model, parent.sample)
    assert (mine.sampler.warmup, mine.sampler.draws) == (parent.sampler.warmup, 77)
    assert parent.sampler.warmup < specs()["generalized"].sampler.warmup


def test_another_method_drops_the_options_of_the_first():
    parent = {"sampler": {"target_accept": 0.99, "chains": 3}}
    child = {"extends": "generalized", "sampler": {"method": "particle_mcmc"}}
    sampler = specs(specs={"generalized": parent, "child": child})["child"].sampler
    assert sampler.chains == 3
    assert "particles" in sampler.options and "target_accept" not in sampler.options


def test_published_values_are_fixed_unless_the_spec_changes_them():
    new = {"extends": "generalized", "published": "generalized", "priors": {"psi": {"fixed": 9}}}
    found = specs(specs={"mine": new})
    assert found["mine"].sampler is None
    assert found["mine"].fixed == {**found["generalized_published"].fixed, "psi": 9}


def test_only_the_papers_sample_and_series_count_as_its_data():
    found = specs(
        specs={
            "short": {"extends": "cash_flows", "sample": {"end": "1999-12"}},
            "own": {"extends": "generalized", "series": {"real_rate": {"file": "rate.csv"}}},
            "same": {"extends": "cash_flows_post_1959"},
        }
    )
    assert found["short"].sample == Sample("1929-01", "1999-12")
    assert [found[name].paper_data for name in ("short", "own", "same")] == [False, False, True]
    assert not specs(sample={"start": "1950-01"})["cash_flows"].paper_data


def test_a_series_for_the_whole_study_reaches_every_spec_that_states_none():
    found = specs(series={"real_rate": {"file": "rate.csv"}})
    assert found["generalized"].series == {"real_rate": {"file": "rate.csv"}}
    assert found["sensitivity_no_rate"].series == {"real_rate": {}}


def test_reversing_every_mapping_in_the_files_changes_no_param(tmp_path):
    def reverse(value):
        if isinstance(value, dict):
            return {key: reverse(value[key]) for key in reversed(value)}
        return [reverse(item) for item in value] if isinstance(value, list) else value

    shutil.copytree(packaged_root() / "config", tmp_path / "config")
    for path in tmp_path.rglob("*.yaml"):
        path.write_text(yaml.safe_dump(reverse(yaml.safe_load(path.read_text())), sort_keys=False))
    # Snakemake compares the repr of params.
    assert repr(load_project(tmp_path).to_dict()) == repr(load_project(packaged_root()).to_dict())


def test_a_notebook_below_a_workflow_sees_its_configuration(tmp_path, monkeypatch):
    shutil.copytree(packaged_root() / "config", tmp_path / "config")
    (tmp_path / "Snakefile").touch()
    (tmp_path / "config/config.yaml").write_text(
        f"studies: {{{STUDY}: {{specs: {{mine: {{extends: cash_flows}}}}}}}}"
    )
    monkeypatch.chdir(tmp_path / "config")
    assert load_spec(STUDY, "mine").model["variant"] == "cash_flows"
