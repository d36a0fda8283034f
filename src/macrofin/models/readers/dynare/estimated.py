"""The estimated parameters: their initial values, bounds and priors, as Dynare reads them."""

import math
from dataclasses import dataclass, replace
from typing import Any

from macrofin.core.errors import ConfigError
from macrofin.inference.priors import Prior, parse_prior
from macrofin.models.readers.dynare.arithmetic import Missing, Value
from macrofin.models.readers.dynare.calibration import Calibration
from macrofin.models.readers.dynare.grammar import Expression, parse
from macrofin.models.readers.dynare.statements import Statement
from macrofin.models.readers.dynare.structure import PARAMETER
from macrofin.models.readers.dynare.text import Origin

_FAMILIES = {
    "beta_pdf": "beta",
    "gamma_pdf": "gamma",
    "normal_pdf": "normal",
    "uniform_pdf": "uniform",
    "inv_gamma_pdf": "inverse_gamma_sd",
    "inv_gamma1_pdf": "inverse_gamma_sd",
    "inv_gamma2_pdf": "inverse_gamma",
    "weibull_pdf": "weibull",
}
_NATURAL_BOUNDS = {"parameter": (-math.inf, math.inf), "stderr": (0.0, math.inf), "corr": (-1, 1)}


@dataclass(frozen=True)
class Estimated:
    """One line of estimated_params. `shape` is its prior without the bounds, if it has one.

    `remark` is set where the manual and Dynare 5.3 leave the prior's meaning in doubt.
    """

    name: str
    origin: Origin
    initial: float | None
    lower: float
    upper: float
    shape: dict[str, Any] | None
    remark: str = ""

    def line(self, tails: float = 0.0) -> dict[str, Any]:
        """The prior as a line of configuration, cut at the bounds and by `tails` at each end."""
        whole = self.uncut()
        lower, upper = max(self.lower, whole.lower), min(self.upper, whole.upper)
        if tails:
            first, last = whole.quantile([tails, 1 - tails]).tolist()
            lower, upper = max(lower, first), min(upper, last)
        line = dict(self.shape or {})
        line |= {"lower": lower} if lower > whole.lower else {}
        line |= {"upper": upper} if upper < whole.upper else {}
        self._parsed(line)
        return line

    def uncut(self) -> Prior:
        """The density that Dynare reports, which it does not rescale for the bounds."""
        return self._parsed(self.shape)

    def _parsed(self, line: Any) -> Prior:
        try:
            prior = parse_prior(self.name, line)
        except ConfigError as error:
            raise self.origin.error(f"{error}.") from None
        assert isinstance(prior, Prior)
        return prior


