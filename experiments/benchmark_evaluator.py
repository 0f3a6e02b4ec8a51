"""Time the evaluator on one core, and the commands as whole processes, beside RePyability."""

import os
import statistics
import tempfile
import time
from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial

import numpy as np

import dormant
from dormant.model.planning.plan import Plans
from dormant.model.planning.rounds import RoundRules
from experiments import daily_steps, peer
from experiments.processes import run, run_python

Row = tuple[str, str, str]
"""What is measured, the figure, and its target."""

ROUNDS = 9
GATE, HOIST = (1.05, 5.32, 11.43), (0.83, 1.37, 6.1)  # near the optimum of each
MILLION = """
import dormant, numpy
plans = numpy.exp(numpy.random.default_rng(0).uniform(-0.3, 0.3, (10**6, 3))) * (1.05, 5.32, 11.43)
dormant.CostFunction(dormant.load("example:gate"))(plans)
"""


def rows(reached: dict[str, float]) -> Iterator[Row]:
    """Also enters its main figures in `reached`, for the table of targets."""
    gate, hoist = dormant.load("example:gate"), dormant.load("example:hoist")
    theirs = peer.mission(hoist)[1]
    seconds = _medians(
        {
            "peer": peer.unit,
            "gate": _timer(gate, GATE, 4000),
            "hoist": _timer(hoist, HOIST, 4000),
            "evaluate": lambda: run("evaluate", "example:gate").seconds,
            "optimize": lambda: run("optimize", "example:gate").seconds,
            "dam": lambda: run("optimize", "example:dam").seconds,
        }
    )
    unit = seconds["peer"]
    reached["gate_plans"] = unit / seconds["gate"]
    yield "P, the time that RePyability takes for one plan of the hoist", f"{unit:.3f} s", ""
    gap = abs(dormant.evaluate(hoist).average / theirs - 1)
    yield "its answer and ours differ by", f"{gap:.0e}", "under 1e-6"
    for name, target in (("hoist", "3,000; aim 10,000"), ("gate", "7,000; aim 15,000")):
        figure = f"{unit / seconds[name]:,.0f} ({seconds[name] * 1e6:.0f} µs each)"
        yield f"{name} plans that dormant prices in that time", figure, target
    for name, target in (("optimize", "20 P; aim 8 P"), ("evaluate", "5 P; aim 2 P")):
        figure = f"{seconds[name]:.2f} s ({seconds[name] / unit:.1f} P)"
        yield f"{name} example:gate, whole process", figure, target
    figure = f"{seconds['dam']:.2f} s ({seconds['dam'] / unit:.1f} P)"
    yield "optimize example:dam, whole process", figure, "40 P"
    yield from _date_rows(gate)
    yield from _model_rows(gate)
    yield from _daily_rows(gate, seconds["gate"])
    yield (
        "peak memory for a million gate plans",
        f"{run_python('-c', MILLION).megabytes:.0f} MB",
        "500 MB",
    )
    for name, target in (("gate", "45 P; aim 15 P"), ("dam", "")):
        seconds = _medians({"peer": peer.unit, "first": partial(_first_run, name)}, rounds=3)
        reached.setdefault("first_run", ratio := seconds["first"] / seconds["peer"])
        figure = f"{seconds['first']:.1f} s ({ratio:.0f} P)"
        yield f"first optimize example:{name} of a new install, with compilation", figure, target


def _first_run(name: str) -> float:
    with tempfile.TemporaryDirectory() as empty:
        environment = os.environ | {"NUMBA_CACHE_DIR": empty}
        return run("optimize", f"example:{name}", environment=environment).seconds


def _date_rows(gate: dormant.Model) -> Iterator[Row]:
    """The same plans, given as intervals and as lists of dates."""
    performed = replace(gate, objective=replace(gate.objective, count_tests="performed"))
    dam = dormant.load("example:dam")
    for name, model, centre in (("gate", performed, GATE), ("dam", dam, (0.75, 3.5, 20, 20))):
        cost, rules = dormant.CostFunction(model), RoundRules(model)
        spread = np.random.default_rng(0).uniform(-0.3, 0.3, (1000, len(centre)))
        even = cost.plans(centre * np.exp(spread))
        columns = [i for i, test in enumerate(model.tests) if test in cost.tests]
        intervals = even.intervals.copy()
        intervals[:, columns] = np.nan
        listed = Plans(intervals, even.first, {i: rules.listed(even, i) for i in columns})
        forms = {"even": even, "listed": listed}
        seconds = _medians({key: partial(_seconds, partial(cost, x)) for key, x in forms.items()})
        ratio = f"{seconds['listed'] / seconds['even']:.2f}"
        yield f"a plan of the {name} as dates, against the same as intervals", ratio, "2"


