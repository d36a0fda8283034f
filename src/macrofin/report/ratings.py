"""A paper's replication in a label and a few plain sentences, which follow from its verdicts."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from macrofin.report.claims import Claim
from macrofin.report.markup import to_text
from macrofin.report.overview import read_overview
from macrofin.report.status import Status
from macrofin.report.table_files import csv_text

#: The headline claims of a study that marks none.
_FIRST = 3
_SENTENCES = 3
LABELS = {
    "yes": "Replicates",
    "mostly": "Mostly replicates",
    "partly": "Replicates in part",
    "no": "Does not replicate",
    "open": "Not settled",
    "changed": "Not a replication",
    "unjudged": "No claim judged",
}


@dataclass(frozen=True)
class Rating:
    key: str
    """A key of `LABELS`."""
    sentences: list[str]
    """Three at most, after any notice of a change. They are in the notation of `markup`."""

    @property
    def label(self) -> str:
        return LABELS[self.key]


def rate(claims: Sequence[Claim], remark: str = "") -> Rating:
    """From one study's claims. `remark` is the last sentence, before any finding of our own."""
    papers = [claim for claim in claims if not claim.ours]
    main = [claim for claim in papers if claim.gist] or papers[:_FIRST]
    firm = [claim for claim in main if claim.holds and not claim.fragile]
    ours = [claim for claim in claims if claim.ours and claim.gist and claim.holds]
    changed = list(dict.fromkeys(what for claim in main for what in claim.status.departures))
    found = f"we confirm {_clauses('that', firm)}" if firm else ""
    doubts = _doubts(main)
    if len(doubts) + bool(found) + bool(remark or ours) > _SENTENCES:
        doubts = ["; ".join(doubts)]
    sentences = [_sentence(text) for text in (found, *doubts) if text]
    sentences += [remark] if remark else []
    sentences += [f"We also find {_clauses('that', ours)}."] if ours else []
    if changed:
        notice = f"This run changes the paper's {' and '.join(changed)}."
        return Rating("changed", [notice, *sentences[:_SENTENCES]])
    return Rating(_key(main, firm), sentences[:_SENTENCES])


def ratings_text(studies: Iterable[str], claims: Sequence[Claim]) -> str:
    """results/ratings.csv: what the report's first screen says of each paper."""
    rows = [["study", "rating", "sentences"]]
    for study in studies:
        own = [claim for claim in claims if claim.study == study]
        found = rate(own, read_overview(study).remark)
        status = Status(
            draft=any(claim.status.draft for claim in own),
            unchecked=any(claim.status.unchecked for claim in own),
        )
        rows.append([study, found.label, status.after(to_text(" ".join(found.sentences)))])
    return csv_text(rows)


def _key(main: Sequence[Claim], firm: Sequence[Claim]) -> str:
    if not main:
        return "unjudged"
    failed = any(claim.holds is False for claim in main)
    if not any(claim.holds for claim in main):
        return "no" if failed else "open"
    if len(firm) == len(main):
        return "yes"
    return "mostly" if 2 * len(firm) > len(main) and not failed else "partly"


def _doubts(main: Sequence[Claim]) -> list[str]:
    """What not to trust: the claims that fail, are inconclusive or are fragile."""
    parts = []
    if failed := [claim for claim in main if claim.holds is False]:
        parts.append(f"do not find {_clauses('that', failed, 'or')}")
    if unsettled := [claim for claim in main if claim.holds is None]:
        parts.append(f"cannot tell {_clauses('whether', unsettled, 'or')}")
    clauses = ["we " + ", and ".join(parts)] if parts else []
    for claim in (claim for claim in main if claim.fragile):
        first, *others = claim.checked(False)
        more = f", and fails {len(others)} more of our checks" if others else ""
        clauses.append(f"the result that {_gist(claim)} does not survive {first.variation}{more}")
    return clauses


def _clauses(word: str, claims: Iterable[Claim], last: str = "and") -> str:
    *others, final = (f"{word} {_gist(claim)}" for claim in claims)
    pause = "; " if len(others) > 1 and any("," in text for text in others) else ", "
    return pause.join([*others, f"{last} {final}"]) if others else final


def _gist(claim: Claim) -> str:
    return claim.gist or f"“{claim.statement}”"


def _sentence(text: str) -> str:
    return f"{text[0].upper()}{text[1:]}."
