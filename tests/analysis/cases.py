"""Small runs, and their joint normal distribution written out as one vector."""

from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd

from macrofin import AffineModel, symbols
from macrofin.analysis.runs import Run
from macrofin.models.tracing import trace
from tests.models.cases import dense_moments, random_model

HERE = Path(__file__).parent
VALUES = {"a": 0.3, "b": 0.9, "rho": 0.6, "noise": 0.5}
DATES = pd.period_range("2020Q1", periods=8, freq="Q")


def wave():
    t = np.arange(1, 21)
    columns = {"pi": 0.5 + 0.4 * np.sin(t), "r": 1 + 0.5 * np.cos(t / 3)}
    return pd.DataFrame(columns, pd.period_range("2001Q1", periods=20, freq="Q"))


def random_run(seed, size=3, processes=0):
    """With gaps and a ragged edge. The variable `copy_eN` equals the shock eN."""

    def model(p):
        plain = random_model(seed, size, processes)(p)
        copies = {}
        for i in range(size):
            copy, shock = symbols(f"copy_e{i} e{i}")
            copies[f"copy {i}"] = copy - shock
        return replace(plain, equations={**plain.equations, **copies})

    rng = np.random.default_rng(seed)
    data = pd.DataFrame(rng.standard_normal((len(DATES), 2)), DATES, ["exact", "noisy"])
    data.iloc[2, 0] = data.iloc[3, 1] = data.iloc[-1, 1] = np.nan
    run = Run(trace(model, (), VALUES), np.empty((1, 0)), data)
    gaps = 0.1 * rng.standard_normal((1, processes, len(DATES)))
    return run.sharing(volatility=gaps + run.solved[0].laws[:, :1]) if processes else run


class Dense:
    """All variables at all dates, given the run's data and its volatility paths."""

    def __init__(self, run, horizon=0):
        dates = pd.period_range(run.dates[0], periods=len(run.dates) + horizon)
        gaps = dict(zip(run.model.processes, run.gaps(0)[1:].T, strict=True))
        mean, covariance, names = dense_moments(run.model.at([]), len(dates), gaps)
        cells = pd.MultiIndex.from_product([dates, [*run.model.observables, *names]])
        self.mean, self.covariance = pd.Series(mean, cells), pd.DataFrame(covariance, cells, cells)
        self.condition(run.observed.stack().dropna())

    def condition(self, values):
        across = self.covariance.loc[values.index]
        gain = np.linalg.solve(across[values.index], across).T
        self.mean = self.mean + gain @ (values - self.mean[values.index]).to_numpy()
        self.covariance = self.covariance - gain @ across.to_numpy()

    def meet(self, values, shocks):
        """By the least change in the `shocks`, which are independent of all that came before."""
        effects = self.covariance[shocks] / np.sqrt(np.diag(self.covariance.loc[shocks, shocks]))
        gain = effects.to_numpy() @ np.linalg.pinv(effects.loc[values.index])
        self.mean = self.mean + gain @ (values - self.mean[values.index]).to_numpy()
        left = (
            np.eye(len(gain)) - gain @ np.eye(len(gain))[self.mean.index.get_indexer(values.index)]
        )
        self.covariance.iloc[:] = left @ self.covariance.to_numpy() @ left.T

    @property
    def sd(self):
        return pd.Series(np.sqrt(np.maximum(np.diag(self.covariance), 0)), self.mean.index)


def cells(array):
    """A (date, variable) array as a series with the index of `Dense`."""
    return array.to_pandas().stack()


def autoregression(p):
    x, e = symbols("x e")
    return AffineModel({"x": x - p.rho * x(-1) - e}, {"e": p.sigma**2}, observables={"y": p.mu + x})
