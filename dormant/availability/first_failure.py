"""The probability that the top has failed at least once by each time.

The evaluator gives the chance of being failed now, which is the same thing only while nothing
comes back. Parts that fail the top alone have no "meanwhile", so their hazards simply add. What
is left goes to the evaluator if nothing in it is repaired or renewed, and else to the simulator.
"""

import math
from collections import Counter
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from dormant.availability.curves import points
from dormant.availability.simulation.histories import Histories
from dormant.availability.simulation.layout import Gate, SimulatedUnit
from dormant.availability.simulation.lives import lives
from dormant.availability.simulation.rounds import Rounds
from dormant.availability.simulation.runs import Simulator
from dormant.availability.simulation.tally import share_interval
from dormant.model.model import Model
from dormant.model.planning.plan import Floats, Plan, full_plan
from dormant.model.records import Component
from dormant.model.tree import under
from dormant.model.values.quantities import SAME_INSTANT

_SOUND = Component(probability=0)
_RESOLVED = 1e-10  # the least chance of survival that 1 - q still gives to six digits


@dataclass(frozen=True)
class FirstFailure:
    """H at each time, where the probability is 1 - exp(-H), and its confidence interval.

    H is infinite where failure is certain, as far as the runs or the arithmetic can tell.
    `restored` names the components whose return to service made simulation necessary.
    """

    hazard: Floats
    low: Floats
    high: Floats
    is_exact: bool
    restored: tuple[str, ...] = ()


def first_failure(
    model: Model,
    plan: Plan,
    times: Floats,
    renewals: Mapping[str, Sequence[float]],
    runs: int,
    seed: int,
    progress: Callable[[int, int], None] | None = None,
) -> FirstFailure:
    """Outages are planned, and do not count. A constant probability is a flaw from time 0.

    So is a failure left hidden by the past, unless the unit is back in service at time 0 itself.
    """
    whole = Simulator(model, plan, model.top, renewals, failures_only=True)
    units = Counter(node for node in whole.layout if isinstance(node, SimulatedUnit))
    is_coherent = not any(n.event.not_ or n.event.xor for n in whole.layout if isinstance(n, Gate))
    alone = _fail_alone(whole.layout) if is_coherent else set()
    added = alone - {u.component for u in units if _is_overhauled(whole.histories[u])}
    known = np.zeros(len(times))
    for unit in (unit for unit in units if unit.component in added):
        known += units[unit] * _unit_hazard(model, unit, whole.histories[unit], times)
    rest = _without(model, added)
    others = [(unit, whole.histories[unit]) for unit in units if unit.component not in added]
    restored = tuple(dict.fromkeys(u.component for u, each in others if _comes_back(each)))
    if is_coherent and not restored:
        if others:
            new = {u.component for u, each in others if each.dates}
            known += _hazard_of(_unattended(rest, new), plan, times)
        return FirstFailure(known, known, known, True)
    failed, done = np.zeros(len(times)), 0
    left = {name: years for name, years in renewals.items() if name not in added}
    simulator = Simulator(rest, plan, model.top, left, failures_only=True)
    for batch in simulator.batches(runs, np.random.default_rng(seed)):
        first = np.sort(batch.axis.first_down(batch.top, longer_than=SAME_INSTANT))
        failed += np.searchsorted(first, times + SAME_INSTANT)
        done += batch.axis.runs
        if progress:
            progress(done, runs)
    with np.errstate(divide="ignore"):
        hazard, low, high = known - np.log1p(
            -np.array([failed / runs, *share_interval(failed, runs)])
        )
    return FirstFailure(hazard, low, high, False, restored)


def wear(model: Model, name: str, years: Floats, is_new: bool = False) -> Floats:
    """The hazard that a component gathers in so many years from time 0, if it is left alone."""
    component = model.aged(name)
    if component.stages:
        alone = replace(_left_alone(component, is_new), start_failure=0, detection={})
        life = max(model.service_life, years.max())
        single = Model(service_life=life, top=name, components={name: alone})
        return _hazard_of(single, full_plan(single), years)
    if component.probability is not None:
        return np.zeros(len(years))
    (law,), age = lives(component), 0.0 if is_new else component.age
    return law.hazard(age + years) - law.hazard(age)


