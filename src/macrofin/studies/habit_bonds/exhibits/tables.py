"""The job that writes every table and claim."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

from macrofin.config.specs import Spec
from macrofin.core.errors import ConfigError
from macrofin.data.panels import read_panel
from macrofin.report.exhibits import Exhibits
from macrofin.studies.habit_bonds.estimate import REGIMES, read_recovery
from macrofin.studies.habit_bonds.exhibits import claims, data_claims, empirical, paper, solution
from macrofin.studies.habit_bonds.exhibits.fit_claim import fit_claim
from macrofin.studies.habit_bonds.experiments import data_variants, model_tables
from macrofin.studies.habit_bonds.experiments.older_data import with_vintage
from macrofin.studies.habit_bonds.simulation.storage import read_results

_BREAK = ("baseline", "before_1987", "after_1987")
_PAPER = (*REGIMES, *_BREAK, *claims.CORRELATED)
_PROXY = (
    "The paper uses Orphanides' private series. Ours is a proxy: log real GDP less a quadratic "
    "trend, in the first vintage that reports each quarter."
)


def render_tables(
    panel: Path,
    older: Path,
    recovery: Path,
    simulations: Path,
    grids: Path,
    variants: Path,
    files: list[Path],
    specs: Mapping[str, Spec],
    run: Mapping[str, Any],
    published: Sequence[Path] = (),
) -> None:
    """`published` names the files that are read, so that the workflow sees an edit in them."""
    source, data = specs["data"], read_panel(panel)
    for spec in specs.values():
        if spec.series and spec.series != source.series:
            raise ConfigError(
                f"studies.habit_bonds.specs.{spec.name}.series would have no effect: every "
                "empirical number comes from the spec 'data'. Move it there."
            )
    simulated, compared = (_paper_first(read_results(path)) for path in (simulations, grids))
    # No data bear on the model's numbers, so only a changed parameter or equation marks them.
    models = {name: replace(specs[name], paper_data=True) for name in simulated}
    papers = [models[name] for name in _PAPER]
    with Exhibits(files, run) as out:
        for name, columns in {
            "table_a1": REGIMES,
            "table_a3": _BREAK,
            "table_a5": claims.CORRELATED,
        }.items():
            chosen = [specs[column] for column in columns]
            out.table(name, paper.moments_table(data, chosen, simulated), [source, *chosen])
        for name, columns in {"table_a2": _BREAK, "table_a4": claims.CORRELATED}.items():
            chosen = [specs[column] for column in columns]
            out.table(name, paper.parameters_table(chosen, simulated), map(models.get, columns))
        proxy, vintage = "real_time_gap" not in source.series, read_panel(older)
        gap = _PROXY if proxy else "The real-time gap is the user's."
        blocks, whole = data_variants.vary_data(data, vintage), "cbo_gap" in vintage
        data_variants.offer_reasons(out, blocks, whole)
        empirical_tables = {
            "table_a6": paper.rule_table(data, empirical.CRISIS, "output_gap", ""),
            "table_a7": paper.rule_table(data, empirical.REAL_TIME, "real_time_gap", gap),
            "table_a8": paper.correlation_table(data),
            "data_variants": data_variants.data_table(blocks, whole),
        }
        for name, table in empirical_tables.items():
            out.table(name, table, [source])
        out.table("recovered_parameters", solution.recovered_table(read_recovery(recovery)))
        out.table("equilibrium_selection", solution.selection_table(simulated), models.values())
        out.table("risk_premium_split", solution.premium_table(simulated), models.values())
        out.table("grid_accuracy", solution.accuracy_table(compared), papers)
        out.table("calibrations", solution.calibrations_table(simulated), models.values())
        varied = _paper_first(read_results(variants))
        out.table("model_variants", model_tables.model_table(varied), papers)
        model_tables.offer_reasons(out, varied)
        now, then = (
            data_claims.data_claims(rows, proxy) for rows in (data, with_vintage(data, vintage))
        )
        for claim in data_claims.on_other_data(now, then, "GDP as published in spring 2013"):
            out.state(claim, [source])
        for claim in claims.model_claims(simulated, compared, varied):
            out.state(claim)
        out.state(fit_claim(data, simulated), [source])


def _paper_first(results: Mapping[str, Any]) -> dict[str, Any]:
    return {name: results[name] for name in (*_PAPER, *results) if name in results}
