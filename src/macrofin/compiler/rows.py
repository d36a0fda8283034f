"""Copying a row of a matrix inside a kernel. A loop over a few dozen entries is far slower."""

from typing import Any

from numba import types
from numba.core import cgutils
from numba.extending import intrinsic


@intrinsic
def copy_row(typing_context: Any, out: Any, row: Any, source: Any, source_row: Any) -> Any:
    """out[row] = source[source_row], for contiguous rows of one length. Nothing is checked."""

    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        starts = []
        for at in (0, 2):
            array = context.make_array(signature.args[at])(context, builder, arguments[at])
            offset = builder.mul(arguments[at + 1], builder.extract_value(array.strides, 0))
            starts.append(cgutils.pointer_add(builder, array.data, offset))
        cgutils.raw_memcpy(builder, *starts, builder.extract_value(array.shape, 1), 8)
        return context.get_dummy_value()

    if all(a.dtype == types.float64 and a.ndim == 2 and a.layout != "F" for a in (out, source)):
        return types.none(out, types.intp, source, types.intp), emit
    return None
