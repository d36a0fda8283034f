"""A reader of Dynare's .mod files, written from Dynare's manual.

    file = read_mod("nk.mod", {"kappa": 0.2}, estimating=False)
    solution = solve_affine(file())

A file passes through `macros`, `statements` and `grammar`. `structure` collects its declarations
and equations, and `script` follows its commands to learn the calibration, the priors and the
options. `ModFile` joins the two into an `AffineModel`.
"""

from macrofin.models.readers.dynare.function import DynareFunction
from macrofin.models.readers.dynare.mod_file import ModFile
from macrofin.models.readers.dynare.reader import derived_from, read_mod

__all__ = ["DynareFunction", "ModFile", "derived_from", "read_mod"]