def _unit_hazard(model: Model, unit: SimulatedUnit, histories: Histories, times: Floats) -> Floats:
    """What each unit in service gathers, summed over the replacements."""
    ends = np.append(histories.dates, model.service_life)
    total = wear(model, unit.component, np.minimum(times, ends[0])) if ends[0] else 0 * times
    if histories.dates:
        served = np.searchsorted(histories.dates, times)
        ages = np.append(np.diff(ends), np.maximum(times - ends[np.maximum(served - 1, 0)], 0))
        whole, last = np.split(wear(model, unit.component, ages, is_new=True), [len(ends) - 1])
        total += np.where(served > 0, np.append([0, 0], np.cumsum(whole))[served] + last, 0)
    flaws = [histories.on_demand]
    for layer in histories.layers if ends[0] else ():
        is_mended = _is_tested_at_once(layer.rounds) and not histories.component.repair_time
        flaws.append(layer.hidden_chance() * (layer.rounds.miss[0] if is_mended else 1))
    return unit.share * total - sum(math.log1p(-x) if x < 1 else -math.inf for x in flaws)


def _fail_alone(layout: Sequence[SimulatedUnit | Gate]) -> set[str]:
    """The components of which every unit is enough to fail the top."""
    enough: list[set[int]] = []
    for index, node in enumerate(layout):
        if isinstance(node, SimulatedUnit):
            enough.append({index})
        else:
            votes = Counter(unit for below in node.inputs for unit in enough[below])
            enough.append({unit for unit, count in votes.items() if count >= node.needed})
    units = {i: node.component for i, node in enumerate(layout) if isinstance(node, SimulatedUnit)}
    return set(units.values()) - {name for i, name in units.items() if i not in enough[-1]}


def _is_tested_at_once(rounds: Rounds) -> bool:
    return bool(np.any(rounds.times[:1] == 0))


def _is_overhauled(histories: Histories) -> bool:
    """Whether tests move a unit, or change its age, before any failure of it has counted."""
    component = histories.component
    working = range(1, len(component.stages or ()) + 1)
    may_start_failed = component.state == len(working) + 1 or (
        component.repair == "as_new" and histories.layers[0].past > 0
    )
    if may_start_failed and _is_tested_at_once(histories.rounds):
        return True
    return bool(component.tests) and any(state in working for state in component.restore or ())


def _comes_back(histories: Histories) -> bool:
    component = histories.component
    is_found = len(histories.rounds.times) > 0 and component.restore != {}
    return component.revealed or is_found or any(histories.dates)


def _without(model: Model, names: set[str]) -> Model:
    """The model in which these components never fail, and so are not renewed."""
    tests = {
        name: replace(test, renews=tuple(each for each in test.renews if each not in names))
        for name, test in model.tests.items()
    }
    return replace(
        model, tests=tests, components={**model.components, **dict.fromkeys(names, _SOUND)}
    )


def _unattended(model: Model, new: set[str]) -> Model:
    """The model with no outages and no replacements, and these components new at time 0."""
    components = dict(model.components)
    for name in components.keys() & under(model.events, model.top):
        components[name] = _left_alone(components[name], name in new)
    return replace(model, components=components)


def _left_alone(component: Component, is_new: bool) -> Component:
    changes: dict = {"age": 0.0, "installed": None, "state": None} if is_new else {}
    return replace(component, outage={}, replace=None, **changes)


def _hazard_of(model: Model, plan: Plan, times: Floats) -> Floats:
    failed = points(model, plan, times)
    return np.where(failed < 1 - _RESOLVED, -np.log1p(-np.minimum(failed, 1 - _RESOLVED)), np.inf)
