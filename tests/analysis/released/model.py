from macrofin.statespace.affine import AffineModel
from macrofin.statespace.affine_terms import symbols


def model(p):
    x, v, rate, e, u = symbols("x v rate e u")
    return AffineModel(
        equations={
            "growth": x - p.rho * x.lag - e,
            "variance": (v - p.sigma**2) - 0.8 * (v.lag - p.sigma**2) - u,
        },
        euler={"bill": rate - 0.01 - 2 * x.lead},
        variances={"e": v, "u": (0.1 * p.sigma**2) ** 2},
        observables={"growth": 0.5 + 100 * x, "rate": 100 * rate},
        measurement_errors={"rate": 0.2**2},
    )
