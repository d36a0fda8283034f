"""A production economy with recursive utility, in its nonlinear equations.

A period is a quarter. Quantities are divided by technology, whose growth has a slow component. The
solver finds the steady state from the rough guesses below. The data are in percent.
"""

from macrofin import AffineModel, exp, log, symbols


def model(p):
    y, c, i, k, q = symbols("output consumption investment capital tobin_q")
    utility, equivalent, m = symbols("utility certainty_equivalent discount_factor")
    stock, bill, x, z = symbols("stock_return bill_rate slow_growth technology_growth")
    e_short, e_long = symbols("e_short e_long")

    in_use = k(-1) / exp(z)
    growth = exp(z) * c / c(-1)
    haste = i / in_use - (exp(p.mu / 100) - 1 + p.delta)  # investment above its usual rate
    power = 1 - 1 / p.psi
    surprise = utility * growth / equivalent(-1)  # both are per unit of consumption

    return AffineModel(
        equations={
            "production": y - in_use**p.alpha,
            "resources": c + i - y,
            "accumulation": k - i - (1 - p.delta - p.cost / 2 * haste**2) * in_use,
            "investment": q * (1 - p.cost * haste) - 1,
            "stock return": stock - (p.alpha * y - i + q * k) / (q(-1) * in_use),
            "utility": utility**power - (1 - p.beta) - p.beta * equivalent**power,
            "discount factor": log(m / p.beta)
            + log(growth) / p.psi
            - (1 / p.psi - p.gamma) * log(surprise),
            "technology": z - p.mu / 100 - x(-1) - e_short,
            "slow growth": x - p.rho * x(-1) - e_long,
        },
        euler={  # each term is the log of what has an expectation of one
            "certainty equivalent": (1 - p.gamma) * log(surprise(+1)),
            "stock": log(m * stock)(+1),
            "bill": log(m(+1) * bill),
        },
        variances={"e_short": (p.sigma_short / 100) ** 2, "e_long": (p.sigma_long / 100) ** 2},
        steady_state={"output": 3, "consumption": 2, "investment": 0.8, "capital": 25},
        logs=[
            *("output", "consumption", "investment", "capital", "tobin_q", "utility"),
            *("certainty_equivalent", "discount_factor", "stock_return", "bill_rate"),
        ],
        observables={
            "consumption_growth": 100 * log(growth),
            "excess_return": 100 * p.leverage * log(stock / bill(-1)),
            "real_rate": 100 * log(bill),
        },
        measurement_errors={"excess_return": p.error_return**2, "real_rate": p.error_rate**2},
    )
