"""Why a job must run again, in words."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import Any, NamedTuple

from macrofin.config.differences import differences
from macrofin.config.specs import Spec
from macrofin.pipeline.params import TAG
from macrofin.pipeline.provenance import Input

_MOST_LINES, _MOST_SUBJECTS = 12, 3
#: The whole configuration changes with any part of it, so this is said only if nothing else is.
_CONFIGURATION = "the configuration changed"
#: The params whose names would not tell a user what they hold.
_PARAMS = {
    "resolved": _CONFIGURATION,
    "sha256": "a data file changed",
    "contents": "a data file changed",
    "run": "the exhibits' titles or marks changed",
}


class Reason(NamedTuple):
    """Such as "phi's prior changed", for "dsge_volatility/as_run"."""

    cause: str
    subject: str


def changed_params(old: Mapping[str, Any], new: Mapping[str, Any], subject: str) -> list[Reason]:
    """Both are `provenance.plain_params`."""
    causes = []
    for name in dict.fromkeys([*new, *old]):
        before, after = old.get(name), new.get(name)
        if repr(before) != repr(after):
            causes += [_PARAMS[name]] if name in _PARAMS else _changes(name, before, after)
    return [Reason(cause, subject) for cause in dict.fromkeys(causes)]


def changed_inputs(old: Sequence[Input], new: Sequence[Input], subject: str) -> list[Reason]:
    """A file that has been deleted is compared by its recipe."""
    if len(old) != len(new):
        return [Reason("other files go into the results", subject)]
    return [
        Reason(f"{after.name} changed", subject)
        for before, after in zip(old, new, strict=True)
        if (before.sha256 != after.sha256 if after.sha256 else before.recipe != after.recipe)
    ]


def summary(reasons: Iterable[Reason]) -> list[str]:
    """A line for each cause. Specs come before the other jobs that it affects."""
    subjects: dict[str, set[str]] = {}
    for cause, subject in reasons:
        subjects.setdefault(cause, set()).add(subject)
    if len(subjects) > 1:
        subjects.pop(_CONFIGURATION, None)
    lines = []
    for cause in sorted(subjects):
        names = sorted(subjects[cause], key=lambda name: ("/" not in name, name))
        rest = len(names) - _MOST_SUBJECTS
        more = f" and {rest} more" if rest > 0 else ""
        lines.append(f"  {cause} ({', '.join(names[:_MOST_SUBJECTS])}{more})")
    rest = len(lines) - _MOST_LINES
    return lines if rest <= 1 else [*lines[:_MOST_LINES], f"  and {rest} more changes"]


def _changes(name: str, before: Any, after: Any) -> list[str]:
    """Never empty, whether or not the two values can be told apart in words."""
    return list(_described(name, before, after)) or [f"{name} changed"]


def _described(name: str, before: Any, after: Any) -> Iterator[str]:
    if not (isinstance(before, dict) and isinstance(after, dict)):
        return
    match before.get(TAG) == after.get(TAG) and after.get(TAG):
        case "function":
            yield "the code changed"
        case "stream":
            yield "the seed changed"
        case "spec":
            yield from differences(*(Spec.from_dict(x["values"]) for x in (before, after)))
        case _:
            for key in dict.fromkeys([*after, *before]):
                if repr(before.get(key)) != repr(after.get(key)):
                    yield from _changes(f"{name}.{key}", before.get(key), after.get(key))
