"""Where a `Run` comes from: a folder that an estimation wrote, or a calibration."""

import hashlib
from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
import xarray as xr

from macrofin.analysis.implications import STANDALONE, read_stored
from macrofin.analysis.runs import Run
from macrofin.config.places import Place
from macrofin.config.specs import Spec
from macrofin.core.errors import ConfigError, DataError, SolutionError
from macrofin.data.panels import read_panel
from macrofin.inference.posterior import read_posterior
from macrofin.models.file_data import observe
from macrofin.models.files import ModelFile, refuse_idle
from macrofin.models.histories import impulse_responses
from macrofin.models.source import ModelFunction
from macrofin.models.specs import traced_spec
from macrofin.models.tracing import TracedModel

DRAWS = 1000


class _Files(NamedTuple):
    """Of one spec, or of a report outside the workflow. Any of them may be absent."""

    folder: Path
    implications: Path
    posterior: Path | None = None
    panel: Path | None = None

    @classmethod
    def of(cls, folder: Path, study: str, spec: str) -> "_Files":
        results, panel = (
            folder / "results" / study,
            folder / "work" / study / "data" / f"{spec}.csv",
        )
        paths = (results / "posterior" / f"{spec}.nc", panel)
        implications = results / "implications" / f"{spec}.nc"
        return cls(folder, implications, *(path if path.is_file() else None for path in paths))


def calibrate(
    model: str | Path | ModelFunction,
    parameters: Mapping[str, float] | None = None,
    data: str | Path | pd.DataFrame | None = None,
    reading: Mapping[str, Any] | None = None,
    *,
    risk: bool = False,
) -> Run:
    """A model at these values of its parameters, or at a .mod file's own.

    With `data`, read with the options in `reading`, it can also smooth and forecast. `risk` is the
    commands' `--risk`.
    """
    fixed = {name: float(value) for name, value in (parameters or {}).items()}
    file, name = ModelFile(model, risk), "model" if callable(model) else Path(model).stem
    if data is None:
        traced = file.trace((), fixed, estimating=False)
        refuse_idle(traced.source, fixed, traced.used)
        return Run.calibrated(traced, name=name)
    traced, found, facts, located = observe(file, fixed, data, reading)
    files = {"reading": located.reading, "logs": facts.get("logs")}
    return Run.calibrated(traced, (), found.frame, name, files=files)


def read_run(
    folder: str | Path,
    study: str | None = None,
    spec: str | None = None,
    *,
    draws: int = DRAWS,
    model: str | Path | None = None,
) -> Run:
    """The run that `macrofin estimate` or the workflow wrote for a model of your own.

    `study` and `spec` choose among several in the `folder`; the spec is `baseline` by default. At
    most `draws` evenly spaced draws are used. `model` is the model's file, if it has been moved.
    """
    files = _find(Path(folder).expanduser(), study, spec)
    groups, notes = read_stored(files.implications) if files.implications.is_file() else ({}, {})
    posterior, implied = files.posterior and read_posterior(files.posterior), groups.get("model")
    if posterior is None and not notes.get("spec"):
        raise DataError(f"{folder} holds no run with data. Make one with `macrofin estimate`.")
    stored = posterior.spec if posterior else Spec.from_dict(notes["spec"])
    data = _data(files, implied, posterior.data_hash if posterior else None)
    traced = _traced(stored, files.folder, model)
    rest = {"files": notes.get("files", {}), "exhibits": notes.get("exhibits", {})}
    rest |= {"folder": files.folder, "draft": notes.get("draft", _was_draft(files.folder))}
    if posterior:
        run = Run.of(traced, posterior, data, draws, **rest)
    else:
        run = Run.calibrated(traced, (), data, stored.study, stored, **rest)
    # Version 0.1 hashed equations in another way, so its runs are known by what they imply.
    if traced.digest != stored.model["equations"] and (notes or not _implies(run, implied)):
        raise ConfigError(
            f"{traced.source.name} has changed since the run in {folder}, whose draws belong to "
            "the old equations. Estimate it again, or name the old file with --model."
        )
    return run


