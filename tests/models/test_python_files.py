"""The model that is traced is the one in the user's file, with its own helpers and side files."""

import sys

import numpy as np
import pandas as pd
import pytest
from scipy import stats

from macrofin import AffineModel, symbols
from macrofin.core.errors import ConfigError, SolutionError
from macrofin.models.likelihood import log_likelihood
from macrofin.models.readers.python import STARTED_IN
from macrofin.models.solution import solve
from macrofin.models.tracing import trace

MODEL = """\
from macrofin import AffineModel, symbols
{top}

def model(p):
    {inside}
    x, e = symbols("x e")
    return AffineModel({{"x": x - ({weight}) * x(-1) - e}}, {{"e": 1.0}}, observables={{"x": x}})
"""
x, e, u = symbols("x e u")


def write(folder, weight, top="", inside="", **files):
    folder.mkdir(exist_ok=True)
    (folder / "model.py").write_text(MODEL.format(top=top, inside=inside, weight=weight), "utf-8")
    for name, text in files.items():
        (folder / name.replace("_", ".")).write_text(text)
    return folder / "model.py"


def persistence(model, name="rho"):
    model = trace(model, [name], {}) if not hasattr(model, "states") else model
    return solve(model, np.array([0.8])).rule[0, 0]


@pytest.mark.parametrize(
    ("weight", "inside"),
    [
        ("p.rho if isinstance(p.rho, float) else 0.1", ""),
        ("p.rho if p.rho == 0.8 else 0.1", ""),
        ("rho", "try: rho = float(p.rho)\n    except TypeError: rho = 0.1"),
    ],
)
def test_a_function_that_tells_estimated_parameters_from_numbers_is_refused(
    tmp_path, weight, inside
):
    with pytest.raises(ConfigError, match="model.py: 'x' in `equations` is not the same"):
        persistence(write(tmp_path, weight, inside=inside))


@pytest.mark.parametrize("place", ["top", "inside"])
def test_each_model_has_its_own_helpers_as_they_are_now(tmp_path, place):
    def model(country, share):
        helper = f"import math\ndef weight(rho): return {share} * math.exp(math.log(rho))"
        imports = {place: "import calibration"}
        return write(
            tmp_path / country, "calibration.weight(p.rho)", **imports, calibration_py=helper
        )

    first, second = (trace(model(*case), ["rho"], {}) for case in (("us", 0.5), ("uk", 0.25)))
    assert [persistence(first), persistence(second)] == pytest.approx([0.4, 0.2])
    assert persistence(model("us", 0.1)) == pytest.approx(0.08)
    assert "calibration" not in sys.modules and str(tmp_path / "us") not in sys.path


def test_a_namesake_that_the_user_imported_is_neither_used_nor_lost(tmp_path, monkeypatch):
    write(tmp_path / "us", "", settings_py="SHARE = 1.0")
    monkeypatch.syspath_prepend(tmp_path / "us")
    mine = __import__("settings")
    file = write(
        tmp_path / "uk", "SHARE * p.rho", "from settings import *", settings_py="SHARE = 0.5"
    )
    assert persistence(file) == pytest.approx(0.4)
    assert sys.modules.pop("settings") is mine


def test_a_side_file_is_found_from_any_folder(tmp_path, monkeypatch):
    reads = "from pathlib import Path\nSHARE = float(Path('share.txt').read_text())"
    file = write(tmp_path / "model", "SHARE * p.rho", reads, share_txt="0.5")
    (tmp_path / "run").mkdir()
    monkeypatch.chdir(tmp_path / "run")
    assert persistence(file) == pytest.approx(0.4)
    (tmp_path / "share.txt").write_text("0.25")
    monkeypatch.setenv(STARTED_IN, str(tmp_path))
    assert persistence(file) == pytest.approx(0.2)


@pytest.mark.parametrize(("written", "name"), [("p.lambda_", "lambda"), ("p.ϕ", "ϕ"), ("p.µ", "μ")])
def test_names_that_python_would_change_or_refuse(tmp_path, written, name):
    model = trace(write(tmp_path, written), [name], {})
    assert persistence(model) == pytest.approx(0.8) and model.used == {name}


@pytest.mark.parametrize("periods", [6, 200])
def test_an_observable_that_repeats_the_past_never_has_a_density(periods):
    def model(p):
        variances, observables = {"e": p.sigma**2, "u": 0.5}, {"now": x, "before": x(-1)}
        return AffineModel({"x": x - 0.8 * x(-1) - e - u}, variances, observables=observables)

    path = np.random.default_rng(0).standard_normal(periods + 1)
    for sigma in (1.75, *np.linspace(0.01, 30, 15)):
        with pytest.raises(SolutionError, match="known from the others or from the past"):
            log_likelihood(
                model, pd.DataFrame({"now": path[1:], "before": path[:-1]}), {"sigma": sigma}
            )


def test_two_series_that_never_overlap_need_one_shock():
    def model(p):
        return AffineModel(
            {"x": x - 0.5 * x(-1) - e}, {"e": 1.0}, observables={"old": x, "new": 2 * x}
        )

    data = pd.DataFrame({"old": [0.3, -1.0, None, None], "new": [None, None, 0.4, 2.0]})
    means, sds = [0, 0.15, -1.0, 0.2], [0.75**-0.5, 1, 2, 2]
    expected = stats.norm.logpdf([0.3, -1.0, 0.4, 2.0], means, sds).sum()
    assert log_likelihood(model, data, {}) == pytest.approx(expected)
    with pytest.raises(ConfigError, match="more observables without measurement error"):
        log_likelihood(model, data.fillna(1.0), {})
