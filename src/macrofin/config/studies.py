"""One study's configuration, read from its files and the user's changes, checked and resolved."""

import os
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field, replace
from importlib import import_module
from pathlib import Path
from typing import Any

from macrofin.config.layers import Layer, check_names, stack
from macrofin.config.locations import PACKAGE, packaged_root
from macrofin.config.places import Place, unknown
from macrofin.config.readiness import check_layers, check_specs
from macrofin.config.resolve import Resources, build_spec, inherit, lineage
from macrofin.config.samples import check_within_data, excluded_spans, sample_of
from macrofin.config.schema import check_schema
from macrofin.config.shipped import marked, shipped_specs
from macrofin.config.specs import Sample, Spec
from macrofin.config.study import Study
from macrofin.config.sweeps import Sweep, read_sweeps
from macrofin.config.values import canonical, check_like, check_numbers
from macrofin.config.yaml_files import read_yaml


@dataclass(frozen=True)
class StudyConfig:
    """A study as this run sees it.

    Attributes:
        sample: the paper's sample, as the study's file states it. No overlay changes it.
        resources: what one chain of each spec needs.
        layers: what was written where, for the checks that higher layers add.
        on_request: the specs that the default run leaves out, each with the reason.
        files: of a user's own model.
        parents: for each spec that a user has added, the one that it extends.
        origins: for each spec, the nearest shipped one that it descends from, or itself if shipped.
    """

    definition: Study
    sample: Sample
    specs: Mapping[str, Spec]
    settings: Mapping[str, Any]
    resources: Mapping[str, Resources]
    layers: Sequence[Layer]
    on_request: Mapping[str, str] = field(default_factory=dict)
    files: Mapping[str, Any] = field(default_factory=dict)
    sweeps: Mapping[str, Sweep] = field(default_factory=dict)
    parents: Mapping[str, str] = field(default_factory=dict)
    origins: Mapping[str, str] = field(default_factory=dict)

    def place_of(self, spec: str, key: str) -> Place:
        """The last place that sets `key` of `spec`, in the spec itself or for the whole study."""
        for layer in reversed(self.layers):
            if key in layer.values.get("specs", {}).get(spec, {}):
                return layer.place / "specs" / spec / key
            if key in layer.values:
                break
        return layer.place / key


def read_study(name: str, root: Path, preset: str, changes: Sequence[Layer]) -> StudyConfig:
    """Read `config/studies/<name>.yaml` and its priors under `root`, and apply the overlays."""
    study = _definition(name)
    own = _read_layer(root, f"config/studies/{name}.yaml", "study_file")
    _find_bundled_files(own, root)
    config = resolve_study(study, _read_priors(root, study), own, preset, changes)
    check_specs(config.specs, config.resources, study, config.layers)
    for key, spec in config.specs.items():
        if not study.all_given(spec):
            check_within_data(spec.sample, study, config.place_of(key, "sample"))
    return config


def resolve_study(
    study: Study,
    priors: Layer,
    own: Layer,
    preset: str,
    changes: Sequence[Layer],
    calibrated: Collection[str] = (),
) -> StudyConfig:
    """The specs and settings of a study's `own` layer and its priors, under the overlays.

    `calibrated` are parameters that a model's file gives a value, so that they need no line.
    """
    check_numbers(own.values.get("settings"), own.place / "settings")
    presets = {
        key: Layer(values, own.place / "presets" / key)
        for key, values in own.values.get("presets", {}).items()
    }
    for layer in [own, *presets.values(), *changes]:
        check_names(layer, study)
        settings = layer.values.get("settings", {})
        check_like(settings, own.values.get("settings", {}), layer.place / "settings", "setting")
    check_layers([own, *presets.values(), *changes], own.values.get("settings", {}))

    layers = [priors, own, *([presets[preset]] if preset in presets else [])]
    layers += changes
    _refuse_misspelt_specs(layers[1:])
    stacked, as_shipped = stack(layers), stack([own])
    specs, resources = {}, {}
    for spec in stacked["specs"]:
        last = next(layer for layer in reversed(layers) if spec in layer.values.get("specs", {}))
        place = last.place / "specs" / spec
        values = inherit(spec, stacked, study, place)
        paper = dict(own.values["sample"])
        for ancestor in lineage(spec, stacked["specs"], place):
            paper |= as_shipped["specs"].get(ancestor, {}).get("sample", {})
        specs[spec] = build_spec(
            spec, values, study, sample_of(paper, study.frequency, place), place
        )
        resources[spec] = Resources(**values.get("resources", {}))
    _refuse_idle_changes(changes, specs, stacked["specs"], study)
    sample = sample_of(own.values["sample"], study.frequency, own.place / "sample")
    settings, on_request = canonical(stacked["settings"]), _on_request(stacked["specs"], changes)
    config = StudyConfig(study, sample, specs, settings, resources, layers, on_request)
    _check_exclusions(config, changes, stacked["specs"])
    config = _with_descent(
        config, stacked["specs"], shipped_specs(study.name) or [*own.values["specs"]]
    )
    return replace(config, sweeps=read_sweeps(layers, config.specs, study, calibrated))


