"""Small models whose posteriors mislead a plain sampler, beside quadrature."""

import subprocess
import sys
from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import yaml
from scipy import signal, stats
from scipy.special import logsumexp

from macrofin.config.specs import Sample, Sampler, Spec
from macrofin.inference.priors import PriorSet
from macrofin.inference.samplers import alone, multimodal
from macrofin.models.estimate import sample_chain
from macrofin.models.specs import with_model

HEADER = "from macrofin import AffineModel, symbols\n\ndef model(p):\n"
NOISE = np.random.default_rng(3).standard_normal(150)
SIGMA = {"dist": "gamma", "mean": 1, "sd": 0.9}


class MovingAverage:
    """(theta, sigma) fits as well as (1 / theta, theta sigma). The lower summit is the heavier."""

    model = """
    u, e = symbols("u e")
    return AffineModel({"u": u - e}, {"e": p.sigma**2}, observables={"y": u + p.theta * u.lag})
    """
    priors = {"theta": {"dist": "normal", "mean": 0, "sd": 5}, "sigma": SIGMA}
    y = NOISE[1:] + 0.4 * NOISE[:-1]
    grid = np.arange(-25, 25, 0.02) + 0.01

    def log_likelihood(self, theta, sigma):
        roots, axes = np.linalg.eigh(np.eye(len(self.y), k=1) + np.eye(len(self.y), k=-1))
        return normal(self.y @ axes, 1 + theta[:, None] ** 2 + theta[:, None] * roots, sigma)


class Fisher:
    """Inflation is r / (phi - 0.5), where it is determinate: the data push phi towards one."""

    model = """
    pi, r, e = symbols("pi r e")
    equations = {"Fisher": p.phi * pi - pi.lead - r, "rate": r - 0.5 * r.lag - e}
    return AffineModel(equations, {"e": p.sigma**2}, observables={"y": pi})
    """
    priors = {
        "phi": {"dist": "normal", "mean": 1.5, "sd": 0.25},
        "sigma": {"dist": "gamma", "mean": 0.5, "sd": 0.1},
    }
    y = signal.lfilter([1], [1, -0.5], 0.9 * NOISE)
    grid = np.arange(1, 3, 0.002) + 0.001

    def log_likelihood(self, phi, sigma):
        surprises = self.y - 0.5 * np.r_[0, self.y[:-1]]
        variances = np.r_[4 / 3, np.ones(len(self.y) - 1)] / (phi[:, None] - 0.5) ** 2
        return normal(surprises, variances, sigma)


class Product:
    model = """
    x, e = symbols("x e")
    return AffineModel({"x": x - p.a * p.b * x.lag - e}, {"e": p.sigma**2}, observables={"y": x})
    """
    priors = {name: {"dist": "beta", "mean": 0.7, "sd": 0.15} for name in "ab"} | {"sigma": SIGMA}
    y = Fisher.y


def normal(values, variances, sigma):
    """The log density of independent values, for each row of variances times each sigma^2."""
    logs, squares = np.log(2 * np.pi * variances).sum(axis=1), (values**2 / variances).sum(axis=1)
    return -0.5 * (logs[:, None] + squares[:, None] / sigma**2) - len(values) * np.log(sigma)


def quadrature(case):
    """The log marginal likelihood, and the posterior's share at each point of the case's grid."""
    logs, step = np.linspace(-5, 1, 400, retstep=True)
    first, second = PriorSet.from_config(case.priors).priors.values()
    joint = case.log_likelihood(case.grid, np.exp(logs)) + first.logpdf(case.grid)[:, None]
    joint += second.logpdf(np.exp(logs)) + logs + np.log(step * np.diff(case.grid)[0])
    return logsumexp(joint), np.exp(joint - logsumexp(joint)).sum(axis=1)


