"""The two screening methods of ERDC TR-05-3, chapters 3 and 4, beside exact importance."""

import math
import os
from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass, field
from graphlib import TopologicalSorter

import numpy as np

from dormant.availability.fault_tree.cut_sets import cut_sets
from dormant.availability.fault_tree.expansion import expand
from dormant.availability.first_failure import wear
from dormant.formats.records.failure_modes import FailureModes, read_failure_modes
from dormant.model import size_limits
from dormant.model.errors import Fault, InputError
from dormant.model.model import Model
from dormant.model.planning.plan import Firsts, Intervals, Plan, full_plan
from dormant.model.published.criticality import Criticality, Judgement
from dormant.model.records import Event
from dormant.model.result import NOT_IN_JSON, Result
from dormant.model.tree import copied_by, under
from dormant.model.values.arguments import checked
from dormant.model.values.kinds import Duration
from dormant.studies.explain import Importance, importance

_UNJUDGED = Judgement()


@dataclass(frozen=True, kw_only=True)
class Item:
    """A component or an event. `weighted` is `probability` times the weight of its class.

    `critical` tells whether it is on the critical items list, and is None where that awaits a
    redundancy screen. An event has a class only where the user gives one.
    """

    name: str
    index: float
    class_: str | None
    weight: float
    probability: float
    weighted: float
    critical: bool | None


@dataclass(frozen=True, kw_only=True)
class RankedComponent(Item):
    """`derived_class` is from the cut sets. The importance is exact, and that of `part`: of the
    component's copies, the one that matters most."""

    derived_class: str
    part: str
    fussell_vesely: float
    birnbaum: float


@dataclass(frozen=True)
class RankedMode:
    component: str
    mode: str
    alpha: float
    beta: float
    index: float


@dataclass(frozen=True, kw_only=True)
class Ranking(Result):
    """A model's components in order of criticality, by two screening methods.

    Attributes
    ----------
    mission : float
        The years over which they are ranked.
    index, probability : float
        The top event's criticality index and weighted probability. Both may exceed 1.
    critical_items : tuple of str
        The critical items list.
    components, events : tuple
        Each with its `index`, `class_` and `weighted` probability, highest `weighted` first.
        Components also have their exact `fussell_vesely` importance.
    modes : tuple of RankedMode
        The table's failure modes, highest `index` first.
    repeated : tuple of str
        What both methods count more than once, as if each use were independent.
    unread : tuple of str
        Sentences on columns of numbers that were not read, and may change the result.

    Examples
    --------
    >>> first = dormant.rank(dormant.load("example:dam")).components[0]
    >>> first.name, first.class_
    ('generator', '1R2')
    """

    plan: Plan
    mission: float
    index: float
    probability: float
    critical_items: tuple[str, ...]
    components: tuple[RankedComponent, ...]
    events: tuple[Item, ...]
    modes: tuple[RankedMode, ...]
    repeated: tuple[str, ...]
    unread: tuple[str, ...] = ()
    model: Model = field(metadata=NOT_IN_JSON, repr=False)
    judgements: Mapping[str, Judgement] = field(metadata=NOT_IN_JSON, repr=False)


def rank(
    model: Model,
    modes: str | os.PathLike[str] | FailureModes | None = None,
    intervals: Intervals | None = None,
    *,
    mission: float | str | None = None,
    first: Firsts | None = None,
    columns: Mapping[str, str] | None = None,
) -> Ranking:
    """Rank the components by criticality index and by mission criticality.

    Parameters
    ----------
    model : Model
    modes : path or FailureModes, optional
        A table of failure modes and classes, or what `read_failure_modes` made of one.
    intervals : mapping, optional
        Intervals in place of the file's: years, or text such as ``"6 mo"`` or ``"never"``.
    mission : float or str, optional
        The methods' time t, in years: by default the table's, if it gives just one, or else the
        service life.
    first : mapping, optional
        When tests are first due, in place of the file's: years, or dates such as ``"2027-04"``.
    columns : mapping, optional
        Your header for any column that goes by another name, as in ``{"component": "Tag"}``.

    Returns
    -------
    Ranking
        The screening figures leave out tests and renewals. The exact importance follows the plan.

    References
    ----------
    Patev, Putcha and Foltz, ERDC TR-05-3 (2005), chapters 3 and 4.

    Examples
    --------
    >>> parts = {"motor": {"rate": "0.01 /y"}, "brake": {"rate": "0.03 /y"}}
    >>> events = {"hoist": {"or": ["motor", "brake"]}}
    >>> ranking = rank(dormant.Model(service_life=10, top="hoist", events=events, components=parts))
    >>> ranking.critical_items, round(ranking.index, 6)
    (('brake', 'motor'), 0.4)
    """
    model = model.checked()
    if modes is None and columns:
        raise InputError("--column names the columns of a table. Give one (--modes).")
    if modes is not None and not isinstance(modes, FailureModes):
        modes = read_failure_modes(modes, model, columns)
    return _ranked(model, full_plan(model, intervals, first), modes or FailureModes({}), mission)


