"""A normal likelihood in two parameters, whose posterior and marginal likelihood are known.

Its chains are autocorrelated, as a real sampler's are.
"""

import csv
from dataclasses import replace

import numpy as np
import pandas as pd
from scipy import signal, stats

from macrofin.config.specs import Sample, Sampler, Spec
from macrofin.data.panels import write_panel
from macrofin.inference.chains import Chain, Estimate
from macrofin.inference.combine import write_posterior
from macrofin.report.quantities import Quantity

CENTRE, COVARIANCE = np.array([2.0, -1.0]), np.array([[1.0, 0.3], [0.3, 0.25]])
PRIORS = {
    "a": {"dist": "normal", "mean": 1.0, "sd": 1.0},
    "b": {"dist": "normal", "mean": 0.0, "sd": 2.0},
}
BASE = Spec("toy", "base", Sample("2000Q1", "2000Q4"), {}, PRIORS, Sampler("exact", 4, 0, 2000))


def with_prior(name="changed", **arguments):
    return replace(BASE, name=name, priors=PRIORS | {"a": PRIORS["a"] | arguments})


def exact(spec):
    """The posterior's mean and covariance, and the log marginal likelihood."""
    lines = [{"mean": line.get("fixed"), "sd": 0.0} | line for line in spec.priors.values()]
    mean, prior = np.array([p["mean"] for p in lines]), np.diag([p["sd"] ** 2 for p in lines])
    gain = prior @ np.linalg.inv(prior + COVARIANCE)
    marginal = stats.multivariate_normal.logpdf(CENTRE, mean, prior + COVARIANCE)
    return mean + gain @ (CENTRE - mean), prior - gain @ prior, marginal


def sample_chain(spec, panel, rng):
    mean, covariance, marginal = exact(spec)
    noise = rng.multivariate_normal([0, 0], covariance, spec.sampler.draws + 50)
    draws = mean + signal.lfilter([np.sqrt(0.75)], [1, -0.5], noise, axis=0)[50:]
    estimate = Estimate(marginal + 0.02 * rng.normal(), 0.02)
    return Chain({"a": draws[:, 0], "b": draws[:, 1]}, log_marginal_likelihood=estimate)


def quantities(case):
    draws = case.posterior.draws(1000)
    return [Quantity("total", "Sum of both, % a year", draws["a"] + draws["b"])]


def sources(folder, *specs, seed=0):
    """The inputs of a job on these specs, which are sampled here."""
    rng, paths = np.random.default_rng(seed), [folder / f"{spec.name}.nc" for spec in specs]
    panel = folder / "panel.csv"
    write_panel(pd.DataFrame({"y": 1.0}, pd.period_range("2000Q1", "2000Q4", freq="Q")), panel)
    for spec, path in zip(specs, paths, strict=True):
        chains = [sample_chain(spec, None, rng) for _ in range(spec.sampler.chains)]
        write_posterior(chains, path, spec=spec, seed=seed, data_hash="")
    headlines = {"quantities": quantities, "settings": {}}
    return {
        "posteriors": paths,
        "panels": [panel] * len(paths),
        "needs": [],
        "headlines": headlines,
    }


def outputs(folder, name):
    """The outputs and settings of the job that writes the exhibit `name`."""
    files = [folder / "tables" / f"{name}.csv", folder / "figures" / f"{name}.png"]
    return {
        "files": [*files, folder / f"{name}.json"],
        "closing": folder / "work" / "toy" / "closing" / f"{name}.txt",
        "symbols": {"a": r"\alpha", "b": ""},
        "run": {"study": "toy", "draft": False, "titles": {name: "A title"}},
    }


def read_table(folder, name):
    with (folder / "tables" / f"{name}.csv").open(encoding="utf-8") as file:
        return {row["row"]: row for row in csv.DictReader(file)}
