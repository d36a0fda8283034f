"""Where each spec's panel comes from. The Snakefile imports this, so it imports no pandas."""

from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path

from macrofin.config.load import Project
from macrofin.config.places import Place
from macrofin.config.specs import Spec
from macrofin.config.studies import StudyConfig
from macrofin.core.errors import ConfigError
from macrofin.data.own.options import check_replacement
from macrofin.data.sources import Source, read_sources

#: The default of a study's optional switch `panel`. Another value, X, selects build_X_panel.
REBUILT = "rebuilt"


@dataclass(frozen=True)
class DataPlan:
    """The provider files of a run. `folder` is None when it uses the committed panels."""

    folder: Path | None
    downloads: bool
    sources: Mapping[str, Source]

    def to_download(self) -> list[str]:
        """The files of the catalogue that this run may fetch: those that are not there yet."""
        if self.folder is None or not self.downloads:
            return []
        return [file for file, source in self.sources.items() if not source.find(self.folder)]

    def files(self, study: str, variant: str = REBUILT) -> list[str]:
        """The files behind a panel: those present, and those that a download will bring."""
        assert self.folder is not None
        key = study if variant == REBUILT else f"{study}/{variant}"
        paths = []
        for source in self.sources.values():
            if key in source.panels:
                found = source.find(self.folder)
                if found is None and not self.downloads:
                    raise source.missing(self.folder)
                paths.append(str(found or self.folder / source.file))
        return paths


def variant_of(spec: Spec) -> str:
    """The value of the spec's switch `panel`."""
    return str(spec.model.get("panel", REBUILT))


def builder_name(study: str, variant: str) -> str:
    """The study's function that builds this variant of its panel, as `module:function`."""
    function = "build_panel" if variant == REBUILT else f"build_{variant}_panel"
    return f"macrofin.studies.{study}.panel:{function}"


def needs_providers(study: StudyConfig, spec: Spec) -> bool:
    """Whether the spec's panel is more than rows of the paper's."""
    inside = study.sample.start <= spec.sample.start and spec.sample.end <= study.sample.end
    return not inside or variant_of(spec) != REBUILT


def plan_data(project: Project) -> DataPlan:
    """Check, before any job starts, that every spec's files are there."""
    raw = Path(project.outdir) / "data" / "raw"
    folder = {"bundled": None, "download": raw}.get(project.data, Path(project.data))
    plan = DataPlan(folder, project.data == "download", read_sources(catalogue_file(project.root)))
    if folder is not None and not plan.downloads and not folder.is_dir():
        cause = f"'{project.data}' is neither 'bundled', 'download' nor a folder that exists."
        raise Place("data").error(cause)
    for name, study in project.studies.items():
        if folder is not None:
            plan.files(name)
        for spec in study.specs.values():
            for series, entry in spec.series.items():
                check_replacement(entry, study.place_of(spec.name, "series") / series)
            if needs_providers(study, spec):
                if folder is None:
                    raise _not_bundled(study, spec)
                plan.files(name, variant_of(spec))
    return plan


def catalogue_file(root: Path) -> Path:
    """The catalogue of the workflow at `root`."""
    return root / "data" / "sources.yaml"


def _not_bundled(study: StudyConfig, spec: Spec) -> ConfigError:
    remedy = "Set data=download, or data=FOLDER for a folder of provider files."
    if variant_of(spec) != REBUILT:
        cause = f"the panel '{variant_of(spec)}' is not among the bundled data."
        return (study.place_of(spec.name, "model") / "panel").error(f"{cause} {remedy}")
    return study.place_of(spec.name, "sample").error(
        f"{spec.sample.start} to {spec.sample.end} is outside the bundled data, which cover "
        f"{study.sample.start} to {study.sample.end}. {remedy}"
    )
