"""What may stand in an exhibit, and the reasons that the data's experiments show."""

import numpy as np
import pandas as pd
import pytest

from macrofin.config.load import load_spec
from macrofin.config.locations import packaged_root
from macrofin.data.panels import read_panel
from macrofin.report.exhibits import Exhibits
from macrofin.report.record import read_records
from macrofin.report.tables import numbers
from macrofin.studies.long_run_risks.definition import STUDY
from macrofin.studies.long_run_risks.exhibits import (
    descriptive,
    estimates,
    figures,
    predictive,
    verdicts,
)
from macrofin.studies.long_run_risks.exhibits.results import Results
from macrofin.studies.long_run_risks.experiments import logged_yield, predictive_tables
from macrofin.studies.long_run_risks.experiments.estimates import group_estimates
from macrofin.studies.long_run_risks.simulate import Predictive
from macrofin.studies.long_run_risks.simulation.economies import solve_draws
from macrofin.studies.long_run_risks.simulation.paths import draw_shocks
from macrofin.studies.long_run_risks.simulation.smoothed import Smoothed
from macrofin.studies.long_run_risks.simulation.statistics import simulated_statistics
from tests.long_run_risks.invented import PUBLISHED, TABLE_3, given, histories
from tests.report.grading import graded

PANEL = read_panel(packaged_root() / "data" / "panels" / "long_run_risks.csv")
#: Added to every prediction of our posterior, to trace where it goes.
MARK = 1000.0


@pytest.fixture(scope="module")
def truth():
    rng = np.random.default_rng(0)
    model = solve_draws(pd.DataFrame([TABLE_3] * 400), PUBLISHED.model)
    return next(histories(TABLE_3, 1, rng))[1], simulated_statistics(
        model, draw_shocks(996, 400, rng)
    )


def results_of(truth, usable):
    """Every spec is Table 3's generalized model, and `benchmark` is left out."""
    states, samples = truth
    results = Results([], [], [], left_out={"benchmark": "it rests on a bound"})
    for name in ("cash_flows", "generalized", "generalized_published", "benchmark_published"):
        spec = load_spec(STUDY.name, name)
        posterior = given(spec, {"sigma_eps": [0.0012]}, states, usable or name != "generalized")
        results.posteriors[name], results.smoothed[name] = posterior, Smoothed(posterior)
        results.panels[name] = PANEL.loc["1929":"2011"]
        results.predictive[name] = Predictive(samples + MARK * (name == "generalized"), {})
    for name in ("cash_flows", "slides_cash_flows_annual", "slides_no_errors"):
        results.constant[name] = results.posteriors["cash_flows"]
    return results


def exhibits(folder):
    files = [*(folder / f"{name}.csv" for name in STUDY.tables), folder / "record.json"]
    return Exhibits(files, {"study": STUDY.name, "draft": False, "titles": STUDY.tables})


@pytest.mark.parametrize("usable", [True, False])
def test_only_a_usable_posterior_predicts_or_judges(truth, tmp_path, usable):
    results = results_of(truth, usable)
    table = predictive.table_4(results)
    assert (max(numbers(table.values).values()) > MARK / 2) == usable
    assert table.values["benchmark"].isna().all(axis=None)
    assert table.at_published.notna().all(axis=None) and "it rests on a bound" in table.notes
    assert ("generalized model stands" in table.notes) != usable
    assert (figures.figure_5(results).axes[0].get_ylim()[1] > MARK / 2) == usable
    for draw in (figures.figure_8, figures.figure_9):
        for axes in draw(results).axes:
            low, high = axes.get_ylim()
            assert low <= axes.dataLim.ymin and axes.dataLim.ymax <= high

    with exhibits(tmp_path) as out:
        verdicts.add_claims(out, results)
    found = {c.statement: c.verdict for c in read_records([tmp_path / "record.json"]).claims}
    assert found["The IES is above one"] == ("holds" if usable else "inconclusive")
    moments = found["The model reproduces the main moments of cash flows and asset prices"]
    assert moments == ("does_not_hold" if usable else "inconclusive")
    assert found["The model needs the preference shock"] == "inconclusive"


def test_each_shown_cause_mends_its_rows_and_an_empty_column_says_why(truth, tmp_path):
    results = results_of(truth, usable=True)
    tables = {"table_4": predictive.table_4(results), "table_5": predictive.table_5(results)}
    cells = {name: predictive_tables.cells_of(table) for name, table in tables.items()}
    with exhibits(tmp_path) as out:
        out.table("table_1", descriptive.table_1(PANEL))
        out.table("table_3", estimates.estimates_table(results, "benchmark", "generalized"))
        for name, table in tables.items():
            out.table(name, table)
            predictive_tables.add_trials(out, name, results, cells[name])
        logged_yield.add_logged_yield(out, PANEL)
        logged_yield.offer_logged_yield(out, results.panels["generalized"], cells)
        group_estimates(out, results)
    card = graded(STUDY.name, [tmp_path / "record.json"])
    scores = {(s.exhibit, s.row, s.column, s.basis): s for s in card.scores}
    for cell, cause in {
        ("table_1", "annual/mean", "real_rate", "data"): logged_yield.CAUSE,
        ("table_4", "real_rate/mean", "data", "data"): logged_yield.CAUSE,
        ("table_4", "real_rate/ac1", "data", "data"): predictive_tables.DECEMBER,
        ("table_5", "rate_on_growth", "data", "data"): predictive_tables.DECEMBER,
    }.items():
        assert scores[cell].evidence == "shown" and scores[cell].reason.startswith(cause)
    assert scores["table_4", "market/mean", "generalized/median", "estimated"].evidence == "follows"
    empty = scores["table_3", "preferences/psi", "benchmark/median", "estimated"]
    assert empty.verdict == "no_data" and "it rests on a bound" in empty.reason
    assert "it rests on a bound" in (tmp_path / "table_3.md").read_text()


def test_leads_on_table_3_are_named_but_explain_nothing(truth, tmp_path):
    results, spread = results_of(truth, usable=True), np.linspace(-1, 1, 101)
    for name, phi in (("generalized", 11.0), ("annual_dividends", 4.5)):
        draws = {"phi": phi + spread, "gamma": 5.0 + 0.01 * spread}
        results.posteriors[name] = given(load_spec(STUDY.name, name), draws, truth[0])
    with exhibits(tmp_path) as out:
        out.table("table_3", estimates.estimates_table(results, "benchmark", "generalized"))
        group_estimates(out, results)
    scores = graded(STUDY.name, [tmp_path / "record.json"]).scores
    found = {(s.row, s.column): s for s in scores if s.exhibit == "table_3"}
    assert {s.evidence for s in found.values() if s.verdict == "differs"} == {"none"}
    assert "phi from 11 to 4.5" in found["dividends/phi", "generalized/median"].reason
    assert "recovery_widths" in found["dividends/phi", "generalized/q05"].reason
    assert "recovery_widths" not in found["preferences/gamma", "generalized/q05"].reason
