"""Where the paper's model is true, each rule rejects its claim in at most a tenth of samples."""

from collections import Counter
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
import xarray as xr
from scipy.stats import norm

from macrofin.config.load import load_spec
from macrofin.inference.priors.kernels import unconstrain
from macrofin.inference.samplers.nuts import run_nuts
from macrofin.studies.long_run_risks.exhibits import claims
from macrofin.studies.long_run_risks.experiments.preference_shock import (
    bayes_factor_table,
    bracket,
    log_bayes_factor,
    needs_the_shock,
)
from macrofin.studies.long_run_risks.sampler.constant_volatility import ConstantPosterior
from macrofin.studies.long_run_risks.sampler.states import draw_states
from macrofin.studies.long_run_risks.simulate import predictive_statistics
from macrofin.studies.long_run_risks.simulation.economies import solve_draws
from macrofin.studies.long_run_risks.simulation.paths import draw_shocks
from macrofin.studies.long_run_risks.simulation.smoothed import Smoothed
from macrofin.studies.long_run_risks.simulation.statistics import (
    observed_statistics,
    shifted_r_squared,
    simulated_statistics,
)
from tests.long_run_risks.invented import MONTHS, PUBLISHED, TABLE_3, given, histories

CALM = {f"{kind}_h{shock}": 0.0 for kind in ("rho", "sigma") for shock in "cxd"}


def assert_rarely_rejected(verdicts, samples):
    counts = Counter((verdict.statement, verdict.holds) for verdict in verdicts)
    print(*(f"{count} {holds}: {text}" for (text, holds), count in counts.items()), sep="\n")
    assert {s: n for (s, holds), n in counts.items() if holds is False and n > samples / 10} == {}


def test_the_predictive_rules_on_the_models_own_samples():
    model = solve_draws(pd.DataFrame([TABLE_3] * 900), PUBLISHED.model)
    samples = simulated_statistics(model, draw_shocks(996, 900, np.random.default_rng(0)))
    reference, verdicts = samples.iloc[100:], []
    for _, observed in samples.iloc[:100].iterrows():
        verdicts.append(claims.reproduces_moments(reference, reference, observed))
        verdicts.append(claims.reproduces_predictability(reference, observed, reference + 1))
    assert_rarely_rejected(verdicts, 100)
    typical = samples.median()
    assert claims.reproduces_predictability(reference, typical, reference + 1).holds
    assert claims.reproduces_predictability(reference, typical, reference).holds is None
    assert claims.slight_slope(reference).holds
    assert claims.slight_slope(reference + 3).holds is False
    assert claims.upward_curve(reference + 3).holds
    assert claims.upward_curve(reference - 3).holds is False
    assert claims.reproduces_moments(reference, reference, typical).holds
    vague = typical + 3 * (reference - typical)
    assert claims.reproduces_moments(vague, reference, typical).holds is None
    assert claims.reproduces_moments(reference, reference, typical + 50).holds is False


def test_the_rules_on_paths_given_the_true_ones():
    """Their thresholds must leave room for the luck of one history."""
    verdicts, samples = [], list(histories(TABLE_3, 40, np.random.default_rng(0)))
    for _, states in samples:
        posterior = given(PUBLISHED, {"sigma_rf": [TABLE_3["sigma_rf"]]}, states)
        smoothed = Smoothed(posterior)
        verdicts += [
            claims.distinct_volatilities(posterior),
            claims.shock_moves_the_rate(smoothed),
            claims.equal_parts(smoothed),
        ]
    assert_rarely_rejected(verdicts, 40)
    panel, _ = samples[-1]
    assert claims.tracks_tips(smoothed, panel).holds
    assert claims.tracks_tips(smoothed, panel + 0.02 / 12).holds is False
    one_volatility = given(PUBLISHED, {"sigma_rf": [0.0]}, states.assign(h_d=states["h_c"]))
    assert claims.distinct_volatilities(one_volatility).holds is False


@pytest.mark.parametrize("spread", [0.05, 0.5, 2.0])
def test_yields_that_only_just_track_the_data_are_seldom_said_to_miss(spread):
    """The true curve is one more draw of the posterior, and the data lie half a point from it."""
    rng, verdicts = np.random.default_rng(0), []
    for _ in range(200):
        curves = spread * (rng.normal(size=101) + 0.3 * rng.normal(size=(3, 20, 101)))
        tips = pd.DataFrame(curves[..., 0].T + rng.choice([-0.499, 0.499]))
        verdicts.append(claims.tracks_yields(curves[..., 1:], tips))
    assert_rarely_rejected(verdicts, 200)


