"""The empirical tables again on the data of spring 2013, and with further changes."""

import math
from collections.abc import Iterator
from typing import Any, NamedTuple

import pandas as pd

from macrofin.config.specs import Sample
from macrofin.report.exhibits import Exhibits
from macrofin.report.tables import Table, frame
from macrofin.studies.habit_bonds.exhibits import empirical
from macrofin.studies.habit_bonds.exhibits.empirical import (
    BREAK,
    CRISIS,
    CRISIS_AS_RUN,
    PERIODS,
    REAL_TIME,
    sample_name,
)
from macrofin.studies.habit_bonds.exhibits.labels import PANELS, RULE_LABELS, sample_label
from macrofin.studies.habit_bonds.experiments import older_data
from macrofin.studies.habit_bonds.simulation.moments import table_moments

_PRICES, _OUTPUT = "Revised prices", "Revised output"
_LATER_SPLIT = "Table A.6 splits its sample a quarter later than it says"
#: Each further change, on the data of 2013: the cause, and what the experiment does.
_CHANGES = {
    "early": ("Our yield curve starts in 1961", "the constant-maturity yield before 1961"),
    "split": ("Table A.6's later split, on the data of 2013", "2008Q3 before the crisis"),
}
#: No experiment may claim this row: published/reasons.csv has its cause.
_MISPRINT = ("table_a7", "rho_i")
_SPLIT = dict(zip(CRISIS[1:], CRISIS_AS_RUN, strict=True))
#: The columns of Tables A.1, A.3 and A.5 that print each sample's moments.
_MOMENT_COLUMNS = {
    PERIODS[0]: {"table_a1": "period_1", "table_a5": "correlated_1"},
    PERIODS[1]: {"table_a1": "period_2", "table_a3": "baseline", "table_a5": "correlated_2"},
    PERIODS[2]: {"table_a1": "period_3", "table_a5": "correlated_3"},
    BREAK[0]: {"table_a3": "before_1987"},
    BREAK[1]: {"table_a3": "after_1987"},
}

#: By how many quarters each placebo misdates the revisions.
_PLACEBOS = {f"revisions {years} years late": 4 * years for years in (14, 27, 41)}
_EMPTY = {"estimate": math.nan, "se": math.nan}

Cells = dict[str, dict[str, float]]


class Block(NamedTuple):
    """One sample of one table.

    `variants` has "today", "prices" and "vintage", each on top of the one before. A
    `change` adds "more", on top of "vintage"; the split also adds "alone", on today's data. The
    placebos are variants too.
    """

    table: str
    sample: Sample
    change: str
    variants: dict[str, Cells]


def vary_data(panel: pd.DataFrame, older: pd.DataFrame) -> list[Block]:
    vintage = older_data.with_vintage(panel, older)
    panels = {"today": panel, "prices": older_data.with_prices(panel, older), "vintage": vintage}
    panels |= {n: older_data.with_misdated_revisions(panel, older, k) for n, k in _PLACEBOS.items()}
    changed = {"split": vintage}
    if "nominal_yield" in older:
        changed["early"] = older_data.with_early_yields(vintage, older)
    blocks = []
    for table, sample, change in _design():
        data = {name: (rows, sample) for name, rows in panels.items()}
        if change in changed:
            data["more"] = changed[change], _SPLIT.get(sample, sample)
        if change == "split":
            data["alone"] = panel, _SPLIT[sample]
        variants = {name: _cells(table, empirical.subperiod(*pair)) for name, pair in data.items()}
        blocks.append(Block(table, sample, change if "more" in data else "", variants))
    return blocks


def _design() -> Iterator[tuple[str, Sample, str]]:
    for sample in _MOMENT_COLUMNS:
        yield "moments", sample, "early" if sample == PERIODS[0] else ""
    for sample in CRISIS:
        yield "table_a6", sample, "split" if sample in _SPLIT else ""
    for sample in REAL_TIME:
        yield "table_a7", sample, ""
    for sample in PERIODS:
        yield "table_a8", sample, "early" if sample == PERIODS[0] else ""


def _cells(table: str, rows: pd.DataFrame) -> Cells:
    if table == "moments":
        return {name: {"estimate": value} for name, value in table_moments(rows).items()}
    if table == "table_a8":
        matrix = empirical.correlations(rows)
        return {f"{a}:{b}": {"estimate": matrix.loc[a, b]} for a, b in _pairs()}
    return empirical.policy_rule(rows, "real_time_gap" if table == "table_a7" else "output_gap")


