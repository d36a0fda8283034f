"""Where each spec's panel comes from. The Snakefile imports this, so it imports no pandas."""

from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path

from macrofin.config.load import Project
from macrofin.config.places import Place
from macrofin.config.specs import Spec
from macrofin.config.studies import StudyConfig
from macrofin.core.errors import ConfigError
from macrofin.data.integrity import edit_of
from macrofin.data.own.options import Replacement, check_replacement, digest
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

    def contents(self, study: str, variant: str = REBUILT) -> list[str]:
        """The hashes of those files, but for any that a download brought or will bring."""
        hashes = []
        for path in filter(Path.is_file, map(Path, self.files(study, variant))):
            record, found = path.with_name(f"{path.name}.json"), digest(path)
            if not (self.downloads and record.is_file() and found.encode() in record.read_bytes()):
                hashes.append(found)
        return hashes


def variant_of(spec: Spec) -> str:
    """The value of the spec's switch `panel`."""
    return str(spec.model.get("panel", REBUILT))


def builder_name(study: str, variant: str) -> str:
    """The study's function that builds this variant of its panel, as `module:function`."""
    function = "build_panel" if variant == REBUILT else f"build_{variant}_panel"
    return f"macrofin.studies.{study}.panel:{function}"


def is_inside(study: StudyConfig, spec: Spec) -> bool:
    """Whether the spec's dates are among the paper's."""
    return study.sample.start <= spec.sample.start and spec.sample.end <= study.sample.end


def stands_alone(study: StudyConfig, spec: Spec) -> bool:
    """Whether the spec's panel is made of the user's files alone."""
    return not is_inside(study, spec) and study.definition.all_given(spec)


def needs_providers(study: StudyConfig, spec: Spec) -> bool:
    """Whether the spec needs more built-in data than rows of the paper's panel."""
    more = not is_inside(study, spec) or variant_of(spec) != REBUILT
    return more and not stands_alone(study, spec)


def has_own_panel(study: StudyConfig, spec: Spec) -> bool:
    """Whether the spec's data hold anything that the paper's do not, and so are checked."""
    return bool(spec.series or spec.sample.exclude) or not is_inside(study, spec)


def own_contents(spec: Spec) -> dict[str, str]:
    """The hash of each of the user's files."""
    parts = (part for entry in spec.series.values() if entry for part in Replacement(**entry).parts)
    return {part.name: digest(part.path) for part in parts}


def provider_plan(project: Project) -> DataPlan:
    """The run's provider files, of which none is looked for yet."""
    raw = Path(project.outdir) / "data" / "raw"
    folder = {"bundled": None, "download": raw}.get(project.data, Path(project.data))
    plan = DataPlan(folder, project.data == "download", read_sources(catalogue_file(project.root)))
    if folder is not None and not plan.downloads and not folder.is_dir():
        cause = f"'{project.data}' is neither 'bundled', 'download' nor a folder that exists."
        raise Place("data").error(cause)
    return plan


def plan_data(project: Project) -> DataPlan:
    """Check, before any job starts, that every spec's files are there."""
    plan = provider_plan(project)
    for name, study in project.studies.items():
        if plan.folder is not None:
            plan.files(name)
        for spec in study.specs.values():
            check_series(study, spec)
            if needs_providers(study, spec):
                if plan.folder is None:
                    raise _not_bundled(study, spec)
                plan.files(name, variant_of(spec))
    return plan


def check_series(study: StudyConfig, spec: Spec) -> None:
    """Refuse a bad option or a missing file among the spec's `series`, and fetch named ones."""
    for name, entry in spec.series.items():
        if entry:
            place = study.place_of(spec.name, "series") / name
            check_replacement(entry, place)
            if "frequency" in entry:
                raise (place / "frequency").error("in a paper's study, the series' name gives it.")
            for part in Replacement(**entry).parts:
                part.fetched()


def edited_panels(project: Project) -> dict[str, str]:
    """A warning for each committed panel in use that is not as it was built, by its name."""
    folder = project.root / "data" / "panels"
    own = [committed_file(project.root, name) for name in project.studies]
    used = [*(own if project.data == "bundled" else []), *sorted(folder.glob("experiments/*.csv"))]
    remedy = "What rests on it is not the paper's data. Restore it, and put changes under `series`"
    return {panel.stem: f"{edit}. {remedy}." for panel in used if (edit := edit_of(panel))}


def committed_file(root: Path, study: str) -> Path:
    """A study's panel in the workflow at `root`."""
    return root / "data" / "panels" / f"{study}.csv"


def catalogue_file(root: Path) -> Path:
    """The catalogue of the workflow at `root`."""
    return root / "data" / "sources.yaml"


def _not_bundled(study: StudyConfig, spec: Spec) -> ConfigError:
    remedy = "Set data=download, or data=FOLDER for a folder of provider files."
    if variant_of(spec) != REBUILT:
        cause = f"the panel '{variant_of(spec)}' is not among the bundled data."
        return (study.place_of(spec.name, "model") / "panel").error(f"{cause} {remedy}")
    if spec.series and study.definition.series_needed:
        deflator = ["inflation"] * ("market" in spec.series)
        given = {*spec.series, *(study.definition.market_gives if deflator else ())}
        needed = [*study.definition.needed(spec), *deflator]
        if lacking := [name for name in needed if not {name, f"{name}_quarterly"} & given]:
            remedy += f" Or give {', '.join(lacking[:6])} under `series` too."
    return study.place_of(spec.name, "sample").error(
        f"{spec.sample.start} to {spec.sample.end} is outside the bundled data, which cover "
        f"{study.sample.start} to {study.sample.end}. {remedy}"
    )
