"""Exponentials and logarithms without branches or library calls, so that loops vectorise."""

import math
from typing import Any

from numba import types
from numba.extending import intrinsic

from dormant.availability.kernel.jit import inner, small
from dormant.availability.kernel.layout import Array

_ROUNDER = 1.5 * 2.0**52 + 1023  # adding it rounds to a whole number, with the exponent's bias
_LN2_HIGH, _LN2_LOW = 0.6931471803691238, 1.9082149292705877e-10
_ROOT_HALF_BITS = 0x3FE6A09E667F3BCD
_E2, _E3, _E4, _E5, _E6, _E7, _E8, _E9, _E10, _E11, _E12 = (
    1 / math.factorial(n) for n in range(2, 13)
)


def _reinterpreter(source: Any, target: Any) -> Any:
    def cast(typing_context: Any, value: Any) -> Any:
        def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
            return builder.bitcast(arguments[0], context.get_value_type(target))

        return target(source), generate

    return intrinsic(cast)


_bits = _reinterpreter(types.float64, types.int64)
_from_bits = _reinterpreter(types.int64, types.float64)


@small
def _split_exp(x: float) -> tuple[float, float]:
    """(s, p) with exp(x) = s (1 + p), for x between -700 and 700."""
    shifted = x * 1.4426950408889634 + _ROUNDER
    k = shifted - _ROUNDER
    r = x - k * _LN2_HIGH - k * _LN2_LOW
    r2 = r * r
    even = _E2 + r2 * (_E4 + r2 * (_E6 + r2 * (_E8 + r2 * (_E10 + r2 * _E12))))
    odd = _E3 + r2 * (_E5 + r2 * (_E7 + r2 * (_E9 + r2 * _E11)))
    return _from_bits(_bits(shifted) << 52), r + r2 * (even + r * odd)


@small
def exp(x: float) -> float:
    scale, rest = _split_exp(x if x < 700.0 else 700.0)
    return scale * rest + scale if x > -700.0 else 0.0


@small
def failed(hazard: float) -> float:
    """1 - exp(-hazard), with all its digits where the hazard is small."""
    hazard = hazard if hazard > 0.0 else 0.0
    scale, rest = _split_exp(-hazard if hazard < 700.0 else -700.0)
    return (1.0 - scale) - scale * rest


@small
def log(x: float) -> float:
    """The logarithm; for 0 and below, a number so low that `exp` of any multiple is 0."""
    k = (_bits(x) - _ROOT_HALF_BITS) >> 52
    mantissa = _from_bits(_bits(x) - (k << 52))
    s = (mantissa - 1.0) / (mantissa + 1.0)
    z = s * s
    tail = 2 / 11 + z * (2 / 13 + z * (2 / 15 + z * (2 / 17 + z * (2 / 19))))
    series = 2.0 + z * (2 / 3 + z * (2 / 5 + z * (2 / 7 + z * (2 / 9 + z * tail))))
    return k * 0.6931471805599453 + s * series if x > 1e-300 else -1e30


@small
def weibull(worn: float, shape: float, log_factor: float) -> float:
    """The cumulative hazard after `worn` years past the failure-free age."""
    return exp(shape * log(worn) + log_factor)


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