def write(case, folder):
    (folder / "model.py").write_text(HEADER + case.model)
    (folder / "priors.yaml").write_text(yaml.safe_dump(case.priors))
    dates = pd.period_range("1970Q1", periods=len(case.y), freq="Q", name="date")
    (data := pd.DataFrame({"y": case.y}, dates)).to_csv(folder / "data.csv")
    return data


def chain_of(case, folder, draws):
    data, spec = write(case, folder), Spec("small", "a", Sample("", ""), priors=case.priors)
    spec = with_model(spec, folder / "model.py", "")[0]
    sampler = Sampler("nuts", 1, 80, draws, {"starts": 4})
    return sample_chain(replace(spec, sampler=sampler), data, np.random.default_rng(0))


def test_the_heavier_mode_counts_though_its_summit_is_lower(tmp_path):
    (log_mass, shares), chain = quadrature(case := MovingAverage()), chain_of(case, tmp_path, 300)
    invertible = np.abs(case.grid) < 1
    assert shares[invertible].sum() < 0.4 and invertible[shares.argmax()]
    assert chain.log_marginal_likelihood.value == pytest.approx(log_mass, abs=0.1)
    weights = np.exp(chain.modes["log_mass"] - chain.log_marginal_likelihood.value)
    found = weights[np.abs(chain.modes["centre"].sel(parameter="theta")) < 1].sum()
    assert found == pytest.approx(shares[invertible].sum(), abs=0.05)


def test_a_short_run_leaves_from_its_own_side_of_the_valley(tmp_path, monkeypatch):
    search, sides = multimodal.search, []

    def watched(regions, nuts, rng):
        for seed in range(200):
            modes = alone._modes(regions, nuts.settings, np.random.default_rng(seed))
            heavy = max(modes, key=lambda mode: mode.region.rough_mass)
            target = heavy.region.target
            sides.append(target.values(target.draws(heavy.start[:, None]))[0, 0])
        return search(regions, nuts, rng)

    monkeypatch.setattr(multimodal, "search", watched)
    chain_of(MovingAverage(), tmp_path, 20)
    assert len(set(sides)) == 200 and min(sides) > 1


def test_a_step_into_indeterminacy_is_no_divergence(tmp_path):
    (log_mass, shares), chain = quadrature(case := Fisher()), chain_of(case, tmp_path, 500)
    assert chain.log_marginal_likelihood.value == pytest.approx(log_mass, abs=0.1)
    levels = np.interp(chain.parameters["phi"][::5], case.grid, shares.cumsum())
    assert stats.kstest(levels, "uniform").pvalue > 0.002
    assert chain.stats["at_wall"].mean() > 0.1 and not chain.stats["diverging"].any()
    assert chain.walls["posterior_near"].sel(parameter="phi", side="below") > 0


# At the defaults the moving average is often refused, with this advice: about 1% of the transitions
# diverge in its heavier mode, and the lighter mode gets few draws.
ADVICE = "--target-accept 0.95 --draws 3500"


@pytest.mark.slow
@pytest.mark.parametrize(
    ("case", "flags", "words"),
    [
        (MovingAverage(), ADVICE, "2 modes that carry weight"),
        (Fisher(), "", "a wall at low values of phi"),
        (Product(), "", "a and b are not identified"),
    ],
)
def test_the_command_converges_and_says_what_it_found(case, flags, words, tmp_path):
    write(case, tmp_path)
    command = [Path(sys.executable).with_name("macrofin"), "estimate", "model.py", "--out", "run"]
    command += ["--priors", "priors.yaml", "--data", "data.csv", "--cores", "1", *flags.split()]
    screen = subprocess.check_output(command, cwd=tmp_path, text=True)
    assert "The chains have converged." in screen and words in screen
    assert words in (tmp_path / "run" / "results" / "report.html").read_text(encoding="utf-8")
    if hasattr(case, "grid"):
        printed = float(screen.split("Log marginal likelihood: ")[1].split()[0])
        assert printed == pytest.approx(quadrature(case)[0], abs=0.1)
