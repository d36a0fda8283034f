"""The checks of a configuration that need more than its own text: priors, data and files."""

from pathlib import Path

from macrofin.config.layers import Layer
from macrofin.config.load import Project
from macrofin.config.places import Place
from macrofin.core.errors import ConfigError
from macrofin.inference.priors import parse_prior


def check_project(project: Project) -> None:
    """Refuse what would otherwise fail in a job, perhaps hours into a run."""
    _check_folders(project)
    for study in project.studies.values():
        for layer in study.layers:
            _check_priors(layer)


def _check_folders(project: Project) -> None:
    for key, folder in (("outdir", project.outdir), ("data", project.data)):
        if "{" in folder or "}" in folder:
            raise Place(key).error(f"Snakemake would read the braces in '{folder}' as a wildcard.")
    if Path(project.outdir).is_file():
        raise Place("outdir").error(f"'{project.outdir}' is a file, not a folder.")


def _check_priors(layer: Layer) -> None:
    for part, place in layer.parts():
        for name, line in part.get("priors", {}).items():
            try:
                parse_prior(name, line)
            except ConfigError as error:
                raise place.error(f"{error}") from None
