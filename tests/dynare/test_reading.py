"""What a .mod file means, what is skipped, and what is refused."""

import json
import random
import time
from pathlib import Path

import numpy as np
import pytest

from macrofin.cli.main import main
from macrofin.core.errors import ConfigError
from macrofin.models.affine import solve_affine
from macrofin.models.files import ModelFile
from macrofin.models.readers.dynare import read_mod
from tests.dynare import fuzz
from tests.dynare.cases import EXAMPLE, GROWTH, edited

AR = """var x;
varexo e;
parameters rho mu;
rho = 0.5; mu = 2;
model;
x = mu + rho*x(-1) + e;
end;
shocks; var e; stderr 0.1; end;
stoch_simul(order=1);
"""
SHOCKS, SOLVE = "shocks; var e;", "stoch_simul(order=1);"


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.fixture
def solve(capsys):
    def run(text, *flags):
        Path("m.mod").write_bytes(text if isinstance(text, bytes) else text.encode())
        status = main(["solve", "m.mod", "--json", *flags])
        out, err = capsys.readouterr()
        return (None if status else json.loads(out)), err

    return run


def test_the_growth_model_with_full_depreciation_has_its_closed_form(solve):
    """k = alpha beta y. It is written with a predetermined stock, and found from a guess."""
    found, _ = solve("""
        var k ${k}$ (long_name='capital; in units') c, a; varexo e; predetermined_variables k;
        parameters alpha, beta;  share = 36;
        alpha = share/100;  beta = .95; /* a comment */
        model;
          # y = exp(a)*k^alpha;   % another
          [name='Euler'] c(1)/c = beta*alpha*exp(a(+1))*k(+1)^(alpha - 1);
          y - c - k(+1);
          a = e(-2);
        end;
        initval; k = 1; c = 1; end;
        shocks; var e = 0.01^2; end;
        stoch_simul(order=1, loglinear=false);""")
    capital = (0.36 * 0.95) ** (1 / 0.64)
    assert found["steady_state"]["k"] == found["mean"]["k"] == pytest.approx(capital)
    expected = [0, 0, *(0.01 * capital * 0.36 ** np.arange(18))]
    assert found["responses"]["e"]["k"] == pytest.approx(expected, abs=1e-13)


def test_past_expectations_and_correlated_shocks(solve):
    text = edited(
        AR,
        {
            "var x;": "var x z;",
            "varexo e;": "varexo u e;",
            "+ e;": "+ e; z = EXPECTATION(-2)(x) - STEADY_STATE(x);",
            "0.1;": "0.1; var u = 4; corr e, u = 0.6;",
        },
    )
    found, _ = solve(text)
    assert list(found["steady_state"]) == ["x", "z"]
    assert found["responses"]["u"]["z"][:4] == pytest.approx([0, 0, 0.06 / 4, 0.06 / 8])
    assert found["responses"]["e"]["x"][0] == pytest.approx(0.08)


def test_macros_loop_include_and_take_definitions(solve):
    Path("part.inc").write_text("x@{i} = @{f(i)} + e;")
    text = """@#ifndef n
        @#define n = 2
        @#endif
        @#define f(i) = sum([j^2 for j in 1:i when j != 2])
        varexo e;
        @#for i in 1:n
          var x@{i};
          model;
          @#if i > 1 && !(i in [3])
            x@{i} = -1;
          @#else
            @#include "part" + ".inc"
          @#endif
          end;
        @#endfor"""
    assert solve(text)[0]["steady_state"] == {"x1": 1, "x2": -1}
    assert solve(text, "--define", "n=3")[0]["steady_state"] == {"x1": 1, "x2": -1, "x3": 10}


def test_a_definition_on_the_command_line_goes_before_the_files(solve):
    text = '@#define kind = "low"\n' + AR.replace("mu = 2", 'mu = @{1 + (real) (kind == "high")}')
    assert solve(text)[0]["steady_state"] == {"x": 2}
    assert solve(text, "--define", "kind=high")[0]["steady_state"] == {"x": 4}
    assert "never uses the macro variable knid" in solve(text, "--define", "knid=high")[1]


