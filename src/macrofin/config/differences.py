"""How two specs differ, in words."""

import json
from collections.abc import Mapping
from typing import Any

from macrofin.config.specs import Spec

#: With more changed priors than this, they are counted and not named.
_MOST_NAMED = 5


def differences(old: Spec, new: Spec) -> list[str]:
    """One clause for each change from `old` to `new`, such as "phi's prior changed"."""
    priors = [_prior_change(name, old, new) for name in changed_keys(old.priors, new.priors)]
    found = priors if len(priors) <= _MOST_NAMED else [f"{len(priors)} priors changed"]
    # The hash of a user's equations covers the fixed values too.
    explained = {"equations"} if old.fixed != new.fixed else set()
    switches = [key for key in changed_keys(old.model, new.model) if key not in explained]
    found += [_switch_change(key, new) for key in switches]
    edited = sorted(
        name for name in {*old.other_model} ^ {*new.other_model} if name.endswith(".py")
    )
    found += [f"{name} changed" for name in edited]
    if old.sample != new.sample:
        found.append(f"the sample is now {new.sample.in_words()}")
    found += [f"the series {name} changed" for name in changed_keys(old.series, new.series)]
    if old.paper_data != new.paper_data and (old.sample, old.series) == (new.sample, new.series):
        found.append("the data changed")
    if old.sampler != new.sampler:
        found.append("the sampler's settings changed")
    return found


def changed_keys(old: Mapping[str, Any], new: Mapping[str, Any]) -> list[str]:
    """The keys that only one mapping has, or whose values differ, in the order of `new`."""
    return [k for k in {**new, **old} if k not in old or k not in new or old[k] != new[k]]


def line_in_words(line: Mapping[str, Any]) -> str:
    """A prior line as "gamma with mean 6, sd 2" or "fixed at 1.5"."""
    if "fixed" in line:
        return f"fixed at {line['fixed']:.12g}"
    arguments = ", ".join(f"{key} {value:.12g}" for key, value in line.items() if key != "dist")
    return f"{line['dist'].replace('_', ' ')} with {arguments}"


def _prior_change(name: str, old: Spec, new: Spec) -> str:
    if name not in new.priors:
        return f"{name} is no longer a parameter"
    if name in new.fixed:
        return f"{name} is now {line_in_words(new.priors[name])}"
    was_estimated = name in old.priors and name not in old.fixed
    return f"{name}'s prior changed" if was_estimated else f"{name} is now estimated"


def _switch_change(key: str, new: Spec) -> str:
    if "equations" in new.model:  # a user's model, whose switches describe its file
        return f"the model's {key} changed"
    value = new.model.get(key)
    return f"{key} is now {value if isinstance(value, str) else json.dumps(value)}"
