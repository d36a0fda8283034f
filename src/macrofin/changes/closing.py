"""The last lines of a run: its main changes. The Snakefile imports this, so it stays light."""

from collections.abc import Iterable
from pathlib import Path

_MOST_TOLD = 4


def closing_lines(files: Iterable[Path]) -> list[str]:
    """What each `changes_` and `sweep_` exhibit found, if the jobs' output `files` include it."""
    told = sorted(path for path in set(files) if path.match("closing/*.txt") and path.is_file())
    told.sort(key=lambda path: "The verdict on" not in path.read_text(encoding="utf-8"))
    lines = []
    for path in told[:_MOST_TOLD]:
        work, study = path.parents[2], path.parents[1].name
        table = work.parent / "results" / study / "tables" / f"{path.stem}.md"
        lines += [*path.read_text(encoding="utf-8").splitlines(), f"  See {table}"]
    if others := [f"{path.parents[1].name}/{path.stem}" for path in told[_MOST_TOLD:]]:
        lines.append(f"The report has {len(others)} more: {', '.join(others)}.")
    return lines
