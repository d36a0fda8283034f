"""Campbell and Cochrane's (1999) model, as a known case for the solver: the consumption claim."""

import numpy as np

from macrofin.studies.habit_bonds.pricing.economy import Economy, Habit, Linear
from macrofin.studies.habit_bonds.pricing.grid import GridSettings
from macrofin.studies.habit_bonds.pricing.paths import equity_path, follow_shocks
from macrofin.studies.habit_bonds.pricing.recursions import Pricer


def monthly_economy() -> Economy:
    """Independent growth of 1.89% with sd 1.50%, real rate 0.94%, persistence 0.87, gamma 2."""
    zero, volatility = np.zeros(3), 0.015 / 12**0.5
    rate = Linear(0.0094 / 12, zero, zero)
    return Economy(
        habit=Habit(2.0, 0.87 ** (1 / 12), volatility),
        transition=np.zeros((3, 3)),
        to_macro=np.eye(3),
        habit_drift=zero,
        real_rate=rate,
        nominal_rate=rate,
        consumption_growth=Linear(0.0189 / 12, zero, np.array([volatility, 0, 0])),
        inflation_gap=Linear(0, zero, zero),
        target_shock=zero,
        leverage=1.0,
    )


def annual_moments(
    settings: GridSettings, years: int, rng: np.random.Generator
) -> dict[str, float]:
    """Moments of annual log excess returns (percent), and of price over the year's dividends."""
    economy = monthly_economy()
    pricer, burn_in = Pricer(economy, settings), 1200
    path = follow_shocks(economy, rng.standard_normal((burn_in + 12 * years, 3)), burn_in)
    ratio = pricer.grid.points(path.states, path.surplus).read(pricer.price_dividend())
    returns = 100 * equity_path(economy, path, ratio).reshape(years, 12).sum(axis=1)
    growth = economy.dividend_growth.realised(path.states[:-1], path.shocks)
    dividends = growth.reshape(years, 12).cumsum(axis=1)
    annual_ratio = ratio[12::12] + dividends[:, -1] - np.log(np.exp(dividends).sum(axis=1))
    return {
        "equity_premium": float(returns.mean()),
        "equity_volatility": float(returns.std()),
        "price_dividend": float(np.exp(annual_ratio.mean())),
        "price_dividend_sd": float(annual_ratio.std()),
    }
