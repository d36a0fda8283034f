"""Footnotes 6 and 9: the affine solution of a small growth model beside a perturbation solution.

The model is that of Schmitt-Grohé and Uribe (2004, section 5.1). The paper's own comparison is in
its Internet Appendix, so the law of the variance in the second panel is ours.
"""

from typing import Any

from macrofin.expressions.functions import exp, log
from macrofin.expressions.terms import symbols
from macrofin.models.affine import solve_affine
from macrofin.models.affine_model import AffineModel
from macrofin.report.tables import Table, frame

_SHARE, _DISCOUNT, _AVERSION, _PERSISTENCE = 0.3, 0.95, 2.0, 0.9
#: For log consumption and log capital, from Dynare 5.3. The last pair is its third-order term in
#: the variance's shock and the scale of risk, and the others are in the 2004 paper too.
_PERTURBATION = {
    ("constant", "capital"): (0.252523, 0.419109),
    ("constant", "technology"): (0.841743, 1.397031),
    ("constant", "risk"): (-0.096072, 0.241022),
    ("stochastic", "capital"): (0.252523, 0.419109),
    ("stochastic", "technology"): (0.841743, 1.397031),
    ("stochastic", "variance"): (-0.090110, 0.226067),
}
_LABELS = {
    "constant": "Constant volatility (footnote 6)",
    "stochastic": "Stochastic volatility (footnote 9)",
    "capital": "Last period's capital",
    "technology": "Technology",
    "risk": "Constant",
    "variance": "Next period's variance",
    "c": "Log consumption",
    "k": "Log capital",
    "affine": "Affine",
    "perturbation": "Perturbation",
    "ratio": "Ratio",
}


def table() -> Table:
    solved = solve_affine(_growth_model())
    index = solved.variables.index
    rows: dict[Any, Any] = {key: {} for key in _PERTURBATION}
    for position, name in enumerate("ck"):
        on_capital, shift = solved.transition[index(name), index("k")], solved.risk_adjusted
        constant = shift[name] - solved.steady_state[name]
        affine = {
            "capital": on_capital,
            "technology": solved.impact[index(name), 0],
            "risk": constant - on_capital * (shift["k"] - solved.steady_state["k"]),
            "variance": solved.impact[index(name), 1],
        }
        for (panel, term), known in _PERTURBATION.items():
            pair = {"affine": affine[term], "perturbation": known[position]}
            rows[panel, term][name] = pair | {"ratio": affine[term] / known[position]}
    return Table(
        frame(rows),
        labels=_LABELS,
        formats={"": "{:.4f}", "ratio": "{:.2f}"},
        notes="The decision rules of Schmitt-Grohé and Uribe's (2004) growth model, in which the "
        "variance of log technology is one. In the second panel that variance has a persistence of "
        f"{_PERSISTENCE}. The perturbation is Dynare's, of second order, and of third for the "
        "variance. The risk terms differ because the affine solution leaves out the curvature of "
        "next period's consumption in technology.",
    )


def _growth_model() -> AffineModel:
    """The variance has no risk of its own, so the mean is that of a constant variance."""
    c, k, technology, variance, e, news = symbols("c k technology variance e news")
    marginal_product = _SHARE * exp(technology(+1)) * k ** (_SHARE - 1)
    return AffineModel(
        equations={
            "resources": c + k - exp(technology) * k(-1) ** _SHARE,
            "technology": technology - e,
            "variance": variance - 1 - _PERSISTENCE * (variance(-1) - 1) - news,
        },
        euler={"capital": log(_DISCOUNT * (c(+1) / c) ** -_AVERSION * marginal_product)},
        variances={"e": variance, "news": 0.0},
        steady_state={"c": 0.4, "k": 0.2},
        logs=["c", "k"],
    )
