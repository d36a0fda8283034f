"""Quarterly and yearly series for a monthly model, against their joint normal density.

That density is built from the autocovariances in closed form, and from each series' definition in
terms of monthly levels. It shares neither the filter nor the weights with the package.
"""

import numpy as np
import pandas as pd
import pytest
from scipy import stats

from macrofin import AffineModel, symbols
from macrofin.models.aggregation import aggregated
from macrofin.models.likelihood import log_likelihood
from tests.data.invented import fred_csv, put

MU, RHO, SIGMA, OWN, ERROR = 0.2, 0.8, 0.5, 0.7, 0.1
PARAMETERS = {"mu": MU, "rho": RHO, "sigma": SIGMA, "own": OWN, "error": ERROR}
MONTHS = pd.period_range("2018-01", "2021-12", freq="M")
#: The first year's growth compares it with the year before.
LONGER = pd.period_range("2017-01", "2021-12", freq="M")


def model(p):
    x, e, u = symbols("x e u")
    return AffineModel(
        equations={"x": x - p.rho * x(-1) - e},
        variances={"e": p.sigma**2, "u": p.own**2},
        observables={"monthly": x, "rare": p.mu + x(-1) + u},
        measurement_errors={"rare": p.error**2},
    )


def combination(how, frequency):
    """The matrix from the values of the months of LONGER to those of the sample's periods."""
    months = pd.DataFrame(np.eye(len(LONGER)))
    periods = LONGER.asfreq(frequency)
    if how == "growth_of_mean":
        return months.cumsum().groupby(periods).mean().diff()["2018":]
    return months.groupby(periods).agg(how)["2018":]


def dense(monthly, rare, how):
    """The log density of the values that are not NaN."""
    t = np.arange(len(LONGER))

    def covariance(lag):
        return SIGMA**2 / (1 - RHO**2) * RHO ** np.abs(t[:, None] - t + lag)

    own = covariance(0) + OWN**2 * np.eye(len(t))
    latent = np.block([[covariance(0), covariance(1)], [covariance(-1), own]])
    sums = combination(how, rare.index.freq).to_numpy()
    picks = np.eye(len(t))[-len(monthly) :]
    seen = np.block([[picks, 0 * picks], [0 * sums, sums]])
    errors = np.r_[np.zeros(len(monthly)), np.full(len(rare), ERROR**2)]
    mean, whole = seen @ np.repeat([0, MU], len(t)), seen @ latent @ seen.T + np.diag(errors)
    kept = ~np.isnan(values := np.r_[monthly, rare])
    return stats.multivariate_normal(mean[kept], whole[np.ix_(kept, kept)]).logpdf(values[kept])


def invented(frequency):
    rng, periods = np.random.default_rng(0), MONTHS.asfreq(frequency).unique()
    return (pd.Series(rng.normal(size=len(dates)), dates) for dates in (MONTHS, periods))


@pytest.mark.parametrize("frequency", ["Q", "Y"])
@pytest.mark.parametrize("how", ["last", "sum", "mean", "growth_of_mean"])
def test_a_table_with_a_rare_column(how, frequency):
    monthly, rare = invented(frequency)
    frame = pd.DataFrame({"monthly": monthly, "rare": rare.set_axis(rare.index.asfreq("M", "end"))})
    found = log_likelihood(model, frame, PARAMETERS, {"aggregate": {"rare": how}})
    assert found == pytest.approx(dense(monthly, rare, how), abs=1e-8)


def test_levels_in_a_recipe_with_an_excluded_quarter(tmp_path):
    monthly, growth = invented("Q")
    levels = np.exp(np.r_[0, growth.cumsum()] / 100)
    put(tmp_path, "gdp.csv", fred_csv("gdp", pd.period_range("2017Q4", "2021Q4", freq="Q"), levels))
    put(tmp_path, "index.csv", fred_csv("index", MONTHS, monthly))
    text = """\
sample: {exclude: [2020Q2]}
series:
  monthly: {file: index.csv}
  rare: {file: gdp.csv, transform: log_growth, scale: 100, aggregate: mean}
"""
    monthly["2020-04":"2020-06"] = growth["2020Q2"] = np.nan
    found = log_likelihood(model, put(tmp_path, "data.yaml", text), PARAMETERS)
    assert found == pytest.approx(dense(monthly, growth, "growth_of_mean"), abs=1e-8)


def test_a_trend_is_summed_with_its_observable():
    x, e = symbols("x e")
    whole = AffineModel({"x": x - e}, {"e": 1.0}, observables={"y": x}, trends={"y": 2.0})
    summed = aggregated(whole, {"y": [1, 1, 1]})
    assert summed.observables["y"].constant + summed.trends["y"] * 6 == 2 * (4 + 5 + 6)