def _model_rows(gate: dormant.Model) -> Iterator[Row]:
    spillway, kinds = dormant.load("example:spillway"), dormant.load("example:kinds")
    often = {name: replace(test, interval=test.interval / 10) for name, test in gate.tests.items()}
    tops = {
        "load_rejection": "2",
        "staggered": "10",
        "with_common_cause": "100",
        "design_flood": "",
        "gantry_two_needed": "",
    }
    cases = {
        "10 times the components": (_enlarged(gate, 10), GATE, "20; aim 10"),
        "10 times the test instants": (
            replace(gate, tests=often),
            np.divide(GATE, 10),
            "12; aim 10",
        ),
        **{f"spillway, {top}": (replace(spillway, top=top), GATE, x) for top, x in tops.items()},
        "one component with stages": (replace(kinds, top="embedded"), GATE, ""),
        "one component with replacement": (replace(kinds, top="by_test"), GATE, ""),
        "all of example:kinds": (kinds, GATE, ""),
        "example:tainter": (dormant.load("example:tainter"), (1 / 24,), ""),
        "example:valves": (dormant.load("example:valves"), (0.5,), ""),
    }
    timers = {name: _timer(model, centre, 300) for name, (model, centre, _) in cases.items()}
    seconds = _medians(timers | {"gate": _timer(gate, GATE, 2000)})
    for name, (_, _, target) in cases.items():
        yield f"a plan, in gate plans: {name}", f"{seconds[name] / seconds['gate']:.1f}", target
    event = replace(spillway.events["with_common_cause"], copies=40, atleast=20)
    forty = replace(spillway, top="forty", events={**spillway.events, "forty": event})
    took = _seconds(partial(dormant.evaluate, forty))
    yield "40 gates with common cause, compiled and assessed", f"{took:.2f} s", "seconds"


def _daily_rows(gate: dormant.Model, ours: float) -> Iterator[Row]:
    exact = dormant.evaluate(gate, dict(zip(gate.searched, GATE, strict=True)))
    start = time.perf_counter()
    error = abs(daily_steps.average(gate, exact.plan) / exact.average - 1)
    took = time.perf_counter() - start
    yield "the thesis's daily steps, in gate plans", f"{took / ours:,.0f} ({took:.2f} s)", ""
    yield "their error in the average", f"{error:.1e}", ""


def _enlarged(model: dormant.Model, times: int) -> dormant.Model:
    """So many gates in series, no two of whose components are alike."""
    components, events = {}, {"all": dormant.Event(or_=[f"{model.top}{i}" for i in range(times)])}
    for i in range(times):
        for name, part in model.components.items():
            components[f"{name}{i}"] = replace(part, load=0.5 + i / 100)
        for name, event in model.events.items():
            key = "or_" if event.or_ else "and_" if event.and_ else "of"
            events[f"{name}{i}"] = replace(event, **{key: [f"{x}{i}" for x in event.inputs]})
    return replace(model, top="all", events=events, components=components)


def _timer(model: dormant.Model, centre: tuple[float, ...], count: int) -> Callable[[], float]:
    """Seconds a plan, on new plans each time, each interval within 30% of the centre's."""
    cost, random = dormant.CostFunction(model), np.random.default_rng(0)
    cost([centre])

    def timed() -> float:
        plans = centre * np.exp(random.uniform(-0.3, 0.3, (count, len(centre))))
        return _seconds(partial(cost, plans)) / count

    return timed


def _seconds(work: Callable[[], object]) -> float:
    start = time.perf_counter()
    work()
    return time.perf_counter() - start


def _medians(timers: dict[str, Callable[[], float]], rounds: int = ROUNDS) -> dict[str, float]:
    """The timers take turns, so that a busy spell of the machine falls on all alike."""
    turns = [{name: timer() for name, timer in timers.items()} for _ in range(rounds)]
    return {name: statistics.median(one[name] for one in turns) for name in timers}


if __name__ == "__main__":
    for row in rows({}):
        print(*row, sep=" | ", flush=True)
