"""A copy keeps neither `.snakemake/` nor the files' dates, and must still know what is stale."""

import os
import shutil

import numpy as np
import pytest

from macrofin.inference.posterior import read_posterior
from tests.workflow.sandbox import STUDY, Sandbox

PRIORS, PANEL = "config/priors/example.yaml", "data/panels/example.csv"
POSTERIOR = "results/example/posterior/ar1.nc"
FIGURE = {"render_example_figures"}
AR1 = {"sample_chain ar1 0", "combine_chains ar1"}
WHITE_NOISE = {"sample_chain white_noise 0", "combine_chains white_noise"}


@pytest.fixture(scope="module")
def original(tmp_path_factory):
    sandbox = Sandbox.create(tmp_path_factory.mktemp("original"), chains=1)
    sandbox.run("--cores", "1", "example")
    return sandbox


@pytest.fixture
def copy(original, tmp_path):
    """As after an unzip, with the dates in a random order, some of them in the future."""
    root = tmp_path / "deeper" / "copy"
    shutil.copytree(original.root, root, ignore=shutil.ignore_patterns(".snakemake"))
    rng = np.random.default_rng(0)
    for path in sorted(root.rglob("*")):
        if "src" not in path.parts:
            date = path.stat().st_mtime + rng.uniform(-5000, 5000)
            os.utime(path, (date, date))
    return Sandbox(root)


def test_an_unchanged_copy_reruns_nothing_even_without_its_intermediate_files(copy):
    shutil.rmtree(copy.root / "work/example/chains")
    assert "Nothing to be done" in copy.run("--cores", "1", "example")


def test_an_edited_prior_gives_new_chains_and_says_why(copy):
    os.utime(copy.root / PANEL, (4e9, 4e9))
    with copy.edited(PRIORS, "lower: -1", "lower: 0.9"):
        said = Sandbox(copy.root, prints_jobs=False).run("--cores", "1", "example")
    assert read_posterior(copy.root / POSTERIOR).draws()["rho"].min() > 0.9
    assert "rho's prior changed (example/ar1)" in said and "white_noise" not in said
    assert "100% of the work" in said and "rule " not in said and len(said) < 1500
    (log,) = (copy.root / ".snakemake/log").iterdir()
    assert "rule sample_chain" in log.read_text()


def test_an_edited_equation_is_noticed_after_the_chains_were_deleted(copy):
    shutil.rmtree(copy.root / "work/example/chains")
    with copy.edited(f"{STUDY}/model.py", "rho * (growth[:-1] - mu)", "rho * growth[:-1]"):
        assert copy.plan("example") == AR1 | WHITE_NOISE | FIGURE


@pytest.mark.slow
def test_edited_data_are_noticed_whatever_the_files_date(copy):
    with copy.edited(PANEL, ",0.00", ",0.01"):
        os.utime(copy.root / PANEL, (1e9, 1e9))
        assert copy.plan("example") >= AR1 | WHITE_NOISE | FIGURE


def test_a_posterior_from_elsewhere_is_made_again_and_an_edited_figure_is_kept(copy):
    (copy.root / "figures/example/figure_1.pdf").write_text("retouched")
    assert copy.plan("example") == set()
    shutil.copy(copy.root / POSTERIOR.replace("ar1", "white_noise"), copy.root / POSTERIOR)
    assert copy.plan("example") == {"combine_chains ar1"} | FIGURE


def test_results_without_a_record_are_not_taken_on_trust(copy):
    (copy.root / "work/example/chains/ar1/.provenance/0.nc.json").write_text("{damaged")
    assert copy.plan("example") == AR1 | FIGURE


@pytest.mark.slow
def test_a_user_who_rules_out_the_rerun_is_warned(copy):
    with copy.edited(PRIORS, "lower: -1", "lower: 0"):
        said = copy.run("example", "--cores", "1", "--rerun-triggers", "mtime")
    assert "OUT OF DATE" in said and "rho's prior changed" in said
