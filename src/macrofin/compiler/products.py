"""Products of small matrices inside a kernel, by tiles that stay in vector registers.

At a few dozen rows BLAS spends most of its time packing its operands, and it cannot write into a
block of a larger array. Here `left` may have any strides, so a transpose is free; the rows of `out`
and `right` must be contiguous. A vector stands for a matrix of one row. Shapes are not checked, and
`out` must not overlap the other two.
"""

from typing import Any, NamedTuple

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic

from macrofin.compiler.instructions import DOUBLE, has_wide_registers

_INDEX, _POINTER = ir.IntType(64), DOUBLE.as_pointer()
#: A tile's columns, as (vectors, doubles in each). 4 rows of 3 vectors fill AVX2's 16 registers.
_WIDTHS: tuple[tuple[int, int], ...] = ((3, 4), (2, 4), (1, 4), (1, 3), (1, 2), (1, 1))
_HEIGHTS: tuple[int, ...] = (4, 3, 1)
#: With AVX-512, 8 rows of 3 vectors fit, and a mask cuts the last vector to the columns that exist.
_LANES, _WIDE_COUNTS, _WIDE_HEIGHTS = 8, (3, 2, 1), (8, 4, 3, 1)


class _Operands(NamedTuple):
    """The arguments of the emitted function. Steps count doubles."""

    out: Any
    out_step: Any
    left: Any
    left_step: Any
    left_inner_step: Any
    right: Any
    right_step: Any
    rows: Any
    inner: Any
    columns: Any
    scale: Any
    keep: Any


@intrinsic
def multiply(typing_context: Any, out: Any, left: Any, right: Any) -> Any:
    """out = left @ right."""

    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return _call(context, builder, signature, arguments, DOUBLE(1.0), keep=False)

    return (types.none(out, left, right), emit) if _fits(out, left, right) else None


@intrinsic
def multiply_add(typing_context: Any, out: Any, left: Any, right: Any, scale: Any) -> Any:
    """out += scale * left @ right."""

    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return _call(context, builder, signature, arguments, arguments[3], keep=True)

    return (types.none(out, left, right, types.float64), emit) if _fits(out, left, right) else None


def _fits(out: Any, left: Any, right: Any) -> bool:
    doubles = all(array.dtype == types.float64 for array in (out, left, right))
    return doubles and out.ndim == left.ndim and "F" not in (out.layout, right.layout)


def _call(
    context: Any, builder: Any, signature: Any, arguments: Any, scale: Any, keep: bool
) -> Any:
    def matrix(position: int) -> tuple[Any, list[Any], list[Any]]:
        array = context.make_array(signature.args[position])(context, builder, arguments[position])
        shape = cgutils.unpack_tuple(builder, array.shape)
        steps = [builder.ashr(s, _INDEX(3)) for s in cgutils.unpack_tuple(builder, array.strides)]
        return array.data, [_INDEX(1), *shape][-2:], [_INDEX(0), *steps][-2:]

    (out, (rows, columns), out_steps), (left, (_, inner), left_steps) = matrix(0), matrix(1)
    right, _, right_steps = matrix(2)
    operands = [out, out_steps[0], left, *left_steps, right, right_steps[0], rows, inner, columns]
    function = _function(builder.module, has_wide_registers(context))
    builder.call(function, [*operands, scale, ir.IntType(1)(keep)])
    return context.get_dummy_value()


