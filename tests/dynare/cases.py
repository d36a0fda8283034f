"""A small growth model with its data, and a way to edit it."""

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
