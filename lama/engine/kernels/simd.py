"""Vectors for numba kernels, spelt out so that no vectoriser has to find them.

A vector has LANES numbers, or some registers of NARROW each; LLVM splits it into those that the CPU
has. Nothing here checks bounds, and every array must be one-dimensional and contiguous.

A vector that is to be shifted is kept woven: transposed as an 8 by 8 matrix. A shift by one then
moves whole registers, which is free, and has to shuffle only one of them.
"""

import operator
from collections.abc import Callable, Iterable
from typing import Any

from llvmlite import binding, ir
from numba import config, extending, types
from numba.core import cgutils
from numba.extending import models, overload, register_model


def _has_avx512() -> bool:
    if (asked := vars(config)["CPU_FEATURES"]) is not None:
        return "+avx512f" in asked
    try:
        return bool(binding.get_host_cpu_features().get("avx512f"))
    except RuntimeError:
        return False


LANES = 64
NARROW = 8 if _has_avx512() else 4
# A stack is a vector of this many registers.
STACKED = 8
# Where each lane lies in a woven vector, and which lane lies at each place.
WEAVE = tuple(lane % 8 * 8 + lane // 8 for lane in range(LANES))
# A tagged number keeps the precision of a float32, which leaves these bits for its tag.
_TAG = 2**29 - 1

# Callers leave out an intrinsic's first argument, numba's typing context; its own types say not.
intrinsic: Callable[[Callable[..., Any]], Callable[..., Any]] = extending.intrinsic

_I32, _I64, _DOUBLE = ir.IntType(32), ir.IntType(64), ir.DoubleType()
_DOUBLES = ir.VectorType(_DOUBLE, LANES)


class _Vector(types.Type):
    def __init__(self, lanes: int) -> None:
        super().__init__(name=f"float64x{lanes}")
        self.lanes = lanes


_vector, _narrow, _stack = _Vector(LANES), _Vector(NARROW), _Vector(STACKED * NARROW)


@register_model(_Vector)
class _VectorModel(models.PrimitiveModel):
    def __init__(self, manager: Any, numba_type: _Vector) -> None:
        super().__init__(manager, numba_type, ir.VectorType(_DOUBLE, numba_type.lanes))


def _pointer(context: Any, builder: Any, array_type: Any, args: Any, to: Any) -> Any:
    """The address of `array[at]`, where `args` begin with `array` and `at`."""
    array, at = args[:2]
    data = context.make_array(array_type)(context, builder, array).data
    return builder.bitcast(builder.gep(data, [at]), to.as_pointer())


def _pick(builder: Any, lanes: Iterable[int], vector: Any, other: Any = None) -> Any:
    """These lanes of a vector, or of two that are put end to end."""
    order = list(lanes)
    mask = ir.Constant(ir.VectorType(_I32, len(order)), order)
    return builder.shuffle_vector(vector, other or vector, mask)


def _spread(builder: Any, value: Any, lanes: int) -> Any:
    """A number or a vector, repeated until it has these lanes."""
    if not isinstance(value.type, ir.VectorType):
        value = builder.insert_element(ir.VectorType(value.type, 1)(None), value, _I32(0))
    own = value.type.count
    return value if own == lanes else _pick(builder, (i % own for i in range(lanes)), value)


def _lane_by_lane(combine: Callable[[Any, Any, Any], Any]) -> Callable[..., Any]:
    """An intrinsic of two operands. As in NumPy, the smaller is repeated to fit the other."""

    @intrinsic
    def apply(_: Any, left: Any, right: Any) -> Any:
        vector = max(left, right, key=lambda operand: getattr(operand, "lanes", 1))

        def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
            return combine(builder, *(_spread(builder, value, vector.lanes) for value in args))

        return vector(left, right), emit

    return apply


def _define(symbol: Callable[[Any, Any], Any], instruction: str) -> None:
    # "contract" allows fused multiply-add and leaves NaN meaningful.
    apply = _lane_by_lane(lambda code, a, b: getattr(code, instruction)(a, b, flags=("contract",)))

    @overload(symbol)
    def choose(left, right):  # type: ignore[no-untyped-def]  # numba compares the signatures
        if {type(operand) for operand in (left, right) if operand != types.float64} == {_Vector}:
            return lambda left, right: apply(left, right)
        return None


def _with_tags(builder: Any, numbers: Any, tags: Any) -> Any:
    kind = ir.VectorType(_I64, numbers.type.count)
    bits = builder.and_(builder.bitcast(numbers, kind), _spread(builder, _I64(~_TAG), kind.count))
    return builder.bitcast(builder.or_(bits, builder.bitcast(tags, kind)), numbers.type)


_define(operator.add, "fadd")
_define(operator.sub, "fsub")
_define(operator.mul, "fmul")
# Where either operand is NaN, these two give the second.
larger = _lane_by_lane(lambda code, a, b: code.select(code.fcmp_ordered(">", a, b), a, b))
smaller = _lane_by_lane(lambda code, a, b: code.select(code.fcmp_ordered("<", a, b), a, b))
# Positive numbers with the bits of `as_tag` values as their last, which thus decide ties.
# NaN stays NaN, and infinity may become NaN.
tagged = _lane_by_lane(_with_tags)


@intrinsic
def as_tag(_: Any, whole: Any) -> Any:
    """The float64 that has the bits of this whole number."""
    return types.float64(types.int64), lambda _, code, __, args: code.bitcast(args[0], _DOUBLE)


@intrinsic
def tag_of(_: Any, number: Any) -> Any:
    """The whole number that a number was tagged with."""

    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        return builder.and_(builder.bitcast(args[0], _I64), _I64(_TAG))

    return types.int64(types.float64), emit


@intrinsic
def untagged(_: Any, number: Any) -> Any:
    """The middle of the numbers that tagging makes equal to this one."""

    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        bits = builder.and_(builder.bitcast(args[0], _I64), _I64(~_TAG))
        return builder.bitcast(builder.or_(bits, _I64(_TAG // 2)), _DOUBLE)

    return types.float64(types.float64), emit


@intrinsic
def zeros(_: Any) -> Any:
    """A vector of LANES zeros."""
    return _vector(), lambda *_: ir.Constant(_DOUBLES, None)


@intrinsic
def total(_: Any, vector: Any) -> Any:
    """The sum of the lanes."""

    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        kind = ir.FunctionType(_DOUBLE, [_DOUBLE, args[0].type])
        name = f"llvm.vector.reduce.fadd.v{vector.lanes}f64"
        reduce = cgutils.get_or_insert_function(builder.module, kind, name)
        return builder.call(reduce, [_DOUBLE(0.0), args[0]], fastmath=("reassoc", "nsz"))

    return types.float64(vector), emit


@intrinsic
def smallest(_: Any, vector: Any) -> Any:
    """The least lane. None may be NaN."""

    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        kind = ir.FunctionType(_DOUBLE, [args[0].type])
        name = f"llvm.vector.reduce.fmin.v{vector.lanes}f64"
        reduce = cgutils.get_or_insert_function(builder.module, kind, name)
        return builder.call(reduce, [args[0]], fastmath=("nnan", "nsz"))

    return types.float64(vector), emit


def _loader(vector: _Vector) -> Callable[..., Any]:
    @intrinsic
    def load(_: Any, array: Any, at: Any) -> Any:
        def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
            kind = context.get_value_type(vector)
            return builder.load(_pointer(context, builder, array, args, kind), align=8)

        return vector(array, types.intp), emit

    return load


# From `array[at]` on, of a float64 array: LANES numbers, a register, and a stack.
load, load_narrow, load_stack = _loader(_vector), _loader(_narrow), _loader(_stack)


@intrinsic
def load_like(_: Any, vector: Any, array: Any, at: Any) -> Any:
    """As `load`, with as many lanes as `vector` has."""

    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        return builder.load(_pointer(context, builder, array, args[1:], args[0].type), align=8)

    return vector(vector, array, types.intp), emit


@intrinsic
def gather(_: Any, array: Any, at: Any) -> Any:
    """`array[at::NARROW][:LANES]` of a float64 array, woven."""

    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        first, vector = _pointer(context, builder, array, args, _DOUBLE), _DOUBLES(None)
        for place, lane in enumerate(WEAVE):
            number = builder.load(builder.gep(first, [_I32(lane * NARROW)]))
            vector = builder.insert_element(vector, number, _I32(place))
        return vector

    return _vector(array, types.intp), emit


@intrinsic
def store(_: Any, array: Any, at: Any, vector: Any) -> Any:
    """Write a vector to `array`, from `at` on."""

    def emit(context: Any, builder: Any, signature: Any, args: Any) -> None:
        builder.store(args[2], _pointer(context, builder, array, args, args[2].type), align=8)

    return types.void(array, types.intp, vector), emit


@intrinsic
def shift(_: Any, vector: Any, entering: Any) -> Any:
    """Move every lane of a woven vector up by one, with `entering` as the first."""

    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        order = (WEAVE[lane - 1] if lane else LANES for lane in WEAVE)
        return _pick(builder, order, args[0], _spread(builder, args[1], LANES))

    return _vector(_vector, types.float64), emit


@intrinsic
def push(_: Any, stack: Any, entering: Any) -> Any:
    """Move every register of a stack up by one, with `entering` as the first."""

    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        order = [*range(_stack.lanes, _stack.lanes + NARROW), *range(_stack.lanes - NARROW)]
        return _pick(builder, order, args[0], _spread(builder, args[1], _stack.lanes))

    return _stack(_stack, _narrow), emit


def _registers(which: slice) -> Callable[..., Any]:
    @intrinsic
    def pick(_: Any, vector: Any) -> Any:
        firsts = range(0, vector.lanes, NARROW)[which]
        lanes = [first + lane for first in firsts for lane in range(NARROW)]
        return _Vector(len(lanes))(vector), lambda _, code, __, args: _pick(code, lanes, args[0])

    return pick


# Some of a vector's registers, as a shorter vector.
evens, odds, last = map(_registers, (slice(0, None, 2), slice(1, None, 2), slice(-1, None)))


@intrinsic
def without(_: Any, vector: Any, mask: Any) -> Any:
    """The vector with infinity in the lanes whose bit is set in `mask`."""

    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        hidden = builder.bitcast(args[1], ir.VectorType(ir.IntType(1), LANES))
        return builder.select(hidden, _DOUBLES([float("inf")] * LANES), args[0])

    return _vector(_vector, types.uint64), emit
