"""A changed spec beside its parent, and beside the reference run."""

import shutil
from dataclasses import replace

import pytest
import yaml

from macrofin.changes.beside import write_changes
from macrofin.changes.closing import closing_lines
from macrofin.changes.plan import changed_specs
from macrofin.changes.reference_run import reference_outcome, write_headlines
from macrofin.config.load import load_project
from macrofin.config.locations import packaged_root, reference_folder
from macrofin.config.specs import Sample
from macrofin.inference.posterior import write_diagnostics, write_marginal_likelihoods
from macrofin.report.claims import claims_text
from macrofin.report.exhibits import Exhibits
from macrofin.report.quantities import Quantity
from macrofin.report.record import read_records
from tests.changes import toy

HIGHER = toy.with_prior("higher", mean=4.0)


def judged(path, *verdicts):
    """A record with two claims on each spec, of which the first has the given verdict."""
    with Exhibits([path], {"study": "toy", "draft": False}) as out:
        for spec, holds in verdicts:
            out.claim("a is below 3", holds, "", [spec])
            out.claim("b is negative", True, "", [spec])
    return path


def assert_as_the_closed_forms(table):
    (old, _, old_fit), (new, _, new_fit) = toy.exact(toy.BASE), toy.exact(HIGHER)
    changes = {
        "parameter/a": new[0] - old[0],
        "parameter/b": new[1] - old[1],
        "headline/total": new.sum() - old.sum(),
        "fit/log_marginal_likelihood": new_fit - old_fit,
    }
    for key, change in changes.items():
        value, error = (float(table[key][f"change/{column}"]) for column in ("value", "error"))
        assert abs(value - change) < 4 * error < 0.4
    assert float(table["prior/a"]["change/value"]) == pytest.approx(3)
    assert [key for key in table if key.startswith(("parameter", "verdict"))] == [
        *("parameter/a", "parameter/b", "verdict/a is below 3")
    ]
    flip = table["verdict/a is below 3"]
    assert (flip["before/median"], flip["after/median"]) == ("holds", "does not hold")


def test_a_spec_beside_its_parent(tmp_path):
    written = toy.outputs(tmp_path, "changes_higher")
    claims = [judged(tmp_path / "claims.json", (toy.BASE, True), (HIGHER, False))]
    inputs = toy.sources(tmp_path, HIGHER, toy.BASE)
    write_changes(spec=HIGHER, parent=toy.BASE, reference=[], claims=claims, **inputs, **written)

    assert_as_the_closed_forms(toy.read_table(tmp_path, "changes_higher"))
    lines = "\n".join(closing_lines([written["closing"], *written["files"]]))
    assert lines.startswith("toy: higher is set beside base: a's prior changed.")
    assert "Sum of both from 0.4" in lines and "goes from “holds” to “does not hold”" in lines
    assert lines.endswith(str(tmp_path / "results/toy/tables/changes_higher.md"))


def test_an_edited_spec_beside_the_reference_run(tmp_path):
    folder, edited = tmp_path / "reference", replace(HIGHER, name="base")
    inputs, name = toy.sources(tmp_path, toy.BASE), "headline_quantities"
    written = toy.outputs(tmp_path, name)
    write_headlines(specs={"base": toy.BASE}, files=written["files"], run=written["run"], **inputs)
    shutil.copytree(tmp_path / "tables", folder / "toy")
    write_diagnostics(inputs["posteriors"], folder / "diagnostics.csv")
    write_marginal_likelihoods(inputs["posteriors"], folder / "marginal_likelihoods.csv")
    then = read_records([judged(tmp_path / "then.json", (toy.BASE, True))]).claims
    (folder / "claims.csv").write_text(claims_text(then), encoding="utf-8")
    resolved = {"studies": {"toy": {"specs": {"base": toy.BASE.to_dict()}}}}
    (folder / "resolved_config.yaml").write_text(yaml.safe_dump(resolved), encoding="utf-8")

    write_changes(
        **{"spec": edited, "parent": None, "reference": [folder / "run.json"]},
        claims=[judged(tmp_path / "now.json", (edited, False))],
        **toy.sources(tmp_path, edited, seed=1),
        **toy.outputs(tmp_path, "changes_base"),
    )
    assert_as_the_closed_forms(toy.read_table(tmp_path, "changes_base"))


def test_marginal_likelihoods_of_other_data_are_not_subtracted(tmp_path):
    spec = replace(toy.BASE, name="short", sample=Sample("2000Q2", "2000Q4"))
    written, inputs = toy.outputs(tmp_path, "changes_short"), toy.sources(tmp_path, spec, toy.BASE)
    write_changes(spec=spec, parent=toy.BASE, reference=[], claims=[], **inputs, **written)
    fit = toy.read_table(tmp_path, "changes_short")["fit/log_marginal_likelihood"]
    assert fit["after/median"] and not fit["change/value"]
    assert "no more than Monte Carlo error" in written["closing"].read_text(encoding="utf-8")


def test_an_edited_calibration_beside_the_reference_run(tmp_path):
    def quantities(case):
        return [Quantity("price", "Price", 1 / case.spec.fixed["rate"])]

    old, new = (replace(toy.BASE, sampler=None, priors={"rate": {"fixed": r}}) for r in (0.1, 0.2))
    inputs = {"posteriors": [], "panels": [], "needs": []}
    inputs["headlines"] = {"quantities": quantities, "settings": {}}
    written, folder = toy.outputs(tmp_path, "headline_quantities"), tmp_path / "reference"
    write_headlines(specs={"base": old}, files=written["files"], run=written["run"], **inputs)
    shutil.copytree(tmp_path / "tables", folder / "toy")
    resolved = {"studies": {"toy": {"specs": {"base": old.to_dict()}}}}
    (folder / "resolved_config.yaml").write_text(yaml.safe_dump(resolved), encoding="utf-8")

    inputs |= toy.outputs(tmp_path, "changes_base")
    write_changes(spec=new, parent=None, reference=[folder / "run.json"], claims=[], **inputs)
    row = toy.read_table(tmp_path, "changes_base")["headline/price"]
    cells = [float(row[key]) for key in ("before/median", "after/median", "change/percent")]
    assert cells == [10, 5, -50]


def test_only_what_a_user_has_changed_gets_an_exhibit():
    line = {"dist": "gamma", "mean": 4, "sd": 2}
    changes = {"priors": {"phi": line}, "specs": {"mine": {"extends": "reduced_form"}}}
    project = load_project(packaged_root(), overrides={"studies": {"dsge_volatility": changes}})
    found = {name: changed_specs(study) for name, study in project.studies.items()}
    edited = dict.fromkeys(["as_run", "as_printed", "without_real_rate"])
    own = found.pop("dsge_volatility")
    assert own.items() >= (edited | {"mine": "reduced_form"}).items()
    assert not {"reduced_form", "published"} & own.keys()
    assert not any(found.values())


def test_the_shipped_reference_can_be_read():
    found = reference_outcome(reference_folder(packaged_root()), "dsge_volatility", "as_run")
    assert found.row(("parameter", "phi"))["q05"] > 1 and found.log_marginal_likelihood
