"""From `Draws` to the named parameters and paths of a posterior file."""

import numpy as np
import pandas as pd
import xarray as xr

from macrofin.inference.chains import Chain
from macrofin.studies.slow_consumption.model import Draws, Model
from macrofin.studies.slow_consumption.sampler.assets import ASSETS, BONDS

#: Paths are kept for about this many draws of a chain, in single precision.
PATHS_KEPT = 250


def parameter_places(model: Model) -> dict[str, tuple[str, int | None]]:
    """Each estimated parameter's field of `Draws` and its position there, by its stored name."""
    lags, two = [str(j) for j in range(model.lags + 1)], model.factors == 2
    own_path = model.factor_volatility and not model.shared_volatility
    by_asset = not model.full_covariance
    groups = [
        ("mu_c", "growth_mean", None, True),
        ("rho", "growth_loadings", lags, True),
        ("theta", "growth_bond_loadings", lags, two),
        ("sigma_c", "growth_sd", None, True),
        ("delta_c", "growth_persistence", None, model.consumption_volatility),
        ("sigma_eta", "growth_innovation_sd", None, model.consumption_volatility),
        ("delta_f", "factor_persistence", None, own_path),
        ("delta_r", "market_persistence", None, model.return_volatility),
        ("mu", "return_means", ASSETS, True),
        ("rho", "return_loadings", ASSETS, True),
        ("theta", "return_bond_loadings", BONDS, two),
        ("beta_f", "factor_variance_prices", ASSETS, by_asset and model.priced_factor_variance),
        ("beta_r", "market_variance_prices", ASSETS, by_asset and model.priced_market_variance),
        ("sigma", "return_sds", ASSETS, True),
        ("kappa", "volatility_loadings", ASSETS, by_asset and model.return_volatility),
    ]
    places: dict[str, tuple[str, int | None]] = {}
    for symbol, field, labels, present in groups:
        if present and labels is None:
            places[symbol] = field, None
        elif present and labels:
            places |= {f"{symbol}_{label}": (field, k) for k, label in enumerate(labels)}
    return places


def to_chain(draws: Draws, model: Model, quarters: pd.PeriodIndex) -> Chain:
    """A chain whose paths run over `date`, which starts `lags` quarters before `quarter`."""
    parameters = {
        name: getattr(draws, field) if k is None else getattr(draws, field)[:, k]
        for name, (field, k) in parameter_places(model).items()
    }
    count = len(draws.factor)
    kept = np.arange(0, count, max(1, count // PATHS_KEPT))
    present = {
        "factor": True,
        "bond_factor": model.factors == 2,
        "growth_log_variance": model.consumption_volatility,
        "factor_log_variance": model.factor_volatility,
        "market_log_variance": model.return_volatility,
    }
    paths = {
        name: (
            ("draw", "quarter" if name == "growth_log_variance" else "date"),
            getattr(draws, name)[kept].astype(np.float32),
        )
        for name in present
        if present[name]
    }
    dates = pd.period_range(quarters[0] - model.lags, quarters[-1])
    coordinates = {"draw": kept, "date": dates, "quarter": quarters.rename(None)}
    return Chain(parameters, states=xr.Dataset(paths, coords=coordinates))
