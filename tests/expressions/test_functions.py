"""Each function against SciPy, and its derivative against differences, plain and compiled."""

import numpy as np
import pytest
from scipy import special, stats

from macrofin.compiler.replay import replay
from macrofin.expressions import functions
from macrofin.expressions.graph import Symbol
from macrofin.expressions.interpreter import Program, interpret
from macrofin.expressions.terms import symbols

SAME = "exp log log2 log10 log1p expm1 sqrt cbrt sign absolute sin cos tan sinh cosh tanh"
TRUTH = {
    **{name: getattr(np, name) for name in SAME.split()},
    **{
        f"a{name}": getattr(np, f"arc{name}")
        for name in ["sin", "cos", "tan", "sinh", "cosh", "tanh"]
    },
    "erf": special.erf,
    "erfc": special.erfc,
    "normcdf": stats.norm.cdf,
    "normpdf": stats.norm.pdf,
}


@pytest.mark.parametrize("run", [interpret, replay])
def test_values_and_derivatives(run):
    leaf = Symbol("parameter")
    for name, truth in TRUTH.items():
        program = Program.of([leaf], [getattr(functions, name)(leaf)])
        for at in np.array([[-1.7], [-0.4], [0.3], [2.5]]):
            with np.errstate(all="ignore"):
                assert program(at, run) == pytest.approx(truth(at), nan_ok=True), name
                slope = (truth(at + 1e-6) - truth(at - 1e-6)) / 2e-6
                if np.isfinite(slope):
                    assert program.pull_back(at, np.ones(1), run) == pytest.approx(slope), name


def test_a_sum_of_thousands_of_terms_needs_no_recursion():
    (x,) = symbols("x")
    total = x**2
    for power in range(3, 3000):
        total = total + functions.exp(x) / power
    assert list(total(-1).slopes()) == [("x", -1)]
