"""Compile a traceable formula (see `expressions`) to straight-line code inside a Numba kernel.

Loops in the formula run once, while it is traced. What remains has no loop, no array and no
product with a structural zero, and it compiles in a fraction of the time of the same in Numba.
"""

from collections.abc import Callable, Mapping, Sequence
from typing import Any

import numba
import numpy as np
from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic

from macrofin.compiler.instructions import (
    ARITHMETIC,
    DOUBLE,
    align_stack,
    constant,
    has_wide_registers,
    instruction,
    shared_instruction,
)
from macrofin.compiler.lanes import VECTOR
from macrofin.compiler.vector_math import FLOATS, LANES, broadcast
from macrofin.expressions.graph import Scalar, Symbol, ancestors

Formula = Callable[..., Sequence[Sequence[Scalar]]]
_ON_HALVES = ARITHMETIC | {"load"}
#: More copies of exp and log than this would overflow the processor's cache of instructions.
_MOST_INLINED = 32

#: Compiles a function that calls unrolled code row by row. It can allocate nothing, and in return
#: a row of an array costs no reference counting. The kernel that calls it holds the cache.
loop = numba.njit(nogil=True, error_model="numpy", _nrt=False, no_cpython_wrapper=True)


def unroll(formula: Formula, *sizes: int) -> Any:
    """Turn `formula(*vectors) -> vectors` into `compiled(inputs, outputs)`, for use in kernels.

    `inputs` and `outputs` are tuples of contiguous float arrays, read and written in flat order;
    `sizes` are the lengths of the inputs. An array may be in both tuples. An output entry of `None`
    is left as it is. If the outputs hold vectors (see `lanes`), so may any input, and the formula
    acts on every lane.

    A call raises `ValueError`, and writes nothing, if an input is shorter than its size or an
    output array is not exactly as long as what the formula returns for it.
    """

    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        _emit(context, builder, formula, sizes, *_arrays(context, builder, signature, arguments))
        return context.get_dummy_value()

    @intrinsic
    def compiled(typing_context: Any, inputs: Any, outputs: Any) -> Any:
        return (types.none(inputs, outputs), emit) if _fits(inputs, outputs, sizes) else None

    return compiled


def unroll_cases(default: Formula, cases: Mapping[int, Formula], *sizes: int) -> Any:
    """As `unroll`, but `compiled(inputs, outputs, case)` runs `cases.get(case, default)`."""

    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        arrays = _arrays(context, builder, signature, arguments)
        blocks = {formula: builder.append_basic_block() for formula in (default, *cases.values())}
        switch, end = builder.switch(arguments[2], blocks[default]), builder.append_basic_block()
        for case, formula in cases.items():
            switch.add_case(case, blocks[formula])
        for formula, block in blocks.items():
            builder.position_at_end(block)
            _emit(context, builder, formula, sizes, *arrays)
            builder.branch(end)
        builder.position_at_end(end)
        return context.get_dummy_value()

    @intrinsic
    def compiled(typing_context: Any, inputs: Any, outputs: Any, case: Any) -> Any:
        signature = types.none(inputs, outputs, types.int64)
        return (signature, emit) if _fits(inputs, outputs, sizes) else None

    return compiled


def _fits(inputs: Any, outputs: Any, sizes: Sequence[int]) -> bool:
    return len(inputs) == len(sizes) and all(
        array.layout == "C" and array.dtype in (types.float64, outputs[0].dtype)
        for array in (*inputs, *outputs)
    )


def _arrays(context: Any, builder: Any, signature: Any, arguments: Any) -> list[list[Any]]:
    """The structure and the entries' type of each input array, and of each output array."""
    return [
        [
            (
                context.make_array(kind)(context, builder, array),
                FLOATS if kind.dtype == VECTOR else DOUBLE,
            )
            for kind, array in zip(kinds, cgutils.unpack_tuple(builder, group), strict=True)
        ]
        for kinds, group in zip(signature.args[:2], arguments[:2], strict=True)
    ]


def _require(context: Any, builder: Any, array: Any, relation: str, size: int, text: str) -> None:
    """Raise at run time unless the array's length stands in this relation to `size`."""
    holds = builder.icmp_signed(relation, array.nitems, array.nitems.type(size))
    with builder.if_then(builder.not_(holds), likely=False):
        context.call_conv.return_user_exc(builder, ValueError, (text,))


def _emit(
    context: Any, builder: Any, formula: Formula, sizes: Sequence[int], sources: Any, targets: Any
) -> None:
    inputs = [
        np.array([Symbol("load", which, i) for i in range(size)])
        for which, size in enumerate(sizes)
    ]
    outputs = formula(*inputs)
    name = getattr(formula, "__qualname__", "a formula")
    if len(outputs) != len(targets):
        raise ValueError(f"{name} returns {len(outputs)} outputs, for {len(targets)} arrays")
    for i, ((array, _), size) in enumerate(zip(sources, sizes, strict=True)):
        text = f"input {i} of {name} has {size} entries, and its array is shorter"
        _require(context, builder, array, ">=", size, text)
    for i, ((array, _), output) in enumerate(zip(targets, outputs, strict=True)):
        text = f"output {i} of {name} has {len(output)} entries, and its array has another length"
        _require(context, builder, array, "==", len(output), text)

    nodes, kind = ancestors(entry for output in outputs for entry in output), targets[0][1]
    pieces = 1
    if kind == FLOATS:
        align_stack(builder)
        # A long formula runs out of registers sooner if each vector takes two of them.
        if not has_wide_registers(context) and {n.operation for n in nodes} <= _ON_HALVES:
            pieces, kind = 2, ir.VectorType(DOUBLE, LANES // 2)
    with cgutils.for_range(builder, cgutils.intp_t(pieces)) as piece:

        def address(array: Any, i: int) -> Any:
            start = builder.bitcast(cgutils.gep_inbounds(builder, array.data, i), kind.as_pointer())
            return builder.gep(start, [piece.index], inbounds=True)

        def load(which: int, i: int) -> Any:
            array, entries = sources[which]
            if entries == targets[0][1]:
                return builder.load(address(array, i), align=8)
            scalar = builder.load(cgutils.gep_inbounds(builder, array.data, i), align=8)
            return broadcast(builder, scalar, kind.count)

        value_of = _evaluate(builder, nodes, kind, load)
        for (target, _), output in zip(targets, outputs, strict=True):
            for i, entry in enumerate(output):
                if entry is not None:
                    builder.store(value_of(entry), address(target, i), align=8)


def _evaluate(
    builder: Any, nodes: Sequence[Symbol], kind: Any, load: Callable[[int, int], Any]
) -> Callable[[Scalar], Any]:
    """Emit the nodes, and give the function that looks up a node's value."""
    values: dict[int, Any] = {}
    many = sum(node.operation in ("exp", "log") for node in nodes) > _MOST_INLINED
    emit = shared_instruction if many else instruction

    def value_of(node: Scalar) -> Any:
        return values[node.order] if isinstance(node, Symbol) else constant(kind, node)

    for node in nodes:
        if node.operation == "load":
            values[node.order] = load(*node.operands)
        else:
            operands = [value_of(operand) for operand in node.operands]
            values[node.order] = emit(builder, node.operation, operands)
    return value_of
