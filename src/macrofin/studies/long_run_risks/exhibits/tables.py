"""The workflow's job for all tables of the paper and its slides, and for the headline claims."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

from macrofin.config.specs import Spec
from macrofin.data.panels import read_panel
from macrofin.report.exhibits import Exhibits
from macrofin.studies.long_run_risks.exhibits import (
    descriptive,
    estimates,
    measurement,
    predictive,
    text,
)
from macrofin.studies.long_run_risks.exhibits.annual_dividends import add_annual_dividends
from macrofin.studies.long_run_risks.exhibits.results import MODELS, Results, published_spec
from macrofin.studies.long_run_risks.exhibits.verdicts import add_claims
from macrofin.studies.long_run_risks.experiments import logged_yield, predictive_tables
from macrofin.studies.long_run_risks.experiments.estimates import group_estimates
from macrofin.studies.long_run_risks.experiments.widths import add_interval_widths


def write_tables(
    panel: Path,
    panels: list[Path],
    posteriors: list[Path],
    simulations: list[Path],
    constant: list[Path],
    slides: Spec,
    left_out: Mapping[str, str],
    files: list[Path],
    run: Mapping[str, Any],
) -> None:
    results = Results(panels, posteriors, simulations, constant, left_out)
    data = read_panel(panel)
    with Exhibits(files, run) as out:
        out.table("table_1", descriptive.table_1(data))
        out.table("slides_arma", descriptive.slides_arma(data))
        logged_yield.add_logged_yield(out, data)
        _add_estimates(out, results, slides)
        _add_predictions(out, results)
        add_claims(out, results)
        add_annual_dividends(out, results)


def _add_estimates(out: Exhibits, results: Results, slides: Spec) -> None:
    for name, specs in (("table_2", ("cash_flows", "cash_flows_post_1959")), ("table_3", MODELS)):
        out.table(name, estimates.estimates_table(results, *specs), results.of(*specs))
    table = estimates.slides_posterior(results, slides)
    out.table("slides_posterior", table, results.of("slides") or [slides])
    shares = measurement.slides_measurement_error(results.constant)
    variants = [results.constant[spec] for spec in measurement.SLIDES_VARIANTS.values()]
    out.table("slides_measurement_error", shares, variants)
    fits = measurement.constant_volatility(results.constant)
    out.table("constant_volatility", fits, results.constant.values())
    published = results.posteriors.get("cash_flows_published")
    add_interval_widths(out, results.posteriors["cash_flows"], published)
    group_estimates(out, results)


def _add_predictions(out: Exhibits, results: Results) -> None:
    both, generalized = results.with_published(*MODELS), results.with_published("generalized")
    cells = {"text": text.quoted_cells()}
    for name, table, built_on in (
        ("table_4", predictive.table_4(results), both),
        ("table_5", predictive.table_5(results), generalized),
    ):
        out.table(name, table, built_on)
        cells[name] = dict(predictive_tables.cells_of(table))
    others = [*results.of("cash_flows", *results.usable("slides")), results.constant["cash_flows"]]
    out.table("text", text.text_table(results), others + both)
    for name, own in cells.items():
        predictive_tables.add_trials(out, name, results, own)
    logged_yield.offer_logged_yield(out, results.panels["generalized"], cells)
    text.add_error_shares(out, results)

    out.table("year_end_sampling", predictive_tables.year_end_sampling(results), both)
    published = results.of(*map(published_spec, MODELS))
    out.table("rounding_range", predictive_tables.rounding_range(results), published)
    out.table("smaller_growth_risk", predictive_tables.smaller_growth_risk(results), published[:1])
