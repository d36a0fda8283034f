"""A traced formula's operations (see `expressions`) as LLVM instructions, on doubles or vectors."""

from typing import Any

from llvmlite import ir
from numba.core import cgutils

from macrofin.compiler import vector_math
from macrofin.compiler.vector_math import FLAGS, FLOATS

DOUBLE = ir.DoubleType()
ARITHMETIC = frozenset({"add", "multiply", "reciprocal", "if_nan", "if_positive"})


def constant(kind: Any, value: float) -> Any:
    """A number as a double, or in every lane of a vector."""
    return DOUBLE(float(value)) if kind == DOUBLE else kind([float(value)] * kind.count)


def instruction(builder: Any, operation: str, operands: list[Any]) -> Any:
    """The result of one operation. The operands are all doubles, or all vectors.

    The operations in `ARITHMETIC` take vectors of any length, and the others those of `FLOATS`.
    """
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


def shared_instruction(builder: Any, operation: str, operands: list[Any]) -> Any:
    """As `instruction`, but a vector's exp or log is a call to the module's one copy of it."""
    if operation not in ("exp", "log") or operands[0].type != FLOATS:
        return instruction(builder, operation, operands)
    if (name := f"macrofin_{operation}") not in builder.module.globals:
        function = ir.Function(builder.module, ir.FunctionType(FLOATS, [FLOATS]), name)
        function.linkage = "internal"
        function.attributes.add("noinline")
        body = ir.IRBuilder(function.append_basic_block())
        body.ret(instruction(body, operation, list(function.args)))
    return builder.call(builder.module.globals[name], operands)


def align_stack(builder: Any) -> None:
    """Without an aligned variable in use, LLVM spills vectors across cache lines."""
    slot = cgutils.alloca_once(builder, ir.IntType(64))
    slot.align = 64
    builder.asm(ir.FunctionType(ir.VoidType(), [slot.type]), "", "r", [slot], side_effect=True)


def has_wide_registers(context: Any) -> bool:
    """Whether the processor that Numba compiles for holds a whole vector in one register."""
    return "+avx512f" in context.codegen().magic_tuple()[2]
