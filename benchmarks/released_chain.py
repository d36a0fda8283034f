"""The CPU time of a chain on two examples, against the release that had no search for modes.

A chain pays for all that it does: checks, search, warm-up, draws and marginal likelihood. Both
versions read the release's model files and data, and their posterior means must agree. The result
is that of the example on which we compare worse.
"""

import json
import os
import subprocess
import sys
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np

from benchmarks.harness import Result

ROOT, RELEASE = Path(__file__).parents[1], "1fa8f9f"
EXAMPLES = ("new_keynesian", "smets_wouters")
_CHAIN = """
import json, sys, time
from dataclasses import replace
from pathlib import Path
import numpy as np, yaml
from macrofin.config.specs import Sample, Spec
from macrofin.inference.arviz_import import load_arviz
from macrofin.models.estimate import sample_chain
from macrofin.models.observations import observations
from macrofin.models.specs import NUTS, with_model

folder, rng, arviz = Path(sys.argv[1]), np.random.default_rng(0), load_arviz()
priors = yaml.safe_load((folder / "priors.yaml").read_text())
spec = Spec("example", "baseline", Sample("", ""), priors=priors, sampler=NUTS)
spec, model = with_model(spec, folder / "model.py", "")
data = observations(model, folder / "data.csv")
short = replace(NUTS, warmup=1, draws=1, options={**NUTS.options, "starts": 1})
sample_chain(replace(spec, sampler=short), data[:8], rng)  # compiles
began = time.process_time()
chain = sample_chain(spec, data, rng)
seconds, draws = time.process_time() - began, np.array(list(chain.parameters.values()))
size = min(float(arviz.ess(row[None])) for row in draws)
print(json.dumps([seconds, size, draws.mean(axis=1).tolist(), draws.std(axis=1).tolist()]))
"""


def run() -> Result:
    archive = ["git", "archive", RELEASE, "src", "examples"]
    if (files := subprocess.run(archive, cwd=ROOT, capture_output=True)).returncode:
        print(f"Skipped: this benchmark needs a clone that has the commit {RELEASE}.")
        sys.exit(0)
    results = []
    with TemporaryDirectory() as name:
        subprocess.run(["tar", "-x", "-C", name], input=files.stdout, check=True)
        for example in EXAMPLES:
            folder = Path(name, "examples", example)
            ours, peer = (_chain(root / "src", folder) for root in (ROOT, Path(name)))
            gaps = np.subtract(ours[2], peer[2]) / peer[3]
            assert np.abs(gaps).max() < 0.4, f"the means differ by {gaps.round(1)} posterior sds"
            print(
                f"{example}: {ours[0]:.1f} s against {peer[0]:.1f} s, for smallest effective "
                f"samples of {ours[1]:.0f} and {peer[1]:.0f}",
                flush=True,
            )
            results.append(Result("released_chain", ours[0], peer[0], "seconds"))
    return min(results, key=lambda result: result.ratio)


def _chain(source: Path, example: Path) -> tuple[float, float, list[float], list[float]]:
    """Its seconds, its smallest effective sample size, and the parameters' means and sds."""
    command = [sys.executable, "-P", "-c", _CHAIN, str(example)]
    output = subprocess.check_output(command, env=os.environ | {"PYTHONPATH": str(source)})
    seconds, size, means, sds = json.loads(output.splitlines()[-1])
    return seconds, size, means, sds
