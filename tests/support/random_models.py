"""Seeded random models that combine every option, with failures common enough to simulate."""

import random

from dormant.model.model import Model
from dormant.model.records import (
    Component,
    Event,
    Flood,
    Gumbel,
    Objective,
    Replace,
    Season,
    Stage,
    Test,
    Weibull,
)
from dormant.model.tree import under


def random_model(seed, coherent=False) -> Model:
    """A small valid model. With `coherent`, its tree has no `not` and no `xor`."""
    rng = random.Random(seed)
    life = rng.choice([6, 10, 12, 15, round(rng.uniform(4, 16), 2)])
    tests = {name: _test(rng) for name in ("lift", "dive", "strip")[: rng.randint(1, 3)]}
    tree = _Tree(rng, list(tests), coherent)
    top = tree.node(rng.choice([0, 1, 1, 2, 2, 2, 3, 3]), [])
    flood = _flood(rng, rng.choice(tree.outermost)) if tree.outermost and odds(rng, 0.5) else None
    objective = Objective(
        failure_cost=rng.choice([1e4, 1e5, 1e6]),
        count_tests=rng.choice(["rate", "rate", "performed"]),
        measure="flood" if flood and odds(rng, 0.7) else "average",
    )
    return Model(
        name=f"Random model {seed}",
        service_life=life,
        objective=objective,
        tests=tests,
        flood=flood,
        top=top,
        events=tree.events,
        components=tree.components,
    )


def random_component(rng, tests, common_cause=False) -> Component:
    """A component that these tests may find. With `common_cause`, one that may be copied so."""
    law = rng.choices(["rate", "weibull", "stages", "probability", "revealed"], [5, 9, 3, 1, 1])[0]
    options = {}
    if odds(rng, 0.15):
        options["start_failure"] = round(rng.uniform(0.01, 0.1), 3)
    if odds(rng, 0.15):
        options["outage"] = {test: some_years(rng, 0.02, 0.6) for test in some(rng, tests)}
    if law == "probability":
        return Component(probability=round(rng.uniform(0.01, 0.3), 3), **options)
    options |= _factors(rng)
    if odds(rng, 0.6):
        options["repair_cost"] = rng.choice([100, 700, 3000])
    if law == "revealed":
        down = some_years(rng, 0.05, 1)
        return Component(rate=rng.uniform(0.1, 2), revealed=True, repair_time=down, **options)
    options |= _stages(rng) if law == "stages" else _life(rng, law)
    if odds(rng, 0.4):
        options["age"] = some_years(rng, 0.5, 9)
    tied = common_cause and law != "stages"
    layered = law != "stages" and odds(rng, 0.25)
    if odds(rng, 0.95):
        shares = {t: rng.choice([0, 0.3, 0.6, 0.9, 1, 1]) for t in some(rng, tests)}
        options["coverage" if layered else "detection"] = shares
    if law != "stages" and odds(rng, 0.35):
        options["repair_time"] = some_years(rng, 0.05, 2.5)
    if law != "stages" and not layered and not (tied and law == "weibull") and odds(rng, 0.45):
        options["repair"] = "as_new"
    if odds(rng, 0.4):
        options["replace"] = _replace(rng, at_test=not tied, above=not tied and not layered)
    return Component(**options)


