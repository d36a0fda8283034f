r"""Exhibits for `\input` in a paper. They need only the packages booktabs and graphicx."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import replace

from macrofin.report.markup import to_latex
from macrofin.report.status import Status
from macrofin.report.tables import Layout, Line

#: The lines of text that a float may take in LaTeX's article class, and the characters of each.
_PAGE_LINES, _LINE_LENGTH = 38, 80
#: A number's opening and whole part, its decimals, and what closes it.
_NUMBER = re.compile(r"[(\[]?[−+]?\d[\d,]*(?P<decimals>\.\d+)?(?P<end>[)\]%]?)")
_POWER = re.compile(r"(?<=\d)e([−+])0*(\d+)")


def table_float(layout: Layout, status: Status, title: str, notes: str, label: str) -> str:
    """A `table` float, or one a page. Too wide a table is scaled down."""
    layout = _aligned(_worded(layout, status.specs))
    pages: list[list[Line]] = [[]]
    room = max(_PAGE_LINES - len(title + status.stamp + notes) // _LINE_LENGTH, 10)
    for line in layout.lines:
        if sum(1 + 1.5 * len(shown.headings) for shown in [*pages[-1], line]) > room:
            pages.append([])
        pages[-1].append(line)
    title, notes = (to_latex(in_words(text, status.specs)) for text in (title, notes))
    lines = [r"% Needs \usepackage{booktabs,graphicx}."]
    for number, page in enumerate(pages):
        last = notes and page is pages[-1]
        lines += [
            r"\begin{table}[htbp]",
            r"\centering\small",
            r"\addtocounter{table}{-1}" if number else "",
            rf"\caption{{{title}{' (continued)' if number else ''}}}",
            "" if number else _label("tab", label),
            rf"\textbf{{{to_latex(status.markup)}}}\par\smallskip" if status.stamp else "",
            r"\smallskip",
            r"\resizebox{\ifdim\width>\linewidth\linewidth\else\width\fi}{!}{%",
            *_tabular(layout, page),
            "}",
            rf"\par\smallskip\parbox{{\linewidth}}{{\footnotesize {notes}}}" if last else "",
            r"\end{table}",
        ]
    return "\n".join(filter(None, lines)) + "\n"


def bare_tabular(layout: Layout, status: Status) -> str:
    """The bare `tabular`, for a float of one's own. Any warnings are its last rows."""
    layout = _aligned(_worded(layout, status.specs))
    warnings = status.markup.split("; ") if status.stamp else []
    lines = [r"% Needs \usepackage{booktabs}.", *_tabular(layout, layout.lines, warnings)]
    return "\n".join(lines) + "\n"


def figure_float(name: str, caption: str, label: str) -> str:
    """A `figure` float for the picture `name`.pdf, which carries any warning itself."""
    lines = [
        r"% Needs \usepackage{graphicx}, and the PDF file on the \graphicspath.",
        r"\begin{figure}[htbp]",
        r"\centering",
        rf"\includegraphics[width=\linewidth,height=0.7\textheight,keepaspectratio]{{{name}.pdf}}",
        rf"\caption{{{to_latex(caption)}}}",
        _label("fig", label),
        r"\end{figure}",
    ]
    return "\n".join(filter(None, lines)) + "\n"


def in_words(text: str, specs: Iterable[str]) -> str:
    """`text` with the names of these specs, and of numbered exhibits, as a reader says them."""
    for name in specs:
        if re.fullmatch(r"\w+", name):
            text = text.replace(f" ({name})", "")
            text = re.sub(rf"(?<![\w\\{{]){name}\b", name.replace("_", " "), text)
    return re.sub(r"\b(table|figure)_([a-z]?\d+)\b", lambda m: f"{m[1]} {m[2]}".title(), text)


def _worded(layout: Layout, specs: Sequence[str]) -> Layout:
    """The layout with its labels `in_words`."""

    def words(texts: Iterable[str]) -> tuple[str, ...]:
        return tuple(in_words(text, specs) for text in texts)

    header = (tuple((in_words(t, specs), span) for t, span in level) for level in layout.header)
    lines = (replace(x, headings=words(x.headings), stubs=words(x.stubs)) for x in layout.lines)
    return replace(layout, header=tuple(header), lines=tuple(lines))


def _label(kind: str, name: str) -> str:
    key = re.sub("[^A-Za-z0-9_:.-]", "-", name)
    return rf"\label{{{kind}:{key}}}" if key else ""


def _aligned(layout: Layout) -> Layout:
    """The layout with its cells in LaTeX, padded so that a column's decimal points line up."""
    columns = [_padded(cells) for cells in zip(*(line.cells for line in layout.lines), strict=True)]
    rows = [tuple(column[row] for column in columns) for row in range(len(layout.lines))]
    lines = (replace(line, cells=row) for line, row in zip(layout.lines, rows, strict=True))
    return replace(layout, lines=tuple(lines))


def _padded(cells: Sequence[str]) -> list[str]:
    """Invisible digits align a column set flush right, with no package and no column type."""
    numbers = [_NUMBER.fullmatch(cell) for cell in cells]
    widest = max((len(number["decimals"] or "") for number in numbers if number), default=0)
    ends = "".join(sorted({number["end"] for number in numbers if number}))
    padded = []
    for cell, number in zip(cells, numbers, strict=True):
        if number:
            digits = ("." + "0" * widest)[len(number["decimals"] or "") : widest]
            room = to_latex(digits + ends.replace(number["end"], ""))
            padded.append(to_latex(cell) + (rf"\phantom{{{room}}}" if room else ""))
        else:
            padded.append(to_latex(_POWER.sub(_times_ten, cell) if _is_number(cell) else cell))
    return padded


def _is_number(cell: str) -> bool:
    return bool(_NUMBER.fullmatch(_POWER.sub("", cell)))


def _times_ten(power: re.Match[str]) -> str:
    return rf"${{}}\times10^{{{'-' * (power[1] == '−')}{power[2]}}}$"


def _tabular(layout: Layout, lines: Sequence[Line], footer: Sequence[str] = ()) -> list[str]:
    """`lines` are those of an `_aligned` layout."""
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
        body.append(" & ".join([*map(to_latex, line.stubs), *line.cells]) + r" \\")
    warnings = [rf"\multicolumn{{{width}}}{{l}}{{\bfseries {to_latex(t)}}} \\" for t in footer]
    return [*body, r"\bottomrule", *warnings, r"\end{tabular}%"]
