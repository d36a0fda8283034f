"""Our two tests of priced variance, side by side, and the claim that they judge together."""

from collections.abc import Hashable

import numpy as np

from macrofin.report.claims import LEVEL, Check, Claim, judge
from macrofin.report.exhibits import Exhibits
from macrofin.report.tables import Table, frame, quantiles
from macrofin.studies.slow_consumption.exhibits.estimates import Estimate
from macrofin.studies.slow_consumption.exhibits.variance_regression import (
    HALF_LIVES,
    VarianceRegression,
    regress_on_variances,
)
from macrofin.studies.slow_consumption.fit_priced import rotated_panel
from macrofin.studies.slow_consumption.sampler.price_evidence import PriceEvidence
from macrofin.studies.slow_consumption.sampler.priors import price_priors

#: Odds of three to one, where Kass and Raftery's (1995) "positive" evidence begins.
POSITIVE = float(np.log(3))
#: The widths of the prices' prior that are tried, as multiples of the spec's own.
_WIDTHS = {"fifth": 0.2, "half": 0.5, "own": 1.0, "double": 2.0, "fourfold": 4.0}
_ORDERS = 1999
_COLUMNS = {"factor": (1, 0), "residuals": (0, 1), "both": (1, 1)}
_STATEMENT = "Neither volatility drives excess returns"
_GIST = "excess returns are unrelated to past volatility"
_LABELS = {
    "factor": "The factor's variance",
    "residuals": "The residuals' variance",
    "both": "Both",
    "price": "A. Posterior of the price",
    "bayes": "B. Log Bayes factor of priced against unpriced",
    "error": "Largest Monte Carlo error",
    "regression": "C. Regression on the filtered variance",
    "p_value": "$p$-value",
} | {f"half_life_{h}": f"$t$, with a half-life of {h}" for h in HALF_LIVES}
_NOTES = (
    "A price is what one standard deviation of a variance adds to next quarter's Sharpe ratio of "
    "the common factor. Panels A and B use the whole model, with correlated residuals and a "
    "leverage effect. A log Bayes factor below $-1.1$ favours unpriced variance by three to one. "
    "Panel C regresses the stocks' mean return on a weighted mean of past squares, whose half-life "
    f"is in quarters. Its $p$-value compares the largest of White's $t$-statistics with those of "
    f"{_ORDERS} random orders of the quarters, each filtered again."
)


def write_priced_variance(
    out: Exhibits,
    priced: Estimate | None,
    printed: Estimate,
    criterion: str,
    rng: np.random.Generator,
) -> None:
    """`printed` is the paper's model VIII, and `criterion` a sentence on what Table 5 says."""
    test = regress_on_variances(rotated_panel((priced or printed).panel), _ORDERS, rng)
    rows: dict[Hashable, dict[str, float]] = {}
    labels, sources = dict(_LABELS), [priced.posterior if priced else printed.spec]
    if priced:
        evidence = read_evidence(priced)
        rows |= _price_rows(priced) | _bayes_rows(evidence)
        sd = max(evidence.sampled_under)
        labels |= {name: f"Prior s.d. {sd * width:g}" for name, width in _WIDTHS.items()}
        claim = volatility_is_unpriced(evidence, test, criterion)
    else:
        claim = Claim(_STATEMENT, None, "This run does not sample priced_variance.", gist=_GIST)
    for half_life, ratios in zip(HALF_LIVES, test.ratios.T, strict=True):
        rows["regression", f"half_life_{half_life}"] = dict(zip(_COLUMNS, ratios, strict=False))
    rows["regression", "p_value"] = dict(zip(_COLUMNS, [*test.p_values, test.p_value], strict=True))
    table = Table(frame(rows), labels, {"": "{:.2f}", "p_value": "{:.3f}"}, _NOTES)
    out.table("table_priced_variance", table, sources)
    out.state(claim, sources)


def read_evidence(priced: Estimate) -> PriceEvidence:
    switches = priced.model.priced_factor_variance, priced.model.priced_market_variance
    sds = price_priors(priced.spec.priors, switches).price_sds
    return PriceEvidence.from_stats(priced.posterior.stats, sds)


def unpriced(log_bayes_factor: float, p_value: float) -> bool | None:
    """Each test can be misled in a way that the other is not, so a verdict needs both."""
    return judge(
        supported=log_bayes_factor < -POSITIVE and p_value > LEVEL,
        refuted=log_bayes_factor > POSITIVE and p_value <= LEVEL,
    )


def volatility_is_unpriced(
    evidence: PriceEvidence, test: VarianceRegression, criterion: str
) -> Claim:
    sds = np.array(evidence.sampled_under)
    logs = {name: evidence.log_bayes_factor(sds * width).value for name, width in _WIDTHS.items()}
    checks = (
        Check(
            f"a prior on the prices {change}",
            unpriced(logs[name], test.p_value),
            f"log Bayes factor {logs[name]:+.1f}",
        )
        for name, change in (("half", "half as wide"), ("double", "twice as wide"))
    )
    largest = test.ratios.flat[np.abs(test.ratios).argmax()]
    return Claim(
        _STATEMENT,
        unpriced(logs["own"], test.p_value),
        f"With one price for each variance, the log Bayes factor of priced against unpriced is "
        f"{logs['own']:+.1f}. It is {logs['fifth']:+.1f} under a prior a fifth as wide, and "
        f"{logs['fourfold']:+.1f} under one four times as wide. A regression of stock returns on "
        f"past variance gives $t$ = {largest:.1f} at most, with $p$ = {test.p_value:.3f}. A "
        f"verdict needs both tests to agree. {criterion}",
        checks=tuple(checks),
        gist=_GIST,
    )


def _price_rows(priced: Estimate) -> dict[Hashable, dict[str, float]]:
    rows: dict[Hashable, dict[str, float]] = {}
    for column, name in (("factor", "lambda_f"), ("residuals", "lambda_r")):
        if name in priced.posterior.parameters:
            for level, value in quantiles(priced.posterior.parameters[name]).items():
                rows.setdefault(("price", level), {})[column] = value
    return rows


def _bayes_rows(evidence: PriceEvidence) -> dict[Hashable, dict[str, float]]:
    """A variance that the spec leaves unpriced has no column of its own."""
    rows: dict[Hashable, dict[str, float]] = {("bayes", name): {} for name in (*_WIDTHS, "error")}
    for column, chosen in _COLUMNS.items():
        if (sds := np.multiply(chosen, evidence.sampled_under)).any():
            found = {name: evidence.log_bayes_factor(sds * w) for name, w in _WIDTHS.items()}
            for name, estimate in found.items():
                rows["bayes", name][column] = estimate.value
            rows["bayes", "error"][column] = max(e.standard_error for e in found.values())
    return rows
