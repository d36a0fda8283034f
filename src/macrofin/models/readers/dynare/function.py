"""A .mod file as a function `model(p)`, like the one that a Python file defines."""

from collections.abc import Collection, Mapping
from dataclasses import replace
from numbers import Real
from pathlib import Path
from typing import Any

from macrofin.models.affine_model import AffineModel
from macrofin.models.readers.dynare.mod_file import ModFile
from macrofin.models.readers.dynare.reader import read_mod


class DynareFunction:
    """What `p` lacks has its value from the file.

    A number in `p` that differs from the calibration acts like one of `read_mod`'s `parameters`,
    unless the parameter is `free`. `sample` has the `means` and `first_period` of `ModFile`, and
    `options` are those of `read_mod`.
    """

    def __init__(
        self,
        path: str | Path,
        parameters: Mapping[str, float] | None = None,
        free: Collection[str] = (),
        sample: Mapping[str, Any] | None = None,
        **options: Any,
    ) -> None:
        self._path, self._options, self._sample = path, options, sample or {}
        self._parameters, self._free = dict(parameters or {}), set(free)
        self._last: tuple[Mapping[str, float], ModFile] | None = None
        self.file = self._edited({})
        self.calibration = self.file.calibration() | self._parameters
        self.labels = self.file.labels

    def __call__(self, p: Any) -> AffineModel:
        edits, reached, declared = {}, {}, dict.fromkeys(self.file.parameters)
        for name in declared | self.calibration:
            if name not in p:
                continue
            value = getattr(p, name)
            if name in self._free or not isinstance(value, Real):
                if name not in declared:
                    cause = f"{name} can be estimated only if it is declared under `parameters`."
                    raise self.file.script.origin.error(cause)
                reached[name] = value
            elif value != self.calibration.get(name):
                edits[name] = float(value)
        return self._edited(edits)(reached)

    def _edited(self, edits: Mapping[str, float]) -> ModFile:
        if self._last is None or self._last[0] != edits:
            file = read_mod(self._path, {**self._parameters, **edits}, **self._options)
            self._last = edits, replace(file, **self._sample)
        return self._last[1]
