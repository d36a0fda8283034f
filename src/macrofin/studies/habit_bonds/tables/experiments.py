"""The experiments that published/reasons.csv cites."""

from collections.abc import Mapping
from typing import Any

import pandas as pd

from macrofin.config.specs import Sample
from macrofin.report.tables import Table, frame
from macrofin.studies.habit_bonds import empirical
from macrofin.studies.habit_bonds.parameters import POLICY, SHOCK_SIZES, SYMBOLS
from macrofin.studies.habit_bonds.tables.labels import LABELS, PANELS


def refits_table(refits: Mapping[str, Any]) -> Table:
    cells = {
        (group, name): {
            column: {fit: values[name] for fit, values in fits.items()}
            for column, fits in refits.items()
        }
        for group, names in {"chosen": (*POLICY, *SHOCK_SIZES), **PANELS}.items()
        for name in names
    }
    return Table(
        frame(cells),
        LABELS | {"before": "As scored", "after": "Refitted"},
        "{:.3f}",
        "The output weight, policy persistence and shock sizes, fitted to the column's own printed "
        "policy regression and VAR residuals, and for Table A.1 to its real bond's volatility too. "
        "The inflation weight is held, since it is not identified. No beta is a target, and no "
        "regime switches. Nothing else uses these fits.",
    )


def data_variants(panel: pd.DataFrame) -> dict[str, dict[str, dict[str, float]]]:
    """Policy regressions on other gaps and lags: {experiment: {row: {estimate, se}}}."""

    def rule(sample: Sample, gap: str, skip: int = 0) -> dict[str, dict[str, float]]:
        return empirical.policy_rule(empirical.subperiod(panel, sample)[skip:], gap)

    name, crisis = empirical.sample_name, empirical.CRISIS[2]
    variants = {
        f"Staff gap, {name(sample)}": rule(sample, "greenbook_gap")
        for sample in (Sample("1987Q3", "2000Q4"), *empirical.CRISIS[:2], empirical.REAL_TIME[3])
    }
    for gap, label in (("output_gap", "Revised gap"), ("greenbook_gap", "Staff gap")):
        variants[f"{label}, {name(crisis)} less its first quarter"] = rule(crisis, gap, skip=1)
    return variants


def variants_table(panel: pd.DataFrame) -> Table:
    cells = {
        (experiment, part): {row: cell.get(part, float("nan")) for row, cell in rule.items()}
        for experiment, rule in data_variants(panel).items()
        for part in ("estimate", "se")
    }
    return Table(
        frame(cells).drop(columns="rho_i"),
        LABELS | {symbol: SYMBOLS[symbol] for symbol in POLICY},
        {"se": "({:.2f})"},
        "The regression of Tables A.6 and A.7. The staff gap is the Federal Reserve Board staff's "
        "real-time estimate, public from 1987Q3. A subperiod loses its first quarter if the lag is "
        "taken after the sample is cut.",
    )
