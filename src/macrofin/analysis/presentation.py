"""What a user asks of a model's exhibits: the file given to `--exhibits`, or `files.exhibits`.

docs/exhibits.md lists the keys. None of them bears on a chain.
"""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, NamedTuple

from macrofin.config.places import Place
from macrofin.config.yaml_files import read_yaml

#: A figure with more panels would not fit a page.
MOST_VARIABLES, MOST_SHOCKS, MOST_COUNTERFACTUALS = 24, 8, 5
Settings = str | Path | Mapping[str, Any] | None

_KEYS = (
    *("title", "variables", "shocks", "labels", "units", "groups", "dates"),
    *("prices", "counterfactuals"),
)
_PRICE_KEYS = ("discount_factor", "returns", "inflation", "periods_per_year", "years")


class Unit(NamedTuple):
    """A variable is shown as shift + scale * value, under this `name`."""

    name: str = ""
    scale: float = 1.0
    shift: float = 0.0


@dataclass(frozen=True)
class Presentation:
    """Checked for its form. `exhibits.catalogue.check_presentation` checks its names."""

    title: str = ""
    variables: tuple[str, ...] = ()
    shocks: tuple[str, ...] = ()
    labels: Mapping[str, str] = field(default_factory=dict)
    units: Mapping[str, Unit] = field(default_factory=dict)
    groups: Mapping[str, tuple[str, ...]] = field(default_factory=dict)
    dates: Mapping[str, str] = field(default_factory=dict)
    prices: Mapping[str, Any] = field(default_factory=dict)
    counterfactuals: Mapping[str, Mapping[str, Any]] = field(default_factory=dict)

    @classmethod
    def of(cls, settings: Mapping[str, Any] | None, place: Place | None = None) -> "Presentation":
        place = place or Place("exhibits")
        given = _mapping(settings, place, _KEYS)

        def each(key: str, read: Any, keys: tuple[str, ...] = ()) -> dict[str, Any]:
            entries = _mapping(given.get(key), place / key, keys)
            return {name: read(value, place / key / name) for name, value in entries.items()}

        if len(counterfactuals := each("counterfactuals", _counterfactual)) > MOST_COUNTERFACTUALS:
            raise (place / "counterfactuals").error(f"a figure holds up to {MOST_COUNTERFACTUALS}.")
        return cls(
            _text(given.get("title", ""), place / "title"),
            _names(given.get("variables", ()), place / "variables", MOST_VARIABLES),
            _names(given.get("shocks", ()), place / "shocks", MOST_SHOCKS),
            each("labels", _text),
            each("units", _unit),
            each("groups", _names),
            each("dates", _text, ("start", "end")),
            _prices(given.get("prices"), place / "prices"),
            counterfactuals,
        )


def read_exhibits(settings: Settings) -> dict[str, Any]:
    """The settings in a YAML file, or a copy of a mapping, after a check of their form."""
    place = place_of(settings)
    if isinstance(settings, str | Path):
        settings = read_yaml(Path(settings).expanduser(), str(settings))
    Presentation.of(settings, place)  # type: ignore[arg-type]
    return _mapping(settings, place)


def place_of(settings: Settings) -> Place:
    """What messages call these settings."""
    return Place(str(settings) if isinstance(settings, str | Path) else "exhibits")


def _mapping(value: Any, place: Place, keys: tuple[str, ...] = ()) -> dict[str, Any]:
    if not isinstance(value, Mapping | None):
        raise place.error(f"expected keys with values, found {value!r:.60}.")
    for key in (value or {}) if keys else ():
        place.require_known(key, keys, "key")
    return {str(key): item for key, item in (value or {}).items() if item is not None}


def _text(value: Any, place: Place) -> str:
    if isinstance(value, Mapping | list | tuple | bool) or len(str(value)) > 500:
        raise place.error(f"expected a short text, found {value!r:.60}. Put it in quotes.")
    return " ".join(str(value).split())


def _number(value: Any, place: Place, positive: bool = False) -> float:
    try:
        number = math.nan if isinstance(value, bool) else float(value)  # YAML has 1e4 as text
    except (TypeError, ValueError, OverflowError):
        number = math.nan
    if not math.isfinite(number) or (positive and number <= 0):
        raise place.error(f"expected a {'positive ' * positive}number, found {value!r:.60}.")
    return number


def _names(value: Any, place: Place, most: float = math.inf) -> tuple[str, ...]:
    items = value if isinstance(value, list | tuple) else [value]
    if len(names := tuple(dict.fromkeys(_text(item, place) for item in items))) > most:
        raise place.error(f"a figure holds up to {most}, and there are {len(names)}.")
    return names


def _unit(value: Any, place: Place) -> Unit:
    if isinstance(value, str):
        return Unit(_text(value, place))
    given = _mapping(value, place, Unit._fields)
    return Unit(
        _text(given.get("name", ""), place / "name"),
        _number(given.get("scale", 1), place / "scale", positive=True),
        _number(given.get("shift", 0), place / "shift"),
    )


def _prices(value: Any, place: Place) -> dict[str, Any]:
    given = _mapping(value, place, _PRICE_KEYS)
    if given and "discount_factor" not in given:
        raise place.error("it needs a `discount_factor`: a formula for its log, such as log(m).")
    for key in given.keys() & {"periods_per_year", "years"}:
        given[key] = _number(given[key], place / key, positive=True)
    if not isinstance(given.get("returns", {}), Mapping):
        given["returns"] = _names(given["returns"], place / "returns")
    return given


def _counterfactual(value: Any, place: Place) -> dict[str, Any]:
    given = _mapping(value, place, ("without", "parameters", "start"))
    values = _mapping(given.get("parameters"), place / "parameters")
    found = {
        "without": _names(given.get("without", ()), place / "without"),
        "parameters": {n: _number(x, place / "parameters" / n) for n, x in values.items()},
        "start": _text(given["start"], place / "start") if "start" in given else None,
    }
    if not (found["without"] or values):
        raise place.error("name shocks under `without`, or new values under `parameters`.")
    return found
