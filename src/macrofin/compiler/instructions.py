"""A traced formula's operations (see `expressions`) as LLVM instructions, on doubles or vectors."""

from typing import Any

from llvmlite import ir
from numba.core import cgutils

from macrofin.compiler import vector_math
from macrofin.compiler.vector_math import FLAGS, FLOATS

DOUBLE = ir.DoubleType()


def constant(kind: Any, value: float) -> Any:
    """A number as a double, or in every lane of a vector."""
    return vector_math.floats(value) if kind == FLOATS else DOUBLE(float(value))


def instruction(builder: Any, operation: str, operands: list[Any]) -> Any:
    """The result of one operation. The operands are all doubles, or all vectors."""
    first, kind = operands[0], operands[0].type
    match operation:
        case "add":
            return builder.fadd(*operands, flags=FLAGS)
        case "multiply":
            return builder.fmul(*operands, flags=FLAGS)
        case "reciprocal":
            return builder.fdiv(constant(kind, 1), first)
        case "if_nan":
            return builder.select(builder.fcmp_unordered("uno", first, first), *operands[1:])
        case "if_positive":
            test = builder.fcmp_ordered(">", first, constant(kind, 0))
            return builder.select(test, *operands[1:])
        case "exp" | "decay" | "log" | "sqrt" if kind == FLOATS:
            return getattr(vector_math, operation)(builder, first)
        case "exp" | "log" | "sqrt":
            function = builder.module.declare_intrinsic(f"llvm.{operation}", [DOUBLE])
            return builder.call(function, operands)
    # The C library has the other operations under their names, for one number at a time.
    signature = ir.FunctionType(DOUBLE, [DOUBLE] * len(operands))
    function = cgutils.get_or_insert_function(builder.module, signature, operation)
    if kind == DOUBLE:
        return builder.call(function, operands)
    for lane in map(ir.IntType(32), range(kind.count)):
        value = builder.call(function, [builder.extract_element(x, lane) for x in operands])
        first = builder.insert_element(first, value, lane)
    return first


def align_stack(builder: Any) -> None:
    """Without an aligned variable in use, LLVM spills vectors across cache lines."""
    slot = cgutils.alloca_once(builder, ir.IntType(64))
    slot.align = 64
    builder.asm(ir.FunctionType(ir.VoidType(), [slot.type]), "", "r", [slot], side_effect=True)
