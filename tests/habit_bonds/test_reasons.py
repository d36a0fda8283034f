"""Repeats the experiments that published/reasons.csv cites for empirical and misprinted numbers."""

import math

import numpy as np
import pytest

from macrofin.config.load import load_study
from macrofin.config.locations import packaged_root
from macrofin.config.specs import Sample
from macrofin.data.panels import read_panel
from macrofin.report.published import read_published, read_reasons
from macrofin.report.scorecard import tolerance
from macrofin.report.tables import numbers
from macrofin.studies.habit_bonds import empirical
from macrofin.studies.habit_bonds.macro_moments import RULE
from macrofin.studies.habit_bonds.tables.experiments import data_table

PANEL = read_panel(packaged_root() / "data" / "panels" / "habit_bonds.csv")
PRINTED = {(n.exhibit, n.row, n.column): n for n in read_published("habit_bonds")}
VARIANTS = numbers(data_table(PANEL).values)
SPECS = load_study("habit_bonds").specs
CRISIS, SHORTENED = "2008Q3-2011Q4", "2008Q4-2011Q4"


def variants(exhibit, row, column):
    """Our value of a cell, its values under the other gaps, and those on the shortened crisis."""
    first, _, part = column.partition("/")
    if exhibit == "table_a8":
        sample, name = row.split("/")
        key, part = f"Correlations, {sample}/{column if name == 'output_gap' else name}", "estimate"
    elif exhibit in ("table_a6", "table_a7"):
        key = f"Rule, {first}/{row.replace('rho_i', 'lagged_rate')}"
    else:
        name = ("output_gap", "inflation", "lagged_rate")[RULE.index(row.removeprefix("rule/"))]
        key, part = f"Rule, {empirical.sample_name(SPECS[first].sample)}/{name}", "estimate"

    def by_gap(row):
        cells = {gap: (row, f"{gap}/{part}") for gap in ("Revised", "Detrended", "Staff")}
        return {gap: VARIANTS[cell] for gap, cell in cells.items() if cell in VARIANTS}

    others = by_gap(key)
    ours = others.pop("Detrended" if exhibit == "table_a7" else "Revised")
    shortened = by_gap(key.replace(CRISIS, SHORTENED)) if CRISIS in key else {}
    return ours, list(others.values()), shortened


def supported(printed):
    """Whether each kind of statement, named by words in it, is true of this cell."""
    ours, others, shortened = variants(printed.exhibit, printed.row, printed.column)
    allowed = tolerance(printed, ours) * (1 + 1e-9)

    def matches(*values):
        return any(abs(value - printed.value) <= allowed for value in values)

    return {
        "matches without its first quarter": matches(shortened.get("Revised", math.inf)),
        "matches with both changes": matches(*shortened.values()),
        "matches with another public measure": matches(*others),
    }


def test_every_reason_that_cites_the_data_variants_is_true_of_its_cell():
    cited = [r for r in read_reasons("habit_bonds") if r.experiment == "data_variants"]
    assert cited
    for reason in cited:
        statements = supported(PRINTED[reason.exhibit, reason.row, reason.column])
        assert [holds for words, holds in statements.items() if words in reason.reason] == [True]


def test_the_missing_bond_returns_are_enough_to_move_a_correlation():
    whole = empirical.subperiod(PANEL, empirical.PERIODS[0])
    part = empirical.subperiod(PANEL, Sample("1964Q2", "1977Q1"))
    assert whole["bonds"].isna().sum() == len(whole) - len(part) == 16
    change = empirical.correlations(part) - empirical.correlations(whole)
    assert change.abs().loc["output_gap", ["stocks", "inflation"]].min() > 0.3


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
