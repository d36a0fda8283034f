"""The workflow's job for all tables of the paper and its slides, and for the headline claims."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

from macrofin.data.panels import read_panel
from macrofin.report.exhibits import Exhibits
from macrofin.studies.long_run_risks.checks.results import MODELS, Results, published_spec
from macrofin.studies.long_run_risks.claims import add_claims
from macrofin.studies.long_run_risks.exhibits import (
    descriptive,
    estimates,
    experiments,
    predictive,
    text,
)


def write_tables(
    panel: Path,
    panels: list[Path],
    posteriors: list[Path],
    simulations: list[Path],
    files: list[Path],
    run: Mapping[str, Any],
) -> None:
    data, results = read_panel(panel), Results(panels, posteriors, simulations)
    both, generalized = results.with_published(*MODELS), results.with_published("generalized")
    with Exhibits(files, run) as out:
        out.table("table_1", descriptive.table_1(data))
        for name, specs in (
            ("table_2", ("cash_flows", "cash_flows_post_1959")),
            ("table_3", MODELS),
        ):
            out.table(name, estimates.parameter_table(results.of(*specs)), results.of(*specs))
        for name, table, built_on in (
            ("table_4", predictive.table_4(results), both),
            ("table_5", predictive.table_5(results), generalized),
        ):
            out.table(name, table, built_on)
            experiments.add_trials(out, name, results, experiments.cells_of(table))
        out.table("text", text.text_table(results), results.of("cash_flows") + both)
        experiments.add_trials(out, "text", results, text.quoted_cells())

        out.table("slides_arma", descriptive.slides_arma(data))
        out.table("slides_posterior", estimates.slides_posterior(results), results.of("slides"))
        variants = results.of(*estimates.SLIDES_VARIANTS.values())
        out.table("slides_measurement_error", estimates.slides_measurement_error(results), variants)

        out.table("year_end_sampling", experiments.year_end_sampling(results), both)
        published = results.of(*map(published_spec, MODELS))
        out.table("rounding_range", experiments.rounding_range(results), published)
        out.table("smaller_growth_risk", experiments.smaller_growth_risk(results), published[:1])
        add_claims(out, results)
