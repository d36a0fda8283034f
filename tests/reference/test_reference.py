"""Writing the reference run, quoting it, and comparing a run with it."""

import json
import os
from pathlib import Path

import numpy as np
import pytest

from macrofin.cli.main import main
from macrofin.core.errors import ConfigError, DataError
from macrofin.reference import quotes, write
from macrofin.reference.compare import compare, quantile_z
from macrofin.reference.tables import read_rows
from tests.reference.runs import configuration, write_run

ROOT = Path(__file__).parents[2]
COMMITTED = ROOT / "docs" / "results"


def write_reference(run, exhibits, folder, resolved=None):
    resolved = resolved or configuration()
    write.write_reference(str(run), str(folder), str(run), resolved, exhibits, ["toy/figure_1"])


@pytest.fixture(scope="module")
def reference(tmp_path_factory):
    run = tmp_path_factory.mktemp("run")
    write_reference(run, write_run(run), run / "reference")
    return run / "reference"


def test_the_reference_holds_tables_chosen_figures_and_a_page(reference):
    kept = {path.name for path in (reference / "toy").iterdir()}
    assert kept == {"table_1.csv", "table_1.md", "figure_1.png"}
    page = (reference / "README.md").read_text()
    assert "1 of 1 sampled specs converged" in page and r"| A \| \<b> | holds |" in page


def test_tables_on_request_are_kept_if_made_in_full(tmp_path):
    exhibits = write_run(tmp_path, chains=1)
    asked = [Path(exhibits[0]).with_stem(name) for name in ("made", "draft", "absent")]
    asked[0].write_text("row,status\nrho,\n")
    asked[1].write_text("row,status\nrho,DRAFT: shortened run\n")
    folder = tmp_path / "reference"
    write.write_reference(tmp_path, folder, tmp_path, configuration(), exhibits, [], asked)
    assert {path.stem for path in (folder / "toy").iterdir()} == {"table_1", "made"}


def test_a_table_that_a_run_did_not_make_again_stays_with_the_commit_that_made_it(
    tmp_path, monkeypatch
):
    exhibits, folder = write_run(tmp_path, chains=1), tmp_path / "reference"
    asked = [Path(exhibits[0]).with_name(f"slow.{end}") for end in ("csv", "md")]

    def renew(commit):
        monkeypatch.setattr(write, "_commit", lambda root, finished: commit)
        write.write_reference(tmp_path, folder, tmp_path, configuration(), exhibits, [], asked)
        return json.loads((folder / "run.json").read_text())

    for path in asked:
        path.write_text("first\n")
    assert renew("aaaaaaa")["kept"] == []
    asked[0].write_text("DRAFT\n")
    asked[1].unlink()
    for commit in ("bbbbbbb", "ccccccc"):
        run = renew(commit)
        assert (run["commit"], run["on_request"]) == (commit, {"toy/slow": "aaaaaaa"})
    assert (folder / "toy" / "slow.csv").read_text() == "first\n"
    assert (folder / "toy" / "slow.md").read_text().count("made at commit aaaaaaa") == 1
    assert "`toy/slow` (aaaaaaa)" in (folder / "README.md").read_text()


@pytest.mark.parametrize(
    "fault", ["draft", "another configuration", "is missing", "newer than", "MB", "other files"]
)
def test_a_refused_run_leaves_the_old_reference(fault, tmp_path, monkeypatch):
    exhibits = write_run(tmp_path, chains=1, preset="quick" if fault == "draft" else "full")
    old = tmp_path / "reference" / ("notes.txt" if fault == "other files" else "run.json")
    old.parent.mkdir()
    old.touch()
    if fault == "is missing":
        Path(exhibits[0]).unlink()
    if fault == "newer than":
        os.utime(tmp_path / "results" / "report.html", (0, 0))
    if fault == "MB":
        monkeypatch.setattr(write, "MAX_BYTES", 100)
    resolved = configuration() | {"seed": 1 + (fault == "another configuration")}
    with pytest.raises(ConfigError, match=fault):
        write_reference(tmp_path, exhibits, old.parent, resolved)
    assert list(old.parent.iterdir()) == [old]


