"""Vectors of 64 numbers for numba kernels, spelt out so that no vectoriser has to find them.

LLVM splits each vector into the registers that the CPU has. Nothing here checks bounds, and every
array must be one-dimensional and contiguous.

A vector that is to be shifted is kept woven: transposed as an 8 by 8 matrix. A shift by one then
moves whole registers, which is free, and has to shuffle only one of them.
"""

import operator
from collections.abc import Callable
from typing import Any

from llvmlite import ir
from numba import extending, types
from numba.core import cgutils
from numba.extending import models, overload, register_model

LANES = 64
# Where each lane lies in a woven vector, and which lane lies at each place.
WEAVE = tuple(lane % 8 * 8 + lane // 8 for lane in range(LANES))

# Callers leave out an intrinsic's first argument, numba's typing context; its own types say not.
intrinsic: Callable[[Callable[..., Any]], Callable[..., Any]] = extending.intrinsic

_I32 = ir.IntType(32)
_MASK = ir.IntType(LANES)
_DOUBLES = ir.VectorType(ir.DoubleType(), LANES)
_FLOATS = ir.VectorType(ir.FloatType(), LANES)
_KEYS = ir.VectorType(_I32, LANES)


class _Vector(types.Type):
    def __init__(self) -> None:
        super().__init__(name=f"float64x{LANES}")


_vector = _Vector()


@register_model(_Vector)
class _VectorModel(models.PrimitiveModel):
    def __init__(self, manager: Any, numba_type: Any) -> None:
        super().__init__(manager, numba_type, _DOUBLES)


def _pointer(context: Any, builder: Any, array_type: Any, args: Any, to: Any) -> Any:
    """The address of `array[at]`, where `args` begin with `array` and `at`."""
    array, at = args[:2]
    data = context.make_array(array_type)(context, builder, array).data
    return builder.bitcast(builder.gep(data, [at]), to.as_pointer())


def _spread(builder: Any, value: Any) -> Any:
    if isinstance(value.type, ir.VectorType):
        return value
    empty = ir.Constant(ir.VectorType(value.type, LANES), ir.Undefined)
    first = builder.insert_element(empty, value, _I32(0))
    return builder.shuffle_vector(first, empty, ir.Constant(_KEYS, None))


def _least(builder: Any, keys: Any) -> Any:
    name = f"llvm.vector.reduce.umin.v{LANES}i32"
    reduce = cgutils.get_or_insert_function(builder.module, ir.FunctionType(_I32, [_KEYS]), name)
    return builder.call(reduce, [keys])


def _define(symbol: Callable[[Any, Any], Any], instruction: str) -> None:
    @intrinsic
    def apply(_: Any, left: Any, right: Any) -> Any:
        def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
            operands = (_spread(builder, value) for value in args)
            # "contract" allows fused multiply-add and leaves NaN meaningful.
            return getattr(builder, instruction)(*operands, flags=("contract",))

        return _vector(left, right), emit

    @overload(symbol)
    def choose(left, right):  # type: ignore[no-untyped-def]  # numba compares the signatures
        if _vector in (left, right) and {left, right} <= {_vector, types.float64}:
            return lambda left, right: apply(left, right)
        return None


_define(operator.add, "fadd")
_define(operator.sub, "fsub")
_define(operator.mul, "fmul")


@intrinsic
def zeros(_: Any) -> Any:
    """A vector of zeros."""
    return _vector(), lambda *_: ir.Constant(_DOUBLES, None)


@intrinsic
def larger(_: Any, left: Any, right: Any) -> Any:
    """The larger of two vectors, lane by lane."""

    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        return builder.select(builder.fcmp_ordered(">", *args), *args)

    return _vector(_vector, _vector), emit


@intrinsic
def total(_: Any, vector: Any) -> Any:
    """The sum of the lanes."""

    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        double = ir.DoubleType()
        kind, name = (
            ir.FunctionType(double, [double, _DOUBLES]),
            f"llvm.vector.reduce.fadd.v{LANES}f64",
        )
        reduce = cgutils.get_or_insert_function(builder.module, kind, name)
        return builder.call(reduce, [double(0.0), args[0]], fastmath=("reassoc", "nsz"))

    return types.float64(_vector), emit


@intrinsic
def load(_: Any, array: Any, at: Any) -> Any:
    """`array[at:at + LANES]` of a float64 array."""

    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        return builder.load(_pointer(context, builder, array, args, _DOUBLES), align=8)

    return _vector(array, types.intp), emit


@intrinsic
def store(_: Any, array: Any, at: Any, vector: Any) -> Any:
    """Write a vector to `array[at:at + LANES]`."""

    def emit(context: Any, builder: Any, signature: Any, args: Any) -> None:
        builder.store(args[2], _pointer(context, builder, array, args, _DOUBLES), align=8)

    return types.void(array, types.intp, _vector), emit


@intrinsic
def smallest(_: Any, vector: Any) -> Any:
    """The least lane that is not NaN, or infinity."""

    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        double = ir.DoubleType()
        nothing = _spread(builder, double(float("inf")))
        known = builder.select(builder.fcmp_ordered("<", args[0], nothing), args[0], nothing)
        kind, name = ir.FunctionType(double, [_DOUBLES]), f"llvm.vector.reduce.fmin.v{LANES}f64"
        reduce = cgutils.get_or_insert_function(builder.module, kind, name)
        return builder.call(reduce, [known], fastmath=("nnan", "nsz"))

    return types.float64(_vector), emit


@intrinsic
def woven(_: Any, vector: Any) -> Any:
    """The vector with its lanes in woven order."""

    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        return builder.shuffle_vector(args[0], args[0], ir.Constant(_KEYS, list(WEAVE)))

    return _vector(_vector), emit


@intrinsic
def shift(_: Any, vector: Any, entering: Any) -> Any:
    """Move every lane of a woven vector up by one, with `entering` as the first."""

    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        order = [WEAVE[lane - 1] if lane else LANES for lane in WEAVE]
        return builder.shuffle_vector(args[0], _spread(builder, args[1]), ir.Constant(_KEYS, order))

    return _vector(_vector, types.float64), emit


@intrinsic
def last(_: Any, vector: Any) -> Any:
    """The last lane, woven or not."""

    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        return builder.extract_element(args[0], _I32(LANES - 1))

    return types.float64(_vector), emit


@intrinsic
def store_keys(_: Any, keys: Any, at: Any, vector: Any) -> Any:
    """Write positive numbers as keys.

    A key is the bit pattern of a float32, read as uint32. Keys sort as their numbers do, and NaN
    sorts after infinity.
    """

    def emit(context: Any, builder: Any, signature: Any, args: Any) -> None:
        bits = builder.bitcast(builder.fptrunc(args[2], _FLOATS), _KEYS)
        builder.store(bits, _pointer(context, builder, keys, args, _KEYS), align=4)

    return types.void(keys, types.intp, _vector), emit


@intrinsic
def least_key(_: Any, keys: Any, at: Any, without: Any) -> Any:
    """The least of `keys[at:at + LANES]`, but for the lanes whose bit is set in `without`."""

    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        bits = builder.load(_pointer(context, builder, keys, args, _KEYS), align=4)
        hidden = builder.bitcast(args[2], ir.VectorType(ir.IntType(1), LANES))
        return _least(builder, builder.or_(bits, builder.sext(hidden, _KEYS)))

    return types.uint32(keys, types.intp, types.uint64), emit


@intrinsic
def lanes_of(_: Any, keys: Any, at: Any, key: Any) -> Any:
    """A bit for each lane of `keys[at:at + LANES]` that holds `key`."""

    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        bits = builder.load(_pointer(context, builder, keys, args, _KEYS), align=4)
        return builder.bitcast(builder.icmp_unsigned("==", bits, _spread(builder, args[2])), _MASK)

    return types.uint64(keys, types.intp, types.uint32), emit


@intrinsic
def lowest_bit(_: Any, mask: Any) -> Any:
    """The number of the lowest bit that is set."""

    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        return builder.cttz(args[0], ir.IntType(1)(0))

    return types.int64(types.uint64), emit
