"""From a study's stacked layers to its specs: inheritance, published values and defaults."""

import csv
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from macrofin.config.layers import ABSENT, COMMON_SAMPLER_KEYS, STUDY_WIDE_KEYS, overlay_spec
from macrofin.config.limits import MOST_ANCESTORS
from macrofin.config.locations import published_folder
from macrofin.config.places import Place, unknown
from macrofin.config.samples import sample_of
from macrofin.config.specs import Sample, Sampler, Spec
from macrofin.config.study import Study
from macrofin.config.values import canonical, check_like, with_defaults

_SAMPLER_DEFAULTS = {"chains": 4, "warmup": 1000, "draws": 1000}


@dataclass(frozen=True)
class Resources:
    """What one chain needs: the expected minutes on one core, peak memory, and threads."""

    minutes: float = 10
    mem_mb: int = 2000
    threads: int = 1


def lineage(name: str, specs: Mapping[str, Any], place: Place) -> list[str]:
    """The specs that `name` extends, from the most distant one down to itself."""
    names = [name]
    while (parent := specs[names[0]].get("extends")) is not None:
        if parent in names:
            circle = " extends ".join([*reversed(names), parent])
            raise (place / "extends").error(f"the specs form a circle: {circle}.")
        if parent not in specs:
            raise (place / "extends").error(
                unknown(parent, [s for s in specs if s not in names], "spec")
            )
        if len(names) > MOST_ANCESTORS:
            raise (place / "extends").error(f"a spec may have up to {MOST_ANCESTORS} ancestors.")
        names.insert(0, parent)
    return names


def inherit(name: str, stacked: Mapping[str, Any], study: Study, place: Place) -> dict[str, Any]:
    """Everything that a spec states or inherits."""
    values: dict[str, Any] = {key: stacked[key] for key in STUDY_WIDE_KEYS}
    for ancestor in lineage(name, stacked["specs"], place):
        own = stacked["specs"][ancestor]
        if "published" in own:
            # Nothing is left to estimate, unless the spec asks for a sampler of its own.
            lines = published_lines(study, own["published"], place / "published")
            values = overlay_spec(values, {"priors": lines, "sampler": None})
        values = overlay_spec(values, own)
    return values


def build_spec(
    name: str, values: Mapping[str, Any], study: Study, paper: Sample, place: Place
) -> Spec:
    """The record of a spec's inherited `values`. `paper` is the sample that the paper gives it."""
    sample = sample_of(values["sample"], study.frequency, place / "sample")
    model = with_defaults(values.get("model", {}), study.switches)
    used = set(study.parameters_used(model) if study.parameters_used else study.parameters)
    used &= set(values["priors"])
    sampler = values.get("sampler")
    series: dict[str, Any] = {k: {} if e == ABSENT else e for k, e in values["series"].items()}
    return Spec(
        study=study.name,
        name=name,
        sample=sample,
        model=model,
        priors={key: canonical(values["priors"][key]) for key in study.parameters if key in used},
        sampler=None if sampler is None else _build_sampler(sampler, study, place / "sampler"),
        series=canonical(series),
        published=values.get("published"),
        paper_data=sample == paper and not series,
    )


def published_lines(study: Study, column: str, place: Place) -> dict[str, dict[str, float]]:
    """Prior lines that fix each parameter with a value in a column of `parameters.csv`."""
    path = published_folder(study.name) / "parameters.csv"
    if not path.is_file():
        raise place.error(f"{path} does not exist.")
    with path.open(encoding="utf-8", newline="") as file:
        reader = csv.DictReader(line for line in file if not line.startswith("#"))
        place.require_known(column, list(reader.fieldnames or [])[1:], "column of parameters.csv")
        return {row["parameter"]: {"fixed": float(row[column])} for row in reader if row[column]}


def _build_sampler(values: Mapping[str, Any], study: Study, place: Place) -> Sampler:
    if not study.samplers:
        raise place.error(f"{study.name} has no sampler.")
    common = {"method": next(iter(study.samplers)), **_SAMPLER_DEFAULTS}
    common |= {key: values[key] for key in COMMON_SAMPLER_KEYS if key in values}
    declared = dict(study.samplers[str(common["method"])])
    options = {key: value for key, value in values.items() if key not in COMMON_SAMPLER_KEYS}
    check_like(options, declared, place, f"option of {common['method']}")
    return Sampler(**common, options=with_defaults(options, declared))  # type: ignore[arg-type]
