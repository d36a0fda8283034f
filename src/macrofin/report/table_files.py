"""A table as CSV, Markdown and LaTeX, each with its status on its face."""

import csv
import io
from collections.abc import Iterable
from numbers import Integral, Real
from pathlib import Path

import pandas as pd

from macrofin.core.files import write_text
from macrofin.core.spreadsheets import inert
from macrofin.report.latex import bare_tabular, table_float
from macrofin.report.markup import to_markdown
from macrofin.report.status import Status
from macrofin.report.tables import AT_PUBLISHED, Table, blocks, key_name, lay_out


def write_table(table: Table, stem: Path, status: Status, label: str = "") -> None:
    """Write `stem`.csv, .md, .tex and .tabular.tex. `label` is that of the LaTeX float."""
    texts = {
        ".csv": as_csv(table, status),
        ".md": as_markdown(table, status),
        ".tex": as_latex(table, status, label or stem.name),
        ".tabular.tex": bare_tabular(lay_out(table), status),
    }
    for suffix, text in texts.items():
        write_text(stem.with_name(stem.name + suffix), text)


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


def as_latex(table: Table, status: Status, label: str = "") -> str:
    return table_float(lay_out(table), status, table.title, table.notes, label)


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


def _csv_cell(value: object) -> str:
    if pd.isna(value):
        return ""
    if isinstance(value, Real) and not isinstance(value, Integral):
        return f"{float(value):.10g}"
    return str(inert(str(value)))
