"""What the experiments on Tables A1 to A3 show: causes, and Table A1 by curve and vintage."""

from collections.abc import Hashable

import pandas as pd

from macrofin.config.specs import Spec
from macrofin.report.claims import Check, Claim, judge
from macrofin.report.exhibits import Exhibits
from macrofin.report.published import read_published
from macrofin.report.tables import Table, frame, numbers
from macrofin.report.tolerances import matches
from macrofin.studies.slow_consumption.exhibits.model_free.pricing import ROW_KEYS
from macrofin.studies.slow_consumption.exhibits.model_free.pricing_tables import (
    HORIZON_LABELS,
    table_values,
)
from macrofin.studies.slow_consumption.experiments.euler_variants import PLACEBOS
from macrofin.studies.slow_consumption.experiments.other_data import REVISED, REVISION

#: By experiment: the cause and the reason. None can be more than suggestive, since these tables
#: differ in several ways at once. `curve_bill` gives none, as only one bill can be the paper's.
_SUGGESTED = {
    "vintage_2017": (REVISED, REVISION),
    "late_bill": (
        "The paper does not give its bill's timing",
        "it matches with the rate quoted at the quarter's end. Many numbers also match with the "
        "yield curve's own bill, so we cannot tell which the authors took",
    ),
    "at_printed_2017": (
        "Fits and errors rest on estimates that differ",
        "it matches at the printed estimates only, with consumption as of 2017, the quarter-end "
        "bill, and errors that weight all quarters alike",
    ),
    "fixed_intercept": (
        "The printed test seems to hold the intercept fixed",
        "so computed it matches, at the printed estimates only, without 1973Q2, with consumption "
        "as of 2017 and the quarter-end bill",
    ),
}
#: No experiment may claim these cells: published/reasons.csv has their cause.
_MISPRINTS = {
    ("table_a1", "10", "no_curvature/p_value"),
    ("table_a3", "six/none/0", "fit/r_squared"),
    ("table_a3", "twenty_five/none/0", "fit/r_squared"),
}
_CURVES = {
    "board": "The Board's curve",
    "one_less": "Without 1973Q2",
    "late_start": "From 1971Q4",
    "liu_wu": "Liu and Wu's curve",
}
_CHECKS: dict[Hashable, str] = {
    ("board", "2017"): "consumption as published in 2017",
    ("liu_wu", "today"): "Liu and Wu's yield curve",
    ("liu_wu", "2017"): "that curve with the consumption of 2017",
}
#: The horizons of "about three years".
_SLOW = [str(horizon) for horizon in range(10, 15)]


def offer_reasons(out: Exhibits, lines: pd.DataFrame) -> None:
    for name, (cause, reason) in _SUGGESTED.items():
        trial = lines[lines["experiment"] == name]
        for exhibit in ROW_KEYS if not trial.empty else ():
            cells = numbers(table_values(trial, exhibit))
            out.trial(
                exhibit,
                {
                    cell: value
                    for cell, value in cells.items()
                    if (exhibit, *cell) not in _MISPRINTS
                },
                reason,
                f"{name} in euler_estimates.csv",
                cause=cause,
            )
    for name, placebo in lines[lines["experiment"].isin(PLACEBOS)].groupby("experiment"):
        for exhibit in ROW_KEYS:
            out.placebo(exhibit, numbers(table_values(placebo, exhibit)), str(name))


def bond_tables(lines: pd.DataFrame) -> dict[tuple[str, str], pd.DataFrame]:
    """Table A1 by curve and vintage; on other data than the paper's, ours alone."""
    tables = {("board", "today"): table_values(lines[lines["trial"] == 0], "table_a1")}
    for curve in _CURVES:
        for vintage in ("today", "2017"):
            trial = lines[lines["experiment"] == f"{curve}/{vintage}"]
            if not trial.empty:
                tables[curve, vintage] = table_values(trial, "table_a1")
    return tables


def write_variants(out: Exhibits, tables: dict[tuple[str, str], pd.DataFrame], spec: Spec) -> None:
    printed = [n for n in read_published("slow_consumption") if n.exhibit == "table_a1"]
    cells: dict[Hashable, dict] = {}
    for group, part in (("fit", "r_squared"), ("curvature", "estimate")):
        column = [number for number in printed if number.column == f"{group}/{part}"]
        for number in column:
            ours = {key: table[group, part][number.row] for key, table in tables.items()}
            cells[group, number.row] = {"printed": number.value} | ours
        cells[group, "matched"] = {
            key: sum(matches(number, table[group, part][number.row]) for number in column)
            for key, table in tables.items()
        }
    labels = (
        HORIZON_LABELS
        | _CURVES
        | {"printed": "Paper", "today": "Today", "matched": "Matched, of 15"}
    )
    labels |= {"fit": r"A. Fit, $\bar{R}^2$ in %", "curvature": r"B. Curvature, $\phi$"}
    notes = (
        "The Board's curve (Gurkaynak, Sack and Wright) is the paper's and Table A1's. It ends "
        "1973Q2 with a three-month yield 2.7 points below the bill's. Liu and Wu's curve has all "
        "nine bonds from 1971Q4; the columns before it have the Board's on that sample. 2017: "
        "consumption as published in 2017Q3, before the revision of 2018. The other columns "
        "need the paper's sample and series."
    )
    out.table("table_a1_variants", Table(frame(cells), labels, "{:.0f}", notes), [spec])


def bond_fit_claim(tables: dict[tuple[str, str], pd.DataFrame]) -> Claim:
    """A fit is a noisy statistic, so a poor one refutes only if the model itself is rejected."""
    fits = pd.Series({key: t["fit", "r_squared"][_SLOW].median() for key, t in tables.items()})
    judged = fits.drop(["one_less", "late_start"], level=0, errors="ignore")
    p_value = tables["board", "today"]["all_moments", "p_value"][_SLOW].max()
    evidence = (
        f"over horizons of 10 to 14 quarters the median fit is {fits['board', 'today']:.0f}%"
        if fits.notna().any()
        else "there is no estimate, since some portfolio never loses in this sample"
    )
    if len(fits) > 1:
        evidence += (
            f" on our data, and {fits['board', '2017']:.0f}% with consumption as of 2017. On Liu "
            f"and Wu's curve the two are {fits['liu_wu', 'today']:.0f}% and "
            f"{fits['liu_wu', '2017']:.0f}%; the paper has 82%. The fit rests on that vintage, and "
            "the curvature on one quarter of the Board's curve, 1973Q2"
        )
    checks = (
        Check(_CHECKS[key], judge(supported=fit > 50, refuted=False), f"fit {fit:.0f}%")
        for key, fit in judged.items()
        if key in _CHECKS
    )
    return Claim(
        "Consumption growth over about three years explains most of the cross-section of bond "
        "returns",
        judge(supported=judged.min() > 50, refuted=judged.max() <= 50 and p_value < 0.01),
        f"By empirical likelihood, {evidence}.",
        checks=tuple(checks),
    )
