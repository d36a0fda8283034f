"""Figures of the volatility models: 15, 16 and A10."""

from macrofin.report import figures, shapes
from macrofin.report.exhibits import Exhibits
from macrofin.studies.slow_consumption.exhibits.asset_figures import BOXES, LOADINGS, draw_assets
from macrofin.studies.slow_consumption.exhibits.consumption_figures import BANDS, draw_response
from macrofin.studies.slow_consumption.exhibits.estimates import (
    BOND_COLUMNS,
    STOCK_COLUMNS,
    Estimate,
    caveat,
)
from macrofin.studies.slow_consumption.exhibits.volatility_claims import constant_levels
from macrofin.studies.slow_consumption.sampler.assets import ASSETS, BONDS, STOCKS


def figure_15(out: Exhibits, estimate: Estimate) -> None:
    draws = estimate.draws
    paths = {
        "A. Consumption's own shock, $h_c$": draws.growth_log_variance,
        "B. The common factor, $h_f$": draws.factor_log_variance[:, draws.lags :],
        "C. Returns' own shocks, $h_r$": draws.market_log_variance[:, draws.lags :],
    }
    figure, panels = figures.panels(3, 1, sharex=True)
    for axes, (title, path) in zip(panels, paths.items(), strict=True):
        shapes.band(axes, estimate.panel.index, path, levels=(0.95,), label="Median and 95% band")
        low, high = constant_levels(path)
        if low < high:
            label = "Constant levels inside the band"
            axes.axhspan(low, high, color=figures.ORANGE, alpha=0.4, lw=0, label=label)
        shapes.recession_bars(axes, estimate.panel["recession"])
        axes.set(title=title, ylabel="Log variance")
    figures.legend(figure)
    notes = (
        "Model I, given the whole sample. The paper draws model VIII, whose algorithm does not "
        "sample a posterior. A horizontal strip, where there is one, holds the constant levels "
        "that never leave the band. Grey bars are NBER recessions."
    )
    out.figure("figure_15", figure, [estimate.posterior], notes=notes + caveat(estimate))


def figure_16(out: Exhibits, estimate: Estimate) -> None:
    prices = {
        r"A. On the common factor's variance, $\beta_f$": estimate.draws.factor_variance_prices,
        r"B. On the common variance of returns, $\beta_r$": estimate.draws.market_variance_prices,
    }
    figure, panels = figures.panels(2, 1, height=5.0, sharex=True)
    for axes, (title, draws) in zip(panels, prices.items(), strict=True):
        draw_assets(axes, ASSETS, draws)
        shapes.zero_line(axes)
        axes.set(title=title, ylabel="Percent a quarter")
    notes = f"Model VIII. {BOXES}{caveat(estimate)}"
    out.figure("figure_16", figure, [estimate.posterior], notes=notes)


def figure_a10(out: Exhibits, estimate: Estimate) -> None:
    draws = estimate.draws
    figure, (response, stocks, bonds) = figures.panels(3, 1, height=7.0)
    draw_response(response, draws.response())
    response.set_title("A. Response of consumption to $f = 1$")
    draw_assets(stocks, STOCKS, draws.return_loadings[:, STOCK_COLUMNS], loadings=True)
    stocks.set(title="B. Stocks' loadings", ylabel="Percent a quarter", ylim=(0, None))
    draw_assets(bonds, BONDS, draws.return_loadings[:, BOND_COLUMNS], loadings=True)
    shapes.zero_line(bonds)
    bonds.set(title="C. Bonds' loadings", ylabel="Percent a quarter")
    notes = (
        f"Model VIII, in which $f$ has a standard deviation of {draws.factor_sd().mean():.2f} over "
        f"the sample. {BANDS} {LOADINGS}"
    )
    out.figure("figure_a10", figure, [estimate.posterior], notes=notes + caveat(estimate))
