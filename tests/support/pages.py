"""Models that strain the report's page."""

import random

from dormant.model.model import Model
from dormant.model.records import Component, Event, Objective, Test, Weibull

MARKUP = '</script><img src=x onerror="window.hacked=1"> $a$ {{ 7*7 }} & <!--'


def plant(count) -> Model:
    """Distinct components: half in bays of ten, and half straight under one event."""
    rng = random.Random(1)
    components = {
        f"part_{i:04}": Component(
            weibull=Weibull(scale=rng.uniform(150, 600), shape=rng.uniform(1.5, 4)),
            detection={"routine": rng.uniform(0.2, 0.9), "overhaul": 1},
        )
        for i in range(count)
    }
    names, half = list(components), count // 2
    bays = {
        f"bay_{i // 10}": Event(atleast=1 + i // 10 % 2, of=names[i : i + 10])
        for i in range(0, half, 10)
    }
    events = {"plant": Event(or_=[*bays, "yard"]), **bays, "yard": Event(or_=names[half:])}
    tests = {
        "routine": Test(cost=500, interval=1, choices=[0.5, 1, 2]),
        "overhaul": Test(cost=20_000, interval=10),
    }
    return Model(
        service_life=30,
        objective=Objective(failure_cost=5e6),
        tests=tests,
        top="plant",
        events=events,
        components=components,
    )


def marked_up() -> Model:
    """Markup in every place where a user's text can stand."""
    test, top, part, worn = (f"{kind} {MARKUP}" for kind in ("test", "top", "part", "worn"))
    stages = [{"scale": 10, "shape": 2}] * 2
    season = {"from": 0, "to": 0.5, "gumbel": {"location": 10, "scale": 5}}
    return Model(
        name=MARKUP,
        description=MARKUP,
        currency="<b>$",
        service_life=10,
        objective=Objective(failure_cost=1e5, max_average=0.2),
        tests={test: Test(cost=100, interval=1, choices=[0.5, 1, 2], description=MARKUP)},
        flood={"gates": top, "capacity": 10, "seasons": {MARKUP: season}},
        top=top,
        events={
            top: Event(copies=2, atleast=2, of="__proto__", stagger=[test], description=MARKUP),
            "__proto__": Event(or_=[part, worn]),
        },
        components={
            part: Component(rate=0.05, detection={test: 0.9}, description=MARKUP),
            worn: Component(stages=stages, detection={test: 1}),
        },
    )


def chain(depth) -> Model:
    """Each event is an input of the one before, and all share one component."""
    events = {f"level_{i}": Event(or_=[f"level_{i + 1}", "shared"]) for i in range(depth)}
    components = {name: Component(probability=0.01) for name in (f"level_{depth}", "shared")}
    return Model(service_life=1, top="level_0", events=events, components=components)
