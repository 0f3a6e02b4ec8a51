"""Unavailability over time, for one plan: of the top, of any event or component, of any state."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import ArrayLike

from dormant.availability.compile.compiler import Compiler
from dormant.availability.compile.parts import Renewals
from dormant.availability.compile.tape import Value
from dormant.availability.evaluator import Evaluator
from dormant.availability.fault_tree.expansion import expand
from dormant.model.model import Model
from dormant.model.planning.plan import Floats, Plan

_DRAWN = 400  # the fewest points by which a smooth curve is given over the whole life
OUTPUTS_AT_ONCE = 600


@dataclass(frozen=True)
class Curve:
    """Points to join by lines; a time occurs twice where the curve may jump.

    `years` has the average of each whole year. It, `average` and `peak` are exact.
    """

    times: Floats
    values: Floats
    years: Floats
    average: float
    peak: float


def points(model: Model, plan: Plan, times: ArrayLike, renewals: Renewals | None = None) -> Floats:
    """The top's unavailability just before each time, which must lie within the service life."""
    return Evaluator(model, renewals).points(plan, times)


def state_points(model: Model, plan: Plan, component: str, times: ArrayLike) -> Floats:
    """For a component with stages, a row for each state: its probability just before each time."""
    tree, compiler = expand(model), Compiler(model)
    parts = [part for part in tree.parts if part.component == component]
    ((unit, _),) = compiler.part_model((parts or expand(model, component).parts)[0]).units
    assert unit.stages
    shown = (replace(unit.stages, shown=state) for state in range(len(unit.hazards) + 1))
    outputs = [compiler.tape.curve(replace(unit, stages=stages)) for stages in shown]
    return compiler.integrator(outputs).just_before(plan, times)


def curves(
    model: Model, plan: Plan, names: Sequence[str] = (), renewals: Renewals | None = None
) -> dict[str, Curve]:
    """The curves of these events and components; by default, of the top.

    A name that is copied under the top gives its first copy, with any common part.
    """
    compiler, tree = Compiler(model, renewals), expand(model)
    names = names or [model.top]
    inside = [name for name in names if name in tree.node_of]
    found = compiler.solver(tree).solve_all(tree.root, (tree.node_of[name] for name in inside))
    values = dict(zip(inside, found, strict=True))
    for name in names:
        if name not in values:
            own = expand(model, name)
            values[name] = compiler.solver(own).solve(own.root)
    return dict(zip(names, _traced(compiler, plan, [values[name] for name in names]), strict=True))


def _traced(compiler: Compiler, plan: Plan, outputs: list[Value]) -> Iterator[Curve]:
    for start in range(0, len(outputs), OUTPUTS_AT_ONCE):
        some = outputs[start : start + OUTPUTS_AT_ONCE]
        integrator = compiler.integrator(some)
        exact, (begin, end, key) = integrator.mesh(plan)
        steps = np.ceil((end - begin) * _DRAWN / integrator.life).astype(int).clip(min=1)
        span = np.repeat(np.arange(len(steps)), steps + 1)
        share = (np.arange(len(span)) - (np.cumsum(steps + 1) - steps - 1)[span]) / steps[span]
        times = begin[span] * (1 - share) + end[span] * share
        is_new = np.append(True, (share[1:] > 0) | (np.diff(key[span]) > 0))
        times, values = times[is_new], integrator.values(plan, times[is_new], key[span][is_new])
        for i in range(len(some)):
            average, peak = float(exact.averages[0, i]), float(exact.peaks[0, i])
            yield Curve(times, values[i], exact.years[0, i], average, peak)
