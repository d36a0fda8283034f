"""NUTS on a model with two volatility processes, each of which moves a risk premium."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from scipy import stats

from macrofin.config.specs import Sample, Sampler, Spec
from macrofin.models.estimate import sample_chain
from macrofin.models.histories import draw_sample
from macrofin.models.solution import solve
from macrofin.models.specs import NUTS, traced_spec, with_model

MODEL = """\
from macrofin.models.affine_model import AffineModel
from macrofin.expressions.terms import symbols

def model(p):
    g, pi, v_g, v_pi, real, nominal = symbols("growth inflation v_g v_pi real nominal")
    e_g, e_pi, u_g, u_pi = symbols("e_g e_pi u_g u_pi")
    return AffineModel(
        equations={
            "growth": g - p.rho * g.lag - e_g,
            "inflation": pi - 0.5 * pi.lag - e_pi,
            "real risk": (v_g - p.mean_g) - p.rho_g * (v_g.lag - p.mean_g) - u_g,
            "nominal risk": (v_pi - p.mean_pi) - p.rho_pi * (v_pi.lag - p.mean_pi) - u_pi,
        },
        euler={"real": real - p.aversion * g.lead, "nominal": nominal - (p.aversion * g + pi).lead},
        variances={"e_g": v_g, "e_pi": v_pi, "u_g": p.vol_g**2, "u_pi": p.vol_pi**2},
        observables={"growth": g, "inflation": pi, "real": real, "spread": nominal - real},
        measurement_errors={"real": 0.3**2, "spread": 0.15**2},
    )
"""
PRIORS = {
    "aversion": {"dist": "gamma", "mean": 1.5, "sd": 0.4},
    "rho": {"dist": "beta", "mean": 0.4, "sd": 0.15},
    **{f"mean_{name}": {"dist": "gamma", "mean": 1.0, "sd": 0.25} for name in ("g", "pi")},
    **{f"rho_{name}": {"dist": "beta", "mean": 0.75, "sd": 0.1} for name in ("g", "pi")},
    **{f"vol_{name}": {"dist": "gamma", "mean": 0.2, "sd": 0.06} for name in ("g", "pi")},
}


@pytest.fixture
def spec(tmp_path):
    (tmp_path / "model.py").write_text(MODEL)
    return with_model(Spec("two", "a", Sample("", ""), priors=PRIORS), tmp_path / "model.py", "")[0]


def test_parameters_and_both_volatilities_are_recovered(spec):
    (model, _), rng = traced_spec(spec), np.random.default_rng(0)
    truth = np.array([2.0, 0.6, 1.3, 0.8, 0.85, 0.8, 0.25, 0.2])
    sample = pd.DataFrame(draw_sample(solve(model, truth), 100, rng), columns=model.variables)
    data = sample.iloc[:, model.observed].set_axis(model.observables, axis=1)
    data = data.mask(rng.random(data.shape) < 0.05)
    sampler = Sampler("nuts", 1, 150, 150, {"low_rank": True, "max_depth": 5})
    chain = sample_chain(replace(spec, sampler=sampler), data, rng)
    for (name, draws), value in zip(chain.parameters.items(), truth, strict=True):
        assert abs(draws.mean() - value) < 3 * draws.std(), name
    assert chain.parameters["aversion"].std() < 0.5 * PRIORS["aversion"]["sd"]
    for name in model.processes:
        paths = chain.states["volatility"].sel(process=name).values
        low, high = np.quantile(paths, [0.05, 0.95], axis=0)
        assert np.corrcoef(paths.mean(axis=0), sample[name])[0, 1] > 0.7
        assert sample[name].between(low, high).mean() > 0.7


@pytest.mark.slow
def test_the_truths_ranks_among_the_draws_are_uniform(spec):
    """Simulation-based calibration (Talts and others 2018), on 60 short samples."""
    (model, priors), rng, ranks = traced_spec(spec), np.random.default_rng(0), []
    spec = replace(spec, sampler=replace(NUTS, warmup=120, draws=99))
    while len(ranks) < 60:
        truth = priors.draw(rng)
        solution = solve(model, truth)
        # Positivity truncates the parameters and the paths together, so each truth gets one try.
        if (sample := draw_sample(solution, 16, rng, tries=1)) is None:
            continue
        data = pd.DataFrame(sample[:, model.observed], columns=model.observables)
        chain = sample_chain(spec, data, rng)
        draws = [*chain.parameters.values(), *chain.states["volatility"].values[:, :, 8].T]
        true = [*truth, *sample[8, model.process_states]]
        ranks.append(
            [((d < x).sum() + rng.random()) / 100 for d, x in zip(draws, true, strict=True)]
        )
    assert min(stats.kstest(column, "uniform").pvalue for column in np.transpose(ranks)) > 0.002
    assert np.mean(np.abs(np.array(ranks) - 0.5) < 0.45) == pytest.approx(0.9, abs=0.04)
