"""exp, log and uniform draws as LLVM instructions on vectors of doubles.

A call to the C library's exp or log takes one number at a time, and would undo the vectorisation
of any loop around it. These have no call and no branch. `exp` and `log` have a relative error below
1e-14.
"""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np
from llvmlite import ir
from numpy.polynomial import Chebyshev, Polynomial

#: Doubles in a vector. LLVM splits it into as many registers as the processor needs.
LANES = 8
FLOATS = ir.VectorType(ir.DoubleType(), LANES)
INTEGERS = ir.VectorType(ir.IntType(64), LANES)
FLAGS = ("contract", "nsz")

#: The step of SplitMix64's counter (Steele, Lea and Flood 2014).
GOLDEN_GAMMA = 0x9E3779B97F4A7C15

_LOG_2_HIGH, _LOG_2_LOW = 0.6931471803691238, 1.9082149292705877e-10
_BITS_OF_ONE, _BITS_OF_ROOT_HALF = 0x3FF0000000000000, 0x3FE6A09E667F3BCD
#: Adding this rounds a double to an integer, and leaves that integer in its low bits.
_ROUNDER = 1.5 * 2.0**52


def floats(value: float) -> Any:
    """A constant in every lane."""
    return ir.Constant(FLOATS, [float(value)] * LANES)


def integers(value: int) -> Any:
    """A 64-bit constant in every lane."""
    return ir.Constant(INTEGERS, [value % 2**64] * LANES)


def broadcast(builder: Any, scalar: Any, lanes: int = LANES) -> Any:
    """A run-time scalar in every lane."""
    empty = ir.Constant(ir.VectorType(scalar.type, lanes), ir.Undefined)
    first = builder.insert_element(empty, scalar, ir.IntType(32)(0))
    return builder.shuffle_vector(first, empty, ir.VectorType(ir.IntType(32), lanes)(None))


def exp(builder: Any, x: Any) -> Any:
    """2^k exp(r), with k the integer nearest x / log 2. Zero below -708, infinite above 709."""
    shifted = _multiply_add(builder, x, floats(1 / math.log(2)), floats(_ROUNDER))
    k = builder.fsub(shifted, floats(_ROUNDER))
    r = _multiply_add(builder, k, floats(-_LOG_2_HIGH), x)
    r = _multiply_add(builder, k, floats(-_LOG_2_LOW), r)
    exponent = builder.shl(builder.bitcast(shifted, INTEGERS), integers(52))
    power = builder.bitcast(builder.add(exponent, integers(_BITS_OF_ONE)), FLOATS)
    value = builder.fmul(power, _polynomial(builder, r, [1 / math.factorial(n) for n in range(12)]))
    value = builder.select(builder.fcmp_ordered("<", x, floats(-708)), floats(0), value)
    return builder.select(builder.fcmp_ordered(">", x, floats(709)), floats(math.inf), value)


def decay(builder: Any, x: Any) -> Any:
    """exp(x) for finite x <= 0, to an absolute error of 1e-13, in two thirds of the work."""
    x = builder.select(builder.fcmp_ordered(">", x, floats(-700)), x, floats(-700))
    shifted = _multiply_add(builder, x, floats(1 / math.log(2)), floats(_ROUNDER))
    r = _multiply_add(builder, builder.fsub(shifted, floats(_ROUNDER)), floats(-math.log(2)), x)
    fit = Chebyshev.interpolate(np.exp, 9, [-math.log(2) / 2, math.log(2) / 2])
    value = _polynomial(builder, r, fit.convert(kind=Polynomial).coef.real.tolist())
    exponent = builder.shl(builder.bitcast(shifted, INTEGERS), integers(52))
    return builder.bitcast(builder.add(builder.bitcast(value, INTEGERS), exponent), FLOATS)


def log(builder: Any, x: Any) -> Any:
    """k log 2 + 2 atanh((m - 1) / (m + 1)), where x = 2^k m. NaN unless 1e-307 < x < inf."""
    bits = builder.bitcast(x, INTEGERS)
    k = builder.ashr(builder.sub(bits, integers(_BITS_OF_ROOT_HALF)), integers(52))
    m = builder.bitcast(builder.sub(bits, builder.shl(k, integers(52))), FLOATS)
    s = builder.fdiv(builder.fsub(m, floats(1)), builder.fadd(m, floats(1)))
    series = _polynomial(builder, builder.fmul(s, s), [2 / n for n in range(1, 19, 2)])
    whole = builder.sitofp(builder.trunc(k, ir.VectorType(ir.IntType(32), LANES)), FLOATS)
    value = _multiply_add(builder, whole, floats(math.log(2)), builder.fmul(s, series))
    normal = builder.fcmp_ordered(">", x, floats(1e-307))
    usable = builder.and_(normal, builder.fcmp_ordered("<", x, floats(math.inf)))
    return builder.select(usable, value, floats(math.nan))


def sqrt(builder: Any, x: Any) -> Any:
    """The processor's own square root."""
    signature = ir.FunctionType(FLOATS, [FLOATS])
    return builder.call(
        builder.module.declare_intrinsic(f"llvm.sqrt.v{LANES}f64", fnty=signature), [x]
    )


def uniform(builder: Any, counter: Any) -> Any:
    """SplitMix64's output for each lane's counter, as a multiple of 2^-52 in (0, 1]."""
    z = counter
    for shift, multiplier in ((30, 0xBF58476D1CE4E5B9), (27, 0x94D049BB133111EB)):
        z = builder.mul(builder.xor(z, builder.lshr(z, integers(shift))), integers(multiplier))
    z = builder.xor(z, builder.lshr(z, integers(31)))
    bits = builder.or_(builder.lshr(z, integers(12)), integers(_BITS_OF_ONE))
    return builder.fsub(floats(2), builder.bitcast(bits, FLOATS))


def _multiply_add(builder: Any, a: Any, b: Any, c: Any) -> Any:
    return builder.fadd(builder.fmul(a, b, flags=FLAGS), c, flags=FLAGS)


def _polynomial(builder: Any, x: Any, coefficients: Sequence[float]) -> Any:
    """Estrin's scheme, whose chain of dependent instructions is shorter than Horner's."""
    terms = [floats(c) for c in coefficients]
    while len(terms) > 1:
        pairs = [terms[i : i + 2] for i in range(0, len(terms), 2)]
        terms = [_multiply_add(builder, p[1], x, p[0]) if p[1:] else p[0] for p in pairs]
        x = builder.fmul(x, x)
    return terms[0]
