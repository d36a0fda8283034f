"""Returns and yields without risk premia (A.3), as loadings on the shocks or on Z_t.

Consumption and short rates keep their dynamics; only expected excess returns are held constant.
"""

import numpy as np

from macrofin.core.arrays import Floats
from macrofin.studies.habit_bonds.pricing.economy import Economy, Linear

#: Z_{t+1} - E_t Z_{t+1} on (eps_1, eps_2, eps_perp).
_SURPRISE = np.diag([1.0, 1.0, 0.0])


def _summed(economy: Economy, rate: Linear, periods: int) -> Floats:
    """The loading on Z_t of E_t(rate_t + ... + rate_{t + periods - 1})."""
    remainder = np.eye(3) - np.linalg.matrix_power(economy.transition, periods)
    return rate.on_state @ remainder @ np.linalg.inv(np.eye(3) - economy.transition)


def nominal_bond_surprise(economy: Economy, maturity: int) -> Floats:
    """Eq. 87."""
    rates = _summed(economy, economy.nominal_rate, maturity - 1) @ _SURPRISE
    return -(maturity - 1) * economy.target_shock - rates


def real_bond_surprise(economy: Economy, maturity: int) -> Floats:
    """Eq. 88."""
    return -_summed(economy, economy.real_rate, maturity - 1) @ _SURPRISE


def nominal_yield(economy: Economy, maturity: int) -> Floats:
    """The yield less the target and r_bar (eq. 103)."""
    return _summed(economy, economy.nominal_rate, maturity) / maturity


def dividend_yield(economy: Economy, discount: float) -> Floats:
    """d_t - p_t, given Campbell and Shiller's rho (eq. 91).

    Equation 99 as printed drops a tau, and dates the real rate a quarter later than eq. 90 does.
    """
    net = economy.real_rate.on_state - economy.dividend_growth.on_state
    return net @ np.linalg.inv(np.eye(3) - discount * economy.transition)


def equity_surprise(economy: Economy, discount: float) -> Floats:
    """News of dividends less news of real rates (eq. 90)."""
    later = dividend_yield(economy, discount) @ _SURPRISE
    return economy.dividend_growth.on_shocks - discount * later


def long_run_exposure(economy: Economy) -> float:
    """The effect of a consumption shock on the most distant dividend, discounted at short rates.

    If it is negative, distant dividends are a hedge. The price of risk has no upper bound, so their
    prices then explode, though a grid that cuts off the bad states may hide it.
    """
    return float(equity_surprise(economy, 1.0)[0])
