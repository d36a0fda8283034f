import html
import re

import pytest

from macrofin.report.page.build import write_report
from macrofin.report.page.graph_drawing import BOX_HEIGHT, draw_graph
from macrofin.report.posterior_tables import posterior_table
from macrofin.report.scorecard import Score, as_csv
from tests.report.examples import AWKWARD, SCRIPT


def test_the_generic_table_has_priors_quantiles_and_diagnostics(posteriors):
    table = posterior_table(posteriors[1], {})
    mu = table.values.loc["mu"]
    assert mu["prior", "q95"] == pytest.approx(2 * 1.644854)
    assert mu["posterior", "q05"] == pytest.approx(1 - 0.5 * 1.645, abs=0.1)
    assert "nu = 3" in table.notes and "2 of 4 chains" in table.notes


def test_the_first_screen_comes_from_claims_and_diagnostics(page):
    header = re.sub(r"<[^>]*>|\s+", " ", page[page.index("<header") : page.index("</header>")])
    words = " ".join(html.unescape(header).split())
    assert "Not converged: 1 of 2 estimations" in words
    assert "Replicates in part We confirm that growth persists." in words
    assert f"do not find that growth is smooth, and cannot tell whether {AWKWARD}." in words
    assert "The result that rho is high does not survive the variant “From 1959”." in words
    assert "Main text: 1 of 2 estimates match 1 more could not be scored" in words
    assert "This run did not check these results" in words.partition("Earlier")[2]


def test_a_table_that_this_run_did_not_make_comes_from_the_reference_and_says_so(page):
    section = page.partition("Sensitivity and further checks")[2].partition("</section>")[0]
    assert "comes from the reference run, and was made at commit 0123456." in section
    assert "From 1959" in section and "NOT CONVERGED: stuck" in section


def test_a_finding_lists_the_matches_that_it_breaks(page):
    assert re.search(r"it breaks</summary>.*?panel/rho, data.*?0\.52.*?0\.1235", page, re.DOTALL)


def test_a_model_of_ones_own_has_its_chains_and_no_scorecard(page, folder):
    own = {"label": "Own", "title": "", "citation": "Mine", "exhibits": [], "labels": {}}
    (folder / "empty.csv").write_text(as_csv(Score, []))
    write_report(
        studies={"toy": own | {"is_paper": False}},
        records=[folder / "toy" / "generic.json"],
        figures=[],
        posteriors=[folder / "stuck.nc"],
        scorecard=folder / "empty.csv",
        sources=[],
        configuration=folder / "config.yaml",
        graphs={},
        seed=1,
        draft=False,
        destination=folder / "own.html",
    )
    body = (folder / "own.html").read_text(encoding="utf-8").partition("<body>")[2]
    assert "<h1>Own</h1>" in body and "Not converged: 1 of 1" in body
    assert not re.search("scorecard|paper|provider", body, re.IGNORECASE)


def test_published_numbers_stand_beside_ours(page):
    assert '<td>0.50<small class="match">0.52</small>' in page
    assert re.search(r'<td>\(0.123\)<small class="differs"[^>]*>7.77<', page)


def test_the_page_loads_nothing_and_text_stays_text(page):
    assert set(re.findall(r'src="(\w+)|<link[^>]*href="(\w+)', page)) == {
        ("data", ""),
        ("", "data"),
    }
    assert SCRIPT not in page and "<b>a_1" not in page and "<i>&%_" not in page


def test_the_graph_runs_left_to_right_without_implied_edges():
    drawing = draw_graph([["a", "b"], ["b", "c"], ["a", "c"], ["a", "d"]])
    boxes = {box.name: box for box in drawing.boxes}
    assert boxes["a"].x < boxes["b"].x == boxes["d"].x < boxes["c"].x
    assert boxes["b"].y != boxes["d"].y and len(drawing.curves) == 3
    assert len(draw_graph([["a", "b"], ["b", "a"]]).boxes) == 2


def test_an_edge_that_skips_a_column_passes_beside_its_boxes():
    drawing = draw_graph([["a", "b"], ["b", "c"], ["long", "c"]])
    (lane,) = (curve for curve in drawing.curves if "h" in curve)
    y = int(lane.partition("h")[0].split()[-1])
    (crossed,) = (box for box in drawing.boxes if box.name == "b")
    assert len(drawing.boxes) == 4 and not crossed.y <= y <= crossed.y + BOX_HEIGHT