@pytest.mark.parametrize("encoding", ["cp1252", "utf-8-sig", "utf-16"])
@pytest.mark.parametrize("end", ["\r\n", "\r"])
def test_any_encoding_and_line_end(solve, encoding, end):
    text = f"// Galí's model\n{AR}".replace("\n", end).encode(encoding)
    assert solve(text)[0]["steady_state"] == {"x": 4}


@pytest.mark.parametrize(
    ("lines", "mean"),
    [
        ("half = 1/2, mu = 1;\nmu = 4*half^2*3;", 6),
        ("figure; plot(1:3, 'r');\ndisp('mu = 7; end')\n-log(rho);", 4),
        ("flag = 0;\nif flag == 1\nmu = 3;\nelseif rho < 1\nmu = 5;\nelse\nmu = 7;\nend", 10),
        ("set_param_value('mu', 2*rho)", 2),
        ("unused = fsolve(@f, 1);", 4),
        ("load values\nrho = 0.5; mu = 1;", 2),
        ("verbatim;\nk = 3;\nend;\nmu = k;", 6),
    ],
)
def test_matlab_that_is_plain_or_cannot_matter(solve, lines, mean):
    found, _ = solve(AR.replace(SHOCKS, f"{lines}\n{SHOCKS}") + "mu = rand();")
    assert found["steady_state"] == {"x": mean}


def test_one_notice_says_what_was_skipped_and_another_the_order(solve):
    _, notices = solve(AR.replace(SOLVE, "plot(1)\nstoch_simul(irf=9);\nprint"))
    skipped, order = notices.splitlines()
    assert "the MATLAB on line 9" in skipped and "irf" in skipped and "line 11 on" in skipped
    assert "order=2" in order and "first-order" in order


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        (SHOCKS, f"mu = fzero(@f, 1);\n{SHOCKS}", ["line 8", "@f"]),
        (SHOCKS, f"g = fzero(@f, 1);\nmu = g;\n{SHOCKS}", ["line 8", "never run", "--set mu="]),
        (SHOCKS, f"my_script\n{SHOCKS}", ["line 8", "could set any parameter", "--values"]),
        (SHOCKS, f"load f\nrho = 0;\nmu = m;\n{SHOCKS}", ["line 8", "`load f`"]),
        (SHOCKS, f"M_.params(2) = 3;\n{SHOCKS}", ["line 8", "M_.params"]),
        (SHOCKS, f"disp(evalc('f'))\n{SHOCKS}", ["line 8", "evalc"]),
        (SHOCKS, f"for i = 1:3\nmu = mu + 1;\nend\n{SHOCKS}", ["line 8", "mu is unknown"]),
        (SOLVE, f"M_.Sigma_e = 4;\n{SOLVE}", ["line 9", "stderr_e"]),
        (SOLVE, "ramsey_policy;", ["line 9", "first-order conditions"]),
        (SOLVE, "occbin_setup;", ["line 9", "OccBin"]),
        (SOLVE, "simul(periods=9);", ["line 9", "perfect foresight"]),
        (SOLVE, "stoch_simul(partial_information);", ["line 9", "partial_information"]),
        (SOLVE, "stoch_simul(loglinaer);", ["line 9", "Is it loglinear?"]),
        ("rho*x", "rh*x", ["line 6", "rh", "rho"]),
        ("rho*x", "f(rho)*x", ["line 6", "f(...)"]),
        ("rho*x(-1)", "rho(x(-1))", ["line 6", "Is a * missing?"]),
        ("+ e;", "+ e", ["line 6", "semicolon"]),
        ("var x;", "var x y;", ["y is declared, but it is in no equation"]),
        (" mu = 2;", "", ["mu has no value"]),
        (" mu = 2;", " two = 2; mu = two;", ["line 4", "after MATLAB on the same line"]),
        ("rho*x(-1)", "exp(x)", ["No steady state", "line 6"]),
        ("0.5", "1.5", ["no stable solution"]),
        (SHOCKS, f"steady_state_model; x = 1; end; {SHOCKS}", ["does not solve", "line 6"]),
    ],
)
def test_what_could_change_the_answer_is_refused_with_its_place(solve, old, new, words):
    found, message = solve(edited(AR, {old: new}))
    assert found is None and message.startswith("macrofin: m.mod")
    assert all(word in message for word in words), message


