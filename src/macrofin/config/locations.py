"""Where the workflow's files are: in a checkout, in an installed wheel, or in the user's copy."""

from pathlib import Path

PACKAGE = Path(__file__).resolve().parents[1]


def packaged_root() -> Path:
    """The folder with the Snakefile that came with this package."""
    in_wheel = PACKAGE / "template"
    return in_wheel if in_wheel.is_dir() else PACKAGE.parents[1]


def default_root() -> Path:
    """The nearest copy of the workflow at or above the current folder, else the packaged one."""
    for folder in (Path.cwd(), *Path.cwd().parents):
        if (folder / "Snakefile").is_file() and (folder / "config" / "studies").is_dir():
            return folder
    return packaged_root()


def reference_folder(root: Path) -> Path:
    """The reference run: that of the project at `root` if it has made one, else the package's."""
    own = root / "docs" / "results"
    return own if (own / "run.json").is_file() else packaged_root() / "docs" / "results"


def published_folder(study: str) -> Path:
    """The numbers that a study's paper prints."""
    return PACKAGE / "studies" / study / "published"
