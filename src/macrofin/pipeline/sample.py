"""The job that runs one chain of any study."""

from collections.abc import Callable
from pathlib import Path

import numpy as np
import pandas as pd

from macrofin.config.specs import Spec
from macrofin.data.panels import read_panel
from macrofin.inference.chains import Chain, write_chain


def sample_chain(
    sampler: Callable[[Spec, pd.DataFrame, np.random.Generator], Chain],
    spec: Spec,
    panel: Path,
    rng: np.random.Generator,
    destination: Path,
) -> None:
    """Store the chain that a study's `estimate.sample_chain` draws."""
    write_chain(sampler(spec, read_panel(panel), rng), destination)
