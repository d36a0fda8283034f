"""Exhibits of asset prices, at annual rates."""

from typing import Any

import numpy as np
import xarray as xr

from macrofin.analysis.exhibits import layout
from macrofin.analysis.exhibits.past import paths
from macrofin.analysis.exhibits.view import View, digits
from macrofin.report import figures, shapes
from macrofin.report.tables import Table, frame, quantiles

_ALL = "all shocks"
_YEARS = (0.25, 1, 2, 5, 10, 20, 30)
_CURVES = {"real": "Real", "nominal": "Nominal"}


def asset_premia(view: View) -> Table:
    prices, rows = view.groups["prices"], {}
    premium, jensen = (_with_total(view, prices[key]) for key in ("premium", "jensen"))
    for asset in prices["asset"].values:
        for shock in premium["shock"].values:
            own, term = (x.sel(asset=asset, shock=shock).values for x in (premium, jensen))
            if shock == _ALL or max(abs(own).max(), abs(term).max()) > 1e-10:
                rows[asset, shock] = _columns(view, "premium", own) | {
                    ("", "jensen"): term.mean(),
                    ("", "log_return"): (own + term).mean(),
                }
    labels = {name: view.label(name) for key in rows for name in key}
    labels |= {"premium": "Premium", "mean": "Mean"}
    labels |= {"jensen": "Jensen's term", "log_return": "Mean log excess return"}
    sizes = abs(premium).mean("draw").max("shock") + abs(jensen).mean("draw").max("shock")
    notes = (
        "In percent a year. The premium is the expected return above the one-period real rate, and "
        "pays for the return's covariance with the discount factor. Jensen's term is minus half "
        "the return's variance: it is no reward for risk, but what taking logs does to a mean. The "
        f"last column is their sum.{view.means_note()}"
    )
    formats = {asset: digits(min(size / 10, 0.1)) for asset, size in sizes.to_series().items()}
    return Table(frame(rows), labels, formats, notes)


def sharpe_ratios(view: View) -> Table:
    prices, draws = view.groups["prices"], {}
    for asset in prices["asset"].values:
        own = prices.sel(asset=asset)
        draws[asset, "premium"] = own["premium"].sum("shock").values
        draws |= {(asset, key): own[key].values for key in _STATISTICS[1:]}
    draws["discount_factor", "bound"] = prices["hansen_jagannathan_bound"].values
    for shock in view.structural:
        if (price := prices["price_of_risk"].sel(shock=shock).values).any():
            draws["price_of_risk", shock] = price
    summary = quantiles if view.uncertain else lambda x: {"value": x.mean()}
    labels = {name: view.label(name) for key in draws for name in key} | _LABELS
    notes = (
        "At annual rates, with each variance at its mean. The Sharpe ratio is the premium over the "
        "volatility of the return's surprise. No asset's can exceed the Hansen-Jagannathan bound, "
        "which is the volatility of the log discount factor. A shock's price of risk is the Sharpe "
        "ratio of an asset that rises with that shock alone."
    )
    largest = float(prices["hansen_jagannathan_bound"].mean())
    formats = {"": digits(min(largest, 0.1)), "volatility": "{:.2f}", "return_sd": "{:.2f}"}
    return Table(frame({key: summary(x) for key, x in draws.items()}), labels, formats, notes)


def yield_table(view: View) -> Table:
    prices, rows = view.groups["prices"], {}
    years = prices["maturity"].values
    shown = [y for y in years if np.isclose(y, [years[0], *_YEARS, years[-1]]).any()]
    for curve in prices["curve"].values:
        for maturity in shown:
            own = prices.sel(curve=curve, maturity=maturity)
            rows[curve, _maturity(maturity)] = {
                (key, band) if view.uncertain else key: float(own[key].sel(band=band))
                for key in ("yields", "term_premia", "yield_sd")
                for band in (own["band"].values if view.uncertain else ["median"])
                if key != "yield_sd" or band == "median"
            }
    labels = _CURVES | {"yields": "Yield", "term_premia": "Term premium"}
    labels["yield_sd"] = "Standard deviation"
    size = float(abs(prices["term_premia"].sel(band="median")).max())
    return Table(frame(rows), labels, digits(np.clip(size, 1e-3, 0.1)), _YIELD_NOTE)


def yield_figure(view: View) -> layout.Drawn:
    prices = view.groups["prices"]
    figure, panels = layout.panels(["Mean yield (% a year)", "Term premium (% a year)"], 2.0)
    for axes, key in zip(panels, ("yields", "term_premia"), strict=True):
        for curve, color in zip(prices["curve"].values, (figures.BLUE, figures.RED), strict=False):
            bands = prices[key].sel(curve=curve).values
            layout.draw_bands(axes, prices["maturity"].values, bands, _CURVES[curve], color=color)
        for band in axes.collections:
            band.set_label(f"_{band.get_label()}")
        axes.set(xlabel="Maturity in years", xlim=(0, None))
        axes.locator_params(axis="x", nbins=6, steps=[1, 2, 5, 10])
    shapes.zero_line(panels[1])
    layout.legend(figure)
    return figure, _YIELD_NOTE + view.bands_note()


def premium_paths(view: View) -> layout.Drawn:
    prices = view.groups["prices"]
    longest = _maturity(float(prices["maturity"][-1]))
    titles = [f"Premium: {view.label(asset)} (% a year)" for asset in prices["asset"].values]
    titles += [f"Term premium: {c} bond of {longest} (% a year)" for c in prices["curve"].values]
    values = np.concatenate([prices["premium_path"], prices["term_premium_path"]], axis=-1)
    bands = xr.DataArray(values, {"date": prices["date"]}, ("band", "date", "name"))
    notes = "What investors expected at each date, estimated from all the data."
    return paths(view, bands, titles), notes + view.bands_note("the path of volatility")


_STATISTICS = ("premium", "volatility", "return_sd", "sharpe_ratio")
_LABELS = {
    "premium": "Premium, %",
    "volatility": "Volatility of its surprise, %",
    "return_sd": "Standard deviation, %",
    "sharpe_ratio": "Sharpe ratio",
    "discount_factor": "Discount factor",
    "bound": "Hansen-Jagannathan bound",
    "price_of_risk": "Price of risk",
    "value": "Value",
}
_YIELD_NOTE = (
    "Zero-coupon log yields in percent a year. A term premium is the yield less the average "
    "one-period rate that is expected over the bond's life, and so includes convexity."
)


def _with_total(view: View, parts: xr.DataArray) -> xr.DataArray:
    total = parts.sum("shock").expand_dims(shock=[_ALL], axis=-1)
    return xr.concat([view.grouped(parts, "shock"), total], "shock")


def _columns(view: View, key: str, draws: np.ndarray) -> dict[Any, float]:
    if not view.uncertain:
        return {("", key): draws.mean()}
    points = quantiles(draws)
    return {(key, "mean"): draws.mean(), **{(key, end): points[end] for end in ("q05", "q95")}}


def _maturity(years: float) -> str:
    count, unit = (years, "year") if years >= 1 else (12 * years, "month")
    return f"{count:.3g} {unit}{'' if np.isclose(count, 1) else 's'}"