def test_a_shifted_ratio_keeps_none_of_a_true_ratios_power():
    panel, _ = next(histories(TABLE_3, 1, np.random.default_rng(1)))
    panel["market_return"] -= 0.2 * panel["price_dividend"].shift(12).bfill()
    panel["tips_30"] = np.nan
    true, shifted = observed_statistics(panel)["return_r2/1"], shifted_r_squared(panel)
    assert shifted["return_r2/1"].median() < 0.1 < 0.5 < true


@pytest.mark.parametrize("prior_sd", [0.1, 0.5, 3.0])
def test_a_true_shock_is_seldom_said_to_be_needless(prior_sd):
    """One observation of a mean that the larger model frees, and masses with simulation error."""
    rng, verdicts = np.random.default_rng(0), []
    for seen in np.hypot(1, prior_sd) * rng.normal(size=2000):
        exact = norm.logpdf(seen, 0, [np.hypot(1, prior_sd), 1])
        masses = (bracket([value + 2 * rng.normal()], [2.0]) for value in exact)
        verdicts.append(needs_the_shock(log_bayes_factor(*masses)))
    assert verdicts.count(False) < 0.01 * len(verdicts)
    assert (verdicts.count(True) > 0.1 * len(verdicts)) == (prior_sd > 1)


def test_the_bayes_factor_counts_a_mode_that_one_chain_found_and_its_error():
    def posterior(masses, errors, usable):
        modes = xr.Dataset({"log_mass": ("mode", masses), "log_mass_error": ("mode", errors)})
        return replace(given(PUBLISHED, {"sigma_rf": [2e-4]}, usable=usable), modes=modes)

    generalized = posterior([100.0], [0.0], True)
    for errors, verdict in (
        ([5.0, 0.1], "holds"),
        ([5.0, np.nan], "holds"),
        ([9.0, 0.1], "inconclusive"),
        ([np.nan, 0.1], "inconclusive"),
        ([0.1, 50.0], "inconclusive"),
    ):
        table = bayes_factor_table(generalized, posterior([80.0, 10.0], errors, False))
        row = table.values.loc["factor"]
        assert (row["value"], row["verdict"]) == (20.0, verdict)


@pytest.mark.slow
def test_the_rules_on_estimates_from_simulated_samples():
    """At constant volatility, where a fit takes seconds."""
    rng, truth, verdicts = np.random.default_rng(0), TABLE_3 | CALM, []

    def fit(name, panel):
        spec = load_spec("long_run_risks", name)
        spec = replace(spec, priors={**spec.priors, **{n: {"fixed": 0.0} for n in CALM}})
        target = ConstantPosterior(spec, panel)
        values = [truth[parameter] or 5e-4 for parameter in target.priors.free]
        start = np.empty(len(values))
        unconstrain(target.priors.table, np.array(values), start)
        sizes = dict(warmup=150, draws=150, max_depth=6, low_rank=True)
        run = run_nuts(target.log_posterior, start, rng=rng, **sizes)
        draws = pd.DataFrame(map(target.values, run.draws), columns=list(target.priors.free))
        kept = draws.iloc[::5].assign(**spec.fixed)
        calm = np.zeros((len(kept), len(MONTHS) + 1, 3))
        states = draw_states(panel, spec.model, kept.index, kept.to_dict("records"), calm, rng)
        return given(spec, draws.to_dict("list"), states)

    for panel, _ in histories(truth, 30, rng):
        cash_flows, generalized = fit("cash_flows", panel), fit("generalized", panel)
        samples = predictive_statistics(generalized, 150, rng)
        verdicts += [
            claims.upward_curve(samples),
            claims.slight_slope(samples),
            claims.persistent_growth(cash_flows),
            claims.measured_better_by_year(cash_flows),
            claims.elasticity(generalized),
            claims.risk_aversion(generalized),
            claims.similar_growth(cash_flows, generalized),
            claims.tracks_tips(Smoothed(generalized), panel),
        ]
    assert_rarely_rejected(verdicts, 30)
