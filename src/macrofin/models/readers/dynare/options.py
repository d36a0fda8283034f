"""The options of `stoch_simul` and `estimation` that choose the data and the likelihood."""

import difflib
from dataclasses import dataclass
from pathlib import Path

from macrofin.models.readers.dynare.grammar import Options
from macrofin.models.readers.dynare.keywords import words
from macrofin.models.readers.dynare.text import Origin, excerpt, is_file

OPTIONS_READ = words(
    """order loglinear logdata nocheck datafile xls_sheet xls_range first_obs nobs prefilter
    presample lik_init diffuse_filter prior_trunc"""
)
_OTHER_SOLUTIONS = ("partial_information",)
_OTHER_LIKELIHOODS = (
    *("dsge_var", "endogenous_prior", "heteroskedastic_filter", "noconstant", "varobs"),
    *("last_obs", "first_observation", "last_observation", "conditional_likelihood"),
    "harvey_scale_factor",
)
_STARTS = {1: "stationary", 2: "wide", 3: "diffuse"}
_DATA_SUFFIXES = (".m", ".mat", ".csv", ".xls", ".xlsx")


def check_options(options: Options, origin: Origin, estimating: bool) -> None:
    """Refuse those that would change the answer. The rest tune Dynare's output and its sampler."""
    for name in options:
        refused = _OTHER_SOLUTIONS + _OTHER_LIKELIHOODS * estimating
        if name in refused and is_on(options, name):
            raise origin.error(f"the option {name} is not supported. Remove it.")
        near = difflib.get_close_matches(name[:50], OPTIONS_READ - {"nocheck"}, 1, 0.85)
        if near and name not in OPTIONS_READ:
            raise origin.error(f"there is no option {name}. Is it {near[0]}?")


def is_on(options: Options, name: str) -> bool:
    return options.get(name, "0") not in ("0", "false")


@dataclass(frozen=True)
class Estimation:
    """The options of `estimation`, under Dynare's names but for three.

    Attributes:
        reading: `xls_sheet` and `xls_range`, as options of the data's reader.
        takes_logs: whether the data are in levels and the model in logs.
        start: of the filter, as `AffineModel` names it.
    """

    origin: Origin
    datafile: str
    reading: dict[str, str]
    first_obs: int
    nobs: int | None
    presample: int
    prefilter: bool
    takes_logs: bool
    start: str
    prior_trunc: float

    @classmethod
    def of(cls, options: Options, origin: Origin) -> "Estimation":
        def whole(name: str, least: int) -> int | None:
            text = options.get(name)
            if text is None:
                return None
            if not (text.isascii() and text.isdigit() and len(text) < 10 and int(text) >= least):
                raise origin.error(
                    f"{name} must be one whole number of at least {least}, not {excerpt(text)}."
                )
            return int(text)

        lik_init = 3 if is_on(options, "diffuse_filter") else whole("lik_init", 1) or 1
        if lik_init not in _STARTS:
            raise origin.error(f"lik_init={lik_init} is not supported. Choose 1, 2 or 3.")
        try:
            tails = float(options.get("prior_trunc", 0.0))
        except ValueError:
            tails = -1.0
        if not 0 <= tails < 0.5:
            raise origin.error("prior_trunc must be a probability below one half.")
        keys = {"xls_sheet": "sheet", "xls_range": "cell_range"}
        return cls(
            origin,
            datafile=options.get("datafile", ""),
            reading={key: options[name] for name, key in keys.items() if name in options},
            first_obs=whole("first_obs", 1) or 1,
            nobs=whole("nobs", 1),
            presample=whole("presample", 0) or 0,
            prefilter=is_on(options, "prefilter"),
            takes_logs=is_on(options, "loglinear") and not is_on(options, "logdata"),
            start=_STARTS[lik_init],
            prior_trunc=tails,
        )

    def find_data(self, folder: Path) -> Path:
        """The file that `datafile` names, with or without its suffix, from the model's folder."""
        if not self.datafile:
            raise self.origin.error("the file names no datafile. Give the data with --data FILE.")
        name = self.datafile.replace("\\", "/")
        named = name.lower().endswith(_DATA_SUFFIXES) or is_file(folder / name)
        candidates = [folder / f"{name}{suffix}" for suffix in ([""] if named else _DATA_SUFFIXES)]
        found = list(filter(is_file, candidates))
        if len(found) > 1:
            names = " and ".join(path.name for path in found)
            raise self.origin.error(f"the datafile could be {names}. Choose with --data FILE.")
        if not found:
            raise self.origin.error(
                f"there is no datafile {excerpt(name)} in {folder.resolve()}. Put it there, or "
                "give the data with --data FILE."
            )
        return found[0]
