"""Ceilings on sizes, far above real use, so that a slip of the finger stops a run at its start.

They go by the kind of value, so a new sampler option, switch or setting has its ceiling already.
"""

import math
from collections.abc import Mapping
from typing import Any

from macrofin.config.places import Place
from macrofin.config.specs import Spec
from macrofin.config.yaml_files import MOST_LEVELS, MOST_VALUES

MOST_SPECS = 500
MOST_ANCESTORS = 30
MOST_SWEEPS = 100
MOST_SWEPT_VALUES = 100
MOST_CHAINS_OF_A_STUDY = 2_000
MOST_EXCLUDED_YEARS = 500
MOST_ITEMS = 1_000
LARGEST_COUNT = 100_000_000

#: How far a setting may exceed the study's own: one count, and the product of a mapping's counts.
MOST_GROWTH = 1_000
MOST_JOINT_GROWTH = 10_000

#: Lower ceilings, by the end of a key's name, for the counts that cost the most.
_BY_NAME = {
    "chains": 256,
    "depth": 20,
    "factors": 50,
    "lags": 200,
    "macro_points": 30,
    "nodes": 500,
    "particles": 10_000_000,
    "starts": 10_000,
    "thin": 10_000,
    "warmup": 10_000_000,
    "seed": math.inf,
}

_STATISTICS_A_DRAW = 10
_BYTES_A_NUMBER = 3 * 8  # a chain, its file as that is built in memory, and a working copy


def check_extent(value: Any, place: Place) -> None:
    """Hold values that came from no file to the limits of a file."""
    level, count = [value], 0
    for _ in range(MOST_LEVELS + 1):
        inner: list[Any] = []
        for item in level:
            if isinstance(item, Mapping | list | tuple):
                inner += item.values() if isinstance(item, Mapping) else item
            if count + len(inner) > MOST_VALUES:
                raise place.error(f"it passes the limit of {MOST_VALUES:,} values.")
        level, count = inner, count + len(inner)
    if level:
        raise place.error(f"it is nested deeper than the limit of {MOST_LEVELS} levels.")


def check_sizes(value: Any, place: Place, name: str = "") -> None:
    """Refuse a whole number or a list above its ceiling, anywhere in `value`."""
    if isinstance(value, Mapping):
        for key, item in value.items():
            check_sizes(item, place / key, str(key))
    elif isinstance(value, list | tuple):
        if len(value) > MOST_ITEMS:
            raise place.error(f"the list has {len(value):,} items; the limit is {MOST_ITEMS:,}.")
        for position, item in enumerate(value):
            check_sizes(item, place / position, name)
    elif type(value) is int:
        named = (most for end, most in _BY_NAME.items() if f"_{name}".endswith(f"_{end}"))
        if value > (ceiling := next(named, LARGEST_COUNT)):
            raise place.error(f"{value:,} is above the limit of {ceiling:,}.")


def check_growth(settings: Mapping[str, Any], own: Mapping[str, Any], place: Place) -> None:
    """Refuse settings whose counts, alone or multiplied, dwarf those in the study's `own` file."""
    growth = {}
    for key, value in settings.items():
        if isinstance(value, Mapping) and isinstance(own.get(key), Mapping):
            check_growth(value, own[key], place / key)
        elif (usual := _count(own.get(key))) and not key.endswith("seed"):
            growth[key] = max(1, _count(value) / usual)
            if growth[key] > MOST_GROWTH:
                raise (place / key).error(
                    f"{_count(value):,} is above the limit of {MOST_GROWTH:,} times the "
                    f"study's own value, {usual:,}."
                )
    if math.prod(growth.values()) > MOST_JOINT_GROWTH:
        names = " times ".join(key for key, factor in growth.items() if factor > 1)
        raise place.error(
            f"{names} is above the limit of {MOST_JOINT_GROWTH:,} times the study's own."
        )


def chain_megabytes(spec: Spec, stored_values: int) -> int:
    """The memory that the draws of one chain take while they are saved."""
    numbers = max(len(spec.priors), stored_values) + _STATISTICS_A_DRAW
    return math.ceil(spec.sampler.draws * numbers * _BYTES_A_NUMBER / 1e6) if spec.sampler else 0


def _count(value: Any) -> int:
    items = value if isinstance(value, list) else [value]
    return max((item for item in items if type(item) is int and item > 0), default=0)
