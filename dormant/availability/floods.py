"""Floods: how likely each number of gates is to be needed, and how likely it is to be lacking."""

import math
from bisect import bisect

from dormant.availability.compile.compiler import Compiler
from dormant.availability.compile.parts import Window
from dormant.availability.compile.tape import Value
from dormant.availability.compile.timetables import YEARLY, Timetable
from dormant.availability.fault_tree.expansion import Tree, expand
from dormant.model.model import Model
from dormant.model.planning.dates import time_of_year
from dormant.model.records import Flood, Season
from dormant.model.values.quantities import SAME_INSTANT


def exceeded(season: Season, flow: float) -> float:
    """The chance that the season's highest flow is above this one."""
    return -math.expm1(-_rarity(season, flow))


def needing(flood: Flood, season: Season, gates: int) -> float:
    """The chance of a flow that needs just so many gates, with its digits kept in either tail."""
    low, high = (_rarity(season, flood.flow_passed(k)) for k in (gates - 1, gates))
    return math.exp(-high) * abs(math.expm1(high - low))


def _rarity(season: Season, flow: float) -> float:
    """-ln F, where F is the chance that the season's highest flow is at most this one."""
    if season.gumbel:
        return math.exp(min((season.gumbel.location - flow) / season.gumbel.scale, 700))
    points = sorted((q, math.log(-math.log1p(-1 / t))) for t, q in season.return_periods.items())
    i = min(max(bisect(points, (flow,)), 1), len(points) - 1)
    (q0, y0), (q1, y1) = points[i - 1], points[i]
    return math.exp(min(y0 + (y1 - y0) * (flow - q0) / (q1 - q0), 700))


def season_share(model: Model, season: Season, span: float) -> float:
    """The share of the first `span` years that lies in a season."""
    years, rest = divmod(span, 1)
    periods = season.periods(time_of_year(model.start))
    return sum(years * (b - a) + max(min(b, rest) - a, 0) for a, b in periods) / span


def in_season(compiler: Compiler, season: Season) -> Value:
    """The curve that is 1 within a season, and 0 outside it."""
    length, periods = season.span[1], season.periods(time_of_year(compiler.model.start))
    if length == 1:
        return 1.0
    opening = periods[0][1] if periods[0][0] < SAME_INSTANT else 0.0
    yearly = frozenset({Timetable(YEARLY, periods[-1][0])})
    return compiler.tape.curve(Window(yearly, ((YEARLY, length),), opening))


def shortfalls(compiler: Compiler, flood: Flood) -> tuple[Tree, list[Value]]:
    """The gates' tree; and for k = 1, 2, ..., the chance that fewer than k gates work."""
    tree = expand(compiler.model, flood.gates)
    solver, count = compiler.solver(tree), len(tree.inputs)
    return tree, [solver.solve(tree.graph.vote(count - k, tree.inputs)) for k in range(count)]


def not_passed(compiler: Compiler, lacking: list[Value], span: float) -> Value:
    """The curve whose average over `span` years is the yearly chance of a flood not passed."""
    model, tape = compiler.model, compiler.tape
    assert model.flood
    curve: Value = 0.0
    for season in model.flood.seasons.values():
        share = season_share(model, season, span)
        total: Value = 0.0
        for k, shortfall in enumerate(lacking, 1):
            total = tape.add_product(total, needing(model.flood, season, k) / share, shortfall)
        curve = tape.add_product(curve, in_season(compiler, season), total)
    return curve
