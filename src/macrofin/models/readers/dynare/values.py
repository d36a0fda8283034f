"""A file of parameters and steady-state values, as `save_params_and_steady_state` writes it."""

import math
import re
from pathlib import Path

from macrofin.core.errors import ConfigError
from macrofin.models.readers.dynare.text import excerpt, read_lines

_PAIR = re.compile(r"([A-Za-z_]\w*)\s*[\s:=,]\s*([^\s;]+)\s*;?")


def read_values(path: Path) -> dict[str, float]:
    """A name and a number on each line, with a space, `:`, `=` or `,` between them.

    NaN, which Dynare writes for a parameter without a value, is left out.
    """
    values: dict[str, float] = {}
    for text, origin in read_lines(path):
        if not (text := re.split(r"#|%|//", text)[0].strip()):
            continue
        pair = _PAIR.fullmatch(" ".join(text.split()))
        try:
            name, value = (pair[1], float(pair[2])) if pair else ("", float(""))
        except ValueError:
            cause = f"expected a name and a number, such as `beta 0.99`, not {excerpt(text)}."
            raise origin.error(cause) from None
        if name in values:
            raise origin.error(f"{name} is given twice.")
        values |= {} if math.isnan(value) else {name: value}
    if not values:
        raise ConfigError(f"{path}: there are no values in it.")
    return values
