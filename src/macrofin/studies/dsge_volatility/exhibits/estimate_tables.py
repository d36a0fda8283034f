"""Table 2, the reduced form's estimates, and the comparison of the two samplers."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from macrofin.config.specs import Spec
from macrofin.core.arrays import Floats
from macrofin.inference.arviz_import import ess
from macrofin.inference.chains import Chain
from macrofin.inference.posterior import Posterior
from macrofin.inference.priors import Prior, parse_prior
from macrofin.inference.summaries import highest_density_interval, inefficiency_factor
from macrofin.report.tables import Table, frame
from macrofin.studies.dsge_volatility.exhibits.results import LABELS, TWO_SPECS
from macrofin.studies.dsge_volatility.parameters import NAMES

_FAMILIES = {"inverse_gamma_sd": "IG-1"}
_LABELS = LABELS | {"nuts": "IF, NUTS", "tailored": "IF, tailored"}
_FORMATS = {"": "{:.3f}", "prior": "{:.2f}", "nuts": "{:.1f}", "tailored": "{:.1f}"}
_SHOCKS = (
    "The subscript $\\upsilon$ (upsilon) is time preference, $\\nu$ (nu) investment, and $z$ "
    "technology."
)
_INEFFICIENCY = (
    "Low and High bound the 90% highest-density interval. IF is the inefficiency factor (Parzen's "
    "kernel, 200 lags) of NUTS, or of one chain of the paper's tailored sampler. Para(1) and "
    "Para(2) are the mean and standard deviation, or for IG-1 $\\nu$ and $s$."
)


def interval(draws: Floats) -> dict[str, float]:
    """The mean and the ends of the 90% highest-density interval."""
    low, high = highest_density_interval(draws)
    return {"mean": float(np.mean(draws)), "low": low, "high": high}


def table_2(as_run: Posterior, as_printed: Posterior, tailored: Chain | None) -> Table:
    rows: dict[Any, Any] = {
        name: {
            "prior": _prior(as_run.spec if name in as_run.spec.priors else as_printed.spec, name),
            "as_run": _estimates(as_run, name, tailored),
            "as_printed": _estimates(as_printed, name, None),
        }
        for name in NAMES
    }
    line = as_printed.spec.priors.get("vol_of_vol")
    if line and isinstance(prior := parse_prior("vol_of_vol", line), Prior):
        levels = (np.arange(100_000) + 0.5) / 100_000
        rows["vol_of_vol_prior"] = {"as_run": interval(prior.quantile(levels))}
    return Table(
        frame(rows),
        labels=_LABELS | {"vol_of_vol_prior": "$\\varphi_\\sigma \\times 10^4$, prior"},
        formats=_FORMATS,
        notes=f"{TWO_SPECS} The last row is what the toolbox's own $\\varphi_\\sigma$, which never "
        f"enters its likelihood, must follow: its prior. {_SHOCKS} {_INEFFICIENCY}",
    )


def reduced_form(posterior: Posterior, tailored: Chain | None) -> Table:
    rows = {
        name: {
            "prior": _prior(posterior.spec, name),
            "reduced_form": _estimates(posterior, name, tailored),
        }
        for name in sorted(posterior.spec.priors, key=lambda name: name != "mean_return")
    }
    return Table(
        frame(rows),  # type: ignore[arg-type]
        labels=_LABELS | {"reduced_form": "Posterior"},
        formats=_FORMATS,
        notes="Equations 2.7 and 3.1 for the quarterly log excess return. The paper prints neither "
        f"its priors nor its results for this model, so the priors are ours. {_INEFFICIENCY}",
    )


def sampler_check(pairs: Mapping[str, tuple[Posterior, Chain]]) -> Table:
    """Each parameter's mean and sd by both samplers, and their gap in Monte Carlo errors."""
    rows = {}
    for spec, (posterior, chain) in pairs.items():
        for name, draws in chain.parameters.items():
            both = {"nuts": posterior.parameters[name].values, "tailored": draws}
            squares = [(d - d.mean()) ** 2 / (2 * d.std()) for d in both.values()]  # delta method
            cells = {}
            for statistic, measure, terms in (
                ("mean", np.mean, [*both.values()]),
                ("sd", np.std, squares),
            ):
                values = {sampler: float(measure(d)) for sampler, d in both.items()}
                error = np.hypot(*(d.std() / np.sqrt(ess(d, "mean")) for d in terms))
                cells[statistic] = values | {"z": (values["tailored"] - values["nuts"]) / error}
            rows[spec, name] = cells | {"ess": {s: ess(d) for s, d in both.items()}}
    return Table(
        frame(rows),  # type: ignore[arg-type]
        labels=LABELS | {"sd": "Standard deviation", "z": "$z$", "ess": "Effective draws"},
        formats={"": "{:.4f}", "z": "{:.1f}", "ess": "{:.0f}"},
        notes="$z$ is the gap over its Monte Carlo standard error. The tailored sampler is one "
        "chain, as in the paper, so it is not converged by this project's rule of four chains. "
        "It is skipped for a model whose priors or equations a user has changed. "
        f"{_SHOCKS}",
    )


def _prior(spec: Spec, name: str) -> dict[str, Any]:
    line = spec.priors.get(name, {})
    if "dist" not in line:
        return {"family": "Fixed", "first": line.get("fixed", np.nan), "second": np.nan}
    family = _FAMILIES.get(line["dist"], line["dist"].replace("_", " ").capitalize())
    keys = ("nu", "s") if "nu" in line else ("mean", "sd")
    first, second = (float(line.get(key, np.nan)) for key in keys)
    return {"family": family, "first": first, "second": second}


def _estimates(posterior: Posterior, name: str, tailored: Chain | None) -> dict[str, float]:
    tied = name == "vol_of_vol" and posterior.spec.model["variant"] == "as_run"
    source = "rho_pref" if tied else name
    if source in posterior.fixed:
        return {"mean": posterior.fixed[source]}
    draws: Floats = posterior.parameters[source].values
    cells = interval(draws) | {"nuts": inefficiency_factor(draws)}
    if tailored is not None:
        cells["tailored"] = inefficiency_factor(tailored.parameters[source])
    return cells