class Estimates:
    """The lines of the blocks whose names start with estimated_params, by parameter."""

    def __init__(self, calibration: Calibration) -> None:
        self.lines: dict[str, Estimated] = {}
        self._calibration, self._from_calibration = calibration, False
        self._pairs: dict[str, tuple[str, ...]] = {}

    def read(self, block: Statement) -> None:
        options = parse(block, "command")
        self._from_calibration |= "use_calibration" in options
        if "overwrite" in options:
            self.lines.clear()
        for statement in block.body:
            (kind, *names), fields = parse(statement, "row")
            origin = statement.origin
            name = self._name(kind, tuple(names), origin)
            if block.word == "estimated_params":
                if name in self.lines:
                    raise origin.error(f"{name} is in estimated_params twice.")
                self.lines[name] = self._estimated(name, kind, list(fields), origin)
            elif name not in self.lines:
                raise origin.error(f"{name} is not in an estimated_params block above.")
            elif block.word == "estimated_params_remove":
                del self.lines[name]
            else:
                keys = ["initial"] if block.word.endswith("init") else ["lower", "upper"]
                if len(fields) != len(keys):
                    raise origin.error(f"this line needs the {' and '.join(keys)} value.")
                numbers = zip(keys, self._numbers(fields, origin), strict=True)
                changes: dict[str, Any] = {key: x for key, x in numbers if x is not None}
                self.lines[name] = replace(self.lines[name], **changes)

    def start(self) -> None:
        """Move the calibration to the initial values, as `estimation` does."""
        for name, line in self.lines.items():
            value = self._initial(line, self._calibration.values.get(name))
            if name in self._pairs:
                self._calibration.assign_pair("corr", self._pairs[name], value)
            self._calibration.assign(name, value)

    def _initial(self, line: Estimated, calibrated: Value) -> Value:
        if line.initial is not None:
            return line.initial
        if line.shape is None:
            none = Missing(line.origin, "it has no initial value")
            return none if calibrated is None else calibrated
        if self._from_calibration and isinstance(calibrated, Missing):
            return calibrated
        prior = line.uncut()
        # A deviation of zero is one that the shocks block left out.
        stated = calibrated or (calibrated == 0 and line.name in self._calibration.structure.kinds)
        if self._from_calibration and stated and prior.lower <= calibrated <= prior.upper:
            return calibrated
        return line.shape.get("mean", (prior.lower + prior.upper) / 2)

    def _name(self, kind: str, names: tuple[str, ...], origin: Origin) -> str:
        structure = self._calibration.structure
        if kind == "parameter":
            if names[0].lower() == "dsge_prior_weight":
                raise origin.error("a DSGE-VAR is not supported. Remove this line and dsge_var.")
            structure.require(names[0], origin, PARAMETER)
            return names[0]
        self._calibration.check_disturbed(names, origin)
        name = structure.name_of(kind, *names)
        self._pairs |= {name: names} if kind == "corr" else {}
        return name

    def _numbers(self, fields: list[Expression | None], origin: Origin) -> list[float | None]:
        """None for an empty field, and for NaN, which Dynare takes to mean the same."""
        empty = [f is None or (isinstance(f, str) and f.lower() == "nan") for f in fields]
        values = [
            None if is_empty or field is None else self._calibration.evaluate(field, origin)
            for field, is_empty in zip(fields, empty, strict=True)
        ]
        for value in values:
            if isinstance(value, Missing):
                raise value
        return values

    def _estimated(
        self, name: str, kind: str, fields: list[Expression | None], origin: Origin
    ) -> Estimated:
        words = [field.lower() if isinstance(field, str) else "" for field in fields]
        at = next((i for i, word in enumerate(words) if word.endswith("_pdf")), len(fields))
        if at not in (0, 1, 3) or (at < len(fields) and not 3 <= len(fields) - at <= 6):
            raise origin.error(
                "this line is not of the form NAME, INITIAL, LOWER, UPPER, SHAPE, MEAN, SD, P3, "
                "P4. The bounds come as a pair, and a shape needs its mean and deviation."
            )
        initial, lower, upper = [*self._numbers(fields[:at], origin), None, None, None][:3]
        least, most = _NATURAL_BOUNDS[kind]
        lower, upper = least if lower is None else lower, most if upper is None else upper
        shape, remark = None, ""
        if at < len(fields):
            if words[at] not in _FAMILIES:
                raise origin.error(f"the shapes of a prior are {', '.join(_FAMILIES)}.")
            numbers = [*self._numbers(fields[at + 1 :], origin), None, None]
            ends = [x if x is not None and math.isfinite(x) else None for x in numbers[2:4]]
            shape, remark = _shape(_FAMILIES[words[at]], *numbers[:2], *ends, origin=origin)
            if shape["dist"] == "normal":
                lower = lower if ends[0] is None else max(lower, ends[0])
                upper = upper if ends[1] is None else min(upper, ends[1])
        if not lower < upper:
            raise origin.error(f"the lower bound of {name} is not below its upper bound.")
        return Estimated(name, origin, initial, float(lower), float(upper), shape, remark)


def _shape(family: str, *numbers: float | None, origin: Origin) -> tuple[dict[str, Any], str]:
    """The line and its remark. The third and fourth numbers are the ends of a family's range."""
    mean, sd, third, fourth = numbers
    if family == "uniform" and None not in (third, fourth):
        if (mean, sd) != (None, None):
            raise origin.error("give a uniform prior a mean and deviation, or its ends: not both.")
        return {"dist": family, "lower": third, "upper": fourth}, ""
    if mean is None or sd is None:
        raise origin.error("this prior needs its mean and its standard deviation.")
    if family == "uniform":
        if (third, fourth) != (None, None):
            raise origin.error("give a uniform prior both of its ends, or neither.")
        return {"dist": family, "lower": mean - sd * 3**0.5, "upper": mean + sd * 3**0.5}, ""
    line, remarks = {"dist": family, "mean": mean, "sd": sd}, []
    if family == "normal":
        is_cut = (third, fourth) != (None, None)
        return line, "is cut at its third and fourth numbers, which Dynare 5.3 ignores" * is_cut
    line["from"] = third or 0.0
    if family == "beta":
        return line | {"to": 1.0 if fourth is None else fourth}, ""
    if third and family.startswith("inverse_gamma"):
        line["mean"] = mean + third
        remarks.append(f"has the mean {mean + third:g}: as in Dynare 5.3, its shift adds to it")
    if third and family == "weibull":
        remarks.append("is shifted, as Dynare's manual says, though Dynare 5.3 only cuts it")
    if fourth is not None:
        remarks.append("has no use for a fourth number, in Dynare or here")
    return line, ", and ".join(remarks)
