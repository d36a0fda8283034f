"""All that the page says of one paper, one model of a user's, or the comparison."""

from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from macrofin.report.claims import Claim
from macrofin.report.overview import Overview, read_overview
from macrofin.report.page.chain_plots import ChainSummary
from macrofin.report.page.exhibit_views import View, exhibit_views
from macrofin.report.page.graph_drawing import draw_graph
from macrofin.report.published import GRADES
from macrofin.report.ratings import Rating, rate
from macrofin.report.record import Record, Sentence
from macrofin.report.requested import TO_DATE, Requested, read_exhibit, with_checks

Rows = Sequence[Mapping[str, str]]
#: The addresses of the page's own views.
_TAKEN = ("top", "scorecard", "sources", "workflow")


@dataclass(frozen=True)
class Results:
    """A run's results, for all of its studies. The rows are those of the CSV files so named."""

    record: Record
    images: Mapping[tuple[str, str], Path]
    chains: Mapping[str, Sequence[ChainSummary]]
    requested: Sequence[Requested]
    graphs: Mapping[str, Sequence[Sequence[str]]]
    scorecard: Rows
    findings: Rows
    trials: Rows
    summary: Rows


@dataclass
class StudyView:
    """The fields after `results` are the keys of an entry in `write_report`'s `studies`."""

    name: str
    results: Results
    label: str = ""
    title: str = ""
    citation: str = ""
    exhibits: Sequence[str] = ()
    """The order in which to show them."""
    labels: Mapping[str, str] = field(default_factory=dict)
    caveats: Mapping[str, str] = field(default_factory=dict)
    is_paper: bool = True
    """A user's own model has nothing to be scored against."""
    checked: bool = True
    """False for results that an earlier run left."""

    def __post_init__(self) -> None:
        results, name = self.results, self.name
        self.label = self.label or name
        self.anchor = f"model-{name}" if name in _TAKEN else name
        self.overview = read_overview(name) if self.is_paper else Overview()
        self.chains = results.chains.get(name, ())
        self.claims: list[Claim] = with_checks(self._own(results.record.claims), results.requested)
        self.sentences: list[Sentence] = self._own(results.record.sentences)
        self.scores = self._rows(results.scorecard)
        exhibits = self._own(results.record.exhibits)
        self.draft = any(exhibit.status.draft for exhibit in exhibits)
        views = exhibit_views(name, exhibits, self.exhibits, self.scores, results.images)
        generic = {f"posterior_{summary.spec}" for summary in self.chains}
        self.posterior_tables = {view.name: view for view in views if view.name in generic}
        self.changes = [view for view in views if view.name.startswith(("changes_", "sweep_"))]
        shown = generic | {view.name for view in self.changes}
        self.views = [view for view in views if view.name not in shown]

    @property
    def rating(self) -> Rating:
        return rate(self.claims, self.overview.remark)

    @property
    def figure(self) -> View | None:
        """The one that the first screen shows."""
        figures = [view for view in self.views if view.picture]
        chosen = [view for view in figures if view.name == self.overview.figure]
        return next(iter(chosen or figures), None)

    @property
    def parts(self) -> list[dict[str, Any]]:
        """Its lines of summary.csv, for the parts of the paper that print an estimate."""
        lines = [
            {key: int(text) if text.isdigit() else text for key, text in line.items()}
            for line in self._rows(self.results.summary)
        ]
        return [line for line in lines if line["printed"]]

    @property
    def grades(self) -> Counter[str]:
        return Counter(score["evidence"] for score in self.scores)

    @property
    def findings(self) -> list[dict[str, Any]]:
        """Its lines of findings.csv, each with the lines of trials.csv that it breaks."""
        broken = defaultdict(list)
        for turn in self._rows(self.results.trials):
            if turn["effect"] == "breaks":
                broken[turn["finding"]].append(turn)
        return [
            {**line, "broken": broken[line["finding"]]}
            | {name: int(line[name]) for name in ("rows", *GRADES)}
            for line in self._rows(self.results.findings)
        ]

    @property
    def requested(self) -> list[tuple[View, str, str]]:
        """Each table on request that is no exhibit of this run, with its warning and origin."""
        made = {view.name for view in self.views} | set(self.posterior_tables)
        tables = [t for t in self._own(self.results.requested) if t.path.stem not in made]
        read = ((*read_exhibit(table), table.origin) for table in tables)
        return [(View(exhibit, None, {}, ()), stamp, origin) for exhibit, stamp, origin in read]

    @property
    def to_date(self) -> list[tuple[Rows, str]]:
        """Its lines of to_date.csv and their origin, if there are any."""
        tables = (table for table in self.results.requested if table.path.stem == TO_DATE)
        return [(rows, table.origin) for table in tables if (rows := self._rows(table.rows()))]

    @property
    def graph(self) -> Any:
        return draw_graph(self.results.graphs.get(self.name, []))

    def _own(self, items: Sequence[Any]) -> list[Any]:
        return [item for item in items if item.study == self.name]

    def _rows(self, rows: Rows) -> Rows:
        return [row for row in rows if row["study"] == self.name]
