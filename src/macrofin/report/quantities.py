"""A study's headline quantities: the few economic numbers by which a changed prior is judged.

A study has them if its `exhibits/headlines.py` defines `quantities(case: Case) -> list[Quantity]`.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import pandas as pd

from macrofin.config.specs import Spec
from macrofin.inference.posterior import Posterior

#: A quantity that needs the model solved is computed for this many draws.
SOLVED_DRAWS = 1000


@dataclass(frozen=True)
class Case:
    """A spec with its posterior and its data's file, both None for a calibration.

    `needs` are other files of the study, and `settings` those that the workflow passes on.
    """

    spec: Spec
    posterior: Posterior | None = None
    panel: Path | None = None
    needs: Sequence[Path] = ()
    settings: Mapping[str, Any] = field(default_factory=dict)


@dataclass(frozen=True)
class Quantity:
    """`label` is plain text, with any units after its last comma.

    `values` is indexed by rows of `Posterior.draws()`, evenly spaced and in their order. For a
    calibration it is one number, and `error` is that number's Monte Carlo standard error.
    """

    name: str
    label: str
    values: pd.Series | float
    error: float = 0.0
