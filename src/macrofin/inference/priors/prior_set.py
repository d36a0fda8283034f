"""Independent priors, one line of configuration a parameter."""

import math
import unicodedata
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from macrofin.core.arrays import Floats
from macrofin.core.errors import ConfigError
from macrofin.inference.priors.families import FAMILIES
from macrofin.inference.priors.lines import number, resolve, suggestion


@dataclass(frozen=True)
class Fixed:
    """A parameter that is not estimated."""

    name: str
    value: float


@dataclass(frozen=True)
class Prior:
    """`shift` plus `width` times the member (a, b) of a family in `families`, truncated to the
    open interval of its bounds."""

    name: str
    family: str
    a: float
    b: float
    lower: float
    upper: float
    shift: float = 0.0
    width: float = 1.0

    @cached_property
    def log_constant(self) -> float:
        """What the family's log kernel needs to integrate to one between the bounds."""
        below, above = self._cdf_at_bounds
        whole = FAMILIES[self.family].log_constant(self.a, self.b) - math.log(self.width)
        return whole - float(np.log(above - below))

    @cached_property
    def _cdf_at_bounds(self) -> Floats:
        return self._family_cdf(np.array([self.lower, self.upper]))

    def _family_cdf(self, values: Floats) -> Any:
        family = FAMILIES[self.family]
        standard = np.clip((values - self.shift) / self.width, *family.support)
        with np.errstate(divide="ignore", over="ignore"):
            return family.cdf(self.a, self.b, standard)

    def logpdf(self, values: ArrayLike) -> Any:
        """The normalised log density; minus infinity at and beyond the bounds."""
        x, family = np.asarray(values, dtype=float), FAMILIES[self.family]
        with np.errstate(all="ignore"):
            standard = np.minimum((x - self.shift) / self.width, np.nextafter(family.support[1], 0))
            density = family.log_kernel(self.a, self.b, standard) + self.log_constant
        return np.where((x > self.lower) & (x < self.upper), density, -np.inf)[()]

    def cdf(self, values: ArrayLike) -> Any:
        """The probability at or below `values`."""
        below, above = self._cdf_at_bounds
        x = np.clip(np.asarray(values, dtype=float), self.lower, self.upper)
        return (self._family_cdf(x) - below) / (above - below)

    def quantile(self, levels: ArrayLike) -> Any:
        """The inverse of `cdf`, kept strictly inside the bounds."""
        below, above = self._cdf_at_bounds
        with np.errstate(divide="ignore"):
            x = self.shift + self.width * FAMILIES[self.family].quantile(
                self.a, self.b, below + np.asarray(levels, dtype=float) * (above - below)
            )
        return np.clip(x, np.nextafter(self.lower, np.inf), np.nextafter(self.upper, -np.inf))

    def draw(self, rng: np.random.Generator, size: int | None = None) -> Any:
        """One draw, or `size` of them."""
        return self.quantile(rng.random(size))


def parse_prior(name: str, line: Any) -> Prior | Fixed:
    """Read a line such as `{dist: gamma, q05: 0.31, q95: 3.45}` or `{fixed: 0.0016}`."""
    try:
        if not isinstance(line, Mapping):
            raise ConfigError(
                f"expected {{dist: gamma, q05: 1, q95: 2}} or {{fixed: 1}}, not {line!r}"
            )
        if "fixed" not in line:
            return Prior(name, *resolve(line))
        if others := [str(key) for key in line if key != "fixed"]:
            raise ConfigError(f"`fixed` stands alone; remove {', '.join(others)}")
        return Fixed(name, number("fixed", line["fixed"]))
    except ConfigError as error:
        raise ConfigError(f"prior of {name}: {error}") from None
    except ArithmeticError:
        raise ConfigError(f"prior of {name}: its numbers are too large or too small") from None


@dataclass(frozen=True)
class PriorSet:
    """The priors of a model. Vectors hold the free parameters, in the order of `free`."""

    priors: dict[str, Prior]
    fixed: dict[str, float]

    @classmethod
    def from_config(
        cls, lines: Mapping[str, Any], names: Iterable[str] | None = None
    ) -> "PriorSet":
        """The priors of `names`, in that order (default: every line). Other lines are not read."""
        parsed = []
        _refuse_twins(lines)
        for name in lines if names is None else names:
            if name not in lines:
                raise ConfigError(f"{name} has no prior; {suggestion(name, lines)}")
            parsed.append(parse_prior(name, lines[name]))
        return cls(
            priors={p.name: p for p in parsed if isinstance(p, Prior)},
            fixed={p.name: p.value for p in parsed if isinstance(p, Fixed)},
        )

    @property
    def free(self) -> tuple[str, ...]:
        """The names of the estimated parameters."""
        return tuple(self.priors)

    @cached_property
    def table(self) -> Floats:
        """For `kernels`: (family, a, b, lower, upper, log constant, shift, width) a parameter."""
        rows = [
            (FAMILIES[p.family].code, p.a, p.b, p.lower, p.upper, p.log_constant, p.shift, p.width)
            for p in self.priors.values()
        ]
        return np.array(rows, dtype=float).reshape(-1, 8)

    def draw(self, rng: np.random.Generator) -> Floats:
        """One vector from the prior."""
        return np.array([prior.draw(rng) for prior in self.priors.values()])

    def logpdf(self, values: ArrayLike) -> Any:
        """The joint log density of a vector, or of each row of a matrix."""
        columns = np.moveaxis(np.asarray(values, dtype=float), -1, 0)
        return sum(p.logpdf(x) for p, x in zip(self.priors.values(), columns, strict=True))

    def complete(self, values: ArrayLike) -> dict[str, float]:
        """Every parameter by name: the vector's and the fixed ones."""
        return dict(zip(self.free, np.asarray(values).tolist(), strict=True)) | self.fixed


def _refuse_twins(names: Iterable[str]) -> None:
    """Python reads the two Greek phis, or the micro sign and mu, as one letter."""
    seen: dict[str, str] = {}
    for name in names:
        if (first := seen.setdefault(unicodedata.normalize("NFKC", str(name)), name)) != name:
            raise ConfigError(f"{first} and {name} are two spellings of one name. Keep one line")
