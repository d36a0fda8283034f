"""The layers of a study's configuration: its files, then a preset, then the user's changes."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Any

from macrofin.config.places import Place
from macrofin.config.samples import check_sample
from macrofin.config.study import Study
from macrofin.config.values import check_like, merged

COMMON_SAMPLER_KEYS = ("method", "chains", "warmup", "draws")
#: In place of a file under `series`: the spec has no such series.
ABSENT = "absent"
#: The keys that a study may state for every spec that states none.
STUDY_WIDE_KEYS = ("sample", "priors", "series")


@dataclass(frozen=True)
class Layer:
    """An `overlay` of the schema, and where it was written."""

    values: Mapping[str, Any]
    place: Place

    def parts(self) -> Iterator[tuple[Mapping[str, Any], Place]]:
        """The keys that hold for the whole study, then each spec's own."""
        yield self.values, self.place
        for name, spec in self.values.get("specs", {}).items():
            yield spec, self.place / "specs" / name


def check_names(layer: Layer, study: Study) -> None:
    """Refuse names that the study does not declare, and dates in another form than its own."""
    options = {key: d for method in study.samplers.values() for key, d in method.items()}
    for part, place in layer.parts():
        check_sample(part.get("sample", {}), study, place / "sample")
        for name in part.get("priors", {}):
            (place / "priors").require_known(name, study.parameters, "parameter")
        for name, entry in part.get("series", {}).items():
            _check_series(name, entry, study, place / "series")
        check_like(part.get("model", {}), dict(study.switches), place / "model", "switch")
        for key, value in (part.get("sampler") or {}).items():
            (place / "sampler").require_known(key, [*COMMON_SAMPLER_KEYS, *options], "key")
            if key == "method":
                (place / "sampler" / key).require_known(value, study.samplers, "method")


def _check_series(name: str, entry: Any, study: Study, place: Place) -> None:
    place.require_known(name, study.series, "series")
    export = name == "market" and study.market_gives  # It stands for several of a paper's series.
    if not isinstance(entry, Mapping) and (entry != ABSENT or export):
        other = "" if export else f", or the word {ABSENT}"
        raise (place / name).error(f"expected a mapping such as {{file: mine.csv}}{other}.")
    if entry != ABSENT and not {"file", "fred", "french"} & set(entry):
        raise (place / name).error("it needs a source: `file`, `fred` or `french`.")
    if (entry == ABSENT or entry.get("partial")) and not study.takes_missing:
        raise (place / name).error(f"the method of {study.name} needs every value of its series.")


def stack(layers: list[Layer]) -> dict[str, Any]:
    """One overlay with the effect of all the layers. Later ones win; `extends` is not followed."""
    total: dict[str, Any] = {key: {} for key in (*STUDY_WIDE_KEYS, "settings", "specs")}
    for layer in layers:
        values, specs = layer.values, total["specs"]
        for key in STUDY_WIDE_KEYS:
            total[key] |= values.get(key, {})
        total["settings"] = merged(total["settings"], values.get("settings", {}))
        for name, spec in specs.items():
            if "sampler" in values and spec.get("sampler"):
                specs[name] = overlay_spec(spec, {"sampler": values["sampler"]})
        for name, changes in values.get("specs", {}).items():
            specs[name] = overlay_spec(specs.get(name, {}), changes)
    return total


def overlay_spec(base: Mapping[str, Any], changes: Mapping[str, Any]) -> dict[str, Any]:
    """A spec with changes. A prior line or a series is replaced whole; other mappings merge."""
    result = merged(base, changes)
    for key in ("priors", "series"):
        result[key] = {**base.get(key, {}), **changes.get(key, {})}
    old, new = base.get("sampler"), changes.get("sampler")
    if old and new and "method" in old and new.get("method", old["method"]) != old["method"]:
        # The old method's options mean nothing to the new one.
        result["sampler"] = {key: old[key] for key in COMMON_SAMPLER_KEYS if key in old} | new
    return result
