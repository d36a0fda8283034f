"""Why Tables A1 to A3 differ. With `-s` the tests print their counts."""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from scipy.special import chdtrc

from macrofin.config.load import load_spec
from macrofin.data.panels import read_panel
from macrofin.econometrics.empirical_likelihood import estimate, tilt
from macrofin.report.exhibits import Exhibits
from macrofin.report.published import read_published
from macrofin.report.scorecard import tolerance
from macrofin.studies.slow_consumption.exhibits.model_free import clustering_table, pricing
from macrofin.studies.slow_consumption.exhibits.model_free.euler import euler_equation
from macrofin.studies.slow_consumption.exhibits.model_free.pricing_tables import write_pricing
from macrofin.studies.slow_consumption.exhibits.model_free.selection import selection_frequencies
from macrofin.studies.slow_consumption.exhibits.model_free.selection_table import write_selection
from macrofin.studies.slow_consumption.experiments import euler_variants as variants
from macrofin.studies.slow_consumption.experiments.euler_tables import offer_reasons
from macrofin.studies.slow_consumption.experiments.other_data import with_vintage
from macrofin.studies.slow_consumption.sampler.assets import BONDS, simple_excess_returns
from tests.report.grading import graded

PANEL = Path(__file__).parents[2] / "data/panels/slow_consumption.csv"
PRINTED = {(p.exhibit, p.row, p.column): p for p in read_published("slow_consumption")}
BOND_ROWS = pricing.BOND_ROWS
OTHER_DATA = [PANEL.parent / f"experiments/{n}.csv" for n in ("consumption_2017", "liu_wu_bonds")]
VINTAGE = read_panel(OTHER_DATA[0])


@pytest.fixture(scope="module")
def data():
    return read_panel(PANEL)


def matches(cells, rows=pricing.ROWS):
    """Whether each printed number of these rows is matched, by table, row and column."""
    ours = {(r.exhibit, r.key, column): value for r in rows for column, value in cells(r).items()}
    pairs = {cell: (PRINTED[cell], value) for cell, value in ours.items() if cell in PRINTED}
    return pd.Series({c: abs(v - p.value) <= tolerance(p, v) for c, (p, v) in pairs.items()})


def by_column(found):
    return found.groupby(level=2).sum()


def test_printed_p_values_have_one_degree_of_freedom():
    """So the paper's LR tests one parameter, not the 7 to 45 spare moments. Two are misprints."""
    wrong = [
        (exhibit, row)
        for (exhibit, row, column), ratio in PRINTED.items()
        if column == "no_curvature/ratio"
        and abs(chdtrc(1, ratio.value) - PRINTED[exhibit, row, "no_curvature/p_value"].value)
        > 1.5e-4
    ]
    assert wrong == [("table_a1", "10"), ("table_a3", "six_industries/none/12")]


@pytest.mark.parametrize("name", ["six", "twenty_five"])
def test_two_printed_fits_contradict_table_a2(data, name):
    rows = [("table_a2", f"{name}/0"), ("table_a3", f"{name}/none/0")]
    fits, curvatures = (
        [PRINTED[*row, column].value for row in rows]
        for column in ("fit/r_squared", "curvature/estimate")
    )
    common, none = (
        euler_equation(data, pricing.CROSS_SECTIONS[name], 0, kind) for kind in ("common", "none")
    )
    ours = common.adjusted_r_squared(np.array([-0.0002, curvatures[0]]))
    assert none.adjusted_r_squared(np.array(curvatures[1:])) == pytest.approx(ours, abs=0.02)
    assert fits[0] - fits[1] > 60


def test_the_printed_estimates_and_the_2017_vintage_give_the_printed_fits_and_errors(data):
    trials = variants.experiments(data, VINTAGE)
    values = {cell: number.value for cell, number in PRINTED.items()}
    late = variants.with_other_bill(data, "bill_change")
    now = by_column(matches(lambda row: variants.at_printed_estimates(late, values, row)))
    then = by_column(matches(trials["at_printed_2017"]))
    print(now, then, sep="\n")
    assert now["fit/r_squared"] < len(pricing.ROWS) / 2
    assert then[["fit/r_squared", "curvature/se"]].min() > 0.7 * len(pricing.ROWS)


def test_errors_under_the_likelihoods_own_weights_are_not_the_printed_ones(data):
    panel, ratios = with_vintage(variants.with_other_bill(data, "bill_change"), VINTAGE), []
    for row in BOND_ROWS:
        printed = [
            PRINTED["table_a1", row.key, f"{n}/estimate"] for n in ("intercept", "curvature")
        ]
        point = np.array([number.value for number in printed])
        equation = euler_equation(panel, BONDS, row.horizon, "common")
        values, slopes = equation.moments(point)
        weights = tilt(values).probabilities
        slope, spread = weights @ slopes, values.T @ (values * weights[:, None])
        weighted = (
            np.linalg.inv(len(values) * slope @ np.linalg.solve(spread, slope.T))[1, 1] ** 0.5
        )
        plain = equation.unweighted_standard_errors(point)[1]
        ratios.append(np.array([plain, weighted]) / printed[1].standard_error)
    plain, weighted = np.transpose(ratios)
    print(plain.min(), plain.max(), weighted.min(), weighted.max())
    assert np.abs(plain - 1).max() < 0.1 < weighted.min() - 1


def test_the_2017_vintage_is_our_series_but_for_rounding_until_the_revision_of_2002(data):
    gaps = VINTAGE["consumption_growth"] - data["consumption_growth"]
    assert gaps[:"2001"].std() < 1e-4 < 1e-3 < gaps["2002":].std()


