"""The tables that a model is compiled to, and the room that the kernel works in."""

from typing import Any, NamedTuple

import numpy as np

Array = Any  # numba infers the kernel's types; its arrays and records are typed no further here

# An instruction is (code, target, a, b, c); a, b and c are registers unless noted.
LOAD = 0  # curve number a; or if b is not 0, either of that curve and register b
CONSTANT = 1  # numbers[a]
EITHER = 2  # a + b - a b
TIMES = 3  # a b
ITE = 4  # a b + (1 - a) c
ADD_PRODUCT = 5  # a b + c
OUTPUT = 6  # register a is output number `target`
ANY = 7  # EITHER of all three

PLAIN, HISTORY, STAGES, WINDOW, KINDS = range(5)  # kinds of curve

NODES = 5  # Gauss-Lobatto points in a span; a register holds them node by node
SCRATCH = 6  # the first registers, which no instruction names
LOGS = 5  # the one of them that keeps the logarithms of a unit's ages at a block's nodes
DEGREE = 8  # of the polynomials that stand for old cohorts and for stages: one vector
TESTS_PER_CURVE = 62  # a bit of a 64-bit word for each

# Rows of `Workspace.spans`. Each output has three rows after these.
# KEY is a time within the span by which its pieces are found, and CELL the cell that it lies in.
BEGIN, END, KEY, CELL, LIVE, FIRST_OUTPUT = range(6)
AREA, ERROR, HIGHEST, ROWS_PER_OUTPUT = range(4)

# Entries of `Workspace.state`. SPARSE says that the plan's cuts are further apart than the cells.
# The cells' cache starts at CACHE. It has CACHED curves in turn for each block, as they are read.
# LOGGED is the unit whose ages are in the register LOGS, or -1.
# ROUGH says that some loop ended at its limit, short of the accuracy that it aims at.
TOP, PLAN, SPANS, SPARSE, CACHE, CACHED, LOGGED, ROUGH, LOCATED = range(9)
LOCATED_LISTS = 8  # from LOCATED on: which list of times each row of `Workspace.pieces` stands for
# What was too small, as the argument of `Full`.
POOL_FULL, SPANS_FULL = range(2)


def _record(whole: str, real: str = "") -> np.dtype[Any]:
    return np.dtype([(n, "i8") for n in whole.split()] + [(n, "f8") for n in real.split()])


TIMETABLE = _record("number bit")  # its number among those whose rounds a plan gives
# A timeline is the sorted test_times of some timetables. The kernel sets the last three fields.
TIMELINE = _record("first_timetable end_timetable bits moving times masks count")
# `durations` and `misses` point into `numbers`, at a value for each bit of the timeline.
CURVE = _record(
    "kind timeline first_unit end_unit moving loaded durations"
    " cache quartics times data room count near",
    "rate opening",
)
# `renews` has the bits of the tests that renew the unit. `hidden` is its unavailability at time 0.
UNIT = _record(
    "copies misses as_new at_test renews renewals restore state shown",
    "log_factor shape rate age hidden location repair_time every above skip"
    " repair_price replace_price",
)


class Workspace(NamedTuple):
    timetables: Array
    timelines: Array
    curves: Array
    units: Array
    numbers: Array
    code: Array
    pool: Array  # all that is worked out for a plan, taken from the bottom up
    words: Array  # the same memory, as integers
    spans: Array
    registers: Array
    pieces: Array  # for each span of a block, the piece of a list of times that it lies in
    state: Array
    listed: Array  # the times of rounds that are not evenly spaced
    routines: Array  # for each kind of curve, the addresses at which it is built and loaded
    life: float
    decay: float  # money at time t counts 2 ** (-decay * t)


class Full(Exception):
    """An array of the `Workspace` is too small."""
