import csv
import html
import io

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from macrofin.report.markup import literal, to_html, to_latex
from macrofin.report.status import Status
from macrofin.report.table_files import as_csv, as_latex, as_markdown
from macrofin.report.tables import lay_out, numbers
from tests.report.examples import AWKWARD, awkward_table

FLAGGED = Status(draft=True, specs=(AWKWARD,), unconverged=(AWKWARD,))


def test_layout_has_panels_spans_and_formats():
    layout = lay_out(awkward_table())
    assert layout.header == (
        (("", 1), (literal(AWKWARD), 2)),
        (("data", 1), ("5%", 1), ("95%", 1)),
    )
    assert [line.cells for line in layout.lines] == [
        ("0.50", "0.00", "1.2"),
        ("=1+1", "−2.00", ""),
        ("(0.123)", "", ""),
        ("", "", "3.0"),
    ]
    assert [len(line.headings) for line in layout.lines] == [1, 0, 1, 2]


def test_cells_are_named_by_their_levels():
    found = numbers(awkward_table().values)
    assert found["panel/rho", "data"] == 0.5
    assert found["panel/rho", f"{AWKWARD}/q95"] == 1.25
    assert len(found) == 5


def test_csv_keeps_digits_and_runs_no_formula():
    rows = list(csv.reader(io.StringIO(as_csv(awkward_table(), Status()))))
    assert rows[0] == ["row", "data", f"{AWKWARD}/q05", f"{AWKWARD}/q95"]
    assert rows[1] == ["panel/rho", "0.5", "-0.001", "1.25"]
    assert rows[2][1] == "'=1+1"
    assert rows[-1][0] == "at_published/panel/rho"


@pytest.mark.parametrize("render", [as_csv, as_markdown, as_latex])
def test_status_is_on_the_face_of_every_format(render):
    assert "DRAFT" in render(awkward_table(), FLAGGED)
    assert "NOT CONVERGED" in render(awkward_table(), FLAGGED)
    assert "DRAFT" not in render(awkward_table(), Status())


def test_markdown_rows_keep_their_columns():
    text = as_markdown(awkward_table(), FLAGGED)
    rows = [line for line in text.splitlines() if line.startswith("|")]
    assert {row.replace(r"\|", "").count("|") for row in rows} == {5}
    assert "<b>" not in text


@settings(derandomize=True, max_examples=200, database=None)
@given(st.text(alphabet="ab $\\_^{}<>&%\"'"))
def test_literal_text_survives_html(text):
    written = to_html(literal(text))
    assert "<" not in written
    assert html.unescape(written) == text


def test_mathematics():
    assert to_html(r"$\bar{\sigma}^2_{h_c} < 1$") == (
        '<var>σ̄<span class="scripts"><sup>2</sup><sub>h<sub>c</sub></sub></span> &lt; 1</var>'
    )
    assert to_html(r"$\Delta c, \psi < 1$") == "<var>Δc, ψ &lt; 1</var>"
    assert to_latex(r"5% of $\rho_x$ in a_b") == r"5\% of $\rho_x$ in a\_b"
