"""Vectors for numba kernels, spelt out so that no vectoriser has to find them.

A vector has the type of the array that it was loaded from, and any number of lanes; LLVM splits it
into the registers that the CPU has. Nothing here checks bounds, and every array must be
one-dimensional and contiguous.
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


# The float32s of one register.
NARROW = 16 if _has_avx512() else 8
# A tagged number keeps the precision of a float32, which leaves these bits for its tag.
_TAG = 2**29 - 1

# Callers leave out an intrinsic's first argument, numba's typing context; its own types say not.
intrinsic: Callable[[Callable[..., Any]], Callable[..., Any]] = extending.intrinsic

_I32, _I64, _DOUBLE = ir.IntType(32), ir.IntType(64), ir.DoubleType()


class _Vector(types.Type):
    def __init__(self, number: types.Type, lanes: int) -> None:
        super().__init__(name=f"{number}x{lanes}")
        self.number, self.lanes = number, lanes


@register_model(_Vector)
class _VectorModel(models.PrimitiveModel):
    def __init__(self, manager: Any, vector: _Vector) -> None:
        number = manager.lookup(vector.number).get_value_type()
        super().__init__(manager, vector, ir.VectorType(number, vector.lanes))


def _pointer(context: Any, builder: Any, array_type: Any, args: Any, to: Any) -> Any:
    """The address of `array[at]`, where `args` begin with `array` and `at`."""
    array, at = args[:2]
    data = context.make_array(array_type)(context, builder, array).data
    return builder.bitcast(builder.gep(data, [at]), to.as_pointer())


def _pick(builder: Any, lanes: Iterable[int], vector: Any) -> Any:
    order = list(lanes)
    return builder.shuffle_vector(vector, vector, ir.VectorType(_I32, len(order))(order))


def _spread(builder: Any, value: Any, lanes: int) -> Any:
    """A number or a vector, repeated until it has these lanes."""
    if not isinstance(value.type, ir.VectorType):
        value = builder.insert_element(ir.VectorType(value.type, 1)(None), value, _I32(0))
    own = value.type.count
    return value if own == lanes else _pick(builder, (i % own for i in range(lanes)), value)


def _like(value: Any, number: Any) -> Any:
    """The type of this value, with other numbers."""
    is_vector = isinstance(value.type, ir.VectorType)
    return ir.VectorType(number, value.type.count) if is_vector else number


def _beside(operand: types.Type, vector: _Vector) -> types.Type:
    """A number takes the type of the vector's."""
    return operand if isinstance(operand, _Vector) else vector.number


def _lane_by_lane(combine: Callable[[Any, Any, Any], Any], gives: Any = None) -> Callable[..., Any]:
    """An intrinsic of two operands. As in NumPy, the smaller is repeated to fit the other."""

    @intrinsic
    def apply(_: Any, left: Any, right: Any) -> Any:
        vector = max(left, right, key=lambda operand: getattr(operand, "lanes", 1))

        def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
            return combine(builder, *(_spread(builder, value, vector.lanes) for value in args))

        return (gives or vector)(_beside(left, vector), _beside(right, vector)), emit

    return apply


def _define(symbol: Callable[[Any, Any], Any], instruction: str, *flags: str) -> None:
    apply = _lane_by_lane(lambda code, a, b: getattr(code, instruction)(a, b, flags=flags))

    @overload(symbol)
    def choose(left, right):  # type: ignore[no-untyped-def]  # numba compares the signatures
        if {type(each) for each in (left, right) if not isinstance(each, types.Number)} == {
            _Vector
        }:
            return lambda left, right: apply(left, right)
        return None


def _compare(builder: Any, comparison: str, a: Any, b: Any) -> Any:
    compare = builder.icmp_signed if a.type.element == _I32 else builder.fcmp_ordered
    return compare(comparison, a, b)


