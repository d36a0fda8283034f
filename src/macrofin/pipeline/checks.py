"""The checks of a configuration that need more than its own text: priors, data and files."""

from pathlib import Path

from macrofin.config.layers import Layer
from macrofin.config.load import Project
from macrofin.config.places import Place
from macrofin.config.studies import StudyConfig
from macrofin.core.errors import ConfigError
from macrofin.inference.priors import parse_prior


def check_project(project: Project) -> None:
    """Refuse what would otherwise fail in a job, perhaps hours into a run."""
    _check_folders(project)
    for study in project.studies.values():
        for layer in study.layers:
            _check_priors(layer)
            _check_series(layer)
        if project.data == "bundled":
            _check_bundled_samples(study)


def _check_folders(project: Project) -> None:
    for key, folder in (("outdir", project.outdir), ("data", project.data)):
        if "{" in folder or "}" in folder:
            raise Place(key).error(f"Snakemake would read the braces in '{folder}' as a wildcard.")
    if Path(project.outdir).is_file():
        raise Place("outdir").error(f"'{project.outdir}' is a file, not a folder.")
    if project.data not in ("bundled", "download") and not Path(project.data).is_dir():
        raise Place("data").error(
            f"'{project.data}' is neither 'bundled', 'download' nor a folder that exists."
        )


def _check_priors(layer: Layer) -> None:
    for part, place in layer.parts():
        for name, line in part.get("priors", {}).items():
            try:
                parse_prior(name, line)
            except ConfigError as error:
                raise place.error(f"{error}") from None


def _check_series(layer: Layer) -> None:
    for part, place in layer.parts():
        for name, entry in part.get("series", {}).items():
            if not Path(entry["file"]).is_file():
                cause = f"there is no file '{entry['file']}' (seen from {Path.cwd()})."
                raise (place / "series" / name / "file").error(cause)


def _check_bundled_samples(study: StudyConfig) -> None:
    paper = study.sample
    for name, spec in study.specs.items():
        if spec.sample.start < paper.start or spec.sample.end > paper.end:
            raise study.place_of(name, "sample").error(
                f"{spec.sample.start} to {spec.sample.end} is outside the bundled data, which "
                f"cover {paper.start} to {paper.end}. For other dates, set data=download or "
                "data=FOLDER."
            )
