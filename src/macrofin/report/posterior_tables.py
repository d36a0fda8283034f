"""A table of priors, posterior quantiles and diagnostics for any spec, a user's own included."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

from macrofin.inference.posterior import Posterior, read_posterior
from macrofin.inference.priors import Prior, parse_prior
from macrofin.report.exhibits import Exhibits
from macrofin.report.markup import literal
from macrofin.report.overview import read_overview
from macrofin.report.tables import QUANTILES, Table, frame

_LABELS = {
    "prior": "Prior",
    "posterior": "Posterior",
    "mean": "Mean",
    "diagnostics": "Diagnostics",
    "rhat": r"$\hat{R}$",
    "ess_bulk": "Bulk ESS",
    "ess_tail": "Tail ESS",
}
_DIAGNOSTICS = {"rhat": "{:.3f}", "ess_bulk": "{:.0f}", "ess_tail": "{:.0f}"}


def write_posterior_tables(
    posteriors: Sequence[Path],
    labels: Mapping[str, str],
    files: list[Path],
    run: Mapping[str, Any],
    overview: Sequence[Path] = (),
) -> None:
    """`overview` names the file that is read, so that the workflow sees an edit in it."""
    in_captions = read_overview(run["study"]).specs
    with Exhibits(files, run) as out:
        for posterior in map(read_posterior, posteriors):
            table = posterior_table(posterior, labels)
            name = posterior.spec.name
            kind = "Draws" if name in run.get("caveats", {}) else "Posterior"
            title = f"{kind} of {in_captions.get(name, literal(name))}"
            out.table(f"posterior_{name}", replace(table, title=title), [posterior])


def posterior_table(posterior: Posterior, labels: Mapping[str, str]) -> Table:
    """`labels` are the parameters' symbols, as in a study's definition."""
    spec, sizes = posterior.spec, posterior.parameters.sizes
    rows = {
        name: {
            "prior": prior_interval(posterior, str(name)),
            "posterior": {key: summary[key] for key in ("mean", *QUANTILES)},
            "diagnostics": {key: summary[key] for key in _DIAGNOSTICS},
        }
        for name, summary in posterior.diagnostics.iterrows()
    }
    symbols = {name: symbol(label) for name, label in labels.items()}
    notes = [
        literal(f"Sample {spec.sample.in_words()}."),
        f"Chains: {sizes['chain']}, of {sizes['draw']:,} draws each.",
        f"Divergent transitions: {posterior.diagnostics['divergences'].max()}.",
    ]
    if fixed := posterior.fixed:
        values = (f"{symbols.get(name, literal(name))} = {x:g}" for name, x in fixed.items())
        notes.append(f"Fixed: {', '.join(values)}.")
    if missed := posterior.shortfalls:
        notes.append(literal("Short of convergence: " + "; ".join(missed) + "."))
    return Table(
        frame(rows),
        labels=_LABELS | symbols,
        formats={"": "{:.5g}"} | _DIAGNOSTICS,
        notes=" ".join(notes),
        title=f"Posterior of {literal(spec.name)}",
    )


def prior_of(posterior: Posterior, name: str) -> Prior | None:
    """None where the parameter is fixed, or its prior is part of the sampler and has no line."""
    line = posterior.spec.priors.get(name)
    prior = parse_prior(name, line) if line else None
    return prior if isinstance(prior, Prior) else None


def prior_interval(posterior: Posterior, name: str) -> dict[str, float]:
    prior = prior_of(posterior, name)
    return {key: float(prior.quantile(QUANTILES[key])) for key in ("q05", "q95")} if prior else {}


def symbol(label: str) -> str:
    """A definition's LaTeX label in the notation of `markup`."""
    return label if "$" in label else f"${label}$"
