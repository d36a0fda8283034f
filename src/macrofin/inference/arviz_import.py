"""ArviZ, imported only when it is needed: that takes seconds."""

import warnings
from types import ModuleType


def load_arviz() -> ModuleType:
    """ArviZ, without its daily notice of a coming release."""
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", category=FutureWarning, module="arviz")
        import arviz
    return arviz
