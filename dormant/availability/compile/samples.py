"""A program's tables for each sample of the drawn factors."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from dormant.availability.compile.program import Program
from dormant.model.planning.plan import Floats

_AT_ONCE = 200_000  # rows of the table of units, over all samples


def sampled_programs(program: Program, factors: Floats) -> Iterator[Program]:
    """For each row of factors, the program with those values written in."""
    size = max(_AT_ONCE // (len(program.units) + len(program.numbers) + 1), 1)
    for start in range(0, len(factors), size):
        some = factors[start : start + size]
        units, numbers = (np.tile(x, (len(some), 1)) for x in (program.units, program.numbers))
        for row, unit in program.drawn_units.items():
            factor, own, law = some[:, unit.draw], units[:, row], unit.hazards[0]
            own["log_factor"] += np.log2(factor)
            own["rate"] = 0.0 if law.ages else law.factor * law.pace * factor + unit.mending
            own["hidden"] = unit.past.hidden(factor) if unit.past else 0.0
        for place, drawn in program.drawn_numbers.items():
            numbers[:, place] = drawn.at(some[:, drawn.draw])
        each = units["rate"] * units["copies"]
        curves = np.tile(program.curves, (len(some), 1))
        for i, curve in enumerate(program.curves):
            curves["rate"][:, i] = each[:, curve["first_unit"] : curve["end_unit"]].sum(axis=1)
        for i in range(len(some)):
            yield replace(program, units=units[i], curves=curves[i], numbers=numbers[i])