class _Tree:
    def __init__(self, rng, tests, coherent):
        self.rng, self.tests = rng, tests
        self.gates = ["or", "or", "and", "vote", "copies", "copies", "copies"]
        self.gates += [] if coherent else ["not", "xor"]
        self.events, self.components, self.outermost = {}, {}, []

    def node(self, depth, reusable, nested=0, coupled=False, common_cause=False):
        """A name. `reusable` holds those that the same copies multiply, and gains this one."""
        rng = self.rng
        if depth == 0:
            name = f"c{len(self.components)}"
            self.components[name] = random_component(rng, self.tests, common_cause)
        else:
            gate = rng.choice(self.gates)
            if gate == "copies":
                event = self._copies(depth, reusable, nested, coupled, common_cause)
            else:
                event = self._gate(gate, depth, reusable, nested, coupled, common_cause)
            name = f"e{len(self.events)}"
            self.events[name] = event
            if gate == "copies" and not nested:
                self.outermost.append(name)
        reusable.append(name)
        return name

    def _gate(self, gate, depth, reusable, *context):
        rng, inputs = self.rng, []
        for _ in range(1 if gate == "not" else rng.randint(2, 3)):
            unused = [name for name in reusable if name not in inputs]
            if unused and odds(rng, 0.25):
                inputs.append(rng.choice(unused))
            else:
                inputs.append(self.node(rng.randrange(depth), reusable, *context))
        if gate == "vote":
            return Event(atleast=rng.randint(1, len(inputs)), of=inputs)
        return Event(**{gate if gate == "xor" else f"{gate}_": inputs})

    def _copies(self, depth, reusable, nested, coupled, common_cause):
        rng = self.rng
        stagger = some(rng, self.tests) if not coupled and odds(rng, 0.45) else []
        beta = rng.choice([0, 0.1, 0.3, 0.6, 1]) if not coupled and odds(rng, 0.45) else None
        of = self.node(
            depth - 1, [], nested + 1, coupled or bool(stagger or beta), common_cause or bool(beta)
        )
        below = under(self.events, of)[1:]
        shared = rng.sample(below, min(len(below), rng.choice([0, 1, 1, 2])))
        if not any(self.events[n].copies for n in under(self.events, of) if n in self.events):
            reusable.extend(shared)
        copies = rng.choice([1, 2, 2, 3] if nested else [1, 2, 2, 3, 3, 4])
        return Event(
            copies=copies,
            of=[of],
            atleast=rng.randint(1, copies),
            shared=shared,
            stagger=stagger,
            common_cause=beta,
        )


def odds(rng, chance):
    return rng.random() < chance


def some(rng, names):
    return rng.sample(names, rng.randint(1, len(names)))


def some_years(rng, low, high):
    """Often a round figure, so that tests, repairs and replacements fall together."""
    round_figures = [x for x in (1 / 12, 0.25, 0.5, 1, 1.5, 2, 3, 4, 6) if low <= x <= high]
    return rng.choice(round_figures) if odds(rng, 0.6) else round(rng.uniform(low, high), 3)


def _test(rng):
    return Test(
        cost=rng.choice([50, 200, 1000]),
        interval=some_years(rng, 0.4, 5),
        first=rng.choice([0, some_years(rng, 0.05, 4)]) if odds(rng, 0.3) else None,
        search=(0.25, 10) if odds(rng, 0.8) else None,
    )


def _factors(rng):
    factors = {"duty": 0.7, "load": 1.2, "k_factors": (1.5, 0.8)}
    return {key: value for key, value in factors.items() if odds(rng, 0.2)}


def _life(rng, law):
    if law == "rate":
        return {"rate": round(rng.uniform(0.02, 0.4), 3)}
    shape = rng.choice([0.5, 0.8, 1, 1.5, 2, 3, 5])
    location = some_years(rng, 0.3, 4) if odds(rng, 0.25) else 0
    return {"weibull": Weibull(scale=round(rng.uniform(4, 18), 1), shape=shape, location=location)}


def _stages(rng):
    count = rng.randint(1, 4)
    options = {
        "stages": [
            Stage(scale=round(rng.uniform(2, 9), 1), shape=rng.choice([0.6, 1, 2, 3]))
            for _ in range(count)
        ]
    }
    if odds(rng, 0.4):
        options["state"] = rng.randint(1, count + 1)
    if odds(rng, 0.5):
        options["skip"] = rng.choice([0, 0.3, 1])
    if odds(rng, 0.5):
        options["restore"] = {s: rng.randint(1, s - 1) for s in some(rng, range(2, count + 2))}
    return options


def _replace(rng, at_test, above):
    rules = (
        rng.choice([["every"], ["every"], ["above"], ["every", "above"]]) if above else ["every"]
    )
    return Replace(
        every=some_years(rng, 1.5, 8) if "every" in rules else None,
        at_test=at_test and "every" in rules and odds(rng, 0.4),
        above=round(rng.uniform(0.03, 0.4), 4) if "above" in rules else None,
        cost=rng.choice([0, 500, 4000]),
    )


def _flood(rng, gates):
    start, end = rng.sample([0, 0.25, 0.4, 7 / 12, 0.9], 2)
    spans = rng.choice([[(start, start)], [(start, end)], [(start, end), (end, start)]])
    seasons = {
        name: Season(from_=a, to=b, gumbel=Gumbel(location=rng.uniform(50, 250), scale=60))
        for name, (a, b) in zip(("wet", "dry"), spans, strict=False)
    }
    return Flood(gates=gates, capacity=100, seasons=seasons)
