"""Exponentials and logarithms without branches or library calls, so that loops vectorise."""

import math
from typing import Any

import numpy as np
from numba import types
from numba.extending import intrinsic

from dormant.availability.kernel.jit import inner, small
from dormant.availability.kernel.layout import Array

_LN2 = math.log(2)
_ROUNDER = 1.5 * 2.0**52 + 1023  # adding it rounds to a whole number, with the exponent's bias
_ROOT_HALF_BITS = 0x3FE6A09E667F3BCD
_TINY, _SMALL = 0.009, 0.1875  # the rises in hazard that five terms serve, and nine
# (2^r - 1) / r for r from -1/2 to 1/2, fitted at Chebyshev points: good to 1e-15.
_R = np.cos(np.pi * (np.arange(12) + 0.5) / 12)
_E0, _E1, _E2, _E3, _E4, _E5, _E6, _E7, _E8, _E9 = (
    np.polynomial.polynomial.polyfit(_R, np.expm1(_LN2 * _R / 2) / (_R / 2), 9)
    * 2.0 ** np.arange(10)
).tolist()


def _reinterpreter(source: Any, target: Any) -> Any:
    def cast(typing_context: Any, value: Any) -> Any:
        def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
            return builder.bitcast(arguments[0], context.get_value_type(target))

        return target(source), generate

    return intrinsic(cast)


_bits = _reinterpreter(types.float64, types.int64)
_from_bits = _reinterpreter(types.int64, types.float64)


@small
def within(x: float, low: float, high: float) -> float:
    x = x if x > low else low
    return x if x < high else high


@small
def _split_exp2(x: float) -> tuple[float, float]:
    """(s, p) with 2^x = s (1 + p). At -1023, s is 0."""
    shifted = x + _ROUNDER
    r = x - (shifted - _ROUNDER)
    r2 = r * r
    even = _E0 + r2 * (_E2 + r2 * (_E4 + r2 * (_E6 + r2 * _E8)))
    odd = _E1 + r2 * (_E3 + r2 * (_E5 + r2 * (_E7 + r2 * _E9)))
    return _from_bits(_bits(shifted) << 52), r * (even + r * odd)


@small
def exp2(x: float) -> float:
    """For x below 1023, which the model's checks on hazards ensure."""
    scale, rest = _split_exp2(x if x > -1023.0 else -1023.0)
    return scale * rest + scale


@small
def failed(hazard: float) -> float:
    """1 - exp(-hazard), with all its digits where the hazard is small."""
    scale, rest = _split_exp2(within(hazard, 0.0, 700.0) * (-1 / _LN2))
    return (1.0 - scale) - scale * rest


@inner
def failed_between(early: Array, late: Array, count: int, out: Array) -> None:
    """`failed` of each rise in hazard, by the shortest series that is good to 1e-13 for all.

    The middle rise says which to try first.
    """
    too_large = int(late[count >> 1] - early[count >> 1] > _TINY / 2)
    if not too_large:
        for i in range(count):
            x = _rise(early[i], late[i])
            z = x * x
            out[i] = x + z * (x * (1 / 6) - 1 / 2 + z * (x * (1 / 120) - 1 / 24))
            too_large += x > _TINY
    if too_large:
        too_large = 0
        for i in range(count):
            x = _rise(early[i], late[i])
            z = x * x
            odd = 1.0 + z * (1 / 6 + z * (1 / 120 + z * (1 / 5040 + z * (1 / 362880))))
            out[i] = x * odd - z * (1 / 2 + z * (1 / 24 + z * (1 / 720 + z * (1 / 40320))))
            too_large += x > _SMALL
    for i in range(count if too_large else 0):
        out[i] = failed(late[i] - early[i])


@small
def _rise(early: float, late: float) -> float:
    x = late - early
    return x if x > 0.0 else 0.0


@small
def log2(x: float) -> float:
    """For 0 and below, a number so low that `exp2` of any multiple is 0."""
    k = (_bits(x) - _ROOT_HALF_BITS) >> 52
    mantissa = _from_bits(_bits(x) - (k << 52))
    s = (mantissa - 1.0) / (mantissa + 1.0)
    z = s * s
    z2 = z * z  # terms in pairs, which the processor works on side by side
    head = 1 / 3 + z * (1 / 5) + z2 * (1 / 7 + z * (1 / 9))
    tail = 1 / 11 + z * (1 / 13) + z2 * (1 / 15 + z * (1 / 17))
    series = 1.0 + z * (head + z2 * z2 * tail)
    return k + s * (2 / _LN2) * series if x > 1e-300 else -1e30


@small
def weibull(worn: float, shape: float, log_factor: float) -> float:
    """The cumulative hazard after `worn` years past the failure-free age."""
    return exp2(shape * log2(worn) + log_factor)


@small
def padded(count: int) -> int:
    """A length that vector loops run through with no slow remainder."""
    return (count + 7) & ~7


@inner
def fill(target: Array, value: float, count: int) -> None:
    for i in range(count):
        target[i] = value


@inner
def copy(target: Array, source: Array, count: int) -> None:
    for i in range(count):
        target[i] = source[i]


@inner
def total(values: Array, count: int) -> float:
    a = b = c = d = 0.0
    for i in range(count >> 2):
        four = values[4 * i :]
        a, b, c, d = a + four[0], b + four[1], c + four[2], d + four[3]
    for i in range(count & ~3, count):
        a += values[i]
    return (a + b) + (c + d)
