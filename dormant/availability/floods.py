"""Floods: how likely each number of gates is to be needed, and how likely it is to be lacking."""

import math

from dormant.availability.compile.compiler import Compiler
from dormant.availability.compile.parts import YEARLY, Timetable, Window
from dormant.availability.compile.tape import Tape, Value
from dormant.availability.fault_tree.expansion import Tree, expand
from dormant.model.records import Flood, Season


def exceeded(season: Season, flow: float) -> float:
    """The chance that the season's highest flow is above this one."""
    return -math.expm1(-_rarity(season, flow))


def needing(season: Season, capacity: float, gates: int) -> float:
    """The chance of a flow that needs just so many gates, with its digits kept in either tail."""
    low, high = _rarity(season, (gates - 1) * capacity), _rarity(season, gates * capacity)
    return math.exp(-high) * abs(math.expm1(high - low))


def _rarity(season: Season, flow: float) -> float:
    return math.exp(min((season.gumbel.location - flow) / season.gumbel.scale, 700))


def season_share(season: Season, life: float) -> float:
    """The share of the service life that lies in a season."""
    years, rest = divmod(life, 1)
    periods = season.periods()
    return sum(years * (b - a) + max(min(b, rest) - a, 0) for a, b in periods) / life


def in_season(tape: Tape, season: Season) -> Value:
    """The curve that is 1 within a season, and 0 outside it."""
    length = sum(end - start for start, end in season.periods())
    if length == 1:
        return 1.0
    start, end = season.periods()[0]
    timetable = Timetable(YEARLY, season.from_ % 1)
    return tape.curve(Window(frozenset({timetable}), ((YEARLY, length),), end if start == 0 else 0))


def shortfalls(compiler: Compiler, flood: Flood) -> tuple[Tree, list[Value]]:
    """The gates' tree; and for k = 1, 2, ..., the chance that fewer than k gates work."""
    tree = expand(compiler.model, flood.gates)
    solver, count = compiler.solver(tree), len(tree.inputs)
    return tree, [solver.solve(tree.graph.vote(count - k, tree.inputs)) for k in range(count)]


def not_passed(compiler: Compiler, flood: Flood, lacking: list[Value]) -> dict[str, Value]:
    """For each season, the curve whose average is its yearly chance of a flood not passed."""
    tape = compiler.tape
    curves: dict[str, Value] = {}
    for name, season in flood.seasons.items():
        share = season_share(season, compiler.model.service_life)
        total: Value = 0.0
        for k, shortfall in enumerate(lacking, 1):
            total = tape.add_product(total, needing(season, flood.capacity, k) / share, shortfall)
        curves[name] = tape.times(in_season(tape, season), total)
    return curves
