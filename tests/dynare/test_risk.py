"""`risk` against the closed forms of a lognormal endowment economy."""

import math

import pytest

from macrofin.core.errors import ConfigError
from macrofin.models.affine import solve_affine
from macrofin.models.readers.dynare import read_mod
from tests.dynare.cases import edited

GAMMA, SIGMA = 5, 0.02
ECONOMY = """
var g m rf r; varexo e; parameters gamma; gamma = 5;
model;
  g = 0.01 + e;
  m = -0.02 - gamma*g;
  [name='bill'] 1 = exp(m(+1) + rf);
  [name='claim'] exp(r) = exp(g + rf(-1) + premium(-1));
  1 = exp(m(+1) + r(+1));
end;
var premium;
shocks; var e; stderr 0.02; end;
stoch_simul(order=2);
"""
CLAIM = "1 = exp(m(+1) + r(+1));"


def solved(folder, replacements, risk=True):
    (folder / "m.mod").write_text(edited(ECONOMY, replacements))
    file = read_mod(folder / "m.mod", estimating=False, risk=risk)
    return solve_affine(file()), file.notices


@pytest.mark.parametrize(
    "claim",
    [
        CLAIM,
        "exp(-m(+1))^-1*exp(r(+1)) - 1;",
        "exp(m(+1))*(exp(r(+1)) - exp(rf)) = 0;",
        "2*exp(m(+1) + rf) = exp(m(+1) + r(+1)) + 1;",
    ],
)
def test_every_way_to_write_the_euler_equation_gives_the_premium(tmp_path, claim):
    solution, notices = solved(tmp_path, {CLAIM: claim})
    mean = solution.risk_adjusted
    assert mean["rf"] == pytest.approx(0.07 - (GAMMA * SIGMA) ** 2 / 2, abs=1e-10)
    assert mean["r"] - mean["rf"] == pytest.approx(0.01 + mean["premium"], abs=1e-10)
    assert mean["r"] - mean["rf"] == pytest.approx((GAMMA - 0.5) * SIGMA**2, abs=1e-10)
    assert "adjusted for risk" in notices[-1]


def test_without_it_there_is_no_premium(tmp_path):
    solution, notices = solved(tmp_path, {}, risk=False)
    assert solution.risk_adjusted["r"] == pytest.approx(solution.risk_adjusted["rf"])
    assert "--risk" in notices[-1]


def test_an_equation_that_is_linear_in_its_leads_is_listed(tmp_path):
    solution, notices = solved(tmp_path, {"1 = exp(m(+1) + rf)": "rf = -m(+1)"})
    assert solution.risk_adjusted["rf"] == pytest.approx(0.07)
    assert "stay linear: 3 (bill, line 6)" in notices[-1]


def test_a_tag_makes_a_variance_move(tmp_path):
    process = "[volatility='e'] v = 0.2 + 0.9*v(-1) + u;"
    changes = {
        "varexo e;": "var v; varexo e u;",
        "model;": f"model; {process}",
        "0.02; end;": "0.02; var u = 0.01; end;",
    }
    solution, _ = solved(tmp_path, changes)
    expected = [-((GAMMA * SIGMA) ** 2) / 2 * 0.1 / 2 * 0.9**h for h in range(3)]
    assert solution.responses("u", 2)["rf"] == pytest.approx(expected)
    assert math.isclose(solution.responses("e", 0)["g"][0], SIGMA)
    with pytest.raises(ConfigError, match="must be a linear AR"):
        solved(tmp_path, changes | {"0.2 + 0.9*v(-1)": "0.2 + 0.9*v(-1)^2"})
