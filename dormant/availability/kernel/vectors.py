"""Operations on eight values at once that no compiler finds by itself, written for LLVM.

LLVM lowers them to whatever vector instructions the machine has.
"""

from typing import Any

from llvmlite import ir
from numba import types
from numba.core import cgutils

from dormant.availability.kernel.jit import operation

LANES = 8
_LANE, _WORD, _REAL = ir.IntType(32), ir.IntType(64), ir.DoubleType()
_REALS, _WORDS = ir.VectorType(_REAL, LANES), ir.VectorType(_WORD, LANES)


class _Call:
    """The arguments of an operation, in which each array is followed by an index into it."""

    def __init__(self, context: Any, builder: Any, signature: Any, arguments: Any) -> None:
        self.context, self.builder, self.types, self.values = (
            context,
            builder,
            signature.args,
            arguments,
        )

    def place(self, which: int, kind: Any, further: int = 0) -> Any:
        array = self.context.make_helper(self.builder, self.types[which], self.values[which])
        index = self.builder.add(self.values[which + 1], _WORD(further))
        return self.builder.bitcast(self.builder.gep(array.data, [index]), kind.as_pointer())

    def load(self, which: int, kind: Any = _REALS, further: int = 0) -> Any:
        return self.builder.load(self.place(which, kind, further), align=8)

    def store(self, which: int, vector: Any) -> None:
        self.builder.store(vector, self.place(which, vector.type), align=8)

    def broadcast(self, value: Any) -> Any:
        one = self.builder.insert_element(ir.VectorType(value.type, LANES)(None), value, _LANE(0))
        return self.builder.shuffle_vector(one, one, ir.VectorType(_LANE, LANES)(None))

    def add_product(self, total: Any, a: Any, b: Any) -> Any:
        product = self.builder.fmul(a, b, flags=["contract"])
        return self.builder.fadd(total, product, flags=["contract"])

    def shifted(self, vector: Any, by: int, filler: float) -> Any:
        picks = [lane - by if lane >= by else LANES for lane in range(LANES)]
        order = ir.VectorType(_LANE, LANES)(picks)
        return self.builder.shuffle_vector(vector, _REALS([filler] * LANES), order)


@operation
def add_row(typing: Any, target: Any, i: Any, factor: Any, source: Any, j: Any) -> Any:
    """target[i : i + 8] += factor * source[j : j + 8]"""

    def generate(*given: Any) -> None:
        call = _Call(*given)
        call.store(0, call.add_product(call.load(0), call.broadcast(call.values[2]), call.load(3)))

    return types.none(target, types.int64, types.float64, source, types.int64), generate


@operation
def locate_row(typing: Any, pieces: Any, i: Any, keys: Any, j: Any, times: Any, low: Any) -> Any:
    """For 8 rising keys, the last of the times, from `low` on, that each has reached.

    Stores them in pieces[i : i + 8], and gives a `low` for later keys. It reads four times at once.
    """

    def generate(*given: Any) -> Any:
        call = _Call(*given)
        builder, lanes, last = call.builder, call.load(2), call.load(2, _REAL, LANES - 1)
        times = builder.gep(call.place(4, _REAL), [builder.neg(call.values[5])])
        low = cgutils.alloca_once_value(builder, call.values[5])
        found = cgutils.alloca_once_value(builder, call.broadcast(call.values[5]))
        step, onward, done = (builder.append_basic_block() for _ in range(3))
        builder.branch(step)
        builder.position_at_end(step)
        for ahead in range(1, 5):
            place = builder.add(builder.load(low), _WORD(ahead))
            time = builder.load(builder.gep(times, [place]))
            reached = builder.zext(builder.fcmp_ordered("<=", call.broadcast(time), lanes), _WORDS)
            builder.store(builder.add(builder.load(found), reached), found)
        builder.cbranch(builder.fcmp_ordered("<=", time, last), onward, done)
        builder.position_at_end(onward)
        builder.store(place, low)
        builder.branch(step)
        builder.position_at_end(done)
        call.store(0, builder.load(found))
        return builder.load(low)

    return types.int64(pieces, types.int64, keys, types.int64, times, types.int64), generate


@operation
def set_words(typing: Any, target: Any, i: Any, word: Any) -> Any:
    """target[i : i + 8] = word"""

    def generate(*given: Any) -> None:
        call = _Call(*given)
        call.store(0, call.broadcast(call.values[2]))

    return types.none(target, types.int64, types.int64), generate


@operation
def copy_row(typing: Any, target: Any, i: Any, source: Any, j: Any, bound: Any) -> Any:
    """target[i : i + 8] = source[j : j + 8]; and how many of those are below the bound."""

    def generate(*given: Any) -> Any:
        call = _Call(*given)
        row, builder = call.load(2), call.builder
        call.store(0, row)
        below = builder.fcmp_ordered("<", row, call.broadcast(call.values[4]))
        return builder.zext(builder.ctpop(builder.bitcast(below, ir.IntType(LANES))), _WORD)

    return types.int64(target, types.int64, source, types.int64, types.float64), generate


@operation
def carry_row(typing: Any, left: Any, i: Any, miss: Any, j: Any, q: Any) -> Any:
    """In turn for 8 places: q = left[i] = (q + (1 - q) left[i]) miss[j]. Gives the last."""

    def generate(*given: Any) -> Any:
        call = _Call(*given)
        total = call.builder.fmul(call.load(0), call.load(2))
        factor = call.builder.fsub(call.load(2), total)
        for by in (1, 2, 4):
            total = call.add_product(total, factor, call.shifted(total, by, 0.0))
            factor = call.builder.fmul(factor, call.shifted(factor, by, 1.0))
        call.store(0, call.add_product(total, factor, call.broadcast(call.values[4])))
        # The last again, by itself: the next row need then not wait for it to leave the vector.
        total, factor = (call.builder.extract_element(x, _LANE(LANES - 1)) for x in (total, factor))
        return call.add_product(total, factor, call.values[4])

    return types.float64(left, types.int64, miss, types.int64, types.float64), generate
