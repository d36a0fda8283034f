"""The manual's pages on changing an equation and on another country, run as they are written."""

import re
import shlex
import shutil
import subprocess
import sys

import numpy as np
import pandas as pd
import pytest

from macrofin.cli.init import write_workflow
from macrofin.data.panels import read_panel
from macrofin.inference.posterior import read_posterior
from macrofin.studies.long_run_risks.sampler.observations import observations_of
from macrofin.studies.long_run_risks.simulation import economies, paths, series
from tests.long_run_risks.points import GENERALIZED
from tests.workflow.sandbox import ROOT, Sandbox


def blocks(page, language):
    text = (ROOT / "docs" / "how-to" / page).read_text(encoding="utf-8")
    return re.findall(rf"```{language}\n(.*?)```", text, flags=re.DOTALL)


def estimate(project, page):
    """Run the page's first command at the smoke preset, and open the posterior that it names."""
    arguments = shlex.split(blocks(page, "sh")[0].replace("--cores all", "--cores 1"))[1:]
    project.run(*arguments, "--config", "preset=smoke")
    return read_posterior(project.root / next(a for a in arguments if a.endswith(".nc")))


@pytest.fixture
def changed(tmp_path):
    """A copy of the project with the page's edits."""
    write_workflow(tmp_path)
    shutil.copytree(ROOT / "src", tmp_path / "src")
    edits = blocks("change-an-equation.md", "diff")
    assert len(edits) <= 3
    for edit in edits:
        name, *lines = edit.splitlines(keepends=True)
        path = tmp_path / name.removeprefix("--- ").strip()
        old, new = ("".join(line[1:] for line in lines if line[0] != sign) for sign in "+-")
        text = path.read_text()
        assert old in text
        path.write_text(text.replace(old, new) if old else text + new)
    return Sandbox(tmp_path)


FOLLOWERS = """
import numpy as np
import pandas as pd
from macrofin.config.load import load_spec
from macrofin.studies.long_run_risks.model import solve
from macrofin.studies.long_run_risks.parameters import parameters_of
from macrofin.studies.long_run_risks.sampler import observations, system
from macrofin.studies.long_run_risks.simulation import economies, paths

spec = load_spec("long_run_risks", "generalized_published")
assert "pi_x" in spec.priors
for pi_x in (0.0, 2.0):
    values = spec.fixed | {"pi_x": pi_x}
    model = solve(p := parameters_of(values, spec.model))
    rows = system.loadings(p, system.prices_of(model), observations.REGIMES[0])
    row = rows[observations.COLUMNS.index("dividend_growth")]
    normals = paths.draw_shocks(12, 1, np.random.default_rng(0))
    many = economies.solve_draws(pd.DataFrame([values]), spec.model)
    series, states = paths.simulate_months(many, normals)
    news = states.growth[1, 0] - p.rho * states.growth[0, 0]
    on_news = row[len(system.STATES) + system.SHOCKS.index("growth")]
    print(on_news, series.dividends[0, 0] / news, model.mean_market_return)
"""


def test_three_edits_reach_the_solution_the_filters_system_and_the_simulation(changed):
    script = f"import sys; sys.path.insert(0, 'src')\n{FOLLOWERS}"
    run = subprocess.run([sys.executable, "-c", script], cwd=changed.root, capture_output=True)
    assert run.returncode == 0, run.stderr.decode()
    before, after = np.array(run.stdout.split(), dtype=float).reshape(2, 3)
    assert (after - before)[:2] == pytest.approx([2.0, 2.0])
    assert after[2] > before[2]  # dividends now carry more of a risk that is priced


@pytest.mark.slow
def test_the_changed_model_converges_and_its_table_shows_the_estimate(changed):
    page = "change-an-equation.md"
    (changed.root / "news.yaml").write_text(blocks(page, "yaml")[0])
    arguments = shlex.split(blocks(page, "sh")[0])[1:]
    changed.run(*arguments)
    posterior = read_posterior(changed.root / "results/long_run_risks/posterior/news.nc")
    assert posterior.converged, posterior.remedies
    assert posterior.medians()["pi_x"] == pytest.approx(-14, abs=1.5)
    assert r"\pi_x" in (changed.root / arguments[2]).read_text(encoding="utf-8")


def write_a_country(folder):
    """The page's two files, simulated from 1974 to 2019. Gives the series from 1975."""
    model = economies.solve_draws(pd.DataFrame([GENERALIZED]), {"variant": "generalized"})
    months = pd.period_range("1974-01", "2019-12", freq="M", name="month")
    normals = paths.draw_shocks(len(months), 1, np.random.default_rng(0))
    monthly = paths.simulate_months(model, normals, release=3)[0]
    growth = series.aggregate(monthly, 3).consumption[0]
    market = pd.DataFrame({"return": monthly.market[0], "dividends": monthly.dividends[0]}, months)
    quarters = pd.period_range("1974Q2", "2019Q4", freq="Q", name="quarter")
    level = pd.Series(2800 * np.exp(growth.cumsum()), quarters, name="consumption")
    level.to_csv(folder / "consumption.csv")
    (100 * np.expm1(market)).to_csv(folder / "returns.csv")
    (folder / "abroad.yaml").write_text(blocks("another-country.md", "yaml")[0])
    return growth[3:], market.iloc[12:]


@pytest.mark.slow
def test_quarterly_consumption_and_monthly_returns_give_a_posterior(tmp_path):
    write_workflow(tmp_path)
    (tmp_path / "src").symlink_to(ROOT / "src")
    growth, market = write_a_country(tmp_path)
    posterior = estimate(Sandbox(tmp_path), "another-country.md")

    panel = read_panel(tmp_path / "work/long_run_risks/panels/own/abroad.csv")
    rate, gain, dividends, level = observations_of(panel, posterior.spec.model).values.T
    assert np.isnan(rate).all()
    read = np.column_stack([gain + dividends, dividends])[3:]
    assert read == pytest.approx(market.to_numpy(), abs=1e-9)
    assert level[~np.isnan(level)] == pytest.approx(growth.cumsum(), abs=1e-8)
    assert posterior.states.indexes["date"].equals(panel.index)
    assert np.isfinite(posterior.draws()).all(axis=None)
    assert np.ptp(posterior.parameters["rho"].values) > 0
