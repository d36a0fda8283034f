"""The job that writes the tables and claims of the state-space model."""

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

import numpy as np

from macrofin.inference.storage import read_groups
from macrofin.report.exhibits import Exhibits
from macrofin.studies.slow_consumption.exhibits import (
    claims,
    factor_claims,
    volatility_claims,
    volatility_tables,
)
from macrofin.studies.slow_consumption.exhibits.cross_section_table import regressions, table_3
from macrofin.studies.slow_consumption.exhibits.estimates import read_estimates
from macrofin.studies.slow_consumption.exhibits.priced_variance import write_priced_variance
from macrofin.studies.slow_consumption.exhibits.text_numbers import text_numbers
from macrofin.studies.slow_consumption.experiments.share_bias import read_shares
from macrofin.studies.slow_consumption.experiments.shuffled_table import (
    against_chance,
    table_shuffled,
)


def run(
    posteriors: Sequence[Path],
    panels: Sequence[Path],
    shuffled: Path,
    corrected: Path,
    files: Sequence[Path],
    run: Mapping[str, Any],
    settings: Mapping[str, int],
    rng: np.random.Generator,
) -> None:
    estimates = read_estimates(posteriors, panels)
    one, two, unrestricted = (estimates[name] for name in ("one_factor", "two_factor", "sv_8"))
    models = {name: estimates[name] for name in volatility_tables.NUMERALS if name in estimates}
    by_chance, shares = read_groups(shuffled, "shuffled")[0]["shares"], read_shares(corrected)
    comparison = volatility_tables.compare_models(models)
    with Exhibits(files, run) as out:
        table_3(out, regressions(estimates), estimates)
        volatility_tables.table_4(out, unrestricted)
        volatility_tables.table_5(out, comparison, models)
        chance = against_chance(estimates, by_chance, shares)
        table_shuffled(out, chance, by_chance.sizes["sample"], estimates)
        text_numbers(out, one, two, unrestricted)
        for claim in claims.one_factor_claims(one, settings, rng, shares, estimates):
            out.state(claim, [one.posterior])
        if longer := estimates.get("one_factor_50_lags"):
            claim = factor_claims.same_with_more_lags(one, longer)
            pair = shares["one_factor"], shares["one_factor_50_lags"]
            claim = factor_claims.with_corrected_shares(claim, *pair)
            out.state(claim, [one.posterior, longer.posterior])
        out.state(claims.sharper_loadings(one, two), [one.posterior, two.posterior])
        out.state(factor_claims.bond_factor_is_unpriced(two), [two.posterior])
        volatility_claims.write_claims(out, comparison, models)
        criterion = volatility_claims.papers_criterion(comparison)
        write_priced_variance(out, estimates.get("priced_variance"), unrestricted, criterion, rng)
