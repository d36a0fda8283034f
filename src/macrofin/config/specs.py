"""A spec: one named estimation, with everything that determines its draws and nothing else."""

from collections.abc import Mapping
from dataclasses import asdict, dataclass, field
from typing import Any

#: As a sample's end, the last date that the files allow. The workflow puts that date in its place.
LATEST = "latest"
_MARKS = ("other_priors", "other_model")

#: The options of the method `nuts`, with their defaults. docs/inference.md explains them.
NUTS_OPTIONS: Mapping[str, Any] = {
    "target_accept": 0.8,
    "max_depth": 10,
    "low_rank": True,
    "thin": 1,
    "starts": 12,
    "known_modes": None,
}


@dataclass(frozen=True)
class Sample:
    """First and last period, both included, as `pandas.Period` reads them: 1959-01 or 1959Q1.

    The periods in `exclude` count as missing.
    """

    start: str
    end: str
    exclude: tuple[str, ...] = ()

    def __post_init__(self) -> None:
        object.__setattr__(self, "exclude", tuple(self.exclude))  # JSON brings a list

    def in_words(self) -> str:
        """The dates, for the notes of a table."""
        without = f", without {', '.join(self.exclude)}" if self.exclude else ""
        return f"{self.start} to {self.end}{without}"

    def to_dict(self) -> dict[str, Any]:
        """Plain values, without an `exclude` that is empty."""
        exclude = {"exclude": list(self.exclude)} if self.exclude else {}
        return {"start": self.start, "end": self.end, **exclude}


@dataclass(frozen=True)
class Sampler:
    """How to draw. `warmup` and `draws` count per chain; `options` belong to the method."""

    method: str
    chains: int
    warmup: int
    draws: int
    options: Mapping[str, Any] = field(default_factory=dict)


@dataclass(frozen=True)
class Spec:
    """A model variant, a sample, priors and a sampler, with every default filled in.

    Attributes:
        model: the value of each of the study's switches.
        priors: the prior line of each parameter that this variant uses, in the study's order.
        sampler: None if the spec only names a model and its parameters.
        series: the user's files that replace series of the panel, by series name. An empty entry
            makes its series absent.
        published: the column of the paper's estimates at which parameters are fixed, if any.
        paper_data: whether the sample and the series are still the paper's.
        other_priors: the parameters whose prior or fixed value is not the shipped one.
        other_model: the switches that are not the shipped ones, and the study's edited files of
            equations. Both lists only describe the rest, so they do not count in a comparison.
    """

    study: str
    name: str
    sample: Sample
    model: Mapping[str, Any] = field(default_factory=dict)
    priors: Mapping[str, Mapping[str, Any]] = field(default_factory=dict)
    sampler: Sampler | None = None
    series: Mapping[str, Mapping[str, Any]] = field(default_factory=dict)
    published: str | None = None
    paper_data: bool = True
    other_priors: tuple[str, ...] = field(default=(), compare=False)
    other_model: tuple[str, ...] = field(default=(), compare=False)

    @property
    def paper_assumptions(self) -> bool:
        """Whether the priors, switches and equations are those that macrofin ships."""
        return not (self.other_priors or self.other_model)

    @property
    def fixed(self) -> dict[str, float]:
        """The values of the parameters that are not estimated."""
        return {name: float(line["fixed"]) for name, line in self.priors.items() if "fixed" in line}

    @property
    def calibrated(self) -> bool:
        """Whether the spec has parameters, fixes them all, and so stands without chains."""
        return self.sampler is None and 0 < len(self.fixed) == len(self.priors)

    def to_dict(self) -> dict[str, Any]:
        """Plain values, fit for JSON, without an `other_priors` or `other_model` that is empty."""
        values = asdict(self) | {"sample": self.sample.to_dict()}
        marks = {key: list(names) for key in _MARKS if (names := values.pop(key))}
        return values | marks

    @classmethod
    def from_dict(cls, values: Mapping[str, Any]) -> "Spec":
        """The inverse of `to_dict`."""
        sampler = Sampler(**values["sampler"]) if values.get("sampler") else None
        rebuilt = {"sample": Sample(**values["sample"]), "sampler": sampler}
        marks = {key: tuple(values.get(key, ())) for key in _MARKS}
        return cls(**{**values, **rebuilt, **marks})
