"""The job that saves the resolved configuration beside the results."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

import yaml

from macrofin.core.files import write_text

FORMAT_VERSION = 1


def record_config(resolved: Mapping[str, Any], destination: Path) -> None:
    """Write `Project.to_dict()` as YAML."""
    values = {"format_version": FORMAT_VERSION, **resolved}
    text = yaml.safe_dump(values, sort_keys=False, default_flow_style=None, allow_unicode=True)
    write_text(destination, f"# A record of the run, with every default filled in.\n{text}")
