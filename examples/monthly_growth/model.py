"""Do stock returns carry news about growth? A monthly model that is estimated on quarterly GDP.

Growth has a persistent part, as in the long-run risks model, and the market moves with the news
about that part. Both observables are in percent a month. The model says nothing of quarters: the
data do, and the likelihood adds up the months.
"""

from macrofin import AffineModel, sqrt, symbols


def model(p):
    x, growth, news, noise, other = symbols("expected_growth monthly_growth news noise other")
    surprise = p.correlation * news + sqrt(1 - p.correlation**2) * other
    return AffineModel(
        equations={
            "expected growth": x - p.rho * x.lag - p.sigma_x * news,
            "growth": growth - p.mu - x.lag - p.sigma * noise,
        },
        variances={"news": 1.0, "noise": 1.0, "other": 1.0},
        observables={"growth": growth, "market": p.premium + p.sigma_m * surprise},
    )
