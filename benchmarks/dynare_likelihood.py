"""Smets and Wouters' posterior: our value with its gradient against Dynare's value alone.

Both read one `.mod` file, solve it and filter 160 quarters from the stationary distribution. Dynare
stops updating the filter's gain once it has settled, as it does by default.
"""

import re
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np

from benchmarks.dynare_problem import VALUES, problem, require_dynare, run_dynare
from benchmarks.harness import Result, cpu_seconds
from macrofin.inference.priors.kernels import unconstrain
from macrofin.models.files import ModelFile
from macrofin.models.specs import traced_spec
from macrofin.models.target import CALLS_BEFORE_COMPILING, Target

_TIMING = """
x = get_all_parameters(estim_params_, M_); b = bayestopt_; best = Inf;
state = {oo_}; options_.qz_criterium = 1 - 1e-6;  % as during `estimation`
if nargin('dsge_likelihood') > 10  % from Dynare 6 on
  state = {oo_.dr, oo_.steady_state, oo_.exo_steady_state, oo_.exo_det_steady_state};
end
given = {dataset_, dataset_info, options_, M_, estim_params_, b, prior_bounds(b, 0), state{:}};
for trial = 1:5
  began = cputime;
  for call = 1:20, value = dsge_likelihood(x, given{:}); end
  best = min(best, (cputime - began) / 20);
end
dlmwrite('found.txt', [-value - priordens(x, b.pshape, b.p6, b.p7, b.p3, b.p4, 1); best]);
"""


def run() -> Result:
    require_dynare()
    spec, data = problem()
    with TemporaryDirectory() as folder:
        run_dynare(spec, data, Path(folder), "mh_replic=0", _TIMING)
        value, seconds = np.loadtxt(Path(folder, "found.txt"))
        _, priors = traced_spec(spec)
        file = Path(folder, "peer.mod")
        file.write_text(re.sub(".*cputime.*", "", file.read_text()))  # Octave's stopwatch
        model = ModelFile(file).trace(priors.free, {})
    target, point = Target(model, priors, data.to_numpy()), np.empty(len(priors.free))
    unconstrain(priors.table, np.array([VALUES[name] for name in priors.free]), point)
    for _ in range(CALLS_BEFORE_COMPILING):
        target.log_posterior(point, gradient=False)
    found = target.log_likelihood(target.values(point), np.empty(0), None)
    np.testing.assert_allclose(found, value, atol=0.01)
    ours = cpu_seconds(lambda: target.log_posterior(point), budget=3.0)
    return Result("dynare_likelihood", ours, seconds, "seconds")