def _choose(comparison: str) -> Callable[[Any, Any, Any], Any]:
    return lambda builder, a, b: builder.select(_compare(builder, comparison, a, b), a, b)


def _lanes_below(builder: Any, a: Any, b: Any) -> Any:
    lanes = builder.bitcast(_compare(builder, "<", a, b), ir.IntType(a.type.count))
    return builder.zext(lanes, _I64)


def _call(builder: Any, name: str, gives: Any, *args: Any, fastmath: tuple[str, ...] = ()) -> Any:
    """One of LLVM's own functions, whose last argument is a vector of float64."""
    kind = ir.FunctionType(gives, [each.type for each in args])
    name = f"llvm.{name}.v{args[-1].type.count}f64"
    function = cgutils.get_or_insert_function(builder.module, kind, name)
    return builder.call(function, args, fastmath=fastmath)


def _with_tags(builder: Any, numbers: Any, tags: Any) -> Any:
    kind = _like(numbers, _I64)
    bits = builder.and_(builder.bitcast(numbers, kind), ir.Constant(kind, ~_TAG))
    tags = builder.zext(builder.fptosi(tags, _like(tags, _I32)), kind)
    return builder.bitcast(builder.or_(bits, tags), numbers.type)


# "contract" allows fused multiply-add and leaves NaN meaningful.
_define(operator.add, "fadd", "contract")
_define(operator.sub, "fsub", "contract")
_define(operator.mul, "fmul", "contract")
_define(operator.and_, "and_")
_define(operator.or_, "or_")
# Where either operand is NaN, these two give the second.
larger, smaller = _lane_by_lane(_choose(">")), _lane_by_lane(_choose("<"))
# A whole number with a bit for each lane in which the first operand is less than the second.
below = _lane_by_lane(_lanes_below, types.int64)
apart = _lane_by_lane(lambda code, a, b: _call(code, "fabs", a.type, code.fsub(a, b)))
# Positive float64s with whole numbers as their last bits, which thus decide ties.
# NaN stays NaN, and infinity may become NaN.
tagged = _lane_by_lane(_with_tags)


@intrinsic
def tags_of(_: Any, vector: Any) -> Any:
    """The numbers that these were tagged with."""

    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        kind = _like(args[0], _I32)
        bits = builder.trunc(builder.bitcast(args[0], _like(args[0], _I64)), kind)
        return builder.sitofp(builder.and_(bits, ir.Constant(kind, _TAG)), args[0].type)

    return vector(vector), emit


