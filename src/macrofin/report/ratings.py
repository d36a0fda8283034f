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
    sentences = [_sentence(text) for text in (found, _doubts(main)) if text]
    sentences += [remark] if remark else []
    sentences += [f"We also find {_clauses('that', ours)}."] if ours else []
    if changed:
        notice = f"This run changes the paper's {_listed(changed)}."
        return Rating("changed", [notice, *sentences[:3]])
    return Rating(_key(main, firm), sentences[:3])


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


def _doubts(main: Sequence[Claim]) -> str:
    """What not to trust: the claims that fail, are inconclusive or are fragile."""
    parts = []
    if failed := [claim for claim in main if claim.holds is False]:
        parts.append(f"do not find {_clauses('that', failed, 'or')}")
    if unsettled := [claim for claim in main if claim.holds is None]:
        parts.append(f"cannot tell {_clauses('whether', unsettled, 'or')}")
    clauses = ["we " + ", and ".join(parts)] if parts else []
    for claim in (claim for claim in main if claim.fragile):
        first, *others = claim.checked(False)
        more = f" or {len(others)} other check{'s' * (len(others) > 1)}" if others else ""
        clauses.append(f"the result that {_gist(claim)} does not survive {first.variation}{more}")
    return "; ".join(clauses)


def _clauses(word: str, claims: Iterable[Claim], last: str = "and") -> str:
    return _listed([f"{word} {_gist(claim)}" for claim in claims], last)


def _listed(items: Sequence[str], last: str = "and") -> str:
    comma = "," if len(items) > 2 else ""
    return f"{', '.join(items[:-1])}{comma} {last} {items[-1]}" if len(items) > 1 else items[0]


def _gist(claim: Claim) -> str:
    return claim.gist or f"“{claim.statement}”"


def _sentence(text: str) -> str:
    return f"{text[0].upper()}{text[1:]}."
