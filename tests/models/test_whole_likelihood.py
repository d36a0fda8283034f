"""The likelihood in one kernel, against the same model solved and filtered stage by stage."""

from dataclasses import replace

import numpy as np
import pytest

from macrofin import AffineModel, symbols
from macrofin.inference.priors import PriorSet
from macrofin.models import target as targets
from macrofin.models.tracing import trace
from macrofin.models.whole_likelihood import is_plain
from macrofin.statespace import block_kalman
from tests.models.cases import random_model

x, y, z, e, u, w = symbols("x y z e u w")
CENTRE = {"rho": 0.7, "ahead": 0.5, "mean": 0.3, "slope": 0.02, "variance": 0.8, "shared": 0.2}
PRIORS = PriorSet.from_config(
    {n: {"dist": "normal", "mean": m, "sd": 1} for n, m in CENTRE.items()}
)
POINT = np.array([*CENTRE.values()])


def model(p):
    return AffineModel(
        {
            "state": x - p.rho * x(-1) - e,
            "price": y - p.ahead * y(1) - 0.2 * y(-1) - x - u,
            "static": z - p.mean * x + y(-1),
        },
        {"e": p.variance, "u": 1.0},
        observables={"price": y + p.mean, "other": z - x(-1), "noisy": x - p.slope},
        measurement_errors={"noisy": 0.5 * p.variance},
        covariances={("e", "u"): p.shared},
        trends={"price": p.slope},
    )


def later(p):
    return replace(model(p), first_period=9)


def without_leads_or_errors(p):
    return AffineModel(
        {"state": x - p.rho * x(-1) - e, "static": y - p.ahead * x - u, "noise": z - w},
        {"e": p.variance, "u": 1.0, "w": 1 + p.shared},
        observables={"first": x + p.mean, "second": y, "third": z + p.slope * x},
    )


def pair(function, monkeypatch):
    """A target that has come to use the kernel if it may, and one that never will."""
    data = np.random.default_rng(0).standard_normal((120, 3))
    data[::3, 1] = data[7] = np.nan
    monkeypatch.setattr(block_kalman, "_WORTH_COMPILING", 0)
    with monkeypatch.context() as patch:
        patch.setattr(targets, "CALLS_BEFORE_COMPILING", 1)
        fast = targets.Target(trace(function, PRIORS.free, {}), PRIORS, data)
        for _ in range(2):
            fast.log_posterior(POINT)
    return fast, targets.Target(fast.model, PRIORS, data)


@pytest.mark.parametrize("function", [model, later, without_leads_or_errors])
def test_the_kernel_agrees_or_declines_wherever_the_point_is(monkeypatch, function):
    fast, slow = pair(function, monkeypatch)
    points = POINT + 0.4 * np.random.default_rng(1).standard_normal((150, len(POINT)))
    points[0, 0], points[1, 4] = 1.0, 1e200
    taken = 0
    for point in points:
        (value, slopes), (expected, gradient) = (t.log_posterior(point) for t in (fast, slow))
        assert value == pytest.approx(expected, rel=1e-11)
        assert fast.log_posterior(point, gradient=False)[0] == value
        if np.isfinite(value):
            assert slopes == pytest.approx(gradient, rel=1e-9, abs=1e-9)
        taken += np.isfinite(fast._whole(point, None))
    assert 50 < taken < 130 and slow._whole is None


@pytest.mark.parametrize("change", [{"presample": 4}, {"start": "wide"}])
def test_a_model_with_a_special_start_keeps_to_the_stages(change):
    assert not is_plain(trace(lambda p: replace(model(p), **change), PRIORS.free, {}))


def test_so_does_one_that_prices_risk():
    assert not is_plain(trace(random_model(0, 3, 0), ("a", "b", "rho", "noise"), {}))
