"""The statistics of section 4.3's predictive checks, in printed units, by name.

A name is "family/member": "market/sd", or "return_r2/5" for a horizon of five years. Names that
start with "year_end/" take the rate and the price-dividend ratio in December, not over the year.
"""

from dataclasses import replace

import numpy as np
import pandas as pd

from macrofin.core.arrays import Floats
from macrofin.econometrics.predictability import (
    autocorrelation,
    correlation,
    horizon_r_squared,
    instrumented_slope,
    moving_sum,
    var_r_squared,
)
from macrofin.studies.long_run_risks.model import Solution, bond_yields, solution_at
from macrofin.studies.long_run_risks.simulation.paths import Normals, simulate_months
from macrofin.studies.long_run_risks.simulation.series import (
    Series,
    aggregate,
    longest_run,
    observed_periods,
    with_summed_dividends,
    year_end,
)

HORIZONS = tuple(range(1, 11))
SPREAD_YEARS = (5, 10, 30)
YEAR_END = "year_end/"
PERCENT_A_YEAR = 1200
VARIABLES = ("consumption", "dividends", "market", "real_rate", "price_dividend")


def simulated_statistics(
    model: Solution, shocks: Normals, release: int = 12, summed: bool = False
) -> pd.DataFrame:
    """A row for each draw of `model`. With `summed`, dividends are measured as the data's are."""
    monthly, states = simulate_months(model, shocks, release)
    measured = with_summed_dividends(monthly) if summed else monthly
    december = aggregate(measured, period_end=True) if summed else year_end(monthly)
    found = _both_ways(aggregate(measured), december)
    means = [path[1:].mean(axis=0) for path in (states.growth, states.preference, *states.gaps)]
    found |= _mean_yields("yield", model, means[0], means[1], means[2:])
    # Figure 8's left panel. Keeping the mean valuation amounts to a small change in delta.
    calm = replace(model.parameters, sigma_lambda=0.0)
    no_shock = solution_at(calm, model.mean_price_consumption, model.price_dividend.mean)
    found |= _mean_yields("yield_no_shock", no_shock, means[0], 0 * means[1], means[2:])
    return pd.DataFrame(found)


def observed_statistics(panel: pd.DataFrame) -> pd.Series:
    """The same in the data. No TIPS yield is as short as a year: the real rate stands in for it.

    Lags and sums need unbroken data, so where dates are missing the longest run of years serves.
    """
    found = _both_ways(*(longest_run(observed_periods(panel, period_end=e)) for e in (False, True)))
    rate = PERCENT_A_YEAR * panel["real_rate"]
    found["yield/1"] = rate[panel["tips_10"].notna()].mean()
    for years in SPREAD_YEARS:
        found[f"yield/{years}"] = (PERCENT_A_YEAR * panel[f"tips_{years}"] - rate).mean()
    found |= {f"yield_no_shock/{n}": found[f"yield/{n}"] for n in (1, *SPREAD_YEARS)}
    return pd.Series(found, dtype=float)


def shifted_r_squared(panel: pd.DataFrame) -> pd.DataFrame:
    """Figure 5's statistics for a ratio that predicts nothing, but is as persistent as the data's.

    Each row moves the price-dividend ratio by another number of years, around a circle.
    """
    years = longest_run(observed_periods(panel))
    count = len(years.price_dividend)
    ratios = np.array([np.roll(years.price_dividend, shift) for shift in range(1, count)])
    return pd.DataFrame(
        {
            f"{name}_r2/{h}": horizon_r_squared(np.broadcast_to(values, ratios.shape), ratios, h)
            for name, values in (
                ("consumption", years.consumption),
                ("return", years.excess_return),
            )
            for h in HORIZONS
        }
    )


def moments(series: Series, lags: int = 1) -> dict[str, Floats]:
    """Means and standard deviations (percent, but for the log ratio), and correlations."""
    found = {}
    for name in VARIABLES:
        values, scale = getattr(series, name), 1 if name == "price_dividend" else 100
        found[f"{name}/mean"] = scale * values.mean(axis=-1)
        found[f"{name}/sd"] = scale * values.std(axis=-1, ddof=1)
        found |= {f"{name}/ac{lag}": autocorrelation(values, lag) for lag in range(1, lags + 1)}
        found[f"{name}/corr"] = correlation(values, series.consumption)
    return found


def annual_statistics(years: Series) -> dict[str, Floats]:
    growth, rate, ratio = years.consumption, years.real_rate, years.price_dividend
    excess = years.excess_return
    found = moments(years)
    found["equity_premium"] = 100 * (excess.mean(axis=-1) + excess.var(axis=-1, ddof=1) / 2)

    implied = var_r_squared([growth, excess, ratio, rate], max(HORIZONS))
    for h in HORIZONS:
        found[f"consumption_r2/{h}"] = horizon_r_squared(growth, ratio, h)
        found[f"dividend_r2/{h}"] = horizon_r_squared(years.dividends, ratio, h)
        found[f"return_r2/{h}"] = horizon_r_squared(excess, ratio, h)
        found[f"consumption_var_r2/{h}"] = implied[..., 0, h - 1]
        found[f"return_var_r2/{h}"] = implied[..., 1, h - 1]
        market = moving_sum(years.market, h)
        found[f"consumption_correlation/{h}"] = correlation(market, moving_sum(growth, h))
        found[f"dividend_correlation/{h}"] = correlation(market, moving_sum(years.dividends, h))

    # Table 5. Time averaging correlates the error with last year's values, so go back two years.
    instruments = [values[..., :-2] for values in (growth, ratio, years.market, rate)]
    found["growth_on_rate"] = instrumented_slope(growth[..., 2:], rate[..., 2:], instruments)
    found["rate_on_growth"] = 1 / instrumented_slope(rate[..., 2:], growth[..., 2:], instruments)
    return found


def _mean_yields(
    family: str, model: Solution, growth: Floats, preference: Floats, gaps: list[Floats]
) -> dict[str, Floats]:
    """The 1-year yield and the spreads over it, at each sample's mean states."""
    curve = bond_yields(model, 12 * max(SPREAD_YEARS))
    short, *longer = (
        PERCENT_A_YEAR * curve[12 * years - 1].at(growth, preference, gaps)
        for years in (1, *SPREAD_YEARS)
    )
    spreads = {f"{family}/{n}": long - short for n, long in zip(SPREAD_YEARS, longer, strict=True)}
    return {f"{family}/1": short} | spreads


def _both_ways(averaged: Series, december: Series) -> dict[str, Floats]:
    with np.errstate(invalid="ignore"):
        second = annual_statistics(december)
        return annual_statistics(averaged) | {YEAR_END + name: second[name] for name in second}
