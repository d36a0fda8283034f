"""Named random streams, so that results depend on neither job order nor the number of cores."""

import hashlib

import numpy as np


def stream(seed: int, *names: object) -> np.random.Generator:
    """The generator that belongs to `seed` and a job's name, such as (study, spec, chain)."""
    digest = hashlib.sha256("\0".join(map(str, names)).encode()).digest()
    return np.random.default_rng([seed, int.from_bytes(digest[:16], "little")])
