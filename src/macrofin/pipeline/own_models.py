"""A user's model as a study: what its files and the configuration make of it."""

import os
import re
import sys
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

from macrofin.analysis.exhibits.catalogue import study_titles
from macrofin.analysis.presentation import place_of, read_exhibits
from macrofin.config.layers import COMMON_SAMPLER_KEYS, Layer
from macrofin.config.load import Project
from macrofin.config.places import Place, unknown
from macrofin.config.readiness import check_specs
from macrofin.config.specs import Sample, Spec
from macrofin.config.studies import StudyConfig, resolve_study
from macrofin.config.study import Study
from macrofin.core.errors import ConfigError, DataError
from macrofin.data.model_data import read_model_data
from macrofin.data.spec_panels import collected_warnings
from macrofin.inference.priors import PriorSet
from macrofin.models.file_data import Located, locate, read_sample
from macrofin.models.file_priors import read_priors
from macrofin.models.files import ModelFile
from macrofin.models.prior_range import range_warnings
from macrofin.models.readers.dynare import ModFile, derived_from
from macrofin.models.specs import NUTS, with_model
from macrofin.pipeline.checks import check_priors

SPEC = "baseline"
#: Set for a workflow whose caller has shown the notices on its model.
NOTICES_SHOWN = "MACROFIN_NOTICES_SHOWN"
#: In place of a file in config/studies/.
_DEFAULTS: dict[str, Any] = {
    "specs": {
        SPEC: {
            "sampler": {key: getattr(NUTS, key) for key in COMMON_SAMPLER_KEYS},
            "resources": {"minutes": 1, "mem_mb": 1500},
        }
    },
    "settings": {"simulation": {"draws": 400, "horizon": 20}},
    "presets": {
        "quick": {
            "sampler": {"warmup": 200, "draws": 200},
            "settings": {"simulation": {"draws": 100}},
        },
        "smoke": {
            "sampler": {"chains": 1, "warmup": 40, "draws": 20, "starts": 2},
            "settings": {"simulation": {"draws": 10}},
        },
    },
}
Written = Mapping[str, tuple[Any, Place]]


def with_models(project: Project, announce: bool = True) -> Project:
    """`project` with each user's model read, traced and checked. Notices go to standard error."""
    announce = announce and not os.environ.get(NOTICES_SHOWN)
    with collected_warnings(silent=True) as notices:
        models = {
            name: read_model(name, layers, project.preset, notices, announce)
            for name, layers in project.model_layers.items()
        }
    if announce:
        sys.stderr.writelines(f"{notice}\n" for notice in dict.fromkeys(notices))
    return replace(project, models=models)


def model_file(files: Mapping[str, Any]) -> ModelFile:
    """From a study's `files`."""
    model, values = str(_path(files, "model")), _path(files, "values")
    return ModelFile(model, files.get("risk", False), values, files.get("define", {}))


def _path(files: Mapping[str, Any], key: str) -> Path | None:
    return Path(files[key]).expanduser() if key in files else None


def read_model(
    name: str, layers: Sequence[Layer], preset: str, notices: list[str], check_range: bool
) -> StudyConfig:
    """The study that `layers` describe. The last of them to have `files` says where it is.

    It adds to `notices`. `check_range` adds those on data that the priors cannot produce.
    """
    files = next(layer.values["files"] for layer in reversed(layers) if "files" in layer.values)
    file, own_priors = model_file(files), read_priors(files.get("priors"))
    written: dict[str, tuple[Any, Place]] = {}
    for layer in (own_priors, *layers):
        check_priors(layer)
        for part, place in layer.parts():
            written = {key: (line, place) for key, line in part.get("priors", {}).items()} | written
    remedy = (
        f"the parameter {{name}} has no prior. Add a line to {files.get('priors', 'the priors')}, "
        "such as `{name}: {dist: normal, mean: 0, sd: 1}` or `{name}: {fixed: 1}`."
    )

    # Any spec's lines will do to learn the observables, and with them the data's dates.
    every = PriorSet.from_config({key: line for key, (line, _) in written.items()})
    data = _path(files, "data")
    fixed = every.fixed
    if file.is_dynare:  # what one spec fixes must not reach the priors that all of them inherit
        wide = (layer.values.get("priors", {}) for layer in (own_priors, *layers))
        fixed = PriorSet.from_config({k: line for part in wide for k, line in part.items()}).fixed
    located = locate(file, every.free, fixed, remedy, data, files.get("reading"))
    notices += located.notices
    lines = {**(located.read.priors() if located.read else {}), **own_priors.values["priors"]}
    priors = Layer(
        {"priors": lines}, own_priors.place if "priors" in files else Place(located.model)
    )
    study, sample = _study(name, located, layers, [*lines, *written])
    if study.earliest.startswith("0"):  # the rows have numbers, and no dates
        layers = [replace(layer, values=_as_years(layer.values)) for layer in layers]
    own = Layer(_DEFAULTS | sample, priors.place)
    calibrated = located.read.calibration() if located.read else {}
    config = resolve_study(study, priors, own, preset, layers, calibrated)

    specs, shown, exhibits = {}, {}, read_exhibits(files.get("exhibits"))
    for key, spec in config.specs.items():
        found, facts = read_sample(located, spec.sample.to_dict(), spec.series)
        spec = replace(spec, sample=Sample(**found.sample), model=file.switches() | facts)
        spec, traced = with_model(replace(spec, paper_data=True), str(file.model), remedy)
        _check_names(traced.free, priors.place)
        if read := file.read(spec.fixed):
            notices += _dynare_notices(read, spec, traced.free)
            spec = _from_initial_values(spec, read, traced.free)
        specs[key] = spec = spec if traced.free else replace(spec, sampler=None)
        if key not in config.on_request:
            shown[key] = spec, traced, found.frame.index
            if spec.sampler and check_range:
                notices += range_warnings(traced, PriorSet.from_config(spec.priors), found.frame)
    _refuse_idle(written, specs, located)
    tables, figures = study_titles(shown, exhibits, place_of(files.get("exhibits")))
    title = str(exhibits.get("title") or study.title)
    definition = replace(study, title=title, parameters={}, tables=tables, figures=figures)
    check_specs(specs, config.resources, definition, config.layers)
    resolved = {**files, "data": str(located.source), "reading": located.reading}
    settings = {**config.settings, "exhibits": exhibits}
    return replace(config, definition=definition, specs=specs, files=resolved, settings=settings)


