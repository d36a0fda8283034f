"""The experiments that the scorecard's reasons cite."""

from collections.abc import Mapping
from typing import Any

import pandas as pd

from macrofin.config.specs import Sample
from macrofin.report.exhibits import Exhibits
from macrofin.report.tables import Table, frame
from macrofin.studies.habit_bonds import empirical
from macrofin.studies.habit_bonds.parameters import POLICY, SHOCK_SIZES, SYMBOLS
from macrofin.studies.habit_bonds.recovery.recover import REGIMES
from macrofin.studies.habit_bonds.tables.labels import LABELS, PANELS

_GAPS = {"output_gap": "Revised", "real_time_gap": "Detrended", "greenbook_gap": "Staff"}
_RULE_SAMPLES = (
    *empirical.REAL_TIME,
    Sample("1977Q2", "1987Q2"),
    Sample("1987Q3", "2000Q4"),
    *empirical.CRISIS[1:],
    Sample("2008Q4", "2011Q4"),
)
_CORRELATION_SAMPLES = (*empirical.PERIODS, Sample("1964Q2", "1977Q1"))


def model_table(variants: Mapping[str, Any]) -> Table:
    cells: dict[Any, Any] = {
        (group, name): {
            spec: {variant: values[name] for variant, values in results.items()}
            for spec, results in variants.items()
        }
        for group, names in {"chosen": (*POLICY, *SHOCK_SIZES), **PANELS}.items()
        for name in names
    }
    return Table(
        frame(cells),
        LABELS | {"lag_low": "Lag 0.015", "lag_high": "Lag 0.025", "refitted": "Refitted"},
        "{:.3f}",
        r"Lag: $\theta_2$ puts the IS curve's lag coefficient at either end of the printed 0.02. "
        "Refitted: the output weight, policy persistence and shock sizes are fitted to the "
        "column's own printed policy regression and VAR residuals, and not to its betas.",
    )


def offer_reasons(out: Exhibits, variants: Mapping[str, Any]) -> None:
    """Hand the scorecard each variant's cells. It cites one only where that would match."""
    for spec, results in variants.items():
        cells = {}
        for group, names in PANELS.items():
            for name in names:
                values = [moments[name] for moments in results.values()]
                cells[f"{group}/{name}", f"{spec}/model"] = (min(values), max(values))
        reason = "rounding: it matches within the range of the IS curve's printed lag, 0.02"
        if "refitted" in results:
            reason = (
                "error in print: Table A.2's rule does not give this column. It matches once the "
                "rule is refitted to the column's regression and residuals, at a policy "
                f"persistence of {results['refitted']['rho_i']:.2f}"
            )
        out.trial("table_a1" if spec in REGIMES else "table_a3", cells, reason, "model_variants")


def data_table(panel: pd.DataFrame) -> Table:
    """The policy regressions and the correlations under each public measure of the gap."""
    cells: dict[Any, dict[str, Any]] = {}
    for sample in _RULE_SAMPLES:
        rows, heading = empirical.subperiod(panel, sample), f"Rule, {empirical.sample_name(sample)}"
        for gap in _known_gaps(rows):
            for name, cell in empirical.policy_rule(rows, gap).items():
                if name != "rho_i":
                    cells.setdefault((heading, name), {})[_GAPS[gap]] = cell
    for sample in _CORRELATION_SAMPLES:
        rows = empirical.subperiod(panel, sample)
        heading = f"Correlations, {empirical.sample_name(sample)}"
        for gap in _known_gaps(rows):
            matrix = empirical.correlations(rows.assign(output_gap=rows[gap]))
            for other in ("bonds", "stocks", "inflation"):
                cell = {"estimate": matrix.loc["output_gap", other]}
                cells.setdefault((heading, other), {})[_GAPS[gap]] = cell
    return Table(
        frame(cells),
        LABELS | {symbol: f"Implied {SYMBOLS[symbol]}" for symbol in POLICY},
        {"se": "({:.2f})"},
        "The regression of Tables A.6 and A.7, and Table A.8's correlations with the gap. Revised: "
        "today's vintage of output and potential. Detrended: our real-time proxy. Staff: the "
        "Federal Reserve Board staff's real-time estimate, public from 1987Q3. The sample from "
        "2008Q4 is the crisis sample if the lag is taken after it is cut; that from 1964Q2 is the "
        "part of the first period that has three-year bond returns.",
    )


def _known_gaps(rows: pd.DataFrame) -> list[str]:
    return [gap for gap in _GAPS if rows[gap].notna().all()]