def _find(path: Path, study: str | None, spec: str | None) -> _Files:
    if path.is_file() and path.parent.name in ("posterior", "implications"):
        return _Files.of(path.resolve().parents[3], path.resolve().parts[-3], path.stem)
    if path.is_file() and path.name == STANDALONE:
        above = path.resolve().parent
        return _Files(above.parent if above.name == "results" else above, path)
    if not path.is_dir():
        raise DataError(f"{path}: there is no such folder. Name the --out of `macrofin estimate`.")
    files = [*path.glob("results/*/implications/*.nc"), *path.glob("work/*/data/*.csv")]
    found = {(p.parts[-3], p.stem): _Files.of(path, p.parts[-3], p.stem) for p in sorted(files)}
    found = {key: f for key, f in found.items() if f.posterior or f.implications.is_file()}
    alone = [p for p in (path / "results" / STANDALONE, path / STANDALONE) if p.is_file()]
    if alone and not (study or spec):
        if found:
            first = next(iter(found.values()))
            other = first.posterior or first.implications
            raise ConfigError(
                f"{path} holds two runs. Name the file of one: {alone[0]} or {other}."
            )
        return _Files(path, alone[0])
    if not found:
        raise DataError(
            f"{path} holds no run of a model of your own. Name the --out of `macrofin estimate`, "
            "or the outdir of a project that has a study with `files`."
        )
    study = _chosen(study, [key[0] for key in found], "study")
    specs = [key[1] for key in found if key[0] == study]
    return found[
        study, _chosen(spec or ("baseline" if "baseline" in specs else None), specs, "spec")
    ]


def _chosen(name: str | None, names: list[str], kind: str) -> str:
    names = list(dict.fromkeys(names))
    if name is None and len(names) > 1:
        raise ConfigError(f"Choose a {kind} with --{kind}: {', '.join(names)}.")
    Place(f"--{kind}").require_known(name or names[0], names, kind)
    return name or names[0]


def _data(files: _Files, implied: xr.Dataset | None, sha256: str | None) -> pd.DataFrame:
    """Those that the chains saw. The folder work/ may have been deleted."""
    if files.panel:
        if sha256 not in (None, hashlib.sha256(files.panel.read_bytes()).hexdigest()):
            raise DataError(
                f"{files.panel} is not what the chains saw. Finish the estimation first."
            )
        return read_panel(files.panel)
    if implied is None or "data" not in implied:
        raise DataError(
            f"{files.folder} holds no run with data. Make one with `macrofin estimate`."
        )
    return implied["data"].to_pandas().rename_axis(index=None, columns=None)


def _traced(spec: Spec, folder: Path, model: str | Path | None) -> TracedModel:
    """A run names its model from its own folder, and a project from the project's."""
    named = Path(spec.model["file"])
    places = [Path(model).expanduser()] if model else [folder / named, named]
    if not (found := [place for place in places if place.is_file()]):
        raise ConfigError(f"{places[0]}: the run's model is not there. Name its file with --model.")
    return traced_spec(replace(spec, model={**spec.model, "file": str(found[0])}), check=False)[0]


def _was_draft(folder: Path) -> bool:
    record = folder / "results" / "resolved_config.yaml"
    return record.is_file() and "\npreset: full\n" not in record.read_text(encoding="utf-8")


def _implies(run: Run, implied: xr.Dataset | None) -> bool:
    """Whether the model gives the means and responses that version 0.1 stored for these draws."""
    model, posterior = run.model, run.posterior
    if implied is None or posterior is None:
        return False
    series = implied["series"].values.tolist()
    if list(implied["shock"].values) != list(model.shocks) or not {*series} <= {*model.variables}:
        return False
    table = posterior.state_draws() if model.processes else posterior.draws()
    chosen = np.linspace(0, len(table) - 1, implied.sizes["draw"]).round().astype(int)
    rows = np.array([model.variables.index(name) for name in series])
    try:
        solved = Run(model, table[list(model.free)].to_numpy()[chosen]).solved
    except SolutionError:
        return False
    paths = [impulse_responses(d, implied.sizes["horizon"] - 1, rows) for d in solved]
    pairs: list[tuple[Any, Any]] = [
        (np.median(paths, axis=0), implied["responses"].sel(band="median").values),
        (np.mean([d.mean[rows] for d in solved], axis=0), implied["mean"].values),
    ]
    return all(np.allclose(new, old, 1e-6, 1e-9 * np.abs(old).max()) for new, old in pairs)
