"""A sweep: one spec under each of several values of one number in a prior line."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

from macrofin.config.layers import Layer
from macrofin.config.limits import MOST_SWEEPS, MOST_SWEPT_VALUES
from macrofin.config.places import Place
from macrofin.config.specs import Spec
from macrofin.config.study import Study
from macrofin.config.values import canonical, check_numbers

FIXED = "fixed"


@dataclass(frozen=True)
class Sweep:
    """`vary` is an argument of the line of the parameter `prior`, or `fixed` for its value.

    `values` are keyed by the text that names them in tables and files.
    """

    spec: str
    prior: str
    vary: str
    values: Mapping[str, float]
    place: Place

    def spec_at(self, base: Spec, value: float) -> Spec:
        """`base` with one of the values in its line."""
        line = {} if self.vary == FIXED else base.priors[self.prior]
        priors = {**base.priors, self.prior: canonical({**line, self.vary: value})}
        return replace(base, priors=priors)


def swept_in_words(prior: str, vary: str) -> str:
    """What a sweep varies, as "the mean of the prior of phi"."""
    bound = " bound" if vary in ("lower", "upper") else ""
    return (
        f"the value of {prior}" if vary == FIXED else f"the {vary}{bound} of the prior of {prior}"
    )


def read_sweeps(
    layers: Sequence[Layer], specs: Mapping[str, Spec], study: Study, calibrated: Collection[str]
) -> dict[str, Sweep]:
    """The sweeps of all layers. A later one changes the keys that it gives, and null drops one."""
    written: dict[str, tuple[dict[str, Any], Place]] = {}
    for layer in layers:
        for name, entry in layer.values.get("sweeps", {}).items():
            earlier = written.pop(name)[0] if name in written else {}
            if entry is not None:
                written[name] = earlier | entry, layer.place / "sweeps" / name
    names: dict[str, str] = {}
    for name, (_, place) in written.items():
        if (other := names.setdefault(name.lower(), name)) != name:
            raise place.error(
                f"it differs from '{other}' only in case: a Mac has one file for both."
            )
        if len(names) > MOST_SWEEPS:
            raise place.error(f"a study may have up to {MOST_SWEEPS} sweeps.")
    return {name: _sweep(*written[name], specs, study, calibrated) for name in sorted(written)}


def _sweep(
    entry: dict[str, Any],
    place: Place,
    specs: Mapping[str, Spec],
    study: Study,
    calibrated: Collection[str],
) -> Sweep:
    if len(specs) == 1:
        entry = {"spec": next(iter(specs))} | entry
    if missing := [key for key in ("spec", "prior", "values") if key not in entry]:
        example = "{spec: NAME, prior: PARAMETER, vary: mean, values: [1, 2, 3]}"
        raise place.error(f"it lacks {' and '.join(missing)}. A sweep has the form {example}.")
    (place / "spec").require_known(entry["spec"], specs, "spec")
    spec, prior = specs[entry["spec"]], entry["prior"]
    if spec.sampler is None and not spec.calibrated:
        raise (place / "spec").error(f"{spec.name} has neither a sampler nor a calibration.")
    # A calibration may leave parameters for its study to fill in.
    used = study.parameters_used(spec.model) if study.parameters_used else study.parameters
    known = [*(spec.priors if spec.sampler else used), *calibrated]
    (place / "prior").require_known(prior, dict.fromkeys(known), "prior")

    line = spec.priors.get(prior, {FIXED: None})
    bounds = () if FIXED in line else ("lower", "upper")
    arguments = [key for key in dict.fromkeys([*line, *bounds, FIXED]) if key != "dist"]
    if "vary" not in entry and FIXED not in line:
        raise place.error(f"it lacks vary, which for {prior} is one of {', '.join(arguments)}.")
    vary = entry.get("vary", FIXED)
    (place / "vary").require_known(vary, arguments, f"argument of {prior}'s line")
    if vary == FIXED and spec.priors.keys() - spec.fixed.keys() == {prior}:
        raise (place / "vary").error(f"with {prior} fixed, nothing is left to estimate.")
    return Sweep(spec.name, prior, vary, _values(entry["values"], place / "values"), place)


def _values(values: list[float], place: Place) -> dict[str, float]:
    if not 0 < len(values) <= MOST_SWEPT_VALUES:
        raise place.error(f"a sweep has 1 to {MOST_SWEPT_VALUES} values, and this {len(values):,}.")
    check_numbers(values, place)
    named: dict[str, float] = {}
    for value in sorted(values):
        if (name := f"{value:.12g}") in named:
            raise place.error(f"{name} is given twice.")
        named[name] = float(value)
    return named
