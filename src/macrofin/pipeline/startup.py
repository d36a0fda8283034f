"""What the Snakefile does before it plans any job."""

import sys
from typing import Any

from macrofin.config.load import Project, load_project
from macrofin.config.yaml_files import parse_yaml
from macrofin.core.errors import MacrofinError


def start(workflow: Any) -> Project:
    """The checked configuration of a Snakemake `workflow`; exit with one message if it is bad.

    The files are read again here: Snakemake's merged copy has lost their names and repeated
    keys, and has mixed the keys of one prior line with those of the line that it replaces.
    """
    settings = workflow.config_settings
    try:
        overrides = _typed(dict(settings.config))
        return load_project(workflow.basedir, settings.configfiles, overrides)
    except MacrofinError as error:
        sys.exit(f"Configuration error. {error}")


def _typed(overrides: dict[str, Any]) -> dict[str, Any]:
    """Undo Snakemake's reading of --config: nested numbers as text, `outdir=2024` as a number."""

    def scalars(value: Any) -> Any:
        if isinstance(value, dict):
            return {key: scalars(item) for key, item in value.items()}
        if isinstance(value, list):
            return [scalars(item) for item in value]
        plain = isinstance(value, str) and value.strip("+-.").replace(".", "")[:1].isalnum()
        parsed = parse_yaml(value, "--config") if plain and " " not in value else value
        return value if isinstance(parsed, dict | list) else parsed

    typed = overrides | {key: scalars(overrides[key]) for key in {"studies"} & set(overrides)}
    folders = [key for key in ("outdir", "data") if type(overrides.get(key)) is int]
    return typed | {key: str(overrides[key]) for key in folders}
