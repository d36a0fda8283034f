"""Exhibits as the page shows them: with the published numbers beside ours."""

import base64
import re
from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from PIL import Image

from macrofin.report.markup import literal
from macrofin.report.record import Exhibit
from macrofin.report.status import Status

#: A line of scorecard.csv.
Scored = Mapping[str, str]


@dataclass(frozen=True)
class Picture:
    address: str
    width: int
    height: int


@dataclass(frozen=True)
class View:
    exhibit: Exhibit
    picture: Picture | None
    beside: Mapping[tuple[str, str, bool], Scored]
    """The score of each cell, by row, column and whether it is at the published parameters."""
    unplaced: Sequence[Scored]
    """Published numbers that belong to the exhibit but to no cell of it."""

    @property
    def name(self) -> str:
        return self.exhibit.name

    @property
    def differing(self) -> int:
        return sum(
            score["verdict"] == "differs" for score in [*self.beside.values(), *self.unplaced]
        )

    @property
    def number(self) -> str:
        """Such as "Table A1" for table_a1; empty for an exhibit that the paper does not number."""
        found = re.fullmatch(r"(table|figure)_([a-z]?\d+)", self.name)
        return f"{found[1].capitalize()} {found[2].upper()}" if found else ""


def exhibit_views(
    study: str,
    exhibits: Sequence[Exhibit],
    order: Sequence[str],
    scores: Sequence[Scored],
    images: Mapping[tuple[str, str], Path],
) -> list[View]:
    """A study's exhibits in `order`, then any others, then numbers that have no exhibit."""
    scored = defaultdict(list)
    for score in scores:
        scored[score["exhibit"]].append(score)
    found: dict[str, Exhibit] = {}
    for exhibit in sorted(exhibits, key=lambda exhibit: exhibit.layout is None):
        found[exhibit.name] = _with_figure(found.get(exhibit.name), exhibit)
    for name in scored:
        title = "Numbers in the text" if name == "text" else literal(name)
        found.setdefault(name, Exhibit(study, name, title, "", Status()))
    listed = [*order, *(exhibit.name for exhibit in exhibits), *found]
    names = dict.fromkeys(name for name in listed if name in found)
    return [_view(found[name], scored[name], images.get((study, name))) for name in names]


def _with_figure(table: Exhibit | None, exhibit: Exhibit) -> Exhibit:
    """A table and a figure of one name show as one, with the notes of both."""
    if table is None:
        return exhibit
    return replace(table, notes=" ".join(dict.fromkeys([exhibit.notes, table.notes])).strip())


def _view(exhibit: Exhibit, scores: Sequence[Scored], image: Path | None) -> View:
    layout = exhibit.layout
    cells = {
        (line.key, column, line.at_published)
        for line in (layout.lines if layout else ())
        for column in (layout.columns if layout else ())
    }
    beside: dict[tuple[str, str, bool], Scored] = {}
    unplaced = []
    for score in scores:
        cell = (score["row"], score["column"], score["basis"] == "published_parameters")
        if cell not in cells:  # A table may be at the published parameters throughout.
            cell = (*cell[:2], False)
        if cell in cells and cell not in beside:
            beside[cell] = score
        else:
            unplaced.append(score)
    return View(exhibit, _picture(image) if image else None, beside, unplaced)


def _picture(path: Path) -> Picture:
    with Image.open(path) as image:
        size = image.size
    return Picture("data:image/png;base64," + base64.b64encode(path.read_bytes()).decode(), *size)
