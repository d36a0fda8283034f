"""A spec's posterior with the data that it saw."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

import numpy as np
import pandas as pd

from macrofin.config.specs import Spec
from macrofin.core.arrays import Floats
from macrofin.data.panels import read_panel
from macrofin.inference.posterior import Posterior, read_posterior
from macrofin.studies.slow_consumption.fit import BRIEFLY, fit_panel
from macrofin.studies.slow_consumption.model import Draws, Model
from macrofin.studies.slow_consumption.sampler.assets import ASSETS, BONDS, simple_excess_returns
from macrofin.studies.slow_consumption.sampler.restored import read_draws

#: Positions along the assets' axis.
BOND_COLUMNS, STOCK_COLUMNS = slice(len(BONDS)), slice(len(BONDS), None)


@dataclass(frozen=True)
class Estimate:
    """A refitted one keeps the `posterior` that it started from, for its spec alone."""

    posterior: Posterior
    draws: Draws
    panel: pd.DataFrame

    @property
    def spec(self) -> Spec:
        return self.posterior.spec

    @property
    def model(self) -> Model:
        return Model(**self.spec.model)

    @property
    def growth(self) -> Floats:
        return self.panel["consumption_growth"].to_numpy()

    @property
    def returns(self) -> Floats:
        return self.panel[list(ASSETS)].to_numpy()

    @cached_property
    def simple_returns(self) -> Floats:
        """The simple excess returns that eq. 15 prices, in the quarters with data."""
        return simple_excess_returns(self.panel).dropna().to_numpy()

    @property
    def mean_returns(self) -> Floats:
        return self.simple_returns.mean(axis=0)

    def refitted(self, panel: pd.DataFrame, rng: np.random.Generator) -> "Estimate":
        """The same spec on a simulated panel, from a brief chain."""
        draws = fit_panel(panel, self.model, rng=rng, priors=self.spec.priors, **BRIEFLY)
        return Estimate(self.posterior, draws, panel)


def significant(draws: Floats, level: float = 0.95) -> int:
    """The number of columns whose central interval leaves out zero."""
    low, high = np.quantile(draws, [(1 - level) / 2, (1 + level) / 2], axis=0)
    return int(np.sum(low * high > 0))


def read_estimates(posteriors: Sequence[Path], panels: Sequence[Path]) -> dict[str, Estimate]:
    """By the spec's name."""
    data = {path: read_panel(path) for path in set(panels)}
    return {
        posterior.spec.name: Estimate(posterior, read_draws(posterior), data[panel])
        for posterior, panel in zip(map(read_posterior, posteriors), panels, strict=True)
    }


def caveat(*estimates: Estimate) -> str:
    """A last sentence for the notes of an exhibit whose draws may not be a posterior."""
    if not any(e.model.priced and not e.model.feedback for e in estimates):
        return ""
    return (
        " As in the paper, a priced variance is drawn without its part in mean returns, so the "
        "draws of a model that has one are not a posterior."
    )
