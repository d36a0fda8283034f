"""Exhibits go into a LaTeX document as they are."""

import os
import re
import shutil
import subprocess
from pathlib import Path

import pytest

from macrofin.report.figures import panels, save_figure
from macrofin.report.latex import bare_tabular, table_float
from macrofin.report.markup import literal
from macrofin.report.requested import Requested, read_exhibit
from macrofin.report.status import Status
from macrofin.report.table_files import as_latex, write_table
from macrofin.report.tables import Table, frame
from tests.report.examples import AWKWARD, awkward_table

ROOT = Path(__file__).parents[2]
FLAGGED = Status(draft=True, specs=(AWKWARD,), unconverged=(AWKWARD,))
needs_latex = pytest.mark.skipif(not shutil.which("pdflatex"), reason="needs pdflatex")


def compile_paper(folder, parts):
    """Fails on an error, a repeated label, or a float taller than its page. Gives the labels."""
    (folder / "paper.tex").write_text(
        "\\documentclass{article}\\usepackage{booktabs,graphicx}\\begin{document}\n"
        + "\n\\clearpage\n".join(parts)
        + "\n\\end{document}",
        encoding="utf-8",
    )
    command = ["pdflatex", "-halt-on-error", "-interaction=nonstopmode", "paper.tex"]
    done = subprocess.run(command, cwd=folder, capture_output=True, text=True, errors="replace")
    assert done.returncode == 0, done.stdout[-2000:]
    assert not re.findall("Float too large.*|.*multiply.defined.*", done.stdout)
    return re.findall(r"\\newlabel\{(.*?)\}", (folder / "paper.aux").read_text())


def test_a_caption_names_no_spec_and_no_file():
    table = Table(
        frame({"after_1987": {"as_run": 1.0}}),
        title="As in table_a1, for after_1987",
        notes="The authors' code (as_run).",
    )
    text = as_latex(table, Status(specs=("after_1987", "as_run")), "toy:moments")
    assert "\\caption{As in Table A1, for after 1987}\n\\label{tab:toy:moments}" in text
    assert "The authors' code." in text and "\\_" not in text


@needs_latex
def test_awkward_exhibits_compile_and_print_text_as_text(tmp_path):
    write_table(awkward_table(), tmp_path / "table", FLAGGED, f"toy:{AWKWARD}")
    long = Table(frame({i: {"x": i} for i in range(90)}), notes="A long note. " * 120)
    write_table(long, tmp_path / "long", FLAGGED)
    save_figure(panels()[0], tmp_path / "a_figure", Status(), literal(AWKWARD))
    names = ("table.tex", "table.tabular.tex", "long.tex", "a_figure.tex")
    labels = compile_paper(tmp_path, [f"\\input{{{name}}}" for name in names])
    assert labels[1:] == ["tab:long", "fig:a_figure"]
    if shutil.which("pdftotext"):
        printed = subprocess.check_output(["pdftotext", "paper.pdf", "-"], cwd=tmp_path, text=True)
        assert "<b>a" in printed and "1 & 5% $x$ #{y}" in printed and "89.00" in printed


@needs_latex
def test_decimal_points_line_up(tmp_path):
    """TeX measures each cell from its decimal point, or the end of its whole part, to its right."""
    formats = {"a": "{:.3f}", "b": "({:.1f})", "c": "{:.0f}", "d": "{:.1f}%"}
    table = Table(frame({key: {"x": -12.3456} for key in formats}), formats=formats)
    tails = re.findall(r"12(.*) \\\\", as_latex(table, Status()))
    measure = r"\newlength\tail" + "".join(
        rf"\settowidth\tail{{{tail}}}\typeout{{tail=\the\tail}}" for tail in tails
    )
    compile_paper(tmp_path, [measure])
    widths = re.findall(r"^tail=(.*)pt", (tmp_path / "paper.log").read_text(), re.MULTILINE)
    assert list(map(float, widths)) == pytest.approx([float(widths[0])] * 4, abs=0.01)


@needs_latex
def test_every_table_of_the_reference_run_compiles(tmp_path):
    paths = sorted((ROOT / "docs" / "results").glob("*/*.csv"))
    parts = []
    for path in paths:
        table = read_exhibit(Requested(path.parent.name, path))[0]
        label = f"{table.study}:{table.name}"
        parts.append(table_float(table.layout, table.status, table.title, table.notes, label))
        parts.append(bare_tabular(table.layout, table.status))
    assert len(compile_paper(tmp_path, parts)) == len(paths) > 0


@needs_latex
@pytest.mark.slow
def test_every_table_and_figure_of_a_run_compiles(tmp_path):
    """`make test` runs this after the smoke run. MACROFIN_RUN may name another run's outdir."""
    run = Path(os.environ.get("MACROFIN_RUN", ROOT / "runs" / "smoke")).resolve()
    paths = sorted([*run.glob("results/*/tables/*.tex"), *run.glob("figures/*/*.tex")])
    if not paths:
        pytest.skip(f"{run} holds no exhibits")
    parts = [f"\\graphicspath{{{{{path.parent}/}}}}\\input{{{path}}}" for path in paths]
    floats = [path for path in paths if not path.name.endswith(".tabular.tex")]
    assert len(compile_paper(tmp_path, parts)) == len(floats)
