"""The search for an ARIMA order, beside `statsforecast`'s, on the samples of slow consumption.

Both follow Hyndman and Khandakar's stepwise search, with exact likelihoods and Schwarz's criterion.
Their optimisers can stop at different local maxima, so a few samples may get different orders.
"""

import warnings

import numpy as np
from statsforecast.arima import auto_arima_f

from benchmarks.harness import Result, cpu_seconds
from macrofin.econometrics.arima import ArimaSearch
from macrofin.studies.slow_consumption.exhibits.model_free.selection import QUARTERS
from macrofin.studies.slow_consumption.simulation.economy import quarterly_sums, simulate_monthly

SAMPLES = 20


def ours(samples):
    return [ArimaSearch(series).select("bic") for series in samples]


def peer(samples):
    with warnings.catch_warnings(action="ignore"):
        return [auto_arima_f(x, ic="bic", seasonal=False, approximation=False) for x in samples]


def run() -> Result:
    samples = quarterly_sums(
        simulate_monthly(SAMPLES, 3 * QUARTERS, np.random.default_rng(0)).growth
    )
    gaps = [
        own.log_likelihood - other["loglik"]
        for own, other in zip(ours(samples), peer(samples), strict=True)
        if own.order[:3] == tuple(other["arma"][i] for i in (0, 5, 1))
    ]
    print(f"The orders agree in {len(gaps)} of {SAMPLES} samples.")
    assert len(gaps) >= 0.8 * SAMPLES and np.median(np.abs(gaps)) < 0.01, gaps
    times = (1e3 * cpu_seconds(lambda f=f: f(samples), rounds=2) / SAMPLES for f in (ours, peer))
    return Result("arima_statsforecast", *times, "ms a search")
