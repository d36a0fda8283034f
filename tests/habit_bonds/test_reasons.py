"""Repeats the experiments behind the scorecard's reasons for empirical and misprinted numbers."""

import numpy as np
import pandas as pd
import pytest
from scipy.optimize import brentq

from macrofin.config.locations import packaged_root
from macrofin.data.panels import read_panel
from macrofin.report.exhibits import Exhibits
from macrofin.report.published import read_published
from macrofin.report.tables import numbers
from macrofin.studies.habit_bonds.exhibits import empirical, paper
from macrofin.studies.habit_bonds.experiments import older_data
from macrofin.studies.habit_bonds.experiments.data_variants import (
    offer_reasons,
    printed_cells,
    vary_data,
)
from tests.report.grading import graded

PANEL = read_panel(packaged_root() / "data" / "panels" / "habit_bonds.csv")
OLDER = read_panel(packaged_root() / "data" / "panels" / "experiments" / "older_data.csv")
PRINTED = {(n.exhibit, n.row, n.column): n for n in read_published("habit_bonds")}
BLOCKS = {(block.table, block.sample): block for block in vary_data(PANEL, OLDER)}


def cells(block, variant):
    return {cell[:3]: cell[3] for cell in printed_cells(block, variant) if cell[:3] in PRINTED}


def scored(tmp_path, older):
    """The scorecard of Tables A.6 to A.8 with the experiments on `older`."""
    tables = {
        "table_a6": paper.rule_table(PANEL, empirical.CRISIS, "output_gap", ""),
        "table_a7": paper.rule_table(PANEL, empirical.REAL_TIME, "real_time_gap", ""),
        "table_a8": paper.correlation_table(PANEL),
    }
    record = tmp_path / "record.json"
    with Exhibits([record], {"study": "habit_bonds", "draft": False}) as out:
        for name, table in tables.items():
            out.numbers(name, numbers(table.values))
        offer_reasons(out, vary_data(PANEL, older), "cbo_gap" in older)
    return graded("habit_bonds", [record])


def test_the_variants_cover_every_empirical_number_and_start_from_our_tables():
    today = {key: v for block in BLOCKS.values() for key, v in cells(block, "today").items()}
    assert set(today) == {key for key, number in PRINTED.items() if number.basis == "data"}
    tables = {
        "table_a7": paper.rule_table(PANEL, empirical.REAL_TIME, "real_time_gap", ""),
        "table_a8": paper.correlation_table(PANEL),
    }
    for name, table in tables.items():
        for cell, value in numbers(table.values).items():
            assert today[name, *cell] == value


def test_the_causes_that_a_default_run_shows_make_their_rows_match(tmp_path):
    card = scored(tmp_path, OLDER)
    for cause in ("Revised prices", "Table A.6 splits its sample a quarter later than it says"):
        assert card.finding(cause).shown and card.finding(cause).mends > card.finding(cause).breaks
    assert card.finding("Revised output").mends and not card.finding("Revised output").shown
    assert not any(s.evidence == "shown" for s in card.scores if s.exhibit == "table_a7")


def test_with_the_cbos_potential_revised_output_can_be_shown(tmp_path):
    assert (
        scored(tmp_path, OLDER.assign(cbo_gap=OLDER["output_gap"])).finding("Revised output").shown
    )


def test_an_experiment_that_mends_nothing_fails(tmp_path):
    with pytest.raises(AssertionError, match="Revised prices"):
        scored(tmp_path, PANEL[["inflation", "output_gap"]])


def test_a_placebo_has_the_true_revisions_at_other_dates():
    true, late = (
        older_data.with_misdated_revisions(PANEL, OLDER, shift)["inflation"] - PANEL["inflation"]
        for shift in (0, 56)
    )
    np.testing.assert_allclose(true, OLDER["inflation"] - PANEL["inflation"], atol=1e-12)
    np.testing.assert_allclose(late[56:], true[:-56], atol=1e-12)


def test_older_series_continue_ours():
    """Guards the units and dates of the stored file."""
    for name in ("output_gap", "inflation"):
        assert PANEL[name].corr(OLDER[name]) > 0.9
        assert PANEL[name].std() == pytest.approx(OLDER[name].std(), rel=0.25)


def test_an_early_bond_at_a_constant_yield_earns_that_yield_and_later_ones_stay():
    early = pd.DataFrame({"nominal_yield": 0.02}, PANEL.loc[:"1961Q2"].index)
    returns = older_data.with_early_yields(PANEL, early)["nominal_bond_return"]
    np.testing.assert_allclose((returns + PANEL["bill_return"])["1957Q3":"1961Q2"], 0.02)
    assert returns["1961Q3":].equals(PANEL["nominal_bond_return"]["1961Q3":])


def test_table_a7_prints_a_persistence_that_is_not_its_own_lag_coefficient():
    def gap(exhibit, sample):
        column = f"{empirical.sample_name(sample)}/estimate"
        return (
            PRINTED[exhibit, "rho_i", column].value - PRINTED[exhibit, "lagged_rate", column].value
        )

    assert [gap("table_a6", sample) for sample in empirical.CRISIS] == [0, 0, 0]
    assert all(abs(gap("table_a7", sample)) > 0.08 for sample in empirical.PERIODS)


def test_table_a2s_last_two_columns_contradict_table_a3():
    """sigma_c is 2 tau times the gap's residual sd (eq. 7), and tau is shared by all columns."""

    def tau(parameters, moments, spec):
        residual = PRINTED[moments, "residuals/residual_output_gap", f"{spec}/model"].value
        return PRINTED[parameters, "implied/sigma_c", spec].value / (2 * residual)

    consistent = [tau("table_a4", "table_a5", f"correlated_{n}") for n in (1, 2, 3)]
    np.testing.assert_allclose(consistent, tau("table_a2", "table_a3", "baseline"), atol=0.02)
    assert tau("table_a2", "table_a3", "before_1987") == pytest.approx(0.69, abs=0.01)
    assert tau("table_a2", "table_a3", "after_1987") == pytest.approx(1.39, abs=0.01)


def test_table_a2s_last_two_columns_imply_another_persistence_of_habit():
    """By eqs. 9 and 10, s_max and sigma_c give gamma / (1 - theta_0). The recovery has gamma 3."""

    def persistence(spec):
        s_max, sigma = (
            PRINTED["table_a2", f"implied/{name}", spec].value
            for name in ("log_max_surplus", "sigma_c")
        )
        surplus = brentq(lambda s: np.log(s) + (1 - s**2) / 2 - s_max, 0.01, 0.9)
        return (1 - 3 * (sigma / 200 / surplus) ** 2) ** 4

    found = [persistence(spec) for spec in ("baseline", "before_1987", "after_1987")]
    np.testing.assert_allclose(found, [0.87, 0.89, 0.89], atol=0.005)
