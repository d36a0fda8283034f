"""The style of every figure, and its files. Pyplot and its global list of figures are not used."""

import textwrap
from pathlib import Path
from typing import Any

import matplotlib as mpl
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.rcsetup import cycler

from macrofin.core.files import atomic_path, write_text
from macrofin.report.latex import figure_float, in_words
from macrofin.report.markup import to_text
from macrofin.report.plotted import COLUMNS, plotted_rows
from macrofin.report.status import Status
from macrofin.report.table_files import csv_text

#: Okabe and Ito's colours, which stay apart in grey and for colour-blind readers.
BLUE, RED, GREEN, ORANGE, PURPLE, SKY = COLORS = (
    "#0072B2", "#D55E00", "#009E73", "#E69F00", "#CC79A7", "#56B4E9",
)  # fmt: skip
GREY = "#666666"
WIDTH = 6.5
"""Inches: the text width of a journal page."""
DPI = 150

STYLE: dict[Any, Any] = {
    "font.family": "STIXGeneral",
    "mathtext.fontset": "stix",
    "font.size": 9.5,
    "axes.titlesize": 10,
    "axes.linewidth": 0.6,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.prop_cycle": cycler(color=COLORS),
    "axes.formatter.useoffset": False,
    # A fixed title position spares each draw a search over the tick labels.
    "axes.titley": 1.0,
    "xtick.major.width": 0.6,
    "ytick.major.width": 0.6,
    "xtick.labelsize": 8.5,
    "ytick.labelsize": 8.5,
    "lines.linewidth": 1.2,
    "lines.markersize": 4,
    "legend.frameon": False,
    "legend.fontsize": 8.5,
    "figure.labelsize": 9.5,
    "pdf.fonttype": 42,
}


def panels(
    rows: int = 1, columns: int = 1, *, height: float | None = None, **options: Any
) -> tuple[Figure, list[Axes]]:
    """A page-wide figure and its axes, row by row. `options` go to `Figure.subplots`."""
    mpl.rcParams.update(STYLE)
    if height is None:
        height = 3.2 if rows * columns == 1 else min(0.5 + rows * (2.2 - 0.15 * columns), 8.5)
    figure = Figure(figsize=(WIDTH, height), dpi=DPI, layout="constrained")
    return figure, list(figure.subplots(rows, columns, squeeze=False, **options).flat)


def legend(figure: Figure, columns: int = 4) -> None:
    """One legend under the figure, with each label of its axes once."""
    entries = {
        label: handle
        for axes in figure.axes
        for handle, label in zip(*axes.get_legend_handles_labels(), strict=True)
    }
    figure.legend(entries.values(), entries.keys(), loc="outside lower center", ncols=columns)


def save_figure(
    figure: Figure, stem: Path, status: Status, caption: str = "", label: str = ""
) -> None:
    """Write `stem`.pdf and .png, with any warning above the panels.

    Beside them go the plotted numbers (.csv), the caption (.txt) and a LaTeX float (.tex).
    """
    stamp, caption = [status.stamp] if status.stamp else [], in_words(caption, status.specs)
    rows = ([*row, *stamp] for row in plotted_rows(figure))
    texts = {
        ".csv": csv_text([[*COLUMNS, *["status"] * len(stamp)], *rows]),
        ".txt": status.after(to_text(caption)) + "\n",
        ".tex": figure_float(stem.name, caption, label or stem.name),
    }
    for suffix, text in texts.items():
        write_text(stem.with_name(stem.name + suffix), text)
    if status.stamp:
        title = [figure.get_suptitle()] if figure.get_suptitle() else []
        lines = textwrap.wrap(status.markup, 100) + title
        figure.suptitle("\n".join(lines), color="#B00020", fontsize=9)
    # Lay out once, not once for each file: the layout costs more than the drawing.
    if engine := figure.get_layout_engine():
        engine.execute(figure)
        figure.set_layout_engine(None)
    with atomic_path(stem.with_name(stem.name + ".png")) as path:
        figure.savefig(path, dpi=DPI, pil_kwargs={"compress_level": 3})
    with atomic_path(stem.with_name(stem.name + ".pdf")) as path:
        figure.savefig(path, metadata={"CreationDate": None})
