"""`python -m macrofin.config.record` declares the present priors and equations the shipped ones."""

from collections.abc import Mapping
from typing import Any

from macrofin.config.edits import plain_text
from macrofin.config.load import load_project
from macrofin.config.locations import packaged_root
from macrofin.config.shipped import RECORD, equation_digests
from macrofin.config.studies import StudyConfig
from macrofin.config.values import canonical, with_defaults
from macrofin.core.files import write_text

_HEADER = (
    "# What each paper is shipped with. `python -m macrofin.config.record` writes this file.\n"
)


def present_record() -> dict[str, Any]:
    """For each study its priors and default switches, and what each spec has in their place."""
    studies = load_project(packaged_root()).studies
    return {name: _of_study(name, study) for name, study in studies.items()}


def _of_study(name: str, study: StudyConfig) -> dict[str, Any]:
    common = {
        "priors": canonical(study.layers[0].values["priors"]),
        "model": with_defaults({}, study.definition.switches),
    }
    specs = {
        key: {part: own for part in common if (own := _beyond(getattr(spec, part), common[part]))}
        for key, spec in study.specs.items()
    }
    return {"code": equation_digests(name), **common, "specs": specs}


def _beyond(values: Mapping[str, Any], common: Mapping[str, Any]) -> dict[str, Any]:
    return {
        key: value for key, value in values.items() if key not in common or common[key] != value
    }


if __name__ == "__main__":
    write_text(RECORD, _HEADER + plain_text(present_record()))
