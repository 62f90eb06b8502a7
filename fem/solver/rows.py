"""The two operations on rows of which elimination is made, in the processor's vector instructions. For kernels only.

A front's rows are a few dozen to a few hundred numbers long. numba takes much of so short a loop one number at a time,
and a call of BLAS costs more than the row. Each operation here takes whole groups of `LANES` numbers, so it runs past
the row's end, and the arrays need room for that. A row is an array with the place in it at which the row starts.
"""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

from llvmlite import ir
from numba import extending, types
from numba.core import cgutils

LANES = 16  # LLVM spreads them over as many registers as it needs
FUSED = ["contract", "reassoc"]
intrinsic: Callable[..., Any] = extending.intrinsic  # a kernel leaves out the first argument


def _vector_of(context: Any, number: Any) -> Any:
    return ir.VectorType(context.get_value_type(number), LANES)


@contextmanager
def _groups(context: Any, builder: Any, signature: Any, arguments: Any) -> Iterator[tuple[Any, Any, Any]]:
    """A loop over the two rows of `arguments`. It gives the address of the first's group, and the values of both."""
    count, ahead = arguments[4:6]

    def address(row: int, offset: Any) -> Any:
        array = signature.args[row]
        data = context.make_array(array)(context, builder, arguments[row]).data
        number = builder.gep(data, [builder.add(arguments[row + 1], offset)])
        return builder.bitcast(number, _vector_of(context, array.dtype).as_pointer())

    kind = ir.FunctionType(ir.VoidType(), [cgutils.voidptr_t, *[cgutils.int32_t] * 3])
    prefetch = builder.module.declare_intrinsic("llvm.prefetch.p0", fnty=kind)
    with cgutils.for_range_slice(builder, count.type(0), count, count.type(LANES)) as (at, _):
        wanted = builder.bitcast(address(2, builder.add(at, ahead)), cgutils.voidptr_t)
        builder.call(prefetch, [wanted, *map(cgutils.int32_t, (0, 3, 1))])  # to be read, into every cache, as data
        own, other = (builder.load(address(row, at), align=4) for row in (0, 2))
        yield address(0, at), own, builder.fpext(other, own.type)


@intrinsic
def add_multiple(
    typing: Any, target: Any, at: Any, source: Any, start: Any, count: Any, ahead: Any, multiple: Any
) -> Any:
    """target[at:at + count] += multiple·source[start:start + count]. It fetches what lies `ahead` of the source."""

    def build(context: Any, builder: Any, signature: Any, arguments: Any) -> None:
        spread = _vector_of(context, target.dtype)(None)
        for lane in range(LANES):
            spread = builder.insert_element(spread, arguments[6], cgutils.int32_t(lane))
        with _groups(context, builder, signature, arguments) as (address, own, other):
            builder.store(builder.fadd(own, builder.fmul(spread, other, flags=FUSED), flags=FUSED), address, align=4)

    return types.void(target, types.intp, source, *[types.intp] * 3, target.dtype), build


@intrinsic
def dot(typing: Any, vector: Any, at: Any, source: Any, start: Any, count: Any, ahead: Any) -> Any:
    """vector[at:at + count]·source[start:start + count]. One must have zeros past its end, and the other be finite."""

    def build(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        sums = cgutils.alloca_once_value(builder, _vector_of(context, vector.dtype)(None))
        with _groups(context, builder, signature, arguments) as (_, own, other):
            builder.store(builder.fadd(builder.load(sums), builder.fmul(own, other, flags=FUSED), flags=FUSED), sums)
        lanes, width = builder.load(sums), LANES
        while width > 1:
            width //= 2
            mask = ir.VectorType(cgutils.int32_t, width)
            low, high = (builder.shuffle_vector(lanes, lanes, mask(list(range(i, i + width)))) for i in (0, width))
            lanes = builder.fadd(low, high)
        return builder.extract_element(lanes, cgutils.int32_t(0))

    return vector.dtype(vector, types.intp, source, *[types.intp] * 3), build
