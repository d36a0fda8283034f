"""Estimate one model in a folder of its own: by the workflow, if there are chains to draw."""

import fcntl
import os
import re
import subprocess
import sys
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import yaml

from macrofin.analysis.implications import STANDALONE
from macrofin.analysis.runs import Run
from macrofin.config.load import load_project, study_names
from macrofin.config.locations import packaged_root
from macrofin.config.studies import StudyConfig
from macrofin.core.errors import ConfigError, MacrofinError
from macrofin.core.files import write_text
from macrofin.data.spec_panels import collected_warnings
from macrofin.inference.posterior import Posterior, read_posterior
from macrofin.models.diagnosis import check_prior_mass
from macrofin.models.files import ModelFile
from macrofin.models.identification import identification_warnings
from macrofin.models.maximum_likelihood import MaximumLikelihood
from macrofin.models.readers.python import STARTED_IN
from macrofin.models.specs import spec_data, traced_spec
from macrofin.pipeline.own_models import NOTICES_SHOWN, SPEC, with_models
from macrofin.pipeline.without_chains import bounds_without_priors, report_without_chains

CONFIGURATION = "estimate.yaml"
_PATHS = ("model", "priors", "data", "values", "exhibits")


def estimate(
    model: str | Path | ModelFile,
    priors: str | Path | None = None,
    data: str | Path | None = None,
    out: str | Path | None = None,
    *,
    cores: int | None = None,
    seed: int = 1,
    preset: str = "full",
    sampler: Mapping[str, Any] | None = None,
    fixed: Mapping[str, float] | None = None,
    reading: Mapping[str, Any] | None = None,
    exhibits: str | Path | None = None,
    profile: str | Path | None = None,
) -> Posterior | MaximumLikelihood | Run:
    """Write the posterior, the standard exhibits and the report under `out`.

    A second call reruns only what has changed. The study is named after the model's file, and its
    spec is `baseline`. A .mod file brings its own `priors` and `data`. If it gives no priors, the
    result is the maximum likelihood. If every parameter is fixed, it is a `Run` at those values.

    Args:
        sampler: changes to `chains`, `warmup`, `draws`, `target_accept`, `max_depth` or `starts`.
        fixed: parameters that are not to be estimated, with their values.
        reading: how to read the data, as a study's `files.reading`.
        exhibits: a YAML file that chooses the report's variables, labels, units and asset prices.
        profile: `slurm`, or the folder of another Snakemake profile.
    """
    if out is None:
        raise ConfigError("Name a folder for the results, as `out`.")
    root, out, file = packaged_root(), Path(out).expanduser(), ModelFile.of(model)
    if (out / "config" / "studies").is_dir() or out.is_file():
        raise ConfigError(
            f"{out} is a file, or a project with results of its own. Name a new folder."
        )
    command = _command(root, cores, profile)
    name = _study_name(Path(str(file.model)), study_names(root))
    paths = zip(_PATHS, (file.model, priors, data, file.values, exhibits), strict=True)
    files: dict[str, Any] = {key: str(Path(str(path)).expanduser()) for key, path in paths if path}
    options = {"risk": file.risk, "define": dict(file.define), "reading": dict(reading or {})}
    files |= {key: value for key, value in options.items() if value}
    fixed = {key: float(value) for key, value in (fixed or {}).items()}
    box = bounds_without_priors(file, files.get("priors"), fixed)
    lines = {key: {"fixed": value} for key, value in (box.initial.to_dict() | fixed).items()}

    def configuration(files: Mapping[str, Any]) -> dict[str, Any]:
        study = {"files": dict(files), "priors": lines, "sampler": dict(sampler or {})}
        top = {"outdir": ".", "seed": seed, "data": "bundled", "preset": preset, "only": [name]}
        return top | {"studies": {name: {key: part for key, part in study.items() if part}}}

    # The workflow checks all this again, but its messages would not have the paths as typed.
    project = with_models(load_project(root, overrides=configuration(files), origin="estimate"))
    study = project.models[name]
    # Relative, so that moving the folders together reruns nothing.
    moved = {
        key: os.path.relpath(Path(value).resolve(), out.resolve()) if key in _PATHS else value
        for key, value in study.files.items()
    }
    stored = out / "results" / name / "posterior" / f"{SPEC}.nc"
    has_chains = study.specs[SPEC].sampler is not None
    if (out / "results" / STANDALONE if has_chains else stored).exists():
        kinds = ("with", "without")[:: -1 if has_chains else 1]
        raise ConfigError(
            f"{out} holds a run {kinds[0]} chains, and this is one {kinds[1]}. Name a new folder."
        )
    if not has_chains:
        with _alone_in(out):
            return report_without_chains(study, box, out, moved, seed, sampler or {})

    _check(study)
    text = yaml.safe_dump(configuration(moved), sort_keys=False, allow_unicode=True)
    with _alone_in(out):
        header = "# Written by `macrofin estimate`, anew at each call."
        write_text(out / CONFIGURATION, f"{header}\n{text}")
        environment = {**os.environ, NOTICES_SHOWN: "1", STARTED_IN: str(Path.cwd())}
        if subprocess.call(command, cwd=out, env=environment):
            raise MacrofinError(f"a job failed, as shown above. The logs are in {out / 'logs'}.")
        return read_posterior(stored)


def _check(study: StudyConfig) -> None:
    """Refuse priors under which the model does not work, and warn of what would waste a run."""
    spec = study.specs[SPEC]
    model, priors = traced_spec(spec)
    with collected_warnings(silent=True):  # They have been shown.
        data = spec_data(spec, study.files["data"], study.files["reading"]).frame.to_numpy()
    check_prior_mass(model, priors, data)
    warnings = identification_warnings(model, priors, data)
    sys.stderr.writelines(f"{warning}\n" for warning in warnings)


def _command(root: Path, cores: int | None, profile: str | Path | None) -> list[str]:
    if cores is not None and cores < 1:
        raise ConfigError(f"--cores must be at least 1, not {cores}.")
    command = [sys.executable, "-P", "-m", "snakemake", "--snakefile", str(root / "Snakefile")]
    command += ["--configfile", CONFIGURATION]
    if profile is None:
        return [*command, "--cores", str(cores or "all")]
    shipped = root / "workflow" / "profiles"
    folders = [Path(profile).expanduser(), Path.home() / ".config" / "snakemake" / profile]
    found = [folder for folder in (*folders, shipped / profile) if any(folder.glob("config*.yaml"))]
    if not found:
        raise ConfigError(f"--profile: {profile} is neither slurm nor a folder with a config.yaml.")
    return [*command, "--profile", str(found[0].resolve()), *["--cores", str(cores)] * bool(cores)]


@contextmanager
def _alone_in(out: Path) -> Iterator[None]:
    """Refuse a folder in which another call, or a workflow that has outlived one, is at work."""
    (state := out / ".snakemake").mkdir(parents=True, exist_ok=True)
    with (state / "estimate.lock").open("ab+") as own:
        try:
            fcntl.flock(own, fcntl.LOCK_EX | fcntl.LOCK_NB)
            with (state / "macrofin.lock").open("ab+") as workflows:  # see `resume.recover`
                fcntl.flock(workflows, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except BlockingIOError:
            raise ConfigError(
                f"another run is at work in {out}. Wait for it to end, or name another folder."
            ) from None
        except OSError:  # the file system has no locks, and Snakemake's own must do
            pass
        yield


def _study_name(model: Path, taken: list[str]) -> str:
    name = re.sub(r"[^A-Za-z0-9]+", "_", model.stem).strip("_")[:50] or "model"
    return f"{name}_model" if name in (*taken, "comparison") else name
