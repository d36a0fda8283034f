"""The rows that differ, grouped by their cause."""

from collections import Counter, defaultdict
from collections.abc import Iterable
from dataclasses import dataclass

from macrofin.report.evidence import Explanation, Grader
from macrofin.report.published import GRADES, Published


@dataclass(frozen=True)
class Finding:
    """A line of findings.csv. Each row that differs belongs to one finding."""

    study: str
    finding: str
    evidence: str
    """The grade of most of its rows, the weaker in a tie; empty if it has no row."""
    rows: int
    shown: int
    suggestive: int
    follows: int
    none: int
    mends: int | None
    """The differences that its experiment removes, whichever finding they went to."""
    breaks: int | None
    """The matches that its experiment loses. None where nothing was recomputed, and where a range
    loses none: each cell may keep its match at a different point of it."""
    exhibits: str
    experiment: str
    reason: str
    net: int | None = None
    """Its matches gained less lost, beyond the cause that it extends, each number once."""
    placebo: int | None = None
    """The same for the placebo that is hardest to beat."""


def group(explained: Iterable[tuple[Published, Explanation]], grader: Grader) -> list[Finding]:
    """Each study's findings, largest first. A cause that only breaks matches has no rows."""
    members = defaultdict(list)
    for printed, explanation in explained:
        members[printed.study, explanation.cause].append((printed.exhibit, explanation))
    tried = {(e.trial.study, e.trial.heading): e.trial for e in reversed(grader.effects)}
    ranged = {
        (e.trial.study, e.trial.heading) for e in grader.effects if e.trial.low < e.trial.high
    }
    findings = []
    for study, cause in dict.fromkeys([*members, *tried]):
        rows, trial = members[study, cause], tried.get((study, cause))
        grades = Counter(explanation.evidence for _, explanation in rows)
        texts = Counter((e.experiment, e.reason) for _, e in rows)
        if trial and not texts:
            texts[trial.experiment, trial.reason] = 0
        experiment, reason = texts.most_common(1)[0][0]
        breaks = grader.counts[study, cause, "breaks"]
        contest = grader.contests.get((study, cause))
        exhibits = Counter(exhibit for exhibit, _ in rows)
        findings.append(
            Finding(
                study,
                cause,
                evidence=max(reversed(GRADES), key=grades.__getitem__) if rows else "",
                rows=len(rows),
                **{grade: grades[grade] for grade in GRADES},
                mends=grader.counts[study, cause, "mends"] if trial else None,
                breaks=breaks if breaks or (trial and (study, cause) not in ranged) else None,
                exhibits=", ".join(f"{name} ({count})" for name, count in exhibits.items()),
                experiment=experiment,
                reason="" if reason == cause else reason,
                net=contest.net if contest else None,
                placebo=contest.placebo if contest else None,
            )
        )
    studies = list(dict.fromkeys(finding.study for finding in findings))
    return sorted(findings, key=lambda finding: (studies.index(finding.study), -finding.rows))
