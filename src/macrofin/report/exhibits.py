"""The one object through which a job writes tables, figures, numbers and claims."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Any, Self

import numpy as np

from macrofin.report.claims import Claim
from macrofin.report.markup import literal
from macrofin.report.published import Reason
from macrofin.report.record import Exhibit, Number, Record, Sentence, Trial, write_record
from macrofin.report.status import Status
from macrofin.report.table_files import write_table
from macrofin.report.tables import Table, blocks, frame, lay_out, numbers

if TYPE_CHECKING:
    from matplotlib.figure import Figure


class Exhibits:
    """Writes a job's exhibits with their status and, on leaving the `with` block, its record.

    `files` and `run` come from the workflow's `exhibit_files` and `run_status`. Each method's
    `built_on` lists each `Posterior` behind the result, or the `Spec` where there are no chains.
    """

    def __init__(self, files: Iterable[Path], run: Mapping[str, Any]) -> None:
        paths = [Path(file) for file in files]
        self._figures = {p.stem: p.with_suffix("") for p in paths if p.suffix == ".png"}
        stems = (p.with_suffix("") for p in paths if p.suffix == ".csv")
        self._tables = {stem.name: stem for stem in stems if stem not in self._figures.values()}
        (self._record_file,) = (p for p in paths if p.suffix == ".json")
        self._run, self._study, self._record = run, run["study"], Record()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, error: type[BaseException] | None, *_: object) -> None:
        if error is None:
            write_record(self._record_file, self._record)

    @property
    def names(self) -> list[str]:
        """The exhibits that this job is to write."""
        return [*self._tables, *self._figures]

    def table(self, name: str, table: Table, built_on: Iterable[Any] = ()) -> None:
        """Write a table. Its cells are scored against published/`name`.csv, if there is one."""
        sources = list(built_on)
        status = self.status(sources)
        table = replace(table, title=table.title or self._title(name))
        write_table(table, self._table_stem(name), status, f"{self._study}:{name}")
        self._record.exhibits.append(
            Exhibit(self._study, name, table.title, table.notes, status, lay_out(table))
        )
        for at_published, values in blocks(table):
            self.numbers(name, numbers(values), sources, at_published=at_published)

    def figure(
        self,
        name: str,
        figure: "Figure",
        built_on: Iterable[Any] = (),
        *,
        notes: str = "",
        title: str = "",
    ) -> None:
        """Write a figure. Its caption is its title, by default the definition's, then `notes`."""
        from macrofin.report.figures import save_figure  # Table jobs are spared Matplotlib.

        status = self.status(built_on)
        title = title or self._title(name)
        caption = f"{title.rstrip('.')}. {notes}".strip()
        save_figure(figure, self._figure_stem(name), status, caption, f"{self._study}:{name}")
        self._record.exhibits.append(Exhibit(self._study, name, title, notes, status))

    def skip(self, name: str, built_on: Iterable[Any] = ()) -> None:
        """Write a table in place of an experiment that a changed prior or model makes idle."""
        notes = (
            "This run changes the paper's priors or model, so a difference from print needs no "
            "experiment."
        )
        self.table(
            name, Table(frame({"Experiment": {"This run": "skipped"}}), notes=notes), built_on
        )

    def numbers(
        self,
        exhibit: str,
        values: Mapping[tuple[str, str], float],
        built_on: Iterable[Any] = (),
        *,
        at_published: bool = False,
    ) -> None:
        """Numbers by (row, column) that stand in no table: those of the "text", or of a figure."""
        sources = list(built_on)
        status = self.status(sources)
        if at_published:  # No chain bears on these, except those of a spec at published values.
            fixed = [source for source in sources if getattr(source, "spec", source).published]
            status = self.status(fixed) if fixed else status.without_chains()
        for (row, column), value in values.items():
            own = status.of_cell(row, column)
            self._record.numbers.append(
                Number(self._study, exhibit, row, column, at_published, float(value), own)
            )

    def claim(
        self,
        statement: str,
        holds: bool | np.bool_ | None,
        evidence: str,
        built_on: Iterable[Any] = (),
    ) -> None:
        """Short for `state(Claim(statement, holds, evidence), built_on)`."""
        self.state(Claim(statement, _plain(holds), evidence), built_on)

    def state(self, claim: Claim, built_on: Iterable[Any] = ()) -> None:
        """Record a claim. A verdict that rests on chains that cannot be used is inconclusive."""
        status = self.status(built_on)
        if status.unusable and claim.holds is not None:
            specs = literal(", ".join(status.unusable))
            evidence = f"Not judged on the draws of {specs}, which give: {claim.evidence}"
            claim = replace(claim, holds=None, evidence=evidence)
        checks = tuple(replace(check, holds=_plain(check.holds)) for check in claim.checks)
        claim = replace(claim, holds=_plain(claim.holds), checks=checks)
        self._record.claims.append(replace(claim, study=self._study, status=status))

    def summary(self, text: str, *, warning: bool = False) -> None:
        """A plain sentence, with which the report opens its view of this study or model."""
        self._record.sentences.append(Sentence(self._study, text, warning))

    def explain(
        self,
        exhibit: str,
        row: str,
        column: str,
        basis: str,
        reason: str,
        experiment: str,
        *,
        cause: str = "",
        evidence: str = "suggestive",
    ) -> None:
        """A line of published/reasons.csv that this run's results call for."""
        line = Reason(self._study, exhibit, row, column, basis, reason, experiment, cause, evidence)
        self._record.reasons.append(line)

    def trial(
        self,
        exhibit: str,
        values: Mapping[tuple[str, str], float | tuple[float, float]],
        reason: str,
        experiment: str,
        *,
        at_published: bool = False,
        cause: str = "",
        evidence: str = "suggestive",
        extends: str = "",
        built_on: Iterable[Any] = (),
    ) -> None:
        """Cells again, or their ranges, with one suspected cause of a difference removed.

        The scorecard gives `reason` to a cell that differs, if this trial's value would match.
        Pass every cell that the experiment recomputes: the matches that it breaks are counted.

        Args:
            cause: the heading under which its rows form a finding; `reason` by default.
            evidence: "shown" if the change was not sized or picked to fit. It is an offer, which
                `report.evidence` lowers where the values do not bear it out.
            extends: another cause that this experiment removes as well.
        """
        if evidence not in ("shown", "suggestive"):
            raise ValueError(f"a trial's evidence is shown or suggestive, not {evidence!r}")
        if self.status(built_on).unusable:
            evidence = "suggestive"
        offer = (reason, experiment, cause, evidence, extends)
        self._record.trials.extend(self._trials(exhibit, values, at_published, *offer))

    def placebo(
        self,
        exhibit: str,
        values: Mapping[tuple[str, str], float],
        name: str,
        *,
        at_published: bool = False,
    ) -> None:
        """Cells again, after a change that cannot be the cause, such as dropping random dates.

        A cause is suggestive only if it gains more matches, net, than each placebo does on the
        cells that both recompute. Calls with the same `name` are one placebo.
        """
        self._record.placebos.extend(self._trials(exhibit, values, at_published, name, ""))

    def status(self, built_on: Iterable[Any] = ()) -> Status:
        sources = {getattr(source, "spec", source).name: source for source in built_on}
        unconverged = tuple(n for n, s in sources.items() if not getattr(s, "converged", True))
        unusable = (name for name, source in sources.items() if not getattr(source, "usable", True))
        caveats = self._run.get("caveats", {})
        specs = {name: getattr(source, "spec", source) for name, source in sources.items()}
        # A spec that has a sampler, given without its posterior, stands for its data alone.
        modelled = {n: s for n, s in specs.items() if s is not sources[n] or not s.sampler}
        return Status(
            draft=self._run["draft"],
            specs=tuple(sources),
            unconverged=unconverged,
            other_data=tuple(name for name, spec in specs.items() if not spec.paper_data),
            bounded=tuple(name for name in unusable if name not in unconverged),
            caveats=tuple((name, caveats[name]) for name in sources if name in caveats),
            other_priors=tuple(name for name, spec in modelled.items() if spec.other_priors),
            other_model=tuple(name for name, spec in modelled.items() if spec.other_model),
        )

    def _title(self, name: str) -> str:
        return str(self._run["titles"][name])

    def _table_stem(self, name: str) -> Path:
        return self._tables[name]

    def _figure_stem(self, name: str) -> Path:
        return self._figures[name]

    def _trials(
        self, exhibit: str, values: Mapping[tuple[str, str], Any], at_published: bool, *offer: str
    ) -> Iterator[Trial]:
        for (row, column), value in values.items():
            low, high = map(float, value if isinstance(value, tuple) else (value, value))
            yield Trial(self._study, exhibit, row, column, at_published, low, high, *offer)


def _plain(holds: bool | np.bool_ | None) -> bool | None:
    """JSON does not take NumPy's booleans."""
    return None if holds is None else bool(holds)
