"""Why a number differs, and how well that is known. docs/scorecard.md defines the grades.

A study only offers causes. Each grade is earned here, from the values that its experiments gave.
"""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from fnmatch import fnmatchcase

from macrofin.report.pairs import Pair, cell_of
from macrofin.report.placebos import by_cell, closest_contests, reaches
from macrofin.report.published import Published, Reason
from macrofin.report.record import Record, Trial
from macrofin.report.tolerances import matches

UNEXPLAINED = "unexplained"
_ESTIMATES = "our estimates differ from the paper's"
_AT_PRINTED = "; at the printed estimates only"
_TWIN = "this cell's published_parameters row"


@dataclass(frozen=True)
class Explanation:
    evidence: str = "none"
    cause: str = UNEXPLAINED
    reason: str = ""
    experiment: str = ""
    remark: str = ""
    """What the experiment gave, or why it falls short of showing the cause."""

    @property
    def statement(self) -> str:
        return ": ".join(dict.fromkeys(filter(None, (self.cause, self.reason))))

    @property
    def text(self) -> str:
        """As the scorecard prints it."""
        if not self.experiment:
            return self.statement
        verb = {"shown": "shown by", "suggestive": "suggested by"}.get(self.evidence, "see")
        lead = f"{UNEXPLAINED}; " if self.evidence == "none" else ""
        return f"{lead}{self.statement} ({verb} {self.experiment}{self.remark})"


@dataclass(frozen=True)
class Effect:
    """A verdict that a trial turns: it "mends" a difference or "breaks" a match."""

    pair: Pair
    trial: Trial
    kind: str


class Grader:
    """Holds every trial against every row that it recomputes, then explains rows one by one."""

    def __init__(self, pairs: Sequence[Pair], record: Record) -> None:
        self._reasons = record.reasons
        self._trials = by_cell(record.trials)
        self.contests = closest_contests(pairs, record)
        self._bases = {(t.study, t.heading): t.extends for t in record.trials if t.extends}
        self.effects = [effect for pair in pairs for effect in self._effects(pair)]
        self.counts = Counter((e.trial.study, e.trial.heading, e.kind) for e in self.effects)

    def explain(self, pair: Pair) -> Explanation:
        """The best reason for a row that differs."""
        printed, twin = pair.printed, pair.twin
        tried = self._by_trial(printed, bool(pair.ours and pair.ours.at_published))
        if tried and tried.evidence == "shown":
            return tried
        listed = list(self._listed(printed))
        if twin and matches(printed, twin.value):
            named = [
                e for grade in ("follows", "suggestive") for e in listed if e.evidence == grade
            ]
            if named:
                return replace(named[0], evidence="follows", remark=f", and {_TWIN}")
            reason = "our model matches at the published parameters"
            return Explanation("follows", _ESTIMATES, reason, _TWIN)
        leads = [tried] if tried else []
        if twin and (tried := self._by_trial(printed, True)):
            leads.append(self._against_placebos(printed.study, tried, _AT_PRINTED))
        # A number that differs at the paper's estimates too does not merely follow from ours.
        for line in listed:
            if line.evidence != "follows":
                leads.append(replace(line, evidence="none"))  # It recomputes nothing.
            elif not twin:
                leads.append(line)
        suggestive = [lead for lead in leads if lead.evidence == "suggestive"]
        return next(iter(suggestive or leads), Explanation())

    def why_missing(self, printed: Published) -> str:
        """The listed reason for which we have no such number."""
        found = next((e for e in self._listed(printed) if e.evidence != "follows"), None)
        return f"{found.statement} (see {found.experiment})" if found else UNEXPLAINED

    def _effects(self, pair: Pair) -> Iterator[Effect]:
        if pair.ours is None or pair.verdict not in ("match", "differs"):
            return
        turned = {
            trial.heading: trial
            for trial in reversed(self._trials[*cell_of(pair.printed), pair.ours.at_published])
            if reaches(pair.printed, trial) == (pair.verdict == "differs")
        }
        for trial in turned.values():
            yield Effect(pair, trial, "mends" if pair.verdict == "differs" else "breaks")

    def _by_trial(self, printed: Published, at_published: bool) -> Explanation | None:
        trials = self._trials[*cell_of(printed), at_published]
        mending = [trial for trial in trials if reaches(printed, trial)]
        causes = {trial.heading for trial in mending}
        mending = [trial for trial in mending if causes.isdisjoint(self._built_on(trial))]
        if not mending:
            return None
        sound = [t for t in mending if t.evidence == "shown" and not self._doubt(t, trials)]
        best = (sound or [t for t in mending if self._wins(t.study, t.heading)] or mending)[0]
        doubt = self._doubt(best, trials) if best.evidence == "shown" else ""
        if rivals := [trial.heading for trial in sound if trial.heading != best.heading]:
            doubt = f"a rival cause mends it too: {rivals[0]}"
        gives = f", which gives {best.low:.4g}" if best.low == best.high else ""
        found = Explanation("shown", best.heading, best.reason, best.experiment, gives)
        if sound and not doubt:
            return found
        return self._against_placebos(best.study, found, gives + (f"; {doubt}" if doubt else ""))

    def _against_placebos(self, study: str, found: Explanation, remark: str) -> Explanation:
        """A cause that is not shown is suggestive if it beats every placebo, and else a lead."""
        if self._wins(study, found.cause):
            return replace(found, evidence="suggestive", remark=remark)
        return replace(found, evidence="none", remark=f"{remark}; it does not beat a placebo")

    def _wins(self, study: str, cause: str) -> bool:
        contest = self.contests.get((study, cause))
        return contest is not None and contest.margin > 0

    def _doubt(self, trial: Trial, of_cell: Iterable[Trial]) -> str:
        """Why a trial that mends its row does not show its cause; empty if it does."""
        alike = [t for t in of_cell if (t.heading, t.evidence) == (trial.heading, "shown")]
        if len({end for t in alike for end in (t.low, t.high)}) > 1:
            return "its value is picked from several"
        mends, breaks = (self.counts[trial.study, trial.heading, k] for k in ("mends", "breaks"))
        return f"it breaks {breaks} matches and mends {mends}" if breaks >= mends else ""

    def _built_on(self, trial: Trial) -> set[str]:
        """The causes that a cumulative experiment has also removed."""
        found: set[str] = set()
        cause = trial.heading
        while (cause := self._bases.get((trial.study, cause), "")) and cause not in found:
            found.add(cause)
        return found - {trial.heading}

    def _listed(self, printed: Published) -> Iterator[Explanation]:
        for line in self._reasons:
            if _fits(printed, line):
                cause = line.cause or line.reason
                yield Explanation(line.evidence, cause, line.reason, line.experiment)


def _fits(printed: Published, line: Reason) -> bool:
    names, patterns = (*cell_of(printed), printed.basis), (*cell_of(line), line.basis)
    both = zip(names, patterns, strict=True)
    return all(name == pattern or fnmatchcase(name, pattern or "*") for name, pattern in both)
