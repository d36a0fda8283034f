"""Compile a traceable formula for one particle (see `expressions`) to act on a swarm.

A swarm is an array (blocks, rows, LANES): a row is one quantity for the LANES particles of a block.
Every operation of the formula becomes one vector instruction, so nothing is left to the compiler's
judgement. Random numbers come from a counter, so any thread can produce any particle's.
"""

import math
from collections.abc import Callable, Sequence
from typing import Any

import numba
import numpy as np
from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic

from macrofin.compiler import vector_math
from macrofin.compiler.instructions import align_stack, instruction
from macrofin.compiler.vector_math import FLOATS, GOLDEN_GAMMA, INTEGERS, LANES
from macrofin.expressions.graph import Scalar, Symbol, ancestors

#: formula(shared, particle, uniforms) -> the particle's new rows, with None for those it keeps.
Formula = Callable[[Any, Any, Any], Sequence[Scalar]]

_INTEGER = ir.IntType(64)
_POINTER = types.CPointer(types.float64)
#: Callers pass no typing context, which Numba's own annotation does not know.
_intrinsic: Any = intrinsic


def compile_lanes(formula: Formula, shared: int, rows: int, uniforms: int = 0) -> Any:
    """The formula as a C function, for `apply_lanes`. Keep the result while its address is in use.

    `shared` counts the inputs that all particles have in common, and `uniforms` the independent
    draws on (0, 1] that each takes.
    """
    sizes = {"shared": shared, "row": rows, "uniform": uniforms}
    inputs = [np.array([Symbol(kind, i) for i in range(size)]) for kind, size in sizes.items()]
    outputs = formula(*inputs)
    if len(outputs) > rows:
        raise ValueError(f"the formula returns {len(outputs)} rows, and a particle has {rows}")

    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        common, swarm, first, last, key = arguments
        align_stack(builder)
        values = {
            node.order: vector_math.broadcast(
                builder, builder.load(cgutils.gep_inbounds(builder, common, i))
            )
            for i, node in enumerate(inputs[0])
        }

        def value_of(node: Scalar) -> Any:
            return values[node.order] if isinstance(node, Symbol) else vector_math.floats(node)

        with cgutils.for_range(builder, last, start=first) as loop:
            block = builder.gep(swarm, [builder.mul(loop.index, _INTEGER(rows * LANES))])
            stride = _INTEGER(uniforms * LANES * GOLDEN_GAMMA % 2**64)
            base = vector_math.broadcast(builder, builder.add(key, builder.mul(loop.index, stride)))

            def row(i: int) -> Any:
                return builder.bitcast(
                    builder.gep(block, [_INTEGER(i * LANES)]), FLOATS.as_pointer()
                )

            for node in ancestors(outputs):
                if node.operation == "row":
                    values[node.order] = builder.load(row(node.operands[0]), align=8, typ=FLOATS)
                elif node.operation == "uniform":
                    places = range(node.operands[0] * LANES, (node.operands[0] + 1) * LANES)
                    offsets = ir.Constant(INTEGERS, [i * GOLDEN_GAMMA % 2**64 for i in places])
                    values[node.order] = vector_math.uniform(builder, builder.add(base, offsets))
                elif node.operation != "shared":
                    operands = [value_of(operand) for operand in node.operands]
                    values[node.order] = instruction(builder, node.operation, operands)
            for i, entry in enumerate(outputs):
                if entry is not None:
                    builder.store(value_of(entry), row(i), align=8)
        return context.get_dummy_value()

    @_intrinsic
    def body(typing_context: Any, common: Any, swarm: Any, first: Any, last: Any, key: Any) -> Any:
        return types.none(common, swarm, first, last, key), emit

    @numba.cfunc(types.void(_POINTER, _POINTER, types.int64, types.int64, types.int64))
    def compiled(common: Any, swarm: Any, first: int, last: int, key: int) -> None:
        body(common, swarm, first, last, key)

    return compiled


@_intrinsic
def apply_lanes(
    typing_context: Any, address: Any, shared: Any, swarm: Any, first: Any, last: Any, key: Any
) -> Any:
    """In a kernel: update blocks `first` to `last` - 1 in place by the formula at `address`.

    `key` seeds the uniforms. Both arrays must be contiguous; no bound is checked.
    """

    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        data = [
            context.make_array(kind)(context, builder, array).data
            for kind, array in zip(signature.args[1:3], arguments[1:3], strict=True)
        ]
        passed = [*data, *arguments[3:]]
        kind = ir.FunctionType(ir.VoidType(), [value.type for value in passed])
        builder.call(builder.inttoptr(arguments[0], kind.as_pointer()), passed)
        return context.get_dummy_value()

    if not _contiguous(shared, swarm):
        return None
    return types.none(types.int64, shared, swarm, types.int64, types.int64, types.int64), emit


@_intrinsic
def copy_block(typing_context: Any, old: Any, new: Any, block: Any, parents: Any) -> Any:
    """In a kernel: particle i of this block of `new` becomes particle `parents[i]` of `old`.

    The lanes are loaded one by one: LLVM would choose gather and scatter, which are slower.
    """

    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        source, target, indices = (
            context.make_array(signature.args[i])(context, builder, arguments[i]) for i in (0, 1, 3)
        )
        rows, lanes = builder.extract_value(source.shape, 1), _INTEGER(LANES)
        size, starts = builder.mul(rows, lanes), []
        for lane in range(LANES):
            child = builder.add(builder.mul(arguments[2], lanes), _INTEGER(lane))
            parent = builder.zext(builder.load(builder.gep(indices.data, [child])), _INTEGER)
            start = builder.mul(builder.udiv(parent, lanes), size)
            starts.append(
                builder.gep(source.data, [builder.add(start, builder.urem(parent, lanes))])
            )
        destination = builder.gep(target.data, [builder.mul(arguments[2], size)])
        with cgutils.for_range(builder, rows) as row:
            offset, vector = builder.mul(row.index, lanes), vector_math.floats(0)
            for lane, start in enumerate(starts):
                value = builder.load(builder.gep(start, [offset]))
                vector = builder.insert_element(vector, value, ir.IntType(32)(lane))
            place = builder.bitcast(builder.gep(destination, [offset]), FLOATS.as_pointer())
            builder.store(vector, place, align=8)
        return context.get_dummy_value()

    if not _contiguous(old, new, parents):
        return None
    return types.none(old, new, types.int64, parents), emit


def normals(uniforms: Sequence[Scalar]) -> list[Scalar]:
    """Box and Muller's standard normals, two from each pair of uniforms on (0, 1].

    Half the angle lies within pi / 2, where the sine and cosine series converge quickly.
    """
    draws = []
    for radial, angular in zip(uniforms[::2], uniforms[1::2], strict=True):
        radius, half = np.sqrt(np.log(radial) * -2.0), (angular - 0.5) * math.pi
        square, sine, cosine = half * half, 0.0, 0.0
        for n in range(8, -1, -1):
            sine = sine * square + (-1) ** n / math.factorial(2 * n + 1)
            cosine = cosine * square + (-1) ** n / math.factorial(2 * n)
        sine = sine * half
        draws += [radius * (sine * cosine * 2.0), radius * (sine * sine * -2.0 + 1.0)]
    return draws


def _contiguous(*arrays: Any) -> bool:
    return all(array.layout == "C" for array in arrays)
