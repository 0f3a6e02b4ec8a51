"""Random Boolean trees over constant probabilities, and their truth by plain recursion."""

import itertools
import random

from dormant.model.model import Model
from dormant.model.records import Component, Event

COHERENT = ("or", "and", "atleast")
ALL_GATES = (*COHERENT, *COHERENT, "not", "xor")


def boolean_tree(seed, kinds=ALL_GATES, parts=9, gates=10) -> Model:
    """Inputs are drawn mostly from what is still unused, so there are modules and sharing."""
    rng = random.Random(seed)
    components = {f"c{i}": Component(probability=rng.uniform(0.01, 0.6)) for i in range(parts)}
    names, unused, events, sharing = list(components), list(components), {}, rng.random()
    for i in range(gates):
        kind = rng.choice(kinds)
        draws = [
            rng.choice(names if rng.random() < sharing or len(unused) < 2 else unused)
            for _ in range(rng.randint(2, 4))
        ]
        inputs = list(dict.fromkeys([*(unused if i == gates - 1 else ()), *draws]))
        if kind == "not" and i < gates - 1:
            event = Event(not_=inputs[:1])
        elif kind == "xor" and len(inputs) > 1:
            event = Event(xor=inputs)
        elif kind == "atleast":
            event = Event(atleast=rng.randint(1, len(inputs)), of=inputs)
        else:
            event = Event(and_=inputs) if kind == "and" else Event(or_=inputs)
        events[f"g{i}"] = event
        names.append(f"g{i}")
        unused = [name for name in (*unused, f"g{i}") if name not in event.inputs]
    return Model(service_life=1, top=names[-1], events=events, components=components)


def holds(model, name, failed) -> bool:
    if name in model.components:
        return name in failed
    event = model.events[name]
    true = sum(holds(model, below, failed) for below in event.inputs)
    if event.not_ or event.xor:
        return true % 2 == (0 if event.not_ else 1)
    return true >= (event.atleast or (len(event.inputs) if event.and_ else 1))


def subsets(names):
    """Every subset, the smallest first."""
    for size in range(len(names) + 1):
        yield from map(frozenset, itertools.combinations(names, size))
