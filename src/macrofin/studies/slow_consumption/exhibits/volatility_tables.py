"""Tables 4 and 5."""

from collections.abc import Hashable

import numpy as np
import pandas as pd
from scipy.special import softmax

from macrofin.core.arrays import Floats
from macrofin.core.errors import DataError
from macrofin.report.exhibits import Exhibits
from macrofin.report.tables import Table, frame
from macrofin.studies.slow_consumption.exhibits.correlations import variance_correlations
from macrofin.studies.slow_consumption.exhibits.estimates import Estimate, caveat
from macrofin.studies.slow_consumption.model import Draws
from macrofin.studies.slow_consumption.sampler.likelihood import (
    log_likelihood,
    plug_in,
    printed_log_likelihood,
)

NUMERALS = {
    f"sv_{k}": numeral
    for k, numeral in enumerate(("I", "II", "III", "IV", "V", "VI", "VII", "VIII", "IX"), 1)
}
_LEVELS = {"q025": 0.025, "q05": 0.05, "median": 0.5, "q95": 0.95, "q975": 0.975}
_VARIANCES = {name: rf"\sigma^2_{name}" for name in "cfr"} | {"vxo": r"\mathrm{VXO}^2"}


def correlation_rows(draws: Draws, vxo: Floats) -> pd.DataFrame:
    rows: dict[Hashable, dict[str, float]] = {}
    for (first, second), found in variance_correlations(draws, vxo).items():
        quantiles = {name: float(np.quantile(found, level)) for name, level in _LEVELS.items()}
        panel = "index" if second == "vxo" else "pairs"
        rows[panel, f"{first}_{second}"] = {"mean": found.mean()} | quantiles
    return frame(rows)


def table_4(out: Exhibits, estimate: Estimate) -> None:
    labels = {
        f"{a}_{b}": f"${x}$, ${y}$" for a, x in _VARIANCES.items() for b, y in _VARIANCES.items()
    }
    labels |= {"index": "A. With the VXO index", "pairs": "B. With each other"}
    labels |= {"mean": "Mean", "q025": "2.5%", "q975": "97.5%"}
    notes = (
        "Draws of each correlation in model VIII. The index is the quarter's mean of the "
        "squared daily VXO, which starts in 1986."
    )
    draws, vxo = estimate.draws, estimate.panel["vxo_variance"].to_numpy()
    table = Table(correlation_rows(draws, vxo), labels, notes=notes + caveat(estimate))
    out.table("table_4", table, [estimate.posterior])


def compare_models(estimates: dict[str, Estimate]) -> pd.DataFrame:
    """Schwarz's approximation of each model's log Bayes factor against the first (eq. 38)."""
    first, *_ = estimates
    for name, estimate in estimates.items():
        if estimate.posterior.data_hash != estimates[first].posterior.data_hash:
            raise DataError(f"Table 5 cannot compare {name} with {first}: their data differ")
    quarters = np.isfinite(estimates[first].growth).sum()
    penalty = np.log(quarters) / 2
    points = {name: plug_in(estimate.draws) for name, estimate in estimates.items()}
    parameters = pd.Series({name: len(e.posterior.parameters) for name, e in estimates.items()})
    paths = pd.Series({n: e.model.factors + e.model.volatility_paths for n, e in estimates.items()})
    rows = {("size", "parameters"): parameters, ("size", "states"): quarters * paths}
    for panel, function in (("printed", printed_log_likelihood), ("exact", log_likelihood)):
        fit = pd.Series({n: function(points[n], e.growth, e.returns) for n, e in estimates.items()})
        score = fit - penalty * parameters
        with_states = score - penalty * quarters * paths
        rows[panel, "log_likelihood"] = fit - fit[first]
        rows[panel, "log_bayes_factor"] = score - score[first]
        rows[panel, "probability"] = pd.Series(100 * softmax(score.to_numpy()), score.index)
        rows[panel, "with_states"] = with_states - with_states[first]
    return pd.DataFrame(rows, index=list(estimates)).T


def table_5(out: Exhibits, comparison: pd.DataFrame, estimates: dict[str, Estimate]) -> None:
    labels = NUMERALS | {
        "size": "Size of the model",
        "printed": "A. The paper's likelihood, without the lagged factor",
        "exact": "B. The exact likelihood given the variances",
        "parameters": "Parameters",
        "states": "Latent states",
        "log_likelihood": "Log likelihood",
        "log_bayes_factor": "Log Bayes factor",
        "probability": "Probability, %",
        "with_states": "Log factor, states counted",
    }
    formats = {"": "{:.1f}", "size": "{:.0f}", "probability": "{:.0f}", "with_states": "{:.0f}"}
    notes = (
        "Relative to the first model, at posterior means, by Schwarz's criterion. I: three "
        "stochastic variances. II: $h_f = h_r$. III: constant $h_f$. IV: constant $h_c$. V: both "
        r"constant. VI: II with $\beta_f$. VII: V with $\beta_r$. VIII: I with both betas. IX: IV "
        "with both betas. The likelihood is given the fitted variances, so leaving the states out "
        "of the penalty favours models that have more of them; counting each as a parameter, as "
        "footnote 35 reads, favours models that have fewer. Neither is a marginal likelihood."
        f"{caveat(*estimates.values())}"
    )
    built_on = [estimate.posterior for estimate in estimates.values()]
    out.table("table_5", Table(comparison, labels, formats, notes), built_on)
