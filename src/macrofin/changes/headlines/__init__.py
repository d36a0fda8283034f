"""The quantities by which a study's results are summed up, draw by draw.

A study has them if a module of its name here defines `quantities(case) -> Quantities`.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import pandas as pd

from macrofin.config.specs import Spec
from macrofin.inference.posterior import Posterior


@dataclass(frozen=True)
class Case:
    """A spec with its posterior and panel, or with neither if it is a calibration.

    `files` and `settings` are what the workflow's `headline_files` and `headlines_of` give.
    """

    spec: Spec
    posterior: Posterior | None
    panel: Path | None
    files: Sequence[Path]
    settings: Mapping[str, Any]

    def draws(self, count: int) -> pd.DataFrame:
        """Up to `count` draws of all parameters, or the one row of a calibration."""
        return self.posterior.draws(count) if self.posterior else pd.DataFrame([self.spec.fixed])


@dataclass(frozen=True)
class Quantities:
    """A column a quantity, for some rows of `Posterior.draws()` and with their index.

    A label states its units. `errors` are those of a calibration's simulated quantities.
    """

    values: pd.DataFrame = field(default_factory=pd.DataFrame)
    labels: Mapping[str, str] = field(default_factory=dict)
    errors: Mapping[str, float] = field(default_factory=dict)
