"""How much work a plan is to evaluate, judged by its size alone and never by a clock."""

import numpy as np

from dormant.availability.kernel import layout
from dormant.availability.program import Program
from dormant.model.plan import Floats

# Microseconds, fitted to the bundled examples to within a factor of about two.
_PER_SPAN, _PER_INSTRUCTION = 0.03, 0.001
_PER_PLAIN_PIECE, _PER_STAGE_PIECE, _PER_OTHER_PIECE = 0.012, 1.0, 0.15
_PER_RENEWAL_PAIR = 7e-4


def effort_of(program: Program, life: float, plans: Floats) -> Floats:
    """Roughly the microseconds for each plan, which has a column for every test."""
    lines, clocks, curves = program.timelines, program.clocks, program.curves
    rounds = life / np.column_stack([plans, np.ones(len(plans))])
    strokes = np.cumsum(rounds[:, clocks["test"]] * clocks["division"], axis=1)
    strokes = np.pad(strokes, ((0, 0), (1, 0)))
    on_line = strokes[:, lines["end_clock"]] - strokes[:, lines["first_clock"]]
    pieces = on_line[:, curves["timeline"]] * curves["moving"]

    kinds = [curves["kind"] == layout.PLAIN, curves["kind"] == layout.STAGES]
    per_piece = np.select(kinds, [_PER_PLAIN_PIECE, _PER_STAGE_PIECE], _PER_OTHER_PIECE)
    as_new = np.append(0, np.cumsum(program.units["as_new"]))
    renewing = as_new[curves["end_unit"]] - as_new[curves["first_unit"]]
    units = curves["end_unit"] - curves["first_unit"]
    per_curve = pieces * (per_piece * units + _PER_RENEWAL_PAIR * renewing * pieces)
    spans = 1 + on_line[:, :2].sum(axis=1)
    return spans * (_PER_SPAN + _PER_INSTRUCTION * len(program.code)) + per_curve.sum(axis=1)