def _with_descent(
    config: StudyConfig, written: Mapping[str, Any], shipped: Sequence[str]
) -> StudyConfig:
    """`config` with each spec's parent and origin, and with its departures from that origin."""
    lineages = {name: lineage(name, written, Place("")) for name in config.specs}
    origins = {name: n for name, names in lineages.items() for n in names if n in shipped}
    parents = {n: names[-2] for n, names in lineages.items() if n not in shipped and names[1:]}
    specs = {name: marked(spec, origins.get(name)) for name, spec in config.specs.items()}
    return replace(config, specs=specs, parents=parents, origins=origins)


def _check_exclusions(
    config: StudyConfig, changes: Sequence[Layer], written: Mapping[str, Any]
) -> None:
    """Refuse a user's `exclude` that no spec under it has in its sample."""
    lineages = {key: lineage(key, written, Place("")) for key in config.specs}
    for layer in changes:
        names = ["", *layer.values.get("specs", {})]  # The first part is for the whole study.
        for name, (part, at) in zip(names, layer.parts(), strict=True):
            samples = [s.sample for key, s in config.specs.items() if name in ["", *lineages[key]]]
            place, exclude = at / "sample" / "exclude", part.get("sample", {}).get("exclude")
            for entry, dates in excluded_spans(exclude, config.definition.frequency, place).items():
                if not any(s.start <= dates[-1] and dates[0] <= s.end for s in samples):
                    raise place.error(f"{entry} is outside the sample.")


def _on_request(specs: Mapping[str, Any], changes: Sequence[Layer]) -> dict[str, str]:
    """The key is not inherited, and a user who changes such a spec means it to run."""
    reasons = {name: own.get("on_request") for name, own in specs.items()}
    for layer in changes:
        for name, own in layer.values.get("specs", {}).items():
            reasons[name] = own.get("on_request")
    return {name: reason for name, reason in reasons.items() if reason}


def _definition(name: str) -> Study:
    if not (PACKAGE / "studies" / name / "definition.py").is_file():
        cause = f"this file needs a module macrofin.studies.{name}.definition, and there is none."
        raise Place(f"config/studies/{name}.yaml").error(cause)
    return import_module(f"macrofin.studies.{name}.definition").STUDY


def _read_layer(root: Path, source: str, part: str) -> Layer:
    values = read_yaml(root / source, source)
    check_schema(values, Place(source), part)
    return Layer(values, Place(source))


def _find_bundled_files(layer: Layer, root: Path) -> None:
    """A shipped spec's series in data/panels/ lie under `root`, or else in the package."""
    for spec in layer.values["specs"].values():
        for entry in spec.get("series", {}).values():
            if isinstance(entry, dict) and str(entry.get("file")).startswith("data/panels/"):
                folder = root if (root / entry["file"]).exists() else packaged_root()
                entry["file"] = os.path.relpath(folder / entry["file"])


def _read_priors(root: Path, study: Study) -> Layer:
    source = f"config/priors/{study.name}.yaml"
    lines = _read_layer(root, source, "priors").values if (root / source).exists() else {}
    for name in lines:
        Place(source).require_known(name, study.parameters, "parameter")
    return Layer({"priors": lines}, Place(source))


def _refuse_misspelt_specs(layers: Sequence[Layer]) -> None:
    """Refuse a change to a spec that does not exist, which would otherwise define a new one."""
    known = list(layers[0].values["specs"])
    for layer in layers[1:]:
        for name, own in layer.values.get("specs", {}).items():
            if name not in known and not {"extends", "published"} & set(own):
                hint = "A new spec needs `extends` or `published`."
                raise (layer.place / "specs").error(f"{unknown(name, known, 'spec')} {hint}")
        known += [name for name in layer.values.get("specs", {}) if name not in known]


def _refuse_idle_changes(
    layers: Sequence[Layer], specs: Mapping[str, Spec], written: Mapping[str, Any], study: Study
) -> None:
    """Refuse a user's prior or series that neither its spec nor any spec that extends it uses."""
    lineages = {key: lineage(key, written, Place("")) for key in specs}
    for layer in layers:
        for name, own in layer.values.get("specs", {}).items():
            heirs = [spec for key, spec in specs.items() if name in lineages[key]]
            for parameter in own.get("priors", {}):
                if not any(parameter in spec.priors for spec in heirs):
                    cause = f"the model of this spec has no parameter '{parameter}'."
                    raise (layer.place / "specs" / name / "priors").error(cause)
            for series in own.get("series", {}):
                users = [spec for spec in heirs if spec.series.get(series)]
                if study.why_unread and users and all(study.why_unread(s, series) for s in users):
                    cause = f"the likelihood never reads it: {study.why_unread(users[0], series)}"
                    raise (layer.place / "specs" / name / "series" / series).error(cause)
