"""Write three examples' data.csv from their models:  python examples/simulate_data.py"""

from pathlib import Path

import numpy as np
import pandas as pd

from macrofin.config.yaml_files import read_yaml
from macrofin.inference.priors import PriorSet
from macrofin.models.histories import simulate

HERE = Path(__file__).parent

#: The dates of each sample, and the parameters behind it.
SAMPLES = {
    "asset_pricing": (
        pd.period_range("1980Q1", "2019Q4", freq="Q"),
        "gamma=12 cost=12 mu=0.45 rho=0.92 sigma_short=1.1 sigma_long=0.15",
    ),
    # The paper's calibration.
    "bansal_yaron": (
        pd.period_range("1990-01", "2009-12", freq="M"),
        "gamma=10 psi=1.5 delta=0.998 mu=0.15 sigma=0.78 rho=0.979 phi_e=0.044 phi=3 phi_d=4.5 "
        "nu=0.987 sigma_w=0.23",
    ),
    # Near the posterior mode in the paper's Tables 1A and 1B.
    "smets_wouters": (
        pd.period_range("1965Q1", "2004Q4", freq="Q"),
        "csadjcost=5.48 csigma=1.39 chabb=0.71 csigl=1.92 czcap=0.54 cfc=1.61 calfa=0.19 "
        "cprobw=0.73 cprobp=0.65 cindw=0.59 cindp=0.22 crpi=2.03 crr=0.81 cry=0.08 crdy=0.22 "
        "constepinf=0.81 constebeta=0.16 constelab=-0.1 ctrend=0.43 ea=0.45 eb=0.24 eg=0.52 "
        "eqs=0.45 em=0.24 epinf=0.14 ew=0.24 crhoa=0.95 crhob=0.18 crhog=0.97 crhoqs=0.71 "
        "crhoms=0.12 crhopinf=0.9 crhow=0.97 cmap=0.74 cmaw=0.88 cgy=0.52",
    ),
}


def true_parameters(example):
    """The values above, and those that the example's priors fix."""
    fixed = PriorSet.from_config(read_yaml(HERE / example / "priors.yaml", "priors.yaml")).fixed
    pairs = (word.split("=") for word in SAMPLES[example][1].split())
    return fixed | {name: float(value) for name, value in pairs}


if __name__ == "__main__":
    for example, (dates, _) in SAMPLES.items():
        model, rng = HERE / example / "model.py", np.random.default_rng(0)
        data = simulate(model, true_parameters(example), dates, rng)
        data.to_csv(HERE / example / "data.csv", index_label="date", float_format="%.4f")
