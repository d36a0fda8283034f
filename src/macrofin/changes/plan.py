"""Which changes a run shows, and the specs of its sweeps. The Snakefile imports this."""

from dataclasses import replace

from macrofin.config.locations import PACKAGE
from macrofin.config.specs import Spec
from macrofin.config.studies import StudyConfig
from macrofin.config.sweeps import FIXED
from macrofin.core.errors import ConfigError, MacrofinError
from macrofin.inference.priors import parse_prior


def changed_specs(study: StudyConfig) -> dict[str, str | None]:
    """Each spec that has a `changes_` exhibit, with its parent; None for the reference run."""
    found: dict[str, str | None] = {}
    for name, spec in study.specs.items():
        if not has_results(spec):
            continue
        if (parent := study.parents.get(name)) is not None:
            if has_results(study.specs[parent]):
                found[name] = parent
        elif study.origins.get(name) == name and _is_edited(spec, study):
            found[name] = None
    return found


def has_results(spec: Spec) -> bool:
    """Whether it has a posterior or a calibration."""
    return bool(spec.sampler or spec.calibrated)


def headline_module(study: str, is_own_model: bool) -> str | None:
    """The module with a study's headline quantities, if it has any."""
    parts = (
        ["changes", "own_model"] if is_own_model else ["studies", study, "exhibits", "headlines"]
    )
    exists = PACKAGE.joinpath(*parts).with_suffix(".py").is_file()
    return ".".join(["macrofin", *parts]) if exists else None


def swept_specs(study: StudyConfig, name: str) -> dict[str, Spec]:
    """A sweep's spec at each value. A value that makes no prior or no model is refused."""
    sweep, specs = study.sweeps[name], {}
    for text, value in sweep.values.items():
        spec = replace(sweep.spec_at(study.specs[sweep.spec], value), name=f"{name} at {text}")
        try:
            parse_prior(sweep.prior, spec.priors[sweep.prior])
            specs[text] = (
                _traced_anew(spec, sweep.prior) if study.files and sweep.vary == FIXED else spec
            )
        except MacrofinError as error:
            raise (sweep.place / "values").error(f"at {text}, {error}") from None
    return specs


def _is_edited(spec: Spec, study: StudyConfig) -> bool:
    """A spec that is shipped with series of its own never has the paper's data."""
    has_series = "series" in study.layers[1].values["specs"].get(spec.name, {})
    return not spec.paper_assumptions or bool(spec.sampler and not (spec.paper_data or has_series))


def _traced_anew(spec: Spec, swept: str) -> Spec:
    """The hash of a user's equations covers the fixed values."""
    from macrofin.models.specs import with_model  # most runs are spared pandas

    spec = with_model(spec, spec.model["file"], "the parameter {name} has no prior.")[0]
    if swept not in spec.priors:
        raise ConfigError(f"the model does not use {swept}.")
    return spec
