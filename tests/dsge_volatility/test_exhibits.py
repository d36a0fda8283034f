"""The jobs after sampling, on invented chains around the published means."""

from dataclasses import asdict

import numpy as np
import pandas as pd
import pytest
import xarray as xr

from macrofin.inference.chains import Chain, write_chain
from macrofin.inference.combine import write_posterior
from macrofin.studies.dsge_volatility import simulate
from macrofin.studies.dsge_volatility.definition import STUDY
from macrofin.studies.dsge_volatility.exhibits import claims, common_units, tables
from macrofin.studies.dsge_volatility.exhibits.results import read_economies, recession_swings
from macrofin.studies.dsge_volatility.experiments.tie import CAUSE
from macrofin.studies.dsge_volatility.simulation.pricing import prices
from tests.dsge_volatility.cases import PANEL, PANEL_FILE, published, spec
from tests.report.grading import graded

ECONOMIES = ("as_run", "as_printed")


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder, rng = tmp_path_factory.mktemp("dsge"), np.random.default_rng(0)
    centre = asdict(published(vol_of_vol=0.06)) | {"mean_return": 1.0}
    states = xr.Dataset(
        {
            "variance": (
                ("draw", "quarter"),
                np.full((2, len(PANEL)), 2 * published().mean_variance),
            )
        },
        coords={"draw": [0, 10], "quarter": PANEL.index.rename("quarter")},
    )
    for name in (*ECONOMIES, "without_real_rate", "reduced_form"):
        draws = {key: centre[key] * rng.normal(1, 1e-5, 20) for key in spec(name).priors}
        chain = Chain(draws, states=states)
        write_chain(chain, folder / f"{name}.chain")
        write_posterior([chain], folder / f"{name}.nc", spec=spec(name), seed=0, data_hash="")
    for name in ECONOMIES:
        sizes = {"responses": 2, "samples": 20}
        simulate.run(folder / f"{name}.nc", PANEL_FILE, folder / f"{name}.implied", sizes, rng)
    return folder


def test_the_premium_path_is_annualised_and_linear_in_the_variance(folder):
    path = simulate.read_implications(folder / "as_run.implied")["premium_path"].sel(band="mean")
    parts = prices(published()).components
    doubled = 2 * (parts["pref"] + parts["invest"] + parts["tech"]) + parts["vol"]
    assert path.values == pytest.approx(400 * doubled, rel=0.01)


def test_every_printed_number_is_scored_and_the_tie_mends_the_volatility_premium(folder):
    tables.run(
        posteriors=[folder / f"{name}.nc" for name in ECONOMIES],
        simulations=[folder / f"{name}.implied" for name in ECONOMIES],
        panels=[PANEL_FILE] * 3,
        without_rate=folder / "without_real_rate.nc",
        reduced_form=folder / "reduced_form.nc",
        tailored=[folder / "as_run.chain", folder / "reduced_form.chain"],
        published=spec("published"),
        files=[*(folder / f"{name}.csv" for name in STUDY.tables), folder / "record.json"],
        run={"study": STUDY.name, "draft": False, "titles": STUDY.tables},
    )
    card = graded(STUDY.name, [folder / "record.json"])
    scores = card.scores
    assert [score for score in scores if score.verdict == "no_data"] == []
    assert {score.verdict for score in scores if score.exhibit == "table_1"} == {"match"}
    shown = [(s.exhibit, s.row, s.basis) for s in scores if s.evidence == "shown"]
    assert shown == [("premium_decomposition", "vol", "published_parameters")]
    # The other rows rest on a chain that has not converged.
    assert card.finding(CAUSE).none == 3 and card.finding(CAUSE).breaks == 0


def test_the_claims_follow_the_draws(folder):
    economy = read_economies([folder / "as_run.nc"], [folder / "as_run.implied"])["as_run"]
    assert claims.premium_sources(economy).holds and claims.stated_signs(economy).holds
    assert claims.countercyclical(economy.posterior).holds is False  # the variance is constant
    economy.implied["responses"].loc[:, "vol", "sdf"] *= -1
    assert claims.stated_signs(economy).holds is False


def test_the_common_response_is_to_the_preference_shock(folder):
    common_units.run(folder / "as_run.implied", PANEL_FILE, folder / "m.csv", folder / "r.csv")
    response = pd.read_csv(folder / "r.csv", index_col="quarter")["median"]
    assert list(response.index) == list(range(41))
    assert response[0] == pytest.approx(-0.3811, abs=0.002)
    moments = pd.read_csv(folder / "m.csv", index_col="moment")
    assert moments.loc["equity_volatility", "data"] == pytest.approx(200 * PANEL.iloc[:, 0].std())


def test_swings_run_from_before_the_peak_to_after_the_trough():
    quarters = pd.period_range("2005Q1", "2012Q4", freq="Q")
    swings = recession_swings(pd.Series(np.arange(32.0), quarters))
    assert swings.to_dict("index") == {"2007Q4": {"adjacent": 800, "widest": 1400}}
