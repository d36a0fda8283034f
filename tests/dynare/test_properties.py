"""Random expressions and models, printed in random styles, are read back as they were drawn."""

import math
import operator

import numpy as np
import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

from macrofin.models.affine import solve_affine
from macrofin.models.readers.dynare import read_mod

SEEDED = settings(derandomize=True, database=None, deadline=None, max_examples=60)
GAPS = st.sampled_from(["", " ", "\t", "\n", " /* ; */ ", " // end;\n", " % 'x\n"])
#: With each operator's precedence in Dynare's manual. A sign binds less tightly than a power.
OPERATORS = {
    "<": (1, operator.lt),
    ">=": (1, operator.ge),
    "+": (2, operator.add),
    "-": (2, operator.sub),
    "*": (3, operator.mul),
    "/": (3, operator.truediv),
    "^": (5, math.pow),
}
FUNCTIONS = {"exp": math.exp, "ln": math.log, "SQRT": math.sqrt, "abs": abs, "atan": math.atan}
NUMBERS = st.sampled_from(["2", "3.", ".7", "1.25", "15e-1", "0.04D+1", "a"])
TREES = st.recursive(
    NUMBERS,
    lambda inner: (
        st.tuples(st.sampled_from(sorted(OPERATORS)), inner, inner)
        | st.tuples(st.sampled_from(["-", *FUNCTIONS]), inner)
    ),
    max_leaves=8,
)


def value_of(tree):
    if isinstance(tree, str):
        return 1.3 if tree == "a" else float(tree.replace("D", "e"))
    name, *parts = tree
    function = OPERATORS[name][1] if parts[1:] else FUNCTIONS.get(name, operator.neg)
    return float(function(*map(value_of, parts)))


def text_of(tree, gap, least=0):
    """With only the brackets that precedence needs."""
    if isinstance(tree, str):
        return tree
    name, first, *rest = tree
    if name in FUNCTIONS:
        return f"{name}({gap}{text_of(first, gap)})"
    if rest:
        level = OPERATORS[name][0]
        left = text_of(first, gap, level + (name == "^"))
        text = f"{left}{gap}{name}{gap}{text_of(rest[0], gap, level + 1)}"
    else:
        level, text = 4, f"-{text_of(first, gap, 4)}"
    return f"({text})" if level < least else text


@pytest.fixture(scope="module")
def path(tmp_path_factory):
    return tmp_path_factory.mktemp("properties") / "m.mod"


@SEEDED
@given(tree=TREES, gap=GAPS)
def test_an_expression_has_its_value_in_an_assignment_and_in_an_equation(path, tree, gap):
    try:
        expected = value_of(tree)
    except (ArithmeticError, ValueError):
        expected = math.inf
    assume(abs(expected) < 1e9)
    text = text_of(tree, gap)
    path.write_text(
        f"var x y; varexo e; parameters a b; a = 1.3; b = {text}; "
        f"model; x = b + e; y = {text}; end;"
    )
    found = solve_affine(read_mod(path)()).steady_state
    assert found == pytest.approx({"x": expected, "y": expected}, rel=1e-9, abs=1e-12)


@SEEDED
@given(
    seed=st.integers(0, 999),
    size=st.integers(1, 4),
    lags=st.integers(1, 3),
    gap=GAPS,
    comma=st.sampled_from([" ", ",", " ,\n"]),
    in_logs=st.booleans(),
    predetermined=st.booleans(),
)
def test_an_autoregression_has_its_responses(
    path, seed, size, lags, gap, comma, in_logs, predetermined
):
    slopes = np.random.default_rng(seed).uniform(-1, 1, (lags, size, size)) / (1 + size * lags)
    names = [f"x{i}" for i in range(size)]

    def dated(j, date):
        text = f"x{j}({gap}{date + (predetermined and j == 0):+d})"
        return f"log({text})" if in_logs else text

    lines = [
        f"var {comma.join(names)};",
        "varexo e;",
        "predetermined_variables x0;" * predetermined,
    ]
    lines.append("model;")
    for i in range(size):
        terms = (f"{x:+.17g}*{dated(j, -1 - k)}" for (k, j), x in np.ndenumerate(slopes[:, i]))
        lines.append(f"{dated(i, 0)} = {i + 1}*e {gap.join(terms)};")
    lines += ["end;", "initval;", *(f"{name} = 1;" for name in names), "end;"]
    path.write_text(gap.join([*lines, "shocks; var e; stderr 2; end;"]))

    expected = [np.zeros(size)] * lags + [2.0 * np.arange(1, size + 1)]
    for _ in range(5):
        expected.append(sum(slopes[k] @ expected[-1 - k] for k in range(lags)))
    found = solve_affine(read_mod(path)()).responses("e", 5)
    np.testing.assert_allclose(
        [found[name] for name in names], np.transpose(expected[lags:]), atol=1e-9
    )
