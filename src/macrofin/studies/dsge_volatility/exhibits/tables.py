"""The job that writes every table, the numbers of the paper's text, and the claims."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from macrofin.config.specs import Spec
from macrofin.data.panels import read_panel
from macrofin.inference.chains import read_chain
from macrofin.inference.posterior import read_posterior
from macrofin.report.exhibits import Exhibits
from macrofin.report.tables import Table, frame, quantiles
from macrofin.studies.dsge_volatility.exhibits import claims, drivers, estimate_tables, second_order
from macrofin.studies.dsge_volatility.exhibits.results import (
    LABELS,
    TWO_SPECS,
    Economy,
    read_economies,
    recession_swings,
)
from macrofin.studies.dsge_volatility.experiments.tie import offer_tie
from macrofin.studies.dsge_volatility.parameters import OBSERVABLES, SHOCKS, Parameters
from macrofin.studies.dsge_volatility.sampler.target import observations
from macrofin.studies.dsge_volatility.simulation.pricing import discount_factor_weights, prices
from macrofin.studies.dsge_volatility.simulation.samples import STATISTICS, summary_statistics


def run(
    posteriors: list[Path],
    simulations: list[Path],
    panels: list[Path],
    without_rate: Path,
    reduced_form: Path,
    tailored: list[Path],
    published: Spec,
    files: list[Path],
    run: Mapping[str, Any],
) -> None:
    """Lists hold as_run, then as_printed. `panels` ends with that of `without_rate`.

    `tailored` has a file named after as_run and after reduced_form, unless a user has changed them.
    """
    economies = read_economies(posteriors, simulations)
    observed, no_rate = [read_panel(path) for path in panels], read_posterior(without_rate)
    data = {spec: statistics(panel) for spec, panel in zip(economies, observed, strict=False)}
    as_run, as_printed = both = [economy.posterior for economy in economies.values()]
    # An economy that has been edited away from its closed form leaves an empty file.
    chains = {path.stem: read_chain(path) for path in tailored if path.stat().st_size}
    reduced = read_posterior(reduced_form)
    checked = {
        p.spec.name: (p, chains[p.spec.name]) for p in (as_run, reduced) if p.spec.name in chains
    }
    tables = {
        "table_2": estimate_tables.table_2(as_run, as_printed, chains.get("as_run")),
        "premium_decomposition": premium_decomposition(economies, published.fixed),
        "premium_swings": premium_swings(economies),
        "posterior_predictive": posterior_predictive(economies, data),
    }
    with Exhibits(files, run) as out:
        note = "Quarterly logs in percent. Quantities are real and per person."
        out.table("table_1", Table(data["as_run"], labels=LABELS, notes=note), [as_run.spec])
        for name, table in tables.items():
            out.table(name, table, both)
        three = [*both, no_rate]
        out.table("volatility_drivers", drivers.drivers_table(three, observed), three)
        table = estimate_tables.reduced_form(reduced, chains.get("reduced_form"))
        out.table("reduced_form", table, [reduced])
        if checked:
            posteriors_checked = [posterior for posterior, _ in checked.values()]
            out.table("sampler_check", estimate_tables.sampler_check(checked), posteriors_checked)
        else:
            out.skip("sampler_check", [as_run, reduced])
        out.table("second_order", second_order.table())
        out.numbers("text", _text_numbers(economies), both)
        weights = {(row, "as_run"): value for row, value in _weights(published.fixed).items()}
        out.numbers("text", weights, at_published=True)
        offer_tie(out, tables, as_run)
        claims.state_claims(out, economies, no_rate, observed[0])


def statistics(panel: pd.DataFrame) -> pd.DataFrame:
    """Table 1."""
    return pd.DataFrame(summary_statistics(observations(panel)), OBSERVABLES, STATISTICS)


def premium_decomposition(
    economies: Mapping[str, Economy], published: Mapping[str, float]
) -> Table:
    rows: dict[Any, Any] = {name: {} for name in (*SHOCKS, "total")}
    at_published: dict[Any, Any] = {name: {} for name in rows}
    for spec, economy in economies.items():
        draws = economy.implied["components"].to_pandas()
        draws["total"] = draws.sum(axis=1)
        priced = prices(Parameters.from_values(published, tied=spec == "as_run"))
        for name, value in (priced.components | {"total": priced.premium}).items():
            rows[name][spec] = estimate_tables.interval(draws[name].to_numpy())
            at_published[name][spec] = {"mean": 100 * value}
    return Table(
        frame(rows),
        labels=LABELS | {"total": "Total"},
        formats={"": "{:.2f}", "vol": "{:.3f}"},
        notes="Equation 5.34 at the steady-state variance, times the leverage, in percent a "
        f"quarter. Low and High bound the 90% highest-density interval. {TWO_SPECS}",
        at_published=frame(at_published),
    )


def premium_swings(economies: Mapping[str, Economy]) -> Table:
    swings = {spec: recession_swings(e.premium_path()) for spec, e in economies.items()}
    values = pd.concat(swings, axis=1)
    values.loc["mean"], values.loc["median"] = values.mean(), values.median()
    return Table(
        values,
        labels=LABELS
        | {"median": "Median", "adjacent": "Adjacent quarters", "widest": "Widest swing"},
        formats="{:.0f}",
        notes="The rise of the annualised premium's posterior mean over each recession, named by "
        "its peak, in basis points. Adjacent: the quarter before the peak to the quarter after "
        "the trough. Widest: the low of the year before the peak to the high of the year after the "
        "trough, which is positive even for noise.",
    )


def posterior_predictive(
    economies: Mapping[str, Economy], data: Mapping[str, pd.DataFrame]
) -> Table:
    rows: dict[Any, Any] = {}
    for series in OBSERVABLES:
        for statistic in STATISTICS:
            cells = rows[series, statistic] = {"data": data["as_run"].loc[series, statistic]}
            for spec, economy in economies.items():
                draws = economy.implied["predicted"].loc[:, series, statistic].dropna("sample")
                if draws.size:
                    above = float(np.mean(draws.values >= data[spec].loc[series, statistic]))
                    cells[spec] = quantiles(draws) | {"p": above}
    counts = [int(e.implied["predicted"][:, 0, 0].count()) for e in economies.values()]
    return Table(
        frame(rows),
        labels=LABELS | {"data": "Data", "p": "$p$"},
        notes=f"Table 1's statistics in samples as long as the data ({counts[0]} and "
        f"{counts[1]} of them), one a posterior draw, with measurement error and a variance "
        "that stays positive. $p$ is the share of samples at or above the data.",
    )


def _text_numbers(economies: Mapping[str, Economy]) -> dict[tuple[str, str], float]:
    """Section 7: eq. 7.1 at the posterior means, and the premium around the Great Recession."""
    found: dict[tuple[str, str], float] = {}
    for spec, economy in economies.items():
        premium = economy.premium_path()
        values = _weights(economy.posterior.draws().mean().to_dict()) | {
            "premium_early_2007": premium.loc["2007Q1":"2007Q2"].mean(),
            "premium_2009": premium.loc["2009Q1":"2009Q4"].mean(),
        }
        found |= {(row, spec): value for row, value in values.items()}
    return found


def _weights(values: Mapping[str, float]) -> dict[str, float]:
    weights = discount_factor_weights(values["psi"], values["phi"])
    return dict(zip(("sdf_on_consumption", "sdf_on_wealth"), weights, strict=True))
