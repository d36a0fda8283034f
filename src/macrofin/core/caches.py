"""Snakemake, ArviZ and Matplotlib write under the home folder, which may be read-only."""

import os
from pathlib import Path


def redirect_caches() -> None:
    """Send to $MACROFIN_CACHE, if it is set, whatever they could not write there."""
    if not (root := os.environ.get("MACROFIN_CACHE")):
        return
    own = Path(root).expanduser().absolute()
    if not _is_writable(os.environ.get("XDG_CACHE_HOME") or "~/.cache"):
        os.environ["XDG_CACHE_HOME"] = str(own / "libraries")
    if not _is_writable(os.environ.get("XDG_CONFIG_HOME") or "~/.config"):
        os.environ.setdefault("MPLCONFIGDIR", str(own / "matplotlib"))


def _is_writable(folder: str) -> bool:
    """Whether it could be written, or made. `Path` would raise for an absent or closed home."""
    path = Path(os.path.expanduser(folder)).absolute()  # noqa: PTH111
    nearest = next(place for place in (path, *path.parents) if os.access(place, os.F_OK))
    return nearest.is_dir() and os.access(nearest, os.W_OK)
