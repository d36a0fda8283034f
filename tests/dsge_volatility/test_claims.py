"""Where the paper's model is true, each rule rejects its claim in at most a tenth of samples."""

from collections import Counter
from dataclasses import replace
from types import SimpleNamespace

import numpy as np
import pandas as pd
import pytest
import xarray as xr

from macrofin.inference.combine import write_posterior
from macrofin.inference.posterior import read_posterior
from macrofin.studies.dsge_volatility.estimate import sample_chain
from macrofin.studies.dsge_volatility.exhibits import claims
from macrofin.studies.dsge_volatility.exhibits.drivers import in_recession
from macrofin.studies.dsge_volatility.exhibits.results import Economy, whole_recessions
from macrofin.studies.dsge_volatility.parameters import OBSERVABLES
from macrofin.studies.dsge_volatility.simulate import implications
from macrofin.studies.dsge_volatility.simulation.samples import (
    STATISTICS,
    positive_variances,
    simulate_observables,
    summary_statistics,
)
from tests.dsge_volatility.cases import PANEL, published, spec

SAMPLES = 30


def countercyclical_variances(rng):
    """The first of the model's paths on which both claims about recessions are true, if barely."""
    recession, spans = in_recession(PANEL.index), whole_recessions(PANEL.index)
    while True:
        variances = positive_variances(published(), len(PANEL), rng)
        sigma = pd.Series(np.sqrt(variances), PANEL.index)
        rise = sum(sigma[trough + 1] - sigma[peak - 1] for peak, trough in spans)
        if rise > 0 and sigma[recession].mean() > sigma[~recession].mean():
            return variances


@pytest.mark.parametrize("mean", [450, 600, 750])
def test_rises_of_about_600_on_average_are_seldom_rejected(mean):
    """Six recessions, whose rises are skewed and vary about as much as the estimated ones."""
    rises = pd.DataFrame(np.random.default_rng(0).gamma(3, mean / 3, (6, 500)))
    verdicts = [claims.about_600(own) for _, own in rises.items()]
    print(verdicts.count(False) / len(verdicts))
    assert verdicts.count(False) <= 0.1 * len(verdicts)


@pytest.mark.parametrize(("rise", "verdict"), [(6, True), (1, False), (12, False)])
def test_the_premiums_rise_is_judged_in_basis_points(rise, verdict):
    premium = pd.Series(0.0, PANEL.index)
    for _, trough in whole_recessions(PANEL.index):
        premium[trough + 1] = rise
    assert claims.premium_rises(premium).holds is verdict


@pytest.mark.slow
def test_the_rules_on_estimates_from_simulated_samples(tmp_path):
    rng, counts = np.random.default_rng(0), Counter()

    def fit(name, panel):
        short = replace(spec(name), sampler=replace(spec(name).sampler, warmup=150, draws=120))
        chain = sample_chain(short, panel, rng)
        write_posterior([chain], tmp_path / "fit.nc", spec=short, seed=0, data_hash="")
        return read_posterior(tmp_path / "fit.nc")

    for _ in range(SAMPLES):
        exact = simulate_observables(published(), countercyclical_variances(rng), rng)
        noise = 0.2 * exact.std(axis=0) * rng.standard_normal(exact.shape)
        panel = pd.DataFrame(exact + noise, PANEL.index, OBSERVABLES)
        posterior = fit("as_run", panel)
        implied = implications(posterior, panel, {"responses": 20, "samples": 120}, rng)
        economy = Economy(posterior, implied)
        for claim in (
            claims.premium_sources(economy),
            claims.stated_signs(economy),
            claims.elasticity(posterior),
            claims.risk_aversion(posterior),
            claims.countercyclical(posterior),
            claims.larger_shocks(fit("without_real_rate", panel)),
            claims.fits_returns(economy, panel),
        ):
            counts[claim.statement, claim.holds] += 1
    print(*(f"{count} {holds}: {text}" for (text, holds), count in counts.items()), sep="\n")
    assert {s: n for (s, holds), n in counts.items() if holds is False and n > SAMPLES / 10} == {}


@pytest.mark.parametrize(("spread", "verdict"), [(0.05, True), (30.0, None)])
def test_vague_predictions_do_not_support_the_claim_on_returns(spread, verdict):
    series = ["excess_return", "real_rate"]
    noise = spread * np.random.default_rng(0).normal(size=(500, 1, 1)) * [0.1, 0.1, 1, 1, 0.1]
    coordinates = {"draw": range(500), "series": series, "statistic": list(STATISTICS)}
    predicted = xr.DataArray(summary_statistics(PANEL[series]) + noise, coordinates)
    economy = SimpleNamespace(implied={"predicted": predicted})
    assert claims.fits_returns(economy, PANEL).holds is verdict