def _study(
    name: str, located: Located, layers: Sequence[Layer], parameters: Sequence[str]
) -> tuple[Study, dict[str, Any]]:
    """The definition, and the layer's entry for the sample of a spec that states none."""
    series = {k: entry for layer in layers for k, entry in layer.values.get("series", {}).items()}
    series = {key: entry for key, entry in series.items() if isinstance(entry, Mapping)}
    try:
        data = read_model_data(located.source, located.names, located.reading, series, True)
    except DataError:
        data = read_sample(located, None, series)[0]  # it says more about a column that is absent
    frequency = data.frame.index.freqstr[0]
    if frequency not in "MQY" or len(data.frame) < 2:
        raise DataError(
            f"{located.source}: an estimation needs a row for each of several months, quarters or "
            "years."
        )
    model, source = Path(located.model), Path(str(located.source))
    study = Study(
        name,
        title=f"The model in {model.name}, estimated on {source.name}",
        citation=name,
        frequency=frequency,
        earliest=data.sample["start"],
        parameters=dict.fromkeys(parameters, ""),
        samplers={NUTS.method: NUTS.options},
        series=tuple(located.names),
        takes_missing=True,
    )
    return study, {"sample": data.sample}


def _as_years(part: Mapping[str, Any]) -> dict[str, Any]:
    """A layer with the rows' numbers in its samples written in four digits, as panels have them."""

    def padded(value: Any) -> Any:
        if isinstance(value, Mapping):
            return {key: padded(entry) for key, entry in value.items()}
        if isinstance(value, list):
            return [padded(entry) for entry in value]
        return value and re.sub(r"\d+", lambda number: number[0].zfill(4), str(value))

    changed = {"sample": padded(part["sample"])} if "sample" in part else {}
    if "specs" in part:
        changed["specs"] = {name: _as_years(spec) for name, spec in part["specs"].items()}
    return {**part, **changed}


def _dynare_notices(read: ModFile, spec: Spec, free: Sequence[str]) -> Iterator[str]:
    if bare := [name for name in read.estimated if name not in spec.priors]:
        raise read.estimated[bare[0]].origin.error(
            f"there is no prior for {', '.join(bare)}. Give each one, or a fixed value. If no "
            "parameter has a prior, `macrofin estimate` finds the maximum likelihood."
        )
    return (f"{read.structure.file}: {notice}" for notice in derived_from(read, free))


def _from_initial_values(spec: Spec, read: ModFile, free: Sequence[str]) -> Spec:
    """The search for modes also climbs from where Dynare's would."""
    if spec.sampler is None or spec.sampler.options.get("known_modes") is not None:
        return spec
    values, priors = read.calibration(), PriorSet.from_config(spec.priors).priors
    start = {n: x for n, x in values.items() if n in free and priors[n].lower < x < priors[n].upper}
    options = {**spec.sampler.options, "known_modes": [start] if start else []}
    return replace(spec, sampler=replace(spec.sampler, options=options))


def _check_names(free: Sequence[str], place: Place) -> None:
    for name in {"chain", "draw"} & set(free):
        raise (place / name).error("posterior files need this name. Give the parameter another.")


def _refuse_idle(written: Written, specs: Mapping[str, Spec], located: Located) -> None:
    for name, (_, place) in written.items():
        if any(name in spec.priors for spec in specs.values()):
            continue
        if located.read:
            raise ConfigError(
                f"{place / name}: {unknown(name, located.read.parameters, 'parameter')}"
            )
        raise (place / name).error(
            f"{located.model} never uses p.{name}. Remove this line, or use the parameter."
        )
