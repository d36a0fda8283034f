"""A table as CSV, Markdown and LaTeX, each with its status on its face."""

import csv
import io
from collections.abc import Iterable, Sequence
from numbers import Integral, Real
from pathlib import Path

import pandas as pd

from macrofin.core.files import write_text
from macrofin.report.markup import to_latex, to_markdown
from macrofin.report.status import Status
from macrofin.report.tables import AT_PUBLISHED, Layout, Line, Table, blocks, key_name, lay_out

#: The lines of a table that fit a page of LaTeX's article class, with a caption and notes.
_PAGE_LINES = 32


def write_table(table: Table, stem: Path, status: Status) -> None:
    """Write `stem`.csv, `stem`.md and `stem`.tex."""
    for suffix, render in {".csv": as_csv, ".md": as_markdown, ".tex": as_latex}.items():
        write_text(stem.with_name(stem.name + suffix), render(table, status))


def csv_text(rows: Iterable[Iterable[object]]) -> str:
    """Numbers to ten digits; text that a spreadsheet would run as a formula is quoted with '."""
    buffer = io.StringIO()
    csv.writer(buffer, lineterminator="\n").writerows(map(_csv_cell, row) for row in rows)
    return buffer.getvalue()


def as_csv(table: Table, status: Status) -> str:
    """Unrounded values under their keys. A `status` column appears when there is a warning."""
    stamp = [status.stamp] if status.stamp else []
    rows = [["row", *map(key_name, table.values.columns), *(["status"] if stamp else [])]]
    for at_published, values in blocks(table):
        prefix = AT_PUBLISHED + "/" if at_published else ""
        for key, cells in zip(values.index, values.to_numpy(dtype=object), strict=True):
            rows.append([prefix + key_name(key), *cells, *stamp])
    return csv_text(rows)


def as_markdown(table: Table, status: Status) -> str:
    layout = lay_out(table)
    stubs = max((len(line.stubs) for line in layout.lines), default=1)
    levels = [[label for label, span in level for _ in range(span)] for level in layout.header]
    names = [to_markdown(", ".join(filter(None, parts))) for parts in zip(*levels, strict=True)]
    rows = [[""] * stubs + names, [":--"] * stubs + ["--:"] * len(names)]
    for line in layout.lines:
        for heading in line.headings:
            rows.append([f"**{to_markdown(heading)}**"] + [""] * (stubs + len(names) - 1))
        rows.append([to_markdown(text) for text in line.stubs + line.cells])
    paragraphs = [
        f"**{to_markdown(table.title)}**",
        f"> **{to_markdown(status.markup)}**" if status.stamp else "",
        "\n".join("| " + " | ".join(row) + " |" for row in rows),
        to_markdown(table.notes),
    ]
    return "\n\n".join(filter(None, paragraphs)) + "\n"


def as_latex(table: Table, status: Status) -> str:
    r"""`table` floats for `\input`: one, or one a page. Too wide a table is scaled down."""
    layout = lay_out(table)
    pages: list[list[Line]] = [[]]
    for line in layout.lines:
        if sum(1 + len(shown.headings) for shown in [*pages[-1], line]) > _PAGE_LINES:
            pages.append([])
        pages[-1].append(line)
    lines = [r"% Needs \usepackage{booktabs,graphicx}."]
    for number, page in enumerate(pages):
        notes = to_latex(table.notes) if page is pages[-1] else ""
        lines += [
            r"\begin{table}[htbp]",
            r"\centering\small",
            r"\addtocounter{table}{-1}" if number else "",
            rf"\caption{{{to_latex(table.title)}{' (continued)' if number else ''}}}",
            rf"\textbf{{{to_latex(status.markup)}}}\par\smallskip" if status.stamp else "",
            r"\resizebox{\ifdim\width>\linewidth\linewidth\else\width\fi}{!}{%",
            *_tabular(layout, page),
            "}",
            rf"\par\smallskip\parbox{{\linewidth}}{{\footnotesize {notes}}}" if notes else "",
            r"\end{table}",
        ]
    return "\n".join(filter(None, lines)) + "\n"


def _tabular(layout: Layout, lines: Sequence[Line]) -> list[str]:
    stubs = max((len(line.stubs) for line in layout.lines), default=1)
    width = stubs + len(layout.columns)
    body = [rf"\begin{{tabular}}{{{'l' * stubs}{'r' * len(layout.columns)}}}", r"\toprule"]
    for level in layout.header[:-1]:
        cells, rules, first = [""] * stubs, "", stubs + 1
        for label, span in level:
            cells.append(rf"\multicolumn{{{span}}}{{c}}{{{to_latex(label)}}}")
            rules += rf"\cmidrule(lr){{{first}-{first + span - 1}}}" if label else ""
            first += span
        body.append(" & ".join(cells) + r" \\ " + rules)
    names = [to_latex(label) for label, span in layout.header[-1] for _ in range(span)]
    body += [" & ".join([""] * stubs + names) + r" \\", r"\midrule"]
    for line in lines:
        for heading in line.headings:
            cell = rf"\multicolumn{{{width}}}{{l}}{{\itshape {to_latex(heading)}}}"
            body.append(rf"\addlinespace {cell} \\")
        body.append(" & ".join(map(to_latex, line.stubs + line.cells)) + r" \\")
    return [*body, r"\bottomrule", r"\end{tabular}%"]


def _csv_cell(value: object) -> str:
    if pd.isna(value):
        return ""
    if isinstance(value, Real) and not isinstance(value, Integral):
        return f"{float(value):.10g}"
    text = str(value)
    if text.startswith(("=", "+", "-", "@", "\t", "\r")):
        try:
            float(text)
        except ValueError:
            return "'" + text
    return text
