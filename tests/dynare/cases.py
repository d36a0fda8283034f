"""A small file with its data, and variants of it for which Dynare 5.3 has given the answer."""

from pathlib import Path

import numpy as np
import pandas as pd

EXAMPLE = Path(__file__).parents[2] / "examples" / "new_keynesian" / "nonlinear.mod"

GROWTH = """
var c k a y;
varexo e u;
parameters alpha beta delta rho slope;
alpha = 0.3; beta = 0.98; rho = 0.8; slope = 0.01;
yearly = 0.4;
delta = yearly/4;
model;
  1/c = beta/c(+1)*(alpha*y(+1)/k + 1 - delta);
  y = a*k(-1)^alpha;
  c*exp(u) + k = y + (1 - delta)*k(-1);
  log(a) = rho*log(a(-1)) + e;
end;
steady_state_model;
  a = 1;
  k = (alpha/(1/beta - 1 + delta))^(1/(1 - alpha));
  y = k^alpha;
  c = y - delta*k;
end;
shocks;
  var e; stderr 0.03;
  var u; stderr 0.02;
end;
varobs y c;
estimated_params;
  rho, 0.8, beta_pdf, 0.7, 0.1;
end;
estimation(datafile='data.csv', mode_compute=0, mh_replic=0, plot_priors=0, nograph);
"""
_PRIOR, _OPTIONS = "rho, 0.8, beta_pdf, 0.7, 0.1;", "nograph"
_TREND = "observation_trends; y (slope/10); end; estimated_params;"
_ERRORS = "stderr y, 0.01, gamma_pdf, 0.01, 0.005; stderr c, 0.02, gamma_pdf, 0.01, 0.005;"

#: Each variant's replacements in `GROWTH`.
VARIANTS = {
    "plain": {},
    "rows": {_OPTIONS: "first_obs=4, nobs=20, presample=3"},
    "prefilter": {_OPTIONS: "prefilter=1, first_obs=3, presample=2"},
    "wide start": {_OPTIONS: "lik_init=2"},
    "logs": {_OPTIONS: "loglinear"},
    "data in logs": {_OPTIONS: "loglinear, logdata"},
    "trend": {_OPTIONS: "first_obs=6", "estimated_params;": _TREND},
    "correlation": {_PRIOR: "corr e, u, 0.4, beta_pdf, 0, 0.3, -1, 1;"},
    "errors": {_PRIOR: f"{_ERRORS} corr y, c, 0.3, uniform_pdf, , , -1, 1;"},
    "covariance": {"stderr 0.02;": "stderr 0.02; var e, u = 0.0002;"},
    "deviation under a correlation": {
        "stderr 0.02;": "stderr 0.02; corr e, u = 0.5;",
        _PRIOR: "stderr e, 0.05, inv_gamma_pdf, 0.04, inf;",
    },
    "deviation under a covariance": {
        "stderr 0.02;": "stderr 0.02; var e, u = 0.0002;",
        _PRIOR: "stderr e, 0.05, inv_gamma2_pdf, 0.04, 0.02;",
    },
    "bounds": {_PRIOR: "rho, 0.75, 0.6, 0.9, normal_pdf, 0.7, 0.2;"},
    "normal with ends": {_PRIOR: "rho, 0.75, normal_pdf, 0.7, 0.2, 0.5, 0.9;"},
    "gamma with ends": {_PRIOR: "rho, 0.75, gamma_pdf, 0.7, 0.2, 0.1, 0.9;"},
    "shifted inverse gamma": {_PRIOR: "rho, 0.75, inv_gamma_pdf, 0.7, 0.2, 0.2;"},
    "infinite inverse gamma": {_PRIOR: "rho, 0.75, inv_gamma2_pdf, 0.7, inf;"},
    "weibull": {_PRIOR: "rho, weibull_pdf, 0.7, 0.1;"},
    "shifted weibull": {_PRIOR: "rho, 0.75, weibull_pdf, 0.7, 0.1, 0.2;"},
    "uniform by moments": {_PRIOR: "rho, uniform_pdf, 0.6, 0.1;"},
    "uniform by both": {_PRIOR: "rho, 0.7, uniform_pdf, 0.6, 0.1, 0, 0.9;"},
    "later blocks": {
        "estimation(": "estimated_params_init; rho, 0.6; end; "
        "estimated_params_bounds; rho, 0.1, 0.7; end; estimation("
    },
}


def edited(text, replacements):
    for old, new in replacements.items():
        assert old in text, old
        text = text.replace(old, new)
    return text


def write_growth(folder, replacements=None):
    """The model's path. Its data lie near the steady state, and follow no law."""
    t = np.arange(1, 31)
    data = {"y": 1.48 + 0.06 * np.sin(t / 2) + 0.01 * np.cos(t**2), "c": 1.11 + 0.02 * np.sin(t)}
    pd.DataFrame(data).round(4).to_csv(Path(folder, "data.csv"), index=False)
    (path := Path(folder, "growth.mod")).write_text(edited(GROWTH, replacements or {}))
    return path