def test_another_seed_is_the_same_run(reference, tmp_path, capsys):
    write_run(tmp_path, seed=1, number=1.15)
    assert main(["compare", str(tmp_path), "--reference", str(reference)]) == 0
    assert "compared 1 posteriors, 1 claims, 1 numbers" in capsys.readouterr().out


def test_a_moved_posterior_claim_and_number_are_each_named(reference, tmp_path, capsys):
    write_run(tmp_path, seed=1, shift=0.25, holds=False, number=1.3)
    assert main(["compare", str(tmp_path), "--reference", str(reference)]) == 1
    said = capsys.readouterr().out
    for part in ("median of rho", "log marginal", "does_not_hold against holds", "1.3 against 1"):
        assert part in said
    assert "wild" not in said


def test_a_quantile_on_the_scorecard_is_held_to_its_own_error(tmp_path):
    for seed in (0, 1):
        write_run(tmp_path / str(seed), seed=seed)
        results = tmp_path / str(seed) / "results"
        median, card = read_rows(results, "diagnostics")[0]["median"], results / "scorecard.csv"
        card.write_text(card.read_text().replace(",1.0,0.1,", f",{median},0,"))
    found = compare(tmp_path / "1" / "results", tmp_path / "0" / "results")
    assert read_rows(results, "scorecard")[0]["tolerance"] == "0" and not found.differences


def test_unconverged_chains_are_not_compared(reference, tmp_path):
    write_run(tmp_path, shift=1.0, chains=1)
    found = compare(tmp_path / "results", reference)
    assert found.compared["posteriors"] == 0 and not found.differences
    assert found.notes == ["Not compared, your chains have not converged: toy/main"]


@pytest.mark.parametrize("level", [0.05, 0.5])
def test_the_score_of_a_quantile_is_standard_normal_between_like_runs(level):
    pairs = np.random.default_rng(0).standard_cauchy((1000, 2, 600))
    scores = [quantile_z(a, np.quantile(b, level), level, (600, 600)) for a, b in pairs]
    assert abs(np.mean(scores)) < 0.15 and np.std(scores) == pytest.approx(1, abs=0.08)


def test_quotes_are_refreshed_and_code_is_left_alone(reference, tmp_path):
    page = tmp_path / "page.md"
    text = (
        "Here <!--q toy/table_1 main/mean .2f row=rho-->{}<!--/q-->, `<!--q no such-->1<!--/q-->`,"
        "\n<!--q toy/table_1 max:main/mean ,.1f-->{}<!--/q-->, <!--q diagnostics count d "
        "spec=m*-->2<!--/q--> and <!--q claims verdict s 'claim=A*'-->holds<!--/q-->."
    )
    page.write_text(text.format("0.5", "1,234.5"))
    content, stale = quotes.refreshed(page, reference)
    assert content == text.format("0.97", "1,234.5")
    assert stale == [f"{page}, line 1: 0.5 is 0.97 in the results"]


@pytest.mark.parametrize(
    ("quote", "message"),
    [
        ("toy/table_1 main/mean .2f-->1<!--/q-->", "2 rows fit"),
        ("toy/table_1 mean .2f row=rho-->1<!--/q-->", "no column 'mean'"),
        ("toy/table_2 mean .2f-->1<!--/q-->", "has no toy/table_2.csv"),
        ("diagnostics count d-->1", "does not end"),
    ],
)
def test_a_faulty_quote_is_named_with_its_line(quote, message, reference, tmp_path):
    page = tmp_path / "page.md"
    page.write_text(f"# Title\nSee <!--q {quote}")
    with pytest.raises(DataError, match=f"line 2.*{message}"):
        quotes.refreshed(page, reference)


@pytest.mark.skipif(not COMMITTED.is_dir(), reason="`snakemake reference` has not been run")
@pytest.mark.parametrize("page", quotes.pages(ROOT), ids=lambda page: page.name)
def test_the_manual_quotes_the_reference_run(page):
    """To mend: python -m macrofin.reference.quotes, then read the sentences around the changes."""
    assert quotes.refreshed(page, COMMITTED)[1] == []
