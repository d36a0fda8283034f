"""The chains follow `model.py`, whether or not the closed form does."""

from dataclasses import asdict, replace

import numpy as np
import pytest

from macrofin.config.specs import Sampler
from macrofin.core.errors import ConfigError
from macrofin.expressions.terms import symbols
from macrofin.studies.dsge_volatility import model
from macrofin.studies.dsge_volatility.estimate import sample_chain
from macrofin.studies.dsge_volatility.experiments import tailored_chain
from macrofin.studies.dsge_volatility.sampler.target import Target
from tests.dsge_volatility.cases import PANEL, PANEL_FILE, point_of, published, spec


@pytest.mark.parametrize("name", ["as_run", "as_printed", "without_real_rate"])
def test_the_general_path_gives_the_closed_forms_posterior(name):
    closed, rng = Target.from_spec(spec(name), PANEL), np.random.default_rng(0)
    assert closed.holds()
    general, centre = closed.from_equations(), point_of(closed, asdict(published(vol_of_vol=0.6)))
    for _ in range(5):
        point = np.r_[rng.normal(centre, 0.1), rng.normal(0, 0.5, len(PANEL))]
        value, gradient = general.log_posterior(point)
        assert np.isfinite(value)
        assert closed.log_posterior(point)[0] == pytest.approx(value, abs=1e-8, rel=0)
        assert closed.log_posterior(point)[1] == pytest.approx(gradient, abs=1e-6)


def test_excluded_quarters_and_an_absent_series_are_missing():
    panel = PANEL[:30].assign(investment_growth=np.nan)
    panel.iloc[[0, 7, -1]] = np.nan
    assert Target.from_spec(spec("as_run"), panel).holds()


def edit(monkeypatch, change):
    written = model.affine_model
    monkeypatch.setattr(model, "affine_model", lambda p: change(written(p)))


def test_a_small_edit_is_noticed(monkeypatch):
    def nudged(m):
        (output,) = symbols("output")
        wage = m.equations["wage (5.22)"] + 0.001 * (output - output(-1))
        return replace(m, equations={**m.equations, "wage (5.22)": wage})

    edit(monkeypatch, nudged)
    assert not Target.from_spec(spec("as_run"), PANEL).holds()


def test_an_edited_model_changes_the_chain(monkeypatch, tmp_path):
    """With three times the return observed, a third of the leverage fits the same data."""
    priors = {name: {"fixed": value} for name, value in asdict(published()).items()}
    priors["leverage"] = {"dist": "lognormal", "q05": 0.05, "q95": 20}
    short = replace(spec("as_run"), priors=priors, sampler=Sampler("nuts", 1, 40, 30, {}))

    def leverage():
        chain = sample_chain(short, PANEL[:24], np.random.default_rng(0))
        return chain.parameters["leverage"].mean()

    def tripled(m):
        excess = 3 * m.observables["excess_return"]
        return replace(m, observables={**m.observables, "excess_return": excess})

    before = leverage()
    edit(monkeypatch, tripled)
    assert leverage() == pytest.approx(before / 3, rel=0.2)

    tailored = replace(short, sampler=Sampler("tailored", 1, 1, 4, {"new_block": 0.3}))
    with pytest.raises(ConfigError, match="differs from dsge_volatility/model.py"):
        sample_chain(tailored, PANEL, np.random.default_rng(0))
    settings = {"warmup": 1, "draws": 4, "new_block": 0.3}
    tailored_chain.run(PANEL_FILE, tmp_path / "chain", short, settings, np.random.default_rng(0))
    assert (tmp_path / "chain").read_bytes() == b""
