"""Table 2, and the paper's claim that consumption has no volatility clustering."""

from collections.abc import Hashable

import numpy as np
import pandas as pd
from scipy.special import ndtri

from macrofin.econometrics.autocorrelation import correlogram
from macrofin.econometrics.garch import Garch, fit_garch
from macrofin.econometrics.regression import newey_west_lags
from macrofin.inference.posterior import Posterior
from macrofin.report.claims import LEVEL, Claim, judge
from macrofin.report.exhibits import Exhibits
from macrofin.report.tables import Table, frame, numbers
from macrofin.studies.slow_consumption.exhibits.model_free.clustering import (
    HORIZONS,
    LAGS,
    mean_models,
    variance_predictability,
)
from macrofin.studies.slow_consumption.exhibits.model_free.predictability import consumption_growth
from macrofin.studies.slow_consumption.experiments.other_data import REVISED, REVISION
from macrofin.studies.slow_consumption.sampler.assets import span_note

_LABELS = {
    "autoregression": "A. Mean: last quarter's growth",
    "with_returns": "B. Mean: last quarter's growth and eight components of returns",
    "moving_average": "C. Mean: the state-space model's forecast",
    "estimate": "Estimate",
    "t": "$t$-statistic",
    "without_beta": r"With $\beta = 0$",
    "omega": r"$\omega \times 10^6$",
    "alpha": r"$\alpha$",
    "beta": r"$\beta$",
    "half_life": "Half-life",
    "ratio": "LR",
}
_FORMATS = {"t": "[{:.2f}]", "alpha": "{:.3f}", "beta": "{:.3f}", "": "{:.2f}"}
_NOTES = (
    r"Quasi-maximum likelihood estimates of $\sigma^2_{t+1} = \omega + \alpha \epsilon^2_t + "
    r"\beta \sigma^2_t$, with Newey-West $t$-statistics. The half-life is in quarters. LR is twice "
    r"the log likelihood's gain over a constant variance. The rows with $\beta = 0$ are ours."
)


def write_clustering(
    out: Exhibits, panel: pd.DataFrame, forecast_errors: pd.Series, posterior: Posterior
) -> None:
    models = mean_models(panel, forecast_errors)
    fits = {name: fit_garch(*model) for name, model in models.items()}
    plain = {name: fit_garch(*model, with_beta=False) for name, model in models.items()}
    lags = newey_west_lags(len(panel))
    rows: dict[Hashable, dict[str, float]] = {}
    for name in models:
        rows[name, "estimate"] = _estimates(fits[name])
        rows[name, "t"] = _t_statistics(fits[name], lags)
        rows[name, "without_beta"] = _estimates(plain[name])
    notes = _NOTES + span_note(panel.index)
    out.table("table_2", Table(frame(rows), _LABELS, _FORMATS, notes), [posterior])
    for rule in (no_clustering, spurious_clustering):
        out.state(rule(panel, forecast_errors), [posterior])


def offer_vintage(out: Exhibits, panel: pd.DataFrame, forecast_errors: pd.Series) -> None:
    """Panels A and B again, given a `panel` with the consumption of 2017."""
    models, lags = mean_models(panel, forecast_errors), newey_west_lags(len(panel))
    for name in ("autoregression", "with_returns"):
        fit = fit_garch(*models[name])
        cells = numbers(
            frame({(name, "estimate"): _estimates(fit), (name, "t"): _t_statistics(fit, lags)})
        )
        rule = "rule tabulate_slow_consumption_model_free"
        out.trial("table_2", cells, REVISION, rule, cause=REVISED, evidence="shown")


def unclustered(errors: pd.Series) -> bool | None:
    """The smallest of 20 p-values is under 5% too often by chance, so it refutes only under 1%."""
    smallest = _smallest_p_value(errors)
    return judge(supported=smallest > 0.05, refuted=smallest < 0.01)


def _smallest_p_value(errors: pd.Series) -> float:
    return float(correlogram(errors**2, LAGS).ljung_box_p_values.min())


def no_clustering(panel: pd.DataFrame, forecast_errors: pd.Series) -> Claim:
    growth = consumption_growth(panel)
    smallest, with_constant = map(_smallest_p_value, (forecast_errors, growth - growth.mean()))
    rejections = (variance_predictability(panel, forecast_errors) < 0.05).sum()
    return Claim(
        "Once its slow mean is modelled, consumption growth shows no volatility clustering",
        unclustered(forecast_errors),
        f"The smallest Ljung-Box $p$-value of the squared forecast errors, over {LAGS} lags, is "
        f"{smallest:.2f} ({with_constant:.2f} with a constant mean). Returns predict them at "
        f"{rejections['moving_average']} of {HORIZONS + 1} horizons "
        f"({rejections['constant_mean']} with a constant mean).",
    )


def spurious_clustering(panel: pd.DataFrame, forecast_errors: pd.Series) -> Claim:
    """The paper derives the autocorrelation that a constant mean adds, up to its last lag."""
    growth = consumption_growth(panel)
    wrong, right = map(_clustering_terms, (growth - growth.mean(), forecast_errors))
    added = (wrong - right).dropna()
    error = added.std() / np.sqrt(len(added))
    ratio = added.mean() / error if error else 0.0
    rejections = (variance_predictability(panel, forecast_errors) < 0.05).sum()
    return Claim(
        "A wrong mean creates spurious clustering of volatility",
        judge(supported=ratio > ndtri(1 - LEVEL), refuted=ratio < ndtri(LEVEL)),
        f"Over {HORIZONS} lags, the squared errors have a mean autocorrelation of "
        f"{wrong.mean():.3f} with a constant mean and {right.mean():.3f} with the model's. The "
        f"difference has a standard error of {error:.3f}. With a constant mean, returns predict "
        f"them at {rejections['constant_mean']} of {HORIZONS + 1} horizons; the paper has half.",
    )


def _clustering_terms(errors: pd.Series) -> pd.Series:
    """Each quarter's term in the mean autocorrelation of the squares."""
    squares = (errors**2 - np.mean(errors**2)) / np.std(errors**2)
    return squares * squares.rolling(HORIZONS).mean().shift()


def _estimates(fit: Garch) -> dict[str, float]:
    cells = dict(zip(("omega", "alpha", "beta"), fit.estimates, strict=False))
    cells["omega"] *= 1e6
    return cells | {"half_life": fit.half_life, "ratio": fit.likelihood_ratio}


def _t_statistics(fit: Garch, lags: int) -> dict[str, float]:
    ratios = fit.estimates / fit.standard_errors(lags)
    return dict(zip(("omega", "alpha", "beta"), ratios, strict=False))