@intrinsic
def untagged(_: Any, number: Any) -> Any:
    """The middle of the numbers that tagging makes equal to this one. It may be a vector."""

    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        return _with_tags(builder, args[0], ir.Constant(args[0].type, float(_TAG // 2)))

    return number(number), emit


@intrinsic
def as_bits(_: Any, vector: Any) -> Any:
    """The bits of these numbers as float32. Those of positive numbers are in the same order."""

    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        numbers = builder.fptrunc(args[0], _like(args[0], ir.FloatType()))
        return builder.bitcast(numbers, _like(numbers, _I32))

    return _Vector(types.int32, vector.lanes)(vector), emit


@intrinsic
def whole(_: Any, vector: Any) -> Any:
    """These numbers without their fractions, as int32."""
    result = _Vector(types.int32, vector.lanes)
    return result(vector), lambda _, code, __, args: code.fptosi(args[0], _like(args[0], _I32))


@intrinsic
def where_below(_: Any, vector: Any, limit: Any, chosen: Any, others: Any) -> Any:
    """`chosen` in the lanes where `vector` is below `limit`, and elsewhere `others`."""

    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        values = [_spread(builder, value, vector.lanes) for value in args]
        return builder.select(_compare(builder, "<", *values[:2]), *values[2:])

    result = others if isinstance(others, _Vector) else _Vector(others, vector.lanes)
    return result(vector, _beside(limit, vector), _beside(chosen, result), others), emit


def _reduction(name: str, *first: Any, fastmath: tuple[str, ...]) -> Callable[..., Any]:
    @intrinsic
    def reduce(_: Any, vector: Any) -> Any:
        def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
            function = f"vector.reduce.{name}"
            return _call(builder, function, _DOUBLE, *first, args[0], fastmath=fastmath)

        return types.float64(vector), emit

    return reduce


# The sum of a vector's float64s, and the least, where none is NaN.
total = _reduction("fadd", _DOUBLE(0.0), fastmath=("reassoc", "nsz"))
smallest = _reduction("fmin", fastmath=("nnan", "nsz"))


@intrinsic
def folded(_: Any, vector: Any) -> Any:
    """In each of NARROW lanes, the least of the vector's registers that is not NaN."""
    narrow = _Vector(vector.number, NARROW)

    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        least = ir.Constant(context.get_value_type(narrow), float("inf"))
        for at in range(0, vector.lanes, NARROW):
            least = _choose("<")(builder, _pick(builder, range(at, at + NARROW), args[0]), least)
        return least

    return narrow(vector), emit


@intrinsic
def store_lanes(_: Any, array: Any, at: Any, step: Any, square: Any) -> Any:
    """Of NARROW registers, write lane i of each to `array`, from `at + i * step` on."""

    def emit(context: Any, builder: Any, signature: Any, args: Any) -> None:
        rows = [_pick(builder, range(i * NARROW, (i + 1) * NARROW), args[3]) for i in range(NARROW)]
        for span in (2**i for i in range(NARROW.bit_length() - 1)):
            # Each pair of registers this far apart exchanges the lanes that are this far apart.
            low = [NARROW + i - span if i & span else i for i in range(NARROW)]
            orders = [ir.VectorType(_I32, NARROW)([i + by for i in low]) for by in (0, span)]
            rows = [
                builder.shuffle_vector(rows[i & ~span], rows[i | span], orders[bool(i & span)])
                for i in range(NARROW)
            ]
        for i, row in enumerate(rows):
            at = builder.add(args[1], builder.mul(args[2], args[2].type(i)))
            builder.store(row, _pointer(context, builder, array, (args[0], at), row.type), align=4)

    return types.void(array, types.intp, types.intp, square), emit


@intrinsic
def lowest_bit(_: Any, bits: Any) -> Any:
    """The first of the lanes that `below` gave. There must be one."""
    return types.int64(types.int64), lambda _, code, __, args: code.cttz(*args, cgutils.true_bit)


def constant(numbers: Iterable[float]) -> Callable[[], Any]:
    """A function that gives these float64s as a vector."""
    lanes = [float(number) for number in numbers]
    value = ir.VectorType(_DOUBLE, len(lanes))(lanes)
    return intrinsic(lambda _: (_Vector(types.float64, len(lanes))(), lambda *_: value))


def loader(lanes: int) -> Callable[..., Any]:
    """A function that gives `array[at : at + lanes]` as a vector."""

    @intrinsic
    def load(_: Any, array: Any, at: Any) -> Any:
        vector = _Vector(array.dtype, lanes)

        def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
            kind = context.get_value_type(vector)
            return builder.load(_pointer(context, builder, array, args, kind), align=4)

        return vector(array, types.intp), emit

    return load


@intrinsic
def load_like(_: Any, vector: Any, array: Any, at: Any) -> Any:
    """From `array[at]` on, a vector of the same type as this one."""

    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        return builder.load(_pointer(context, builder, array, args[1:], args[0].type), align=4)

    return vector(vector, array, types.intp), emit


@intrinsic
def store(_: Any, array: Any, at: Any, vector: Any) -> Any:
    """Write a vector to `array`, from `at` on."""

    def emit(context: Any, builder: Any, signature: Any, args: Any) -> None:
        builder.store(args[2], _pointer(context, builder, array, args, args[2].type), align=4)

    return types.void(array, types.intp, vector), emit
