"""What this study declares: its names and its exhibits."""

from macrofin.config.study import Study
from macrofin.studies.habit_bonds.parameters import SYMBOLS

STUDY = Study(
    name="habit_bonds",
    title="Monetary policy drivers of bond and equity risks",
    citation="Campbell, Pflueger and Viceira (2015), appendix",
    frequency="Q",
    earliest="1954Q3",
    parameters=SYMBOLS,
    switches={"switch_probability": 0.0},
    series=(
        "output_gap",
        "inflation",
        "funds_rate",
        "nominal_yield",
        "equity_return",
        "nominal_bond_return",
        "real_bond_return",
        "real_time_gap",
        "market",
    ),
    market_gives=("equity_return",),
    takes_missing=True,
    why_unread=lambda spec, series: "give it under the spec `data`." if spec.priors else "",
    tables={
        "table_a1": "Model and empirical moments with regime switches",
        "table_a2": "Parameters with a break in 1987",
        "table_a3": "Model and empirical moments with a break in 1987",
        "table_a4": "Parameters with correlated policy and target shocks",
        "table_a5": "Model and empirical moments with correlated policy and target shocks",
        "table_a6": "The empirical policy rule before and after the crisis",
        "table_a7": "The empirical policy rule with a real-time output gap",
        "table_a8": "Correlations of returns, the output gap and inflation",
        "recovered_parameters": "Parameters recovered from the appendix's tables",
        "equilibrium_selection": "Each candidate equilibrium against each criterion",
        "risk_premium_split": "Returns and yields with and without risk premia",
        "grid_accuracy": "The paper's grid beside a converged one",
        "calibrations": "Moments of every calibration in this run",
        "model_variants": "Experiment: model numbers under rounding, and a refitted rule",
        "data_variants": "Experiment: empirical numbers on the data of spring 2013",
    },
    figures={
        "figure_bond_beta": "The nominal bond's beta changes sign",
        "figure_impulse_responses": "Responses to one-standard-deviation shocks",
    },
)
