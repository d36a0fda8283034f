"""What the study declares: its parameters, switches, samplers and exhibits."""

from macrofin.config.specs import Spec
from macrofin.config.study import Bound, OneOf, Study
from macrofin.studies.long_run_risks.parameters import LABELS, VARIANTS


def _why_unread(spec: Spec, series: str) -> str:
    given, priced = spec.series, spec.model["variant"] != "cash_flows"
    if spec.name == "generalized":  # the exhibits show its whole panel
        return ""
    # A priced spec may carry its own ratio, whose sign is then checked, and gets a warning.
    if (series == "price_dividend" and not priced) or series.startswith("tips_"):
        return "only the paper's exhibits do, from the spec `generalized`."
    if series in ("market_return", "real_rate") and not priced:
        return "the variant cash_flows prices no assets. Extend `generalized` or `benchmark`."
    if series == "inflation" and not given.get("market") and spec.model["dividends"] != "annual":
        return "it only deflates `market`. Give `market_return` and `real_rate` in real terms."
    if (
        series == "market"
        and "dividend_growth" in given
        and ("market_return" in given or not priced)
    ):
        return "other entries of `series` replace all that it gives."
    us_months = not {"consumption_growth", "consumption_growth_quarterly"} & set(given)
    if series == "consumption_growth_annual" and us_months and spec.sample.start > "1958-01":
        return "US monthly consumption comes first from 1959. Add `consumption_growth: absent`."
    return ""


STUDY = Study(
    name="long_run_risks",
    title="Identifying Long-Run Risks: A Bayesian Mixed-Frequency Approach",
    citation="Schorfheide, Song and Yaron (2014)",
    frequency="M",
    earliest="1929-01",
    parameters=LABELS,
    parameters_used=lambda model: VARIANTS[model["variant"]],
    switches={
        "variant": OneOf(*VARIANTS),
        "release": OneOf("annual", "quarterly"),
        "early_quarters": False,
        "dividends": OneOf("monthly", "annual"),
        "volatility_sd": OneOf("unconditional", "innovation"),
        "max_rate_error": Bound(0.25),
        "max_market_error": Bound(10),
    },
    samplers={
        "nuts": {
            "target_accept": 0.8,
            "max_depth": 8,
            "thin": 1,
            "starts": 16,
            "annealing": 300,
            "known_modes": None,
        },
        "particle_mcmc": {"particles": 16384},
    },
    series=(
        "consumption_growth",
        "consumption_growth_annual",
        "dividend_growth",
        "market_return",
        "real_rate",
        "price_dividend",
        "consumption_growth_quarterly",
        "tips_5",
        "tips_10",
        "tips_20",
        "tips_30",
        "market",
        "inflation",
    ),
    takes_missing=True,
    series_needed=lambda model: (
        *("consumption_growth", "dividend_growth"),
        *(() if model["variant"] == "cash_flows" else ("market_return", "real_rate")),
    ),
    market_gives=("dividend_growth", "market_return"),
    why_unread=_why_unread,
    tables={
        "table_1": "Moments of the data",
        "table_2": "Posterior from cash flows only",
        "table_3": "Posterior from cash flows and asset prices",
        "table_4": "Moments of cash flows and asset prices: data and model",
        "table_5": "The IES from instrumental variables",
        "text": "Numbers in the text",
        "slides_arma": "Slides: the ARMA model of monthly consumption growth",
        "slides_posterior": "Slides: posterior of the 2013 model",
        "slides_measurement_error": "Slides: measurement error in consumption growth",
        "annual_dividends": "The generalized model under two readings of the dividends",
        "annual_dividends_checks": "Moments under two readings of the dividends",
        "modes": "The posteriors' modes, and their masses",
        "euler_errors": "The solution's Euler errors over each posterior",
        "table_3_by_mode": "The generalized model's posterior within its modes",
        "particle_check": "Our posterior's centre and Table 3's, judged by the particle filter",
        "year_end_sampling": "Experiment: the rate and the price-dividend ratio in December",
        "rounding_range": "Experiment: the range that rounding of the printed parameters allows",
        "smaller_growth_risk": "Experiment: the benchmark model with less long-run risk",
        "logged_yield": "Experiment: the real rate with the log of one plus the bill's yield",
        "interval_widths": "Experiment: the narrowest intervals that Table 2's model allows",
        "constant_volatility": "Posteriors of the constant-volatility models",
    },
    figures={
        "figure_1": "The risk-free rate in the data and the models",
        "figure_2": "Smoothed mean states",
        "figure_3": "Smoothed volatility states",
        "figure_4": "Sources of the variance of asset prices",
        "figure_5": "Predictability by the price-dividend ratio",
        "figure_6": "Predictability by a VAR",
        "figure_7": "Long-horizon correlations of returns with cash flows",
        "figure_8": "The term structure of real yields",
        "figure_9": "Real yields in the model and the TIPS market",
        "annual_dividends_states": "Smoothed states under two readings of the dividends",
    },
)
