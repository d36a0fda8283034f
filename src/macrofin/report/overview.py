"""What the report needs to know of a paper, from the study's `published/overview.yaml`."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, fields
from pathlib import Path

import yaml

from macrofin.config.locations import published_folder
from macrofin.core.errors import DataError


@dataclass(frozen=True)
class Overview:
    """The file and each of its keys may be left out."""

    topic: str = ""
    """The paper's subject, in a few words."""
    figure: str = ""
    """The figure of the first screen; the study's first by default."""
    caption: str = ""
    """What that figure plots, for a newcomer. It states no result."""
    remark: str = ""
    """A limit of the replication that no run can change."""
    repeats: Sequence[str] = ()
    """Shell patterns for "exhibit/row/column": cells whose printed number is scored elsewhere."""
    specs: Mapping[str, str] = field(default_factory=dict)
    """What a caption calls each spec."""


def read_overview(study: str, folder: Path | None = None) -> Overview:
    path = (folder or published_folder(study)) / "overview.yaml"
    if not path.is_file():
        return Overview()
    try:
        return Overview(**yaml.safe_load(path.read_text(encoding="utf-8")) or {})
    except (yaml.YAMLError, TypeError) as error:
        keys = ", ".join(key.name for key in fields(Overview))
        raise DataError(f"{path}: must be YAML with some of the keys {keys} ({error})") from None
