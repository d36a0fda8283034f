"""The results that earlier runs left in a folder, for the studies that this run leaves out.

A partial run rewrites the files that cover all studies. These results go into them as they are.
The Snakefile imports this module at every start, so it imports nothing heavy.
"""

import json
from collections.abc import Container
from dataclasses import dataclass
from importlib import import_module
from pathlib import Path
from typing import Any

import yaml

from macrofin.config.locations import PACKAGE
from macrofin.config.study import Study

_LOADER = getattr(yaml, "CSafeLoader", yaml.SafeLoader)


@dataclass(frozen=True)
class Earlier:
    records: list[str]
    figures: list[str]
    posteriors: list[str]
    caveats: dict[str, str]
    """The warning on each spec that has one."""
    definition: Study | None
    """None unless it is a paper."""


def earlier_results(outdir: Path, running: Container[str]) -> dict[str, Earlier]:
    """By study, without those that are `running`."""
    folders = sorted(outdir.glob("work/*/exhibits"))
    found = {f.parent.name: _earlier(outdir, f) for f in folders if f.parent.name not in running}
    return {study: results for study, results in found.items() if results.records}


def with_earlier_settings(
    resolved: dict[str, Any], record: Path, studies: Container[str]
) -> dict[str, Any]:
    """This run's configuration, with what `record` says of the `studies` that it leaves out."""
    try:
        recorded = yaml.load(record.read_text(encoding="utf-8"), _LOADER) if studies else {}
        kept = {name: study for name, study in recorded["studies"].items() if name in studies}
    except (OSError, ValueError, KeyError, TypeError, yaml.YAMLError):
        return resolved
    if not kept:
        return resolved
    return resolved | {"unchecked": sorted(kept), "studies": kept | resolved["studies"]}


def _earlier(outdir: Path, folder: Path) -> Earlier:
    study = folder.parent.name
    records = {str(path): _exhibits(path) for path in sorted(folder.glob("[!.]*.json"))}
    exhibits = [exhibit for listed in records.values() for exhibit in listed or ()]
    names = dict.fromkeys(exhibit["name"] for exhibit in exhibits)
    figures = (outdir / "figures" / study / f"{name}.png" for name in names)
    posteriors = sorted((outdir / "results" / study / "posterior").glob("*.nc"))
    is_paper = (PACKAGE / "studies" / study / "definition.py").is_file()
    return Earlier(
        records=[path for path, listed in records.items() if listed is not None],
        figures=[str(path) for path in figures if path.is_file()],
        posteriors=[str(path) for path in posteriors if f"posterior_{path.stem}" in names],
        caveats=dict(pair for e in exhibits for pair in e["status"].get("caveats", ())),
        definition=import_module(f"macrofin.studies.{study}.definition").STUDY
        if is_paper
        else None,
    )


def _exhibits(record: Path) -> list[dict[str, Any]] | None:
    """None for a damaged record, which must not stop a run of other studies."""
    try:
        return list(json.loads(record.read_text(encoding="utf-8"))["exhibits"])
    except (OSError, ValueError, KeyError, TypeError):
        return None
