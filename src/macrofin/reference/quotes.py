"""Numbers that the manual quotes from the reference run.

    <!--q FILE COLUMN FORMAT key=value ...-->0.97<!--/q-->

FILE is a CSV file of docs/results/, without its suffix. Each key=value is a shell pattern for a
column, and together they pick one row. Over several rows, COLUMN may be `count`, or `min:`, `max:`
or `sum:` before a column's name. FORMAT is Python's. A reader of the page sees only the number.
"""

import argparse
import re
import shlex
import sys
from collections.abc import Callable
from fnmatch import fnmatchcase
from pathlib import Path

from macrofin.core.errors import DataError, MacrofinError
from macrofin.core.files import write_text
from macrofin.reference.tables import read_rows

#: Code comes first, so that a quote inside it is an example and no quote.
_CODE_OR_QUOTE = re.compile(
    r"^```.*?^```|`[^`\n]*`|<!--q\s(?P<query>(?:(?!-->).)*)-->(?P<text>[^<]*)(?P<end><!--/q-->)?",
    re.DOTALL | re.MULTILINE,
)
_TOTALS: dict[str, Callable[[list[float]], float]] = {"min": min, "max": max, "sum": sum}


def pages(root: Path) -> list[Path]:
    """The pages that may quote."""
    manual = [page for page in root.glob("docs/**/*.md") if "results" not in page.parts[-3:-1]]
    return sorted([*root.glob("*.md"), *manual])


def look_up(query: str, results: Path) -> str:
    """The text that a quote stands for."""
    name, column, style, *conditions = shlex.split(query)
    rows = read_rows(results, name)
    for key, _, pattern in (condition.partition("=") for condition in conditions):
        rows = [row for row in rows if row[key] == pattern or fnmatchcase(row[key], pattern)]
    total, _, over = column.partition(":")
    value: float
    if column == "count":
        value = len(rows)
    elif total in _TOTALS:
        value = _TOTALS[total]([float(row[over]) for row in rows if row[over]])
    elif len(rows) != 1:
        raise DataError(f"{len(rows)} rows fit, where one must")
    elif style == "s":
        return rows[0][column].replace("<", "&lt;").replace("|", r"\|")
    else:
        value = float(rows[0][column])
    return format(round(value) if style.endswith("d") else value, style)


def refreshed(page: Path, results: Path) -> tuple[str, list[str]]:
    """The page with its quotes up to date, and a line for each that was not."""
    content, stale = page.read_text(encoding="utf-8"), []

    def renew(found: re.Match[str]) -> str:
        if found["query"] is None:
            return found[0]
        line = content.count("\n", 0, found.start()) + 1
        place = f"{page}, line {line}"
        try:
            if not found["end"]:
                raise DataError("it does not end with <!--/q-->")
            text = look_up(found["query"], results)
        except KeyError as error:
            raise DataError(f"{place}: `{found['query']}`: there is no column {error}") from None
        except (DataError, ValueError) as error:
            raise DataError(f"{place}: `{found['query']}`: {error}") from None
        if text != found["text"]:
            stale.append(f"{place}: {found['text']} is {text} in the results")
        return f"<!--q {found['query']}-->{text}<!--/q-->"

    return _CODE_OR_QUOTE.sub(renew, content), stale


def main() -> int:
    parser = argparse.ArgumentParser(description="Refresh the numbers that the manual quotes.")
    parser.add_argument("--from", dest="results", type=Path, default=Path("docs/results"))
    parser.add_argument("--check", action="store_true", help="change nothing; fail if one is stale")
    args, failed = parser.parse_args(), False
    for page in pages(Path()):
        try:
            content, stale = refreshed(page, args.results)
        except MacrofinError as error:
            print(error, file=sys.stderr)
            failed = True
            continue
        if stale:
            print(*stale, sep="\n")
            failed |= args.check
            if not args.check:
                write_text(page, content)
    return int(failed)


if __name__ == "__main__":
    sys.exit(main())
