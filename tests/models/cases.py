"""Random models, and their density written out as one Gaussian vector on the QZ solution."""

from pathlib import Path

import numpy as np
from scipy import stats
from scipy.linalg import block_diag, solve_discrete_lyapunov

from macrofin.expressions.terms import symbols
from macrofin.inference.priors import PriorSet
from macrofin.models.affine import AffineModel, solve_affine
from macrofin.models.solution import solve
from macrofin.models.state_space import Likelihood
from macrofin.models.tracing import trace

EXAMPLES = Path(__file__).parents[2] / "examples"
PRIORS = PriorSet.from_config(
    {
        "a": {"dist": "normal", "mean": 0, "sd": 1},
        "b": {"dist": "gamma", "mean": 1, "sd": 0.3},
        "rho": {"dist": "beta", "mean": 0.6, "sd": 0.1},
        "noise": {"dist": "gamma", "mean": 0.5, "sd": 0.1},
    }
)


def random_model(seed, size, processes):
    """Every coefficient moves with the parameters. The second process is written as a deviation."""

    def model(p):
        rng = np.random.default_rng(seed)

        def weight(scale=0.3):
            first, second, third = rng.standard_normal(3) / np.sqrt(size)
            return scale * (
                first * np.exp(0.1 * p.a) + second * np.log(1 + p.b) + third * p.b**p.rho
            )

        def mix(terms, scale=0.15):
            return sum(weight(scale) * term for term in terms)

        x = symbols(" ".join(f"x{i}" for i in range(size)))
        e = symbols(" ".join(f"e{i}" for i in range(size)))
        v, u = symbols("v0 v1")[:processes], symbols("u0 u1")[:processes]
        lagged, led = [term.lag for term in x[: size - 1]], [term.lead for term in x[1:]]
        terms = [
            x[i] - mix([*x, *lagged, *led, *v, *u], 0.1) - e[i] - mix(e) + weight()
            for i in range(size)
        ]
        equations = {f"plain {i}": term for i, term in enumerate(terms[1:])}
        variances = {f"e{i}": p.b + (1 + weight(0.1)) * sum(v[i % 2 :]) for i in range(size)}
        for j, mean in enumerate([1 + p.b, 0][:processes]):
            equations[f"v{j}"] = 2 * (v[j] - mean - p.rho ** (j + 1) * (v[j].lag - mean)) + u[j]
            variances[f"u{j}"] = (0.2 * p.noise) ** 2
        return AffineModel(
            equations,
            variances,
            euler={"priced": terms[0] + mix([term.lead for term in (*x, *v)])},
            observables={
                "exact": x[0] + mix([*x, x[-1].lag, *v]) + p.a,
                "noisy": mix([*x, *lagged, e[0], *(term.lag for term in v)], 1.0),
            },
            measurement_errors={"noisy": p.noise**2},
        )

    return model


def dense_moments(model, periods, gaps):
    """The mean and covariance of [y[0], x[0], y[1], x[1], ...] given `gaps`, by process.

    Each process vN has the shock uN, and no other.
    """
    solved = solve_affine(model)
    names, shocks, mean = list(solved.variables), list(solved.shocks), solved.mean()
    mean, m = np.array(list(mean.values())), len(shocks)

    def rows(labels, date):
        terms = model.observables.values()
        return np.array([[t.weights.get((name, date), 0.0) for name in labels] for t in terms])

    known = {names.index(name): shocks.index(f"u{name[1:]}") for name in gaps}
    errors = np.array([model.measurement_errors.get(name, 0.0) for name in model.observables])
    width = m + len(errors)
    state, loads = mean, np.eye(len(names), len(names) + periods * width)
    means, maps, blocks = [], [], []
    for t in range(periods):
        variances = solved.variance_constant + solved.variance_loading @ state
        variances[list(known.values())] = 0.0
        if t == 0:
            noise = (solved.impact * variances) @ solved.impact.T
            blocks.append(solve_discrete_lyapunov(solved.transition, noise))
        blocks.append(np.diag(np.r_[variances, errors]))
        expected, given = solved.constant + solved.transition @ state, np.zeros(m)
        for i, j in known.items():
            given[j] = (mean[i] + gaps[names[i]][t] - expected[i]) / solved.impact[i, j]
        new = np.eye(width, loads.shape[1], len(names) + t * width)
        later, later_loads = expected + solved.impact @ given, solved.transition @ loads
        later_loads += solved.impact @ new[:m]
        constants = [term.constant for term in model.observables.values()]
        now, before, direct = rows(names, 0), rows(names, -1), rows(shocks, 0)
        means += [constants + now @ later + before @ state + direct @ given, later]
        maps += [now @ later_loads + before @ loads + direct @ new[:m] + new[m:], later_loads]
        state, loads = later, later_loads
    stacked = np.vstack(maps)
    return np.concatenate(means), stacked @ block_diag(*blocks) @ stacked.T, names


def dense_log_likelihood(model, data, gaps=None):
    mean, covariance, names = dense_moments(model, len(data), gaps or {})
    values = np.hstack([data, np.full((len(data), len(names)), np.nan)]).ravel()
    seen = ~np.isnan(values)
    return stats.multivariate_normal(mean[seen], covariance[np.ix_(seen, seen)]).logpdf(
        values[seen]
    )


def value_and_gradient(model, data, values):
    """The log likelihood of a traced model with constant variances, by its free parameters."""
    likelihood, d = Likelihood(model, data), model.blank()
    solution = solve(model, np.array(values, dtype=float))
    value = likelihood(solution, np.empty((len(data) + 1, 0)))
    d_rule, d_path, _ = likelihood.gradient(d)
    return value, solution.pull_back(d_rule, d_path, d)


def assert_exact_gradient(function, data, **values):
    """Against central differences, extrapolated. Returns the log likelihood."""
    model, point = trace(function, list(values), {}), np.array(list(values.values()))
    value, gradient = value_and_gradient(model, data, point)
    assert np.isfinite(value)
    slopes = []
    for step in 1e-5 * np.diag(np.abs(point)):
        far, near = (
            np.subtract(*(value_and_gradient(model, data, point + s * step)[0] for s in (k, -k)))
            for k in (2, 1)
        )
        slopes.append((8 * near - far) / (12 * step.sum()))
    np.testing.assert_allclose(gradient * point, slopes * point, rtol=2e-6, atol=2e-6)
    return value