def _pairs() -> list[tuple[str, str]]:
    names = empirical.CORRELATED
    return [(row, column) for k, row in enumerate(names) for column in names[:k]]


def printed_cells(block: Block, variant: str) -> Iterator[tuple[str, str, str, float]]:
    """A variant's numbers, each with the exhibit, row and column at which the paper prints it."""
    sample = sample_name(block.sample)
    for name, cell in block.variants[variant].items():
        if block.table == "moments":
            group = next(group for group, names in PANELS.items() if name in names)
            for exhibit, spec in _MOMENT_COLUMNS[block.sample].items():
                yield exhibit, f"{group}/{name}", f"{spec}/data", cell["estimate"]
        elif block.table == "table_a8":
            row, column = name.split(":")
            yield block.table, f"{sample}/{row}", column, cell["estimate"]
        else:
            for part, value in cell.items():
                yield block.table, name, f"{sample}/{part}", value


def offer_reasons(out: Exhibits, blocks: list[Block], whole_vintage: bool) -> None:
    """Unless the vintage is whole, with the CBO's potential, what uses its gap is suggestive."""
    grade = "shown" if whole_vintage else "suggestive"
    potential = "the CBO's potential of then" if whole_vintage else "today's potential"
    # By variant: the cause, the cause that it extends, its grade, and what makes a number match.
    offers = {
        "prices": (_PRICES, "", "shown", "GDP's price index as of spring 2013"),
        "alone": (_LATER_SPLIT, "", "shown", "2008Q3 before the crisis, not in it"),
        "vintage": (_OUTPUT, _PRICES, grade, f"GDP and prices as of spring 2013, and {potential}"),
    }
    for block in blocks:
        own = dict(offers)
        if block.table == "table_a7" or block.change == "split":
            # These differ in their gap or their sample too, so a match may be chance.
            own |= {v: (*own[v][:2], "suggestive", own[v][3]) for v in ("prices", "vintage")}
        if block.change:
            cause, change = _CHANGES[block.change]
            own["more"] = cause, _OUTPUT, grade, f"{change}, on the data of spring 2013"
        for variant, (cause, extends, evidence, change) in own.items():
            cells = printed_cells(block, variant) if variant in block.variants else ()
            for exhibit, row, column, value in cells:
                if (exhibit, row) == _MISPRINT and block.sample in PERIODS:
                    continue
                out.trial(
                    exhibit,
                    {(row, column): value},
                    f"it matches with {change}",
                    "data_variants",
                    cause=cause,
                    evidence=evidence,
                    extends=extends,
                )
        for name in _PLACEBOS:
            for exhibit, row, column, value in printed_cells(block, name):
                out.placebo(exhibit, {(row, column): value}, name)


def data_table(blocks: list[Block], whole_vintage: bool) -> Table:
    cells: dict[Any, dict[str, Any]] = {}
    labels = RULE_LABELS | {"today": "Today's data", "prices": "2013 prices", "vintage": "2013"}
    labels |= {"more": "2013, changed", "alone": "Today, changed"}
    labels |= {f"{a}:{b}": f"{labels[a]}, {labels[b].lower()}" for a, b in _pairs()}
    labels |= {name: f"Rule: {labels[name].lower()}" for name in PANELS["rule"]}
    labels |= {name: f"Std. residual: {labels[name].lower()}" for name in PANELS["residuals"]}
    for block in blocks:
        key = f"{block.table}:{sample_name(block.sample)}"
        title = "Moments" if block.table == "moments" else f"Table A.{block.table[-1]}"
        change = f" (change: {_CHANGES[block.change][1]})" if block.change else ""
        labels[key] = f"{title}, {sample_label(block.sample)}{change}"
        for variant, values in block.variants.items():
            for name, cell in values.items():
                if name != "rho_i" and variant not in _PLACEBOS:
                    cells.setdefault((key, name), {})[variant] = _EMPTY | cell
    potential = "as it stood then" if whole_vintage else "as it is today"
    return Table(
        frame(cells),
        labels,
        {"se": "({:.2f})"},
        "Moments are the data columns of Tables A.1, A.3 and A.5. 2013 prices: GDP's price index "
        f"as of spring 2013. 2013: real GDP too, over the CBO's potential {potential}. "
        "Changed: the one change that a panel's heading names.",
    )