def test_values_stand_in_for_a_steady_state_in_matlab(solve):
    Path("m_steadystate.m").write_text("function ys = m_steadystate")
    text = edited(AR, {"mu = 2": "mu = f(1)", "x = mu + rho*x(-1)": "x^2 = mu + rho*x(-1)^2"})
    assert "m_steadystate.m" in solve(text)[1]
    Path("values.txt").write_text("rho 0.5\nmu 8\nx -4\ne 0\n")
    assert solve(text, "--values", "values.txt")[0]["steady_state"] == {"x": -4}
    moved, _ = solve(text, "--values", "values.txt", "--set", "mu=4.5")
    assert moved["steady_state"]["x"] == pytest.approx(-3)


def test_a_changed_parameter_moves_those_computed_from_it(solve):
    expected, _ = solve(GROWTH.replace("yearly = 0.4", "yearly = 0.2").replace("0.03", "0.5"))
    assert solve(GROWTH, "--set", "yearly=0.2", "stderr_e=0.5")[0] == expected
    for word, cause in {"k=1": "variable", "e=1": "stderr_e", "alfa=1": "alpha"}.items():
        assert cause in solve(GROWTH, "--set", word)[1]


@pytest.mark.parametrize(
    "lines",
    [
        "@#for i in 1:1e9\n@#endfor",
        "@#define a = [1, 2]^99",
        "@#define f(x) = f(x)\n@{f(1)}",
        '@#include "m.mod"',
        "@#if 1\n" * 100 + "@#endif\n" * 100,
        "@#for i in 1:9999\n" + "/" * 999 + "\n@#endfor",
        "mu = " + "(" * 500 + "1" + ")" * 500 + ";",
        "mu = " + "a" * 500 + ";",
        " " * 3_000_000,
    ],
    ids=range(9),
)
def test_a_file_beyond_the_limits_is_refused_quickly(lines):
    Path("m.mod").write_text(AR.replace(SHOCKS, f"{lines}\n{SHOCKS}"))
    start = time.process_time()
    with pytest.raises(ConfigError, match=r"m\.mod.*(limit|without end)"):
        read_mod("m.mod")
    assert time.process_time() - start < 30  # a guard against a hang, and no measure of speed


def test_the_example_is_its_hand_linearised_twin():
    file = read_mod(EXAMPLE, estimating=False)

    values = {k.replace("stderr_e", "sigma"): x for k, x in file.calibration().items()}
    del values["nu"], values["g_bar"], values["stderr_ygr"], values["stderr_infl"]
    del values["stderr_int"]
    twin, _ = ModelFile(EXAMPLE.with_name("model.py")).solve(values)
    for shock in twin.shocks:
        ours = solve_affine(file()).responses(shock, 8)["infl"]
        assert ours == pytest.approx(4 * twin.responses(shock, 8)["inflation"], abs=1e-10)


def test_damaged_files_are_read_or_clearly_refused(tmp_path):
    rng, texts = random.Random(0), [AR.encode(), GROWTH.encode(), EXAMPLE.read_bytes()]
    found = set()
    for _ in range(150):
        (tmp_path / "case.mod").write_bytes(fuzz.damaged(rng.choice(texts), texts, rng))
        found.add(fuzz.outcome(tmp_path / "case.mod", rng))
    assert "solved" in found and len(found) > 10
