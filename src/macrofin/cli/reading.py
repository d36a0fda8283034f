"""The flags that say how to read `--data`: one for each key of a study's `files.reading`."""

import argparse
from typing import Any

from macrofin.config.places import Place
from macrofin.data.own.options import CHOICES

_PLAIN: dict[str, dict[str, Any]] = {
    "sheet": {"metavar": "NAME", "help": "a workbook's sheet, or a zip's file"},
    "cell_range": {"metavar": "B2:D200", "help": "the cells that hold the table"},
    "block": {"metavar": "WORDS", "help": "words of the title of one of several stacked tables"},
    "date_column": {"metavar": "HEADER", "help": "the column that holds the dates"},
    "dates": {"choices": CHOICES["dates"], "metavar": "FORM", "help": ", ".join(CHOICES["dates"])},
    "first_date": {"metavar": "1984Q1", "help": "the date of the first row, if there are no dates"},
    "first_year": {"metavar": "YEAR", "type": int, "help": "where two-digit years start"},
    "decimal_mark": {"choices": CHOICES["decimal_mark"]},
    "frequency": {"choices": CHOICES["frequency"], "help": "the model's, if not that of the rows"},
}
#: Flags that take NAME=VALUE, and may be repeated.
_PAIRS = {
    "where": ("HEADER=VALUE", "keep the rows that have this value"),
    "column": ("OBSERVABLE=HEADER", "read an observable from a column of another name"),
    "aggregate": (
        "OBSERVABLE=HOW",
        f"a less frequent column is the observable's {', '.join(CHOICES['aggregate'])}",
    ),
}


def add_reading_arguments(parser: argparse.ArgumentParser) -> None:
    """`reading_from` collects them."""
    group = parser.add_argument_group("reading the data")
    group.add_argument("--start", metavar="DATE", help="the sample's first date, or row's number")
    group.add_argument("--end", metavar="DATE", help="its last, or latest")
    group.add_argument(
        "--exclude",
        metavar="DATE",
        nargs="+",
        action="extend",
        help="dates that count as missing: 2020Q2, or '2020-03 to 2020-06'",
    )
    for key, (metavar, meaning) in _PAIRS.items():
        group.add_argument(f"--{key}", metavar=metavar, nargs="+", action="extend", help=meaning)
    group.add_argument("--header", metavar="A,B,C", help="the columns' names, if the file has none")
    for key, options in _PLAIN.items():
        group.add_argument(f"--{key.replace('_', '-')}", **options)
    group.add_argument("--refresh", action="store_true", help="download a YAML file's series anew")


def reading_from(args: argparse.Namespace) -> dict[str, Any]:
    """The options that were given. `--refresh` is none: it is carried out here, once."""
    given = {key: value for key, value in vars(args).items() if value is not None}
    reading = {key: given[key] for key in _PLAIN if key in given}
    reading |= {key: _pairs(key, given[key]) for key in _PAIRS if key in given}
    if "header" in given:
        reading["header"] = [name.strip() for name in args.header.split(",")]
    if sample := {key: given[key] for key in ("start", "end", "exclude") if key in given}:
        reading["sample"] = sample
    if args.refresh:
        from macrofin.data.model_data import refresh  # --help need not wait for pandas

        if "data" not in given:
            raise Place("--refresh").error("it needs --data with a YAML file.")
        refresh(args.data)
    return reading


def _pairs(key: str, words: list[str]) -> dict[str, str]:
    pairs: dict[str, str] = {}
    for word in words:
        name, _, value = (part.strip() for part in word.partition("="))
        if not (name and value):
            raise Place(f"--{key}").error(f"expected {_PAIRS[key][0]}, found '{word}'.")
        if pairs.setdefault(name, value) != value:
            raise Place(f"--{key}").error(f"{name} is given twice.")
    return pairs
