"""Bansal and Yaron (2004, Journal of Finance 59), with fluctuating uncertainty: their equation 8.

A period is a month. The model is in decimals, and the data are in percent. Returns are linearised
as by Campbell and Shiller. Their constants are fixed here; the paper finds them by iteration.
"""

import numpy as np

from macrofin.statespace.affine import AffineModel
from macrofin.statespace.affine_terms import symbols


def model(p):
    g, g_d, x, variance = symbols("consumption_growth dividend_growth expected_growth variance")
    z, z_m, r_a, r_m, r_f = symbols(
        "wealth_ratio price_ratio wealth_return market_return real_rate"
    )
    m, eta, u, e, w = symbols("discount_factor e_consumption e_dividend e_growth e_variance")
    mu, mean_variance = p.mu / 100, (p.sigma / 100) ** 2
    theta = (1 - p.gamma) / (1 - 1 / p.psi)

    def log_return(ratio, growth, kappa):
        """Equation 2. `ratio` is the log of price over payout."""
        constant = -kappa * np.log(kappa) - (1 - kappa) * np.log(1 - kappa)
        return constant + kappa * ratio - ratio.lag + growth

    return AffineModel(
        equations={
            "expected growth": x - p.rho * x.lag - e,
            "consumption": g - mu - x.lag - eta,
            "dividends": g_d - mu - p.phi * x.lag - u,
            "variance": (variance - mean_variance) - p.nu * (variance.lag - mean_variance) - w,
            "return on wealth": r_a - log_return(z, g, p.kappa),
            "market return": r_m - log_return(z_m, g_d, p.kappa_m),
            "discount factor (3)": m - theta * (np.log(p.delta) - g / p.psi) - (theta - 1) * r_a,
        },
        euler={  # (1)
            "wealth": (m + r_a).lead,
            "market": (m + r_m).lead,
            "bill": m.lead + r_f,
        },
        variances={
            "e_consumption": variance,
            "e_dividend": p.phi_d**2 * variance,
            "e_growth": p.phi_e**2 * variance,
            "e_variance": (p.sigma_w * 1e-5) ** 2,
        },
        observables={
            "consumption_growth": 100 * g,
            "dividend_growth": 100 * g_d,
            "excess_return": 100 * (r_m - r_f.lag),
            "real_rate": 100 * r_f,
        },
        measurement_errors={"excess_return": p.error_return**2, "real_rate": p.error_rate**2},
    )