def _ranked(model: Model, plan: Plan, table: FailureModes, mission: float | str | None) -> Ranking:
    names = under(model.events, model.top)
    events = {name: model.events[name] for name in names if name in model.events}
    if negated := [name for name, event in events.items() if event.not_ or event.xor]:
        message = "the screening methods have no rule for not or xor. Use explain for this tree."
        raise model.source.error(*(Fault(message, ("events", name)) for name in negated))
    judged = table.judgements
    years = _mission(model, mission, judged)
    items: dict[str, Item] = {}
    ranked_modes: list[RankedMode] = []
    for name, (derived, exact) in _exposures(model, plan).items():
        said = judged.get(name, _UNJUDGED)
        failures, chance = _failures(model, name, said, said.time or years)
        own = [
            RankedMode(name, m.name, m.alpha, m.beta, m.alpha * m.beta * failures)
            for m in said.modes
        ]
        index = sum(mode.index for mode in own) if own else failures
        item = _item(name, index, chance, said.criticality or derived, said)
        items[name] = RankedComponent(
            **vars(item),
            derived_class=str(derived),
            part=exact.component,
            fussell_vesely=float(np.nan_to_num(exact.fussell_vesely)),
            birnbaum=exact.birnbaum,
        )
        ranked_modes += own
    for name in TopologicalSorter({n: e.inputs for n, e in events.items()}).static_order():
        if name in events:
            items[name] = _rolled_up(name, events[name], items, judged)
    ranked = sorted((items[name] for name in names), key=lambda item: -item.weighted)
    return Ranking(
        plan=plan,
        mission=years,
        index=items[model.top].index,
        probability=items[model.top].probability,
        critical_items=tuple(item.name for item in ranked if item.critical),
        components=tuple(item for item in ranked if isinstance(item, RankedComponent)),
        events=tuple(item for item in ranked if item.name in events),
        modes=tuple(sorted(ranked_modes, key=lambda mode: -mode.index)),
        repeated=_repeated(model, events),
        unread=table.unread,
        model=model,
        judgements=judged,
    )


def _mission(model: Model, given: float | str | None, judged: Mapping[str, Judgement]) -> float:
    if given is None:
        times = {round(said.time, 12): said.time for said in judged.values() if said.time}
        return times.popitem()[1] if len(times) == 1 else model.service_life
    return checked(Duration(high=size_limits.SERVICE_LIFE), given, "mission")


def _exposures(model: Model, plan: Plan) -> dict[str, tuple[Criticality, Importance]]:
    """For each component, the class of its least redundant part, and its most important part."""
    tree = expand(model)
    orders, owners = cut_sets(tree).orders, {part.name: part.component for part in tree.parts}
    rows: dict[str, list[Importance]] = {}
    for row in importance(model, plan, tree):
        rows.setdefault(owners[row.component], []).append(row)
    found = {}
    for name, own in rows.items():
        order = min((orders[row.component] for row in own if row.component in orders), default=None)
        found[name] = Criticality.of_order(order), own[0]
    return found


def _failures(model: Model, name: str, said: Judgement, years: float) -> tuple[float, float]:
    """The report's lambda t, and the probability of failing in that time."""
    if said.rate is not None:
        return said.rate * years, -math.expm1(-said.rate * years)
    component = model.components[name]
    hazard, fixed = float(wear(model, name, np.array([years]))[0]), component.probability or 0.0
    on_demand = fixed + (1 - fixed) * component.start_failure
    return hazard + on_demand, on_demand - (1 - on_demand) * math.expm1(-hazard)


def _item(
    name: str, index: float, chance: float, criticality: Criticality | None, said: Judgement
) -> Item:
    weight = criticality.weight if criticality else 1.0
    return Item(
        name=name,
        index=index,
        class_=str(criticality) if criticality else None,
        weight=weight,
        probability=chance,
        weighted=weight * chance,
        critical=criticality.is_critical(said.passes_screen) if criticality else False,
    )


def _rolled_up(
    name: str, event: Event, items: Mapping[str, Item], judged: Mapping[str, Judgement]
) -> Item:
    """Equation 5: a sum for or, a product for and, and for a vote the sum of such products."""
    inputs = [items[below] for below in dict.fromkeys(event.inputs)] * (event.copies or 1)
    shares = (judged.get(item.name, _UNJUDGED).share for item in inputs)
    index = sum(i.index * (1 if s is None else s) for i, s in zip(inputs, shares, strict=True))
    sums = np.eye(1, 1 + (len(inputs) if event.and_ else event.atleast or 1))[0]
    for item in inputs:
        sums[1:] += item.weighted * sums[:-1]
    said = judged.get(name, _UNJUDGED)
    return _item(name, index, float(sums[-1]), said.criticality, said)


def _repeated(model: Model, events: Mapping[str, Event]) -> tuple[str, ...]:
    uses = Counter(below for event in events.values() for below in dict.fromkeys(event.inputs))
    for event in events.values():
        if (event.copies or 0) > 1:
            uses.update([*event.shared, *(event.inputs if event.common_cause else ())])
            parts = (n for n in copied_by(model.events, event) if n in model.components)
            own = [name for name in parts if model.components[name].common_cause]
            uses.update(() if event.common_cause else own)
    return tuple(name for name, count in uses.items() if count > 1)
