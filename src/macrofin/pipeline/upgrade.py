"""Bring a project's folder to this package's workflow, with the user's edits."""

import hashlib
import re
import shutil
from collections.abc import Mapping
from contextlib import ExitStack
from dataclasses import dataclass, field
from functools import cache
from itertools import count
from pathlib import Path

from macrofin.config.edits import NOTHING, find_edits, merged_text, plain_text, value_at, with_edit
from macrofin.config.formats import FORMAT, RELEASED, STAMP, format_of, study_format
from macrofin.config.load import load_project, study_names
from macrofin.config.places import Place
from macrofin.config.yaml_files import parse_yaml, read_yaml
from macrofin.core.errors import ConfigError, MacrofinError
from macrofin.core.files import atomic_path
from macrofin.pipeline.checks import check_project


@dataclass
class Upgrade:
    """The files to write, by name (None removes one), and what the user is told."""

    files: dict[str, bytes | None] = field(default_factory=dict)
    carried: list[str] = field(default_factory=list)
    left: list[str] = field(default_factory=list)
    backup: Path | None = None


def upgrade(folder: Path, shipped: Mapping[str, bytes]) -> Upgrade:
    """Upgrade `folder` to the `shipped` files. Nothing is written until all of it is worked out."""
    if not (folder / "config" / "studies").is_dir():
        raise ConfigError(f"{folder} has no config/studies, so it is not a project to upgrade.")
    plan, number = Upgrade(), format_of(folder)
    copied_in = {
        name: older
        for study in study_names(folder)
        if (older := study_format(folder, study)) < number
        for name in (f"config/studies/{study}.yaml", f"config/priors/{study}.yaml")
        if name in shipped and (folder / name).is_file()
    }
    if number < FORMAT:
        for name in sorted({*shipped, *released_hashes(number)} - copied_in.keys()):
            _plan_file(plan, folder, name, shipped.get(name), number)
    else:  # An earlier file that lacks only what is on request is renewed if it has no edits.
        for name in (name for name in shipped if name.startswith("config/")):
            digest = _hash(_read(folder / name) or b"")
            if any(digest == released_hashes(older).get(name) for older in RELEASED):
                plan.files[name] = shipped[name]
    for name, older in copied_in.items():
        _merge(plan, folder, name, shipped[name], RELEASED[older])
    plan.files = {name: new for name, new in plan.files.items() if new != _read(folder / name)}
    if plan.files:
        _write(plan, folder)
        try:
            check_project(load_project(folder))
        except MacrofinError as error:
            plan.left.append(f"Correct this before a run. {error}")
    return plan


@cache
def released_hashes(number: int) -> dict[str, str]:
    """The SHA-256 of each file of a folder in an earlier format."""
    lines = (RELEASED[number] / "SHA256SUMS").read_text(encoding="utf-8").splitlines()
    return {name: digest for digest, name in map(str.split, lines)}


def _plan_file(plan: Upgrade, folder: Path, name: str, new: bytes | None, number: int) -> None:
    own, released = _read(folder / name), released_hashes(number)
    if own is None and name in released and name.startswith("config/studies/"):
        plan.carried.append(f"{name}: still removed")
    elif own is None or own == new or _hash(own) == released.get(name):
        plan.files[name] = new
    elif new is not None and _hash(new) == released.get(name):
        plan.carried.append(f"{name}: yours, as it was")
    elif new is not None and (RELEASED[number] / name).is_file():
        _merge(plan, folder, name, new, RELEASED[number])
    elif Path(name).name == "Snakefile" and new is not None:
        found = re.findall(r"""(?m)^include:\s*["']([^"'\n]+)["']""", own.decode(errors="replace"))
        includes = [f"include: {path!r}" for path in found if not _ours(name, path, released)]
        rules, *last = new.partition(b"rule all:")
        lines = "".join(f"{line}\n" for line in includes).encode()
        plan.files[name] = b"".join([rules, lines, *last])
        plan.carried += [f"{name}: {line}" for line in includes]
        plan.left.append(f"{name}: any edit but an `include` of your own rules. Make it again.")
    elif name.startswith("workflow/"):
        plan.files[name] = new
        plan.left.append(f"{name}: your version, which is in the backup. Make its edits again.")
    else:
        plan.carried.append(f"{name}: yours, as it was")


def _ours(snakefile: str, included: str, released: Mapping[str, str]) -> bool:
    return (Path(snakefile).parent / included).as_posix() in released


def _merge(plan: Upgrade, folder: Path, name: str, new: bytes, old: Path) -> None:
    """Plan the `new` YAML file with the user's edits of that in `old`, and their comments too."""
    own, defaults = read_yaml(folder / name, name), parse_yaml(new, name)
    if not isinstance(own, dict):
        raise Place(name).error("expected a mapping, such as {key: value}.")
    values, priors = defaults, name.startswith("config/priors/")
    for edit in find_edits(read_yaml(old / name, name), own, priors=priors):
        where, default = f"{name}: {'.'.join(edit.keys)}", value_at(defaults, edit.keys)
        if edit.own == default:
            continue
        if edit.own is NOTHING and edit.keys[0] == "settings":
            plan.left.append(f"{where}: its removal. The rules need it.")
            continue
        values = with_edit(values, edit)
        notes = ["removed"] * (edit.own is NOTHING)
        notes += ["its default has changed too"] * (default != edit.old)
        request = (*edit.keys[:2], "on_request")
        if value_at(values, request) is not NOTHING and value_at(own, request) is NOTHING:
            notes.append("this spec now runs only on request: delete its `on_request` to run it")
        plan.carried.append(where + f" ({'; '.join(notes)})" * bool(notes))
    if values == own:
        return
    before, edited = ((root / name).read_text("utf-8-sig", "replace") for root in (old, folder))
    if (text := merged_text(before, edited, new.decode(), values)) is None:
        text = new.decode() if values == defaults else plain_text(values)
        plan.left.append(f"{name}: its comments and layout, which are in the backup.")
    plan.files[name] = text.encode()


def _write(plan: Upgrade, folder: Path) -> None:
    """Back up, write all files under temporary names, then rename them, the stamp last.

    So a failed write changes nothing, and an interrupted upgrade can be run again.
    """
    names = (folder / f"before_upgrade{f'_{n}' * (n > 1)}" for n in count(1))
    plan.backup = next(path for path in names if not path.exists())
    for name in plan.files:
        if (folder / name).exists():
            with atomic_path(plan.backup / name) as partial:
                shutil.copy2(folder / name, partial)
    with ExitStack() as renames:  # which unwinds in reverse
        for name in sorted(plan.files, key=lambda name: name != STAMP):
            if (content := plan.files[name]) is not None:
                renames.enter_context(atomic_path(folder / name)).write_bytes(content)
    for name, content in plan.files.items():
        if content is None:
            (folder / name).unlink()


def _read(path: Path) -> bytes | None:
    return path.read_bytes() if path.exists() else None


def _hash(content: bytes) -> str:
    """Git on Windows changes line ends, which is no edit."""
    return hashlib.sha256(content.replace(b"\r\n", b"\n")).hexdigest()
