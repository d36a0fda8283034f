"""`macrofin solve dsge_volatility`: the model at Table 2's means, or at changed ones."""

from collections.abc import Mapping
from pathlib import Path

from macrofin.config.load import load_study
from macrofin.config.places import Place
from macrofin.config.specs import Spec
from macrofin.core.errors import ConfigError
from macrofin.report.solution import write_solutions
from macrofin.studies.dsge_volatility.parameters import NAMES, SHOCKS, Parameters, check_value
from macrofin.studies.dsge_volatility.simulation.pricing import prices, responses

NOTE = (
    "At the posterior means of the paper's Table 2, in percent a quarter: the levered equity "
    "premium and each shock's part in it, the mean real rate, and the impact of one-sd shocks."
)


def solve_summary(spec: str | None, overrides: dict[str, float]) -> dict[str, float]:
    """What `macrofin solve` prints."""
    return _summary(load_study("dsge_volatility").specs, spec or "as_run", overrides)


def write_solution(destination: Path, specs: Mapping[str, Spec]) -> None:
    """The job of the rule `solve_dsge_volatility`."""
    write_solutions(
        destination, NOTE, ["as_run", "as_printed"], lambda spec: _summary(specs, spec, {})
    )


def _summary(specs: Mapping[str, Spec], spec: str, overrides: dict[str, float]) -> dict[str, float]:
    """In percent a quarter: levered premia, the mean real rate, and the impacts of one-sd shocks.

    Parameters that the spec fixes, and then `overrides`, replace the paper's posterior means.
    """
    chosen = specs[spec]
    variant = chosen.model["variant"]
    if variant == "reduced_form":
        raise ConfigError(f"Spec {chosen.name} has no economy to solve: use as_run or as_printed.")
    if variant == "separate_volatilities":
        raise ConfigError(
            f"Table 2 has no values for spec {chosen.name}: use as_run or as_printed."
        )
    for name in overrides:
        Place("--set").require_known(name, NAMES, "parameter")
    if variant == "as_run" and "vol_of_vol" in overrides:
        raise ConfigError(
            f"Spec {chosen.name} ties vol_of_vol to rho_pref. To set it, use --spec as_printed."
        )
    values = specs["published"].fixed | chosen.fixed | overrides
    for name, value in values.items():
        check_value(name, value, "--set" if name in overrides else f"Spec {chosen.name}")
    p = Parameters.from_values(values, tied=variant == "as_run")

    found, impacts = prices(p), responses(p, 0)
    summary = {
        "premium": found.premium,
        **{f"premium_{shock}": share for shock, share in found.components.items()},
        "mean_rf": found.mean_real_rate,
    }
    for name, variable in (("consumption", "consumption"), ("equity", "equity_return")):
        summary |= {f"{name}_impact_{shock}": impacts[shock][variable][0] for shock in SHOCKS}
    return {name: 100 * float(value) for name, value in summary.items()}
