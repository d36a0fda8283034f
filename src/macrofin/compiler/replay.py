"""The interpreter of `expressions`, compiled once for all graphs."""

from macrofin.compiler.kernels import kernel
from macrofin.expressions.interpreter import Interpreter, interpret

replay: Interpreter = kernel(interpret)
