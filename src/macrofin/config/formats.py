"""Whether a project's folder has the form that this package's rules need."""

import shlex
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any

from macrofin.config.locations import packaged_root
from macrofin.config.places import Place
from macrofin.config.yaml_files import read_yaml
from macrofin.core.errors import ConfigError

FORMAT = 3
STAMP = "workflow/format.yaml"
#: What `macrofin init` wrote in each earlier format: the YAML files that users edit, and the hash
#: of every file. Upgrades find edits by comparison with these, so they never change.
RELEASED = {number: Path(__file__).with_name(f"format_{number}") for number in range(1, FORMAT)}


def format_of(root: Path) -> int:
    """That of the rules under `root`. Format 1 had no stamp, and a later one is refused."""
    if not (root / STAMP).exists():
        return 1 if (root / "workflow" / "rules" / "common.smk").is_file() else FORMAT
    stamp = read_yaml(root / STAMP, STAMP)
    found = stamp.get("format") if isinstance(stamp, dict) else None
    if type(found) is not int or found < 1:
        raise Place(STAMP).error(f"expected a line such as `format: {FORMAT}`.")
    if found > FORMAT:
        cause = f"this folder has format {found}, and macrofin reads up to {FORMAT}."
        raise Place(STAMP).error(f"{cause} Install a newer macrofin.")
    return found


def study_format(root: Path, study: str) -> int:
    """The latest format, up to the folder's, whose rules find what they need in a study's file.

    It is earlier than the folder's where an old configuration was copied in.
    """
    return next(n for n in range(format_of(root), 0, -1) if n == 1 or not lacking(root, study, n))


def check_rules(root: Path) -> None:
    """Refuse rules of another format: they call functions that this package does not have."""
    if format_of(root) < FORMAT:
        raise ConfigError(f"An earlier macrofin wrote this folder's workflow: {_remedy(root)}")


def check_study_file(root: Path, study: str) -> None:
    """Refuse a shipped study's file that lacks what its rules read."""
    if missing := lacking(root, study):
        cause = f"the rules need {', '.join(missing)}, which this file lacks"
        raise Place(f"config/studies/{study}.yaml").error(f"{cause}: {_remedy(root)}")


def lacking(root: Path, study: str, number: int = FORMAT) -> list[str]:
    """A format's settings, and its default specs newer than format 1, that a study's file lacks."""
    name = f"config/studies/{study}.yaml"
    paths = [folder / name for folder in (root, RELEASED.get(number, packaged_root()), RELEASED[1])]
    if not all(path.is_file() for path in paths) or paths[0].samefile(paths[1]):
        return []
    own, shipped, first = (read_yaml(path, name) for path in paths)
    specs = {
        key: None
        for key, spec in shipped["specs"].items()
        if key not in first["specs"] and not spec.get("on_request")
    }
    return list(_absent({"settings": shipped.get("settings", {}), "specs": specs}, own))


def _absent(needed: Mapping[str, Any], given: Any) -> Iterator[str]:
    given = given if isinstance(given, dict) else {}
    for key, value in needed.items():
        if isinstance(value, dict):
            yield from (f"{key}.{inner}" for inner in _absent(value, given.get(key)))
        elif key not in given:
            yield key


def _remedy(root: Path) -> str:
    folder = "" if root.samefile(".") else f" {shlex.quote(str(root))}"
    return f"run `macrofin init --upgrade{folder}`, which keeps your edits, data and results."
