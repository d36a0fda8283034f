"""The arguments that `solve`, `likelihood` and `estimate` share."""

import argparse
import math
import sys
from collections.abc import Iterable
from pathlib import Path
from typing import TYPE_CHECKING

from macrofin.config.places import Place

if TYPE_CHECKING:
    from macrofin.inference.priors import PriorSet
    from macrofin.models.files import ModelFile

MODEL = "a Dynare .mod file, or a Python file with model(p)"


def add_model_options(parser: argparse.ArgumentParser, changes: str, priors: str) -> None:
    """`changes` and `priors` say what --set and --priors do in this command."""
    several = {"metavar": "NAME=VALUE", "nargs": "+", "action": "extend"}
    parser.add_argument("--set", dest="changes", default=[], help=changes, **several)  # type: ignore[arg-type]
    parser.add_argument("--priors", metavar="FILE", type=Path, help=priors)
    group = parser.add_argument_group("reading a .mod file")
    group.add_argument(
        "--risk", action="store_true", help="adjust each equation that has a lead for risk"
    )
    group.add_argument(
        "--values",
        metavar="FILE",
        type=Path,
        help="parameters and a steady state, in place of those that MATLAB would compute",
    )
    group.add_argument("--define", default=[], help="set a macro variable", **several)  # type: ignore[arg-type]


def add_json(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--json", action="store_true", help="print one JSON object")


def add_exhibits(parser: argparse.ArgumentParser) -> None:
    meaning = "YAML that chooses the report's variables, labels, units and asset prices"
    parser.add_argument("--exhibits", metavar="FILE", type=Path, help=meaning)


def model_file_from(args: argparse.Namespace) -> "ModelFile":
    from macrofin.models.files import ModelFile  # --help need not wait for NumPy

    return ModelFile(str(args.model), args.risk, args.values, _pairs(args.define, "--define"))


def parameters_from(
    args: argparse.Namespace, file: "ModelFile"
) -> "tuple[dict[str, float], PriorSet | None]":
    """The values that --set and --priors give. A .mod file has its own for the rest."""
    values = parse_changes(args.changes)
    if args.priors is None:
        return values, None
    from macrofin.models.file_priors import prior_set

    priors = prior_set(args.priors)
    if not file.is_dynare and (unset := [name for name in priors.free if name not in values]):
        notify([f"These parameters are at their prior's median: {', '.join(unset)}."])
        values |= {name: float(priors.priors[name].quantile(0.5)) for name in unset}
    return priors.fixed | values, priors


def parse_changes(words: list[str]) -> dict[str, float]:
    """The values in words of the form NAME=VALUE."""
    changes: dict[str, float] = {}
    for word in words:
        name, _, text = (part.strip() for part in word.partition("="))
        try:
            value = float(text)
        except ValueError:
            value = math.nan
        if not name or not math.isfinite(value):
            raise Place("--set").error(f"expected NAME=VALUE with a finite number, found '{word}'.")
        if name in changes:
            raise Place("--set").error(f"{name} is set twice.")
        changes[name] = value
    return changes


def finite(value: float) -> float | None:
    """JSON has no NaN or infinity."""
    return float(value) + 0.0 if math.isfinite(value) else None


def notify(notices: Iterable[str]) -> None:
    """On standard error, so that --json stays parseable."""
    sys.stderr.writelines(f"{notice}\n" for notice in dict.fromkeys(notices))


def _pairs(words: list[str], flag: str) -> dict[str, str]:
    pairs: dict[str, str] = {}
    for word in words:
        name, _, value = (part.strip() for part in word.partition("="))
        if not (name and value):
            raise Place(flag).error(f"expected NAME=VALUE, found '{word}'.")
        if pairs.setdefault(name, value) != value:
            raise Place(flag).error(f"{name} is given twice.")
    return pairs
