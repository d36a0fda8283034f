"""A sweep's rows, against closed forms and against each other."""

from dataclasses import replace

import numpy as np
import pytest
from scipy import stats

from macrofin.changes.outcome import HEADLINE, PARAMETER, STATISTICS, Sources, outcome_of
from macrofin.changes.plan import swept_specs
from macrofin.changes.sweep_chains import estimate_value, why_sample
from macrofin.changes.sweep_table import write_sweep
from macrofin.config.load import load_project
from macrofin.config.locations import packaged_root
from macrofin.core.errors import ConfigError, SolutionError
from macrofin.inference.reweighting import weigh
from macrofin.report.quantities import Quantity
from tests.changes import toy

MEANS = {"0.5": 0.5, "1": 1.0, "1.6": 1.6, "9": 9.0}


def truth(spec, weights):
    """The statistics of a linear combination of the parameters."""
    mean, covariance, _ = toy.exact(spec)
    law = stats.norm(np.dot(weights, mean), np.sqrt(weights @ covariance @ weights))
    return np.array([law.mean(), *law.ppf([0.05, 0.5, 0.95])])


@pytest.fixture(scope="module")
def inputs(tmp_path_factory):
    return toy.sources(tmp_path_factory.mktemp("base"), toy.BASE)


@pytest.fixture(scope="module")
def table(inputs, tmp_path_factory):
    folder = tmp_path_factory.mktemp("sweep")
    specs = {text: toy.with_prior(f"s at {text}", mean=mean) for text, mean in MEANS.items()}
    (base,), (panel,) = inputs["posteriors"], inputs["panels"]
    files = [folder / f"{text}.nc" for text in specs]
    common = {"sampler": toy.sample_chain, "prior": "a", "base": base, "panel": panel, "seed": 1}
    for spec, path in zip(specs.values(), files, strict=True):
        estimate_value(spec=spec, destination=path, **common)
    sweep = {"sweep": "s", "base": toy.BASE, "prior": "a", "vary": "mean", "specs": specs}
    write_sweep(**sweep, sampled=files, **inputs, **toy.outputs(folder, "sweep_s"))
    return toy.read_table(folder, "sweep_s")


def test_mild_values_are_reweighted_and_an_extreme_one_is_sampled(table):
    methods = [table[f"a/{text}"]["method"] for text in MEANS]
    assert methods == ["reweighted", "sampled", "reweighted", "sampled"]


@pytest.mark.parametrize("text", MEANS)
def test_every_row_is_within_its_errors_of_the_closed_form(table, text):
    spec = toy.with_prior(mean=MEANS[text])
    for name, weights in {"a": [1, 0], "b": [0, 1], "total": [1, 1]}.items():
        row = table[f"{name}/{text}"]
        values, errors = (np.array([float(row[p + s]) for s in STATISTICS]) for p in ("", "error/"))
        assert np.all(np.abs(values - truth(spec, np.array(weights))) < 4 * errors)
        assert np.all(errors < 0.2)
    row = table[f"log_marginal_likelihood/{text}"]
    assert abs(float(row["mean"]) - toy.exact(spec)[2]) < 4 * float(row["error/mean"]) < 0.1


def test_reweighted_and_sampled_rows_agree_within_their_stated_errors(tmp_path):
    """Over independent runs, the gaps in units of their errors look standard normal."""
    spec, gaps = toy.with_prior(mean=1.6), []
    for seed in range(12):
        found = Sources(**toy.sources(tmp_path, toy.BASE, spec, seed=seed))
        stored = found.posteriors["base"]
        assert not why_sample(stored, "a", spec)
        weights = weigh(stored, {"a": spec.priors["a"]})
        reweighted = outcome_of(spec, stored, found.quantities(spec, stored, None), weights)
        sampled = found.outcome(spec)
        assert set(sampled.values.index) == {
            (HEADLINE, "total"),
            (PARAMETER, "a"),
            (PARAMETER, "b"),
        }
        errors = np.hypot(reweighted.errors, sampled.errors)
        gaps += list(((reweighted.values - sampled.values) / errors).to_numpy().ravel())
        values, errors = zip(
            *(o.log_marginal_likelihood for o in (reweighted, sampled)), strict=True
        )
        gaps.append(np.diff(values)[0] / np.hypot(*errors))
    assert np.abs(gaps).max() < 4
    assert 0.7 < np.sqrt(np.mean(np.square(gaps))) < 1.3


def test_a_fixed_value_is_never_reweighted(inputs):
    fixed = replace(toy.BASE, priors=toy.PRIORS | {"a": {"fixed": 1.5}})
    assert why_sample(Sources(**inputs).posteriors["base"], "a", fixed)


def test_a_calibration_is_solved_at_each_value_that_has_a_solution(tmp_path):
    def quantities(case):
        if (rate := case.spec.fixed["rate"]) <= 0:
            raise SolutionError("the price is infinite")
        return [Quantity("price", "Price", 1 / rate)]

    def at(rate):
        return replace(toy.BASE, sampler=None, priors={"rate": {"fixed": rate}})

    write_sweep(
        **{"sweep": "s", "base": at(0.1), "prior": "rate", "vary": "fixed", "sampled": []},
        specs={f"{rate:g}": at(rate) for rate in (0, 0.05, 0.25)},
        **{"posteriors": [], "panels": [], "needs": []},
        headlines={"quantities": quantities, "settings": {}},
        **toy.outputs(tmp_path, "sweep_s"),
    )
    table = toy.read_table(tmp_path, "sweep_s")
    assert [float(table[f"price/{rate}"]["mean"]) for rate in ("0.05", "0.25")] == [20, 4]
    assert table["failed/0"]["method"] == "no solution"
    assert "the price is infinite" in (tmp_path / "tables/sweep_s.md").read_text(encoding="utf-8")


def test_a_value_that_makes_no_prior_is_refused_with_its_place():
    sweep = {"spec": "as_run", "prior": "phi", "vary": "sd", "values": [1, -1]}
    changes = {"only": "dsge_volatility", "studies": {"dsge_volatility": {"sweeps": {"s": sweep}}}}
    study = load_project(packaged_root(), overrides=changes).studies["dsge_volatility"]
    with pytest.raises(ConfigError, match=r"sweeps\.s\.values: at -1, "):
        swept_specs(study, "s")