def test_no_consumption_series_gives_the_printed_ratios_on_our_bonds(data):
    """At zero curvature the ratio depends on neither consumption nor the bill, and it bounds the
    test of zero curvature and that of the model alike."""
    returns = simple_excess_returns(data, BONDS).to_numpy()
    spreads = returns[:, 1:] - returns[:, :1]
    bound = max(tilt(spreads[: len(data) - row.horizon]).ratio for row in BOND_ROWS)
    printed = [PRINTED["table_a1", row.key, "no_curvature/ratio"].value for row in BOND_ROWS]
    assert bound < 8.1 < 12 < min(printed)


def test_with_the_intercept_fixed_the_gap_to_the_printed_ratios_is_one_quarter(data):
    panel = with_vintage(variants.with_other_bill(data, "bill_change"), VINTAGE)
    values = {cell: number.value for cell, number in PRINTED.items()}
    gaps = [
        np.median(
            [
                values["table_a1", row.key, "no_curvature/ratio"]
                - variants.fixed_intercept_test(panel, values, row, without)["no_curvature/ratio"]
                for row in BOND_ROWS
            ]
        )
        for without in (None, variants.ODD_QUARTER)
    ]
    print(gaps)
    assert gaps[0] > 15 and abs(gaps[1]) < 5


def test_the_rule_writes_every_experiment_on_the_papers_data_only(data, tmp_path, monkeypatch):
    for rows in ("ROWS", "BOND_ROWS"):
        monkeypatch.setattr(variants, rows, [BOND_ROWS[12]])
    variants.run(PANEL, *OTHER_DATA, tmp_path / "all.csv", {"experiments": True}, paper_data=True)
    lines = pd.read_csv(tmp_path / "all.csv", index_col="experiment")
    assert set(lines.index) > set(variants.experiments(data, VINTAGE))
    fit, curvature = lines["fit/r_squared"], lines["curvature/estimate"]
    assert fit["board/today"] < fit["liu_wu/today"] < fit["liu_wu/2017"]
    assert curvature["one_less/2017"] > 2 * curvature["board/2017"]
    variants.run(PANEL, *OTHER_DATA, tmp_path / "own.csv", {"experiments": True}, paper_data=False)
    assert len(pd.read_csv(tmp_path / "own.csv")) == 1


def test_the_2017_vintage_makes_table_2s_first_panel_match(data, tmp_path):
    spec, errors = load_spec("slow_consumption", "one_factor"), data["consumption_growth"]
    files = [tmp_path / "record.json", tmp_path / "table_2.csv"]
    run = {"study": "slow_consumption", "draft": False, "titles": {"table_2": "A table"}}
    with Exhibits(files, run) as out:
        clustering_table.write_clustering(out, data, errors, spec)
        clustering_table.offer_vintage(out, with_vintage(data, VINTAGE), errors)
    finding = graded("slow_consumption", files[:1]).finding("Revised consumption")
    assert finding.shown > finding.breaks


@pytest.mark.slow
def test_each_reason_that_is_offered_as_shown_makes_its_rows_match(data, tmp_path):
    variants.run(PANEL, *OTHER_DATA, tmp_path / "lines.csv", {"experiments": True}, paper_data=True)
    lines, spec = pd.read_csv(tmp_path / "lines.csv"), load_spec("slow_consumption", "one_factor")
    titles = dict.fromkeys(["table_1", *pricing.ROW_KEYS], "A table")
    files = [tmp_path / "record.json", *(tmp_path / f"{name}.csv" for name in titles)]
    with Exhibits(files, {"study": "slow_consumption", "draft": False, "titles": titles}) as out:
        write_selection(out, selection_frequencies(300, np.random.default_rng(0)))
        write_pricing(out, lines, spec)
        offer_reasons(out, lines)
    card = graded("slow_consumption", files[:1])
    assert card.finding("The paper does not name its ARIMA search").shown
    bill = card.finding("The paper does not give its bill's timing")
    assert not bill.shown and bill.net > bill.placebo


@pytest.mark.slow
def test_what_each_experiment_mends_and_breaks(data):
    placebos = variants.placebos(data)
    trials, names = (
        variants.experiments(data, VINTAGE) | placebos,
        ["curve_bill", "late_bill", *placebos],
    )
    found = pd.DataFrame({name: matches(trials[name]) for name in names}).astype(bool)
    ours = matches(lambda row: pricing.price(data, row)).reindex(found.index)
    mended, broken = by_column(found[~ours]), by_column(~found[ours])
    print(by_column(ours), mended, broken, mended.sum(), broken.sum(), sep="\n")
    gain = mended.sum() - broken.sum()
    assert gain[list(placebos)].max() < 0 < gain["curve_bill"] < gain["late_bill"]
    assert mended["late_bill"].sum() > 3 * broken["late_bill"].sum()


@pytest.mark.slow
def test_no_other_quarter_does_what_1973q2_does(data):
    """Leave out each quarter in turn, and count Table A1's curvatures that then match."""
    counts = pd.Series(0, data.index[: -BOND_ROWS[-1].horizon])
    for row in BOND_ROWS:
        equation = euler_equation(data, BONDS, row.horizon, "common")
        printed = PRINTED["table_a1", row.key, "curvature/estimate"]
        start = equation.fit().estimate.parameters
        for date in range(len(counts)):
            curvature = estimate(equation.without(date).moments, [start]).parameters[-1]
            counts.iloc[date] += abs(curvature - printed.value) <= printed.standard_error
    print(counts.nlargest(4), counts.median())
    assert counts[variants.ODD_QUARTER] > counts.drop(variants.ODD_QUARTER).max()
