"""The last lines of a run: its main changes. The Snakefile imports this, so it stays light."""

from collections.abc import Iterable
from pathlib import Path

_MOST_TOLD = 4


def closing_lines(files: Iterable[Path]) -> list[str]:
    """What each `changes_` and `sweep_` exhibit found, if the jobs' output `files` include it.

    Those in which a verdict flips come first. One whose file is empty is only named.
    """
    paths = sorted(path for path in set(files) if path.match("closing/*.txt") and path.is_file())
    texts = {path: path.read_text(encoding="utf-8") for path in paths}
    told = sorted(filter(texts.get, paths), key=lambda path: "The verdict on" not in texts[path])
    lines = []
    for path in told[:_MOST_TOLD]:
        work, study = path.parents[2], path.parents[1].name
        table = work.parent / "results" / study / "tables" / f"{path.stem}.md"
        lines += [*texts.pop(path).splitlines(), f"  See {table}"]
    if others := [f"{path.parents[1].name}/{path.stem}" for path in texts]:
        lines.append(f"More changes are in the tables {', '.join(others)}.")
    return lines
