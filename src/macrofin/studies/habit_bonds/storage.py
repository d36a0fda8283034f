"""The JSON files that this study's jobs hand to one another."""

import json
from pathlib import Path
from typing import Any

from macrofin.core.errors import DataError
from macrofin.core.files import write_text

FORMAT = 1


def write_results(path: Path, results: dict[str, Any]) -> None:
    write_text(path, json.dumps({"format": FORMAT, "results": results}, indent=1) + "\n")


def read_results(path: Path) -> dict[str, Any]:
    try:
        stored = json.loads(path.read_bytes())
        if stored["format"] != FORMAT:
            raise ValueError(f"its format is {stored['format']}, and this version reads {FORMAT}")
        return dict(stored["results"])
    except (OSError, ValueError, KeyError, TypeError) as error:
        raise DataError(f"{path} cannot be read: {error}. Delete it and run again.") from error
