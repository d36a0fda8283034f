"""The constructed variables against closed forms and other libraries."""

import shutil

import numpy as np
import pandas as pd
import pytest
from scipy.integrate import quad

from macrofin.core.errors import DataError
from macrofin.data.consumption import real_consumption
from macrofin.data.market import industry_market, quarterly_log_return, real_market
from macrofin.data.prices import log_price_level
from macrofin.data.providers import Providers
from macrofin.data.real_rate import bill_log_yield, project_real_rate
from macrofin.data.recessions import recession_share
from macrofin.data.yields import at_quarter_ends, svensson_yield
from tests.data.invented import MONTHS, NONDURABLES, POPULATION, SERVICES, fred_csv, industries, put


def test_consumption_adds_chained_2005_dollars_per_head(invented_folder):
    providers = Providers(invented_folder)
    dollars = 1000 * np.exp(NONDURABLES * -45) + 3000 * np.exp(SERVICES * -45)
    people = 200 * np.exp(POPULATION * (1960 - 2012))
    assert real_consumption(providers, "Y")["1960"] == pytest.approx(1e6 * dollars / (1e3 * people))
    growth = np.log(real_consumption(providers, "M", ["nondurables"])).diff().dropna()
    np.testing.assert_allclose(growth, (NONDURABLES - POPULATION) / 12)


def test_industries_are_weighted_by_firms_times_size(invented_folder):
    market = industry_market(Providers(invented_folder))
    np.testing.assert_allclose(market["vwretd"], 0.25 * 0.014 + 0.75 * 0.002)
    np.testing.assert_allclose(market["vwretx"], 0.25 * 0.010)


@pytest.mark.parametrize(
    ("without", "cause"),
    [
        (industries([1.0, 0.0], "202002"), "2020-01 and .* 2020-02"),
        (industries([1.4, 0.2]), "same"),
    ],
    ids=["two vintages", "one file twice"],
)
def test_the_two_industry_files_must_be_a_pair(invented_folder, tmp_path, without, cause):
    shutil.copytree(invented_folder / "french", tmp_path / "french")
    put(tmp_path, "french/10_Industry_Portfolios_Wout_Div.CSV", without)
    with pytest.raises(DataError, match=cause):
        industry_market(Providers(tmp_path))


def test_dividends_come_back_from_returns_made_of_them():
    rng = np.random.default_rng(1)
    months = MONTHS[:60]
    price = 50 * np.exp(rng.normal(0, 0.05, 61).cumsum())
    paid, inflation = rng.uniform(0.1, 0.3, 60), pd.Series(rng.normal(0, 0.003, 60), months)
    returns = {"vwretd": (price[1:] + paid) / price[:-1] - 1, "vwretx": price[1:] / price[:-1] - 1}
    market = real_market(pd.DataFrame(returns, months), inflation)
    year, year_before = paid[29:41].sum(), paid[28:40].sum()
    assert market.iloc[40].to_dict() == pytest.approx(
        {
            "dividend_growth": np.log(year / year_before) - inflation.iloc[40],
            "market_return": np.log((price[41] + paid[40]) / price[40]) - inflation.iloc[40],
            "price_dividend": np.log(price[41] / year),
        }
    )
    assert market["dividend_growth"].first_valid_index() == months[12]


def test_a_quarter_needs_its_three_months():
    returns = quarterly_log_return(pd.Series(0.01, MONTHS[:5]))
    np.testing.assert_allclose(returns, [np.log(1.01**3), np.nan])


def test_bill_yield_grows_the_price_to_par():
    log_yield = bill_log_yield(pd.Series([3.6]))[0]
    assert (100 - 3.6 * 91 / 360) * np.exp(log_yield * 91 / 365) == pytest.approx(100)


def test_real_rate_is_exact_when_the_yield_foresees_inflation():
    """If i_t = 2% + 2 pi_{t,t+3}, the ex-post rate is 1% + i_t / 2, at no other timing."""
    log_prices = pd.Series(
        np.random.default_rng(2).normal(0.002, 0.004, 200).cumsum(), MONTHS[:200]
    )
    ahead = np.append(4 * (log_prices.to_numpy()[3:] - log_prices.to_numpy()[:-3]), [0.0] * 3)
    nominal = pd.Series(0.02 + 2 * ahead, MONTHS[:200])
    rate = project_real_rate(nominal, log_prices, MONTHS[12], MONTHS[199])
    np.testing.assert_allclose(12 * rate, 0.01 + nominal[12:] / 2, atol=1e-12)


def test_only_a_lone_missing_price_is_filled(tmp_path):
    months = pd.period_range("2019-01", periods=7, freq="M")
    put(tmp_path, "fred/CPIAUCNS.csv", fred_csv("CPIAUCNS", months, [4, "", 9, "", "", 1, ""]))
    level = np.exp(log_price_level(Providers(tmp_path)))
    np.testing.assert_allclose(level, [4, 6, 9, np.nan, np.nan, 1, np.nan])


@pytest.mark.parametrize("tau2", [7.0, np.nan])
def test_a_zero_coupon_yield_is_the_mean_forward_rate(tau2):
    def forward(n):
        fourth = 0 if np.isnan(tau2) else 3 * n / tau2 * np.exp(-n / tau2)
        return 4 - 2 * np.exp(-n / 1.5) + 1 * n / 1.5 * np.exp(-n / 1.5) + fourth

    curve = {"BETA0": [4], "BETA1": -2, "BETA2": 1, "BETA3": 3, "TAU1": 1.5, "TAU2": tau2}
    assert svensson_yield(pd.DataFrame(curve), 5)[0] == pytest.approx(quad(forward, 0, 5)[0] / 500)


def test_quarter_ends_look_five_days_back_then_ahead():
    days = ["2000-03-29", "2000-03-31", "2000-04-03", "2000-06-01", "2000-07-03", "2000-10-09"]
    daily = pd.Series([1, np.nan, 3, 4, 5, 6], pd.DatetimeIndex(days))
    np.testing.assert_array_equal(at_quarter_ends(daily), [1, 5, np.nan, np.nan])


def test_a_recession_runs_from_after_the_peak_to_the_trough():
    share = recession_share(pd.period_range("2001Q1", "2002Q1", freq="Q"))
    np.testing.assert_allclose(share, [0, 1, 1, 2 / 3, 0])
    assert recession_share(pd.period_range("2007-01", "2010-12", freq="M")).sum() == 18