def _function(module: Any, wide: bool) -> Any:
    """The one function of a module that all its products call."""
    if (name := "macrofin_multiply") in module.globals:
        return module.globals[name]
    kinds = [_POINTER, _INDEX, _POINTER, _INDEX, _INDEX, _POINTER, *[_INDEX] * 4, DOUBLE]
    function = ir.Function(module, ir.FunctionType(ir.VoidType(), [*kinds, ir.IntType(1)]), name)
    function.linkage = "internal"
    function.attributes.add("noinline")
    builder, given = ir.IRBuilder(function.append_basic_block()), _Operands(*function.args)

    def strips(total: Any, sizes: list[int]) -> Any:
        """Loop over `total` in steps of each size in turn, as far as that size fits."""
        start = _INDEX(0)
        for which, size in enumerate(map(_INDEX, sizes)):
            stop = builder.sub(total, builder.urem(builder.sub(total, start), size))
            with cgutils.for_range_slice(builder, start, stop, size) as (position, _):
                yield which, position
            start = stop

    widths, heights, columns = _WIDTHS, _HEIGHTS, given.columns
    if wide:
        widths, heights = tuple((count, _LANES) for count in _WIDE_COUNTS), _WIDE_HEIGHTS
        columns = builder.and_(builder.add(columns, _INDEX(_LANES - 1)), _INDEX(-_LANES))
    for broad, column in strips(columns, [count * size for count, size in widths]):
        for high, row in strips(given.rows, list(heights)):
            _tile(builder, given, row, column, heights[high], *widths[broad])
    builder.ret_void()
    return function


def _tile(
    builder: Any, given: _Operands, row: Any, column: Any, height: int, count: int, size: int
) -> None:
    vector, fused = ir.VectorType(DOUBLE, size), ("contract",)

    def spread(value: Any) -> Any:
        first = builder.insert_element(
            ir.VectorType(value.type, size)(ir.Undefined), value, ir.IntType(32)(0)
        )
        return builder.shuffle_vector(first, first, ir.VectorType(ir.IntType(32), size)(None))

    def address(base: Any, at: Any, step: Any, j: int) -> Any:
        offset = builder.add(builder.mul(at, step), builder.add(column, _INDEX(j * size)))
        return builder.bitcast(builder.gep(base, [offset]), vector.as_pointer())

    masks: list[Any] = [None] * count
    if size == _LANES:
        room = builder.sub(given.columns, builder.add(column, _INDEX((count - 1) * size)))
        lanes = ir.VectorType(_INDEX, size)(list(range(size)))
        masks[-1] = builder.icmp_signed("<", lanes, spread(room))

    def load(base: Any, at: Any, step: Any) -> list[Any]:
        return [_load(builder, address(base, at, step, j), masks[j]) for j in range(count)]

    rows = [builder.add(row, _INDEX(i)) for i in range(height)]
    sums = [[cgutils.alloca_once_value(builder, vector(None)) for _ in range(count)] for _ in rows]
    with cgutils.for_range(builder, given.inner) as loop:
        rights = load(given.right, loop.index, given.right_step)
        along = builder.gep(given.left, [builder.mul(loop.index, given.left_inner_step)])
        for at, totals in zip(rows, sums, strict=True):
            factor = spread(builder.load(builder.gep(along, [builder.mul(at, given.left_step)])))
            for right, total in zip(rights, totals, strict=True):
                term = builder.fmul(factor, right, flags=fused)
                builder.store(builder.fadd(builder.load(total), term, flags=fused), total)
    results = []  # all are loaded before one is stored, since a load waits for a store near it
    for at, totals in zip(rows, sums, strict=True):
        for j, old in enumerate(load(given.out, at, given.out_step)):
            term = builder.fmul(spread(given.scale), builder.load(totals[j]), flags=fused)
            new = builder.fadd(builder.select(given.keep, old, vector(None)), term, flags=fused)
            results.append((new, address(given.out, at, given.out_step, j), masks[j]))
    for result in results:
        _store(builder, *result)


def _load(builder: Any, place: Any, mask: Any) -> Any:
    """Zero in the lanes that any mask leaves out, whose memory is not touched."""
    if mask is None:
        return builder.load(place, align=8)
    vector = place.type.pointee
    return _masked(builder, "load", vector, [place, ir.IntType(32)(8), mask, vector(None)])


def _store(builder: Any, value: Any, place: Any, mask: Any) -> None:
    if mask is None:
        builder.store(value, place, align=8)
    else:
        _masked(builder, "store", ir.VoidType(), [value, place, ir.IntType(32)(8), mask])


def _masked(builder: Any, action: str, result: Any, operands: list[Any]) -> Any:
    signature = ir.FunctionType(result, [operand.type for operand in operands])
    name = f"llvm.masked.{action}.v{_LANES}f64.p0"
    return builder.call(cgutils.get_or_insert_function(builder.module, signature, name), operands)
