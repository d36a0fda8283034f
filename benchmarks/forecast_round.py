"""A Smets-Wouters forecast round on 1,000 draws, against the estimation that it spares.

The example is estimated without its last two quarters. The round takes them in, with a revision and
a ragged edge, and holds the policy rate still for a year. Both are timed as whole commands, after a
short run that compiles the kernels. The round must also stay under 1 GB.
"""

import os
import subprocess
import sys
import tempfile
from pathlib import Path

import pandas as pd

from benchmarks.harness import Result

EXAMPLE = Path(__file__).resolve().parents[1] / "examples" / "smets_wouters"
MOST_BYTES = 1e9
_MAIN = "import sys; from macrofin.cli.main import main; sys.exit(main())"


def timed(folder: Path, *words: object) -> tuple[float, float]:
    """The CPU seconds of a command and its jobs, and the most bytes that one of them held."""
    with (folder / "log").open("w", encoding="utf-8") as log:
        command = [sys.executable, "-c", _MAIN, *map(str, words)]
        process = subprocess.Popen(command, cwd=folder, stdout=log, stderr=log)
        _, status, usage = os.wait4(process.pid, 0)
    if status:
        raise RuntimeError((folder / "log").read_text(encoding="utf-8")[-3000:])
    return usage.ru_utime + usage.ru_stime, usage.ru_maxrss * (
        1 if sys.platform == "darwin" else 1024
    )


def time_round(folder: Path, stored: object, data: pd.DataFrame) -> tuple[float, float]:
    """`data` go two quarters beyond those of the `stored` run."""
    rate, new = float(data["robs"].iloc[-1]), data.copy()
    new.loc[new.index[-3], "dy"] += 0.2
    new.loc[new.index[-1], ["dy", "dc", "dinve", "dw"]] = float("nan")
    new.to_csv(folder / "new.csv", index_label="date")
    (folder / "given.csv").write_text("robs\n" + f"{rate}\n" * 4, encoding="utf-8")
    files = "--data", "new.csv", "--given", "given.csv", "--out", "round"
    found = timed(folder, "forecast", stored, *files, "--draws", 1000)
    table = pd.read_csv(folder / "round" / "forecast.csv").query("variable == 'robs'")
    assert (table["mean"][:4] - rate).abs().max() < 1e-8, "the conditions are not met"
    return found


def run() -> Result:
    data = pd.read_csv(EXAMPLE / "data.csv", index_col=0)
    estimate = ["estimate", EXAMPLE / "model.py", "--priors", EXAMPLE / "priors.yaml"]
    estimate += ["--data", EXAMPLE / "data.csv", "--end", data.index[-3], "--cores", 1]
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch)
        timed(folder, *estimate, "--preset", "smoke", "--out", "short")
        estimation, _ = timed(folder, *estimate, "--out", "run")
        seconds, memory = time_round(folder, "run", data)
    print(f"The round held {memory / 1e6:.0f} MB.")
    assert memory < MOST_BYTES, "the round needs over 1 GB"
    return Result("forecast_round", seconds, estimation, "seconds")
