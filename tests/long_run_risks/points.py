"""Parameters and simulated panels for the tests. The numbers are invented."""

import numpy as np
import pandas as pd

from macrofin.studies.long_run_risks.model import real_rate, solve
from macrofin.studies.long_run_risks.parameters import Parameters

CASH_FLOWS = dict(
    mu_c=0.0015, rho=0.97, phi_x=0.08, sigma_bar=0.004, mu_d=0.001, phi=3.0, pi=0.7, phi_d=4.0,
    rho_hc=0.95, sigma_hc=0.5, rho_hx=0.96, sigma_hx=0.3, rho_hd=0.9, sigma_hd=0.4,
    sigma_eps=0.002, sigma_eps_annual=0.0004,
)  # fmt: skip
BENCHMARK = CASH_FLOWS | dict(delta=0.998, psi=1.6, gamma=7.0, sigma_rf=0.0005)
GENERALIZED = BENCHMARK | dict(rho_lambda=0.93, sigma_lambda=0.0004)
VALUES = {"cash_flows": CASH_FLOWS, "benchmark": BENCHMARK, "generalized": GENERALIZED}


def volatility_paths(p, months, rng):
    h = np.empty((months + 1, 3))
    h[0] = [v.spread * rng.standard_normal() for v in p.volatilities]
    for t in range(months):
        for i, v in enumerate(p.volatilities):
            h[t + 1, i] = v.persistence * h[t, i] + v.innovation_sd * rng.standard_normal()
    return h


def papers_system(p: Parameters, h, annual_years, block, priced):
    """Equations 1, 8 to 11 and A.39 as printed, in growth rates, with every error as a shock.

    Each series is returned as rows [constant, loadings on independent standard normals]. Months
    run from a January; the first `annual_years` years have annual consumption only.
    """
    months = len(h) - 1
    basis = iter(np.eye(3 + 7 * months))
    one = next(basis)
    scales = np.array([v.scale for v in p.volatilities])
    sigma = scales * np.exp(h)
    gaps = sigma**2 - scales**2
    x = [next(basis) * scales[1] * np.exp(p.sigma_hx**2) / np.sqrt(1 - p.rho**2)]
    taste = [next(basis) * p.sigma_lambda / np.sqrt(1 - p.rho_lambda**2)]
    growth, dividends = [], []
    for t in range(months):
        eta = sigma[t, 0] * next(basis)
        growth.append(p.mu_c * one + x[t] + eta)
        dividends.append(p.mu_d * one + p.phi * x[t] + p.pi * eta + sigma[t, 2] * next(basis))
        x.append(p.rho * x[t] + sigma[t, 1] * next(basis))
        taste.append(p.rho_lambda * taste[t] + p.sigma_lambda * next(basis))
    monthly = np.array([p.sigma_eps * next(basis) for _ in range(months)])
    release = [p.sigma_eps_annual * next(basis) for _ in range(months)]  # read at a block's start

    series = {"dividend_growth": dict(enumerate(dividends))}
    series["consumption_growth_annual"] = {
        12 * j + 11: sum((12 - abs(k - 12)) / 12 * growth[12 * j + 12 - k] for k in range(1, 24))
        + np.mean(release[12 * j : 12 * j + 12 : block if j == annual_years else 12], axis=0)
        - release[12 * j - 12]
        for j in range(1, min(annual_years + 1, months // 12))
    }
    series["consumption_growth"] = {}
    for t in range(12 * annual_years + 1, months):
        row = growth[t] + monthly[t] - monthly[t - 1]
        if t % block == 0:
            row = row - monthly[t : t + block].mean(axis=0) + monthly[t - block : t].mean(axis=0)
            row = row + release[t] - release[t - block]
        series["consumption_growth"][t] = row
    if priced:
        model = solve(p)

        def affine(f, t):
            return f.at(0.0, 0.0, gaps[t]) * one + f.growth * x[t] + f.preference * taste[t]

        (kappa_0, kappa_1), ratio = model.kappa, model.price_dividend
        series["market_return"] = {
            t: kappa_0 * one + kappa_1 * affine(ratio, t + 1) - affine(ratio, t) + dividends[t]
            for t in range(months)
        }
        series["real_rate"] = {
            t: affine(real_rate(model), t + 1) + p.sigma_rf * next(basis) for t in range(months - 1)
        }
    return series, np.array(x[1:])


def simulated_panel(series, months, rng):
    """A panel drawn from `papers_system`'s series."""
    draws = np.concatenate([[1.0], rng.standard_normal(2 + 7 * months)])
    columns = {name: {t: row @ draws for t, row in rows.items()} for name, rows in series.items()}
    panel = pd.DataFrame(columns, dtype=float).reindex(range(months))
    return panel.set_axis(pd.period_range("1950-01", periods=months, freq="M"))


def stacked(series, panel):
    """The observed values, their means, and their loadings on the standard normals."""
    rows = np.array([row for rows in series.values() for row in rows.values()])
    values = np.array([panel[name].iloc[t] for name, rows in series.items() for t in rows])
    return values, rows[:, 0], rows[:, 1:]
