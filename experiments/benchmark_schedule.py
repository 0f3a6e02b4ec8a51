"""Time `schedule`, and hold what it finds against the best schedules known.

python -m experiments.benchmark_schedule [SEEDS]

With SEEDS it measures the gaps, and without it the times.
"""

import sys
import time
from collections.abc import Iterator
from dataclasses import replace

import dormant
from experiments import peer
from experiments.processes import run

Row = tuple[str, str, str]
BEST_KNOWN = {"dam": 911_229.23, "gate": 782_188.53}
TARGETS = {"dam": "60 P", "gate": "100 P"}


def rows() -> Iterator[Row]:
    """What is measured, the figure, and its target."""
    run("evaluate", "example:dam")  # compiles the evaluator, if that is still to do
    unit = peer.unit()
    for name, target in TARGETS.items():
        seconds = run("schedule", f"example:{name}").seconds
        figure = f"{seconds:.1f} s ({seconds / unit:.0f} P)"
        yield f"schedule example:{name}, whole process", figure, target
    gate = dormant.load("example:gate")
    small = replace(gate, service_life=25)
    base = _seconds(small)
    for label, model, target in (
        ("ten times the components", _tenfold(small), "15"),
        ("twice the life", gate, "5"),
    ):
        yield f"{label}, against the gate over 25 y", f"{_seconds(model) / base:.1f} times", target


def seed_rows(seeds: int = 10) -> Iterator[Row]:
    """The least and the greatest gap to the best schedule known. This takes some minutes."""
    for name, best in BEST_KNOWN.items():
        model = dormant.load(f"example:{name}")
        totals = [dormant.schedule(model, seed).schedule.cost.total for seed in range(1, seeds + 1)]
        figure = f"{min(totals) / best - 1:+z.3%} to {max(totals) / best - 1:+z.3%}"
        yield f"{name} against the best known, seeds 1 to {seeds}", figure, "0.1%"


def _seconds(model: dormant.Model) -> float:
    start = time.process_time()
    dormant.schedule(model, jobs=1)
    return time.process_time() - start


def _tenfold(model: dormant.Model) -> dormant.Model:
    """Each component becomes ten in series, of different ages, with a tenth of its hazard each."""
    events, components = dict(model.events), {}
    for name, part in model.components.items():
        factors = (*part.k_factors, 0.1)
        tenths = {f"{name}_{k}": replace(part, k_factors=factors, age=k / 10) for k in range(10)}
        events[name] = dormant.Event(or_=tuple(tenths))
        components |= tenths
    return replace(model, events=events, components=components)


if __name__ == "__main__":
    for row in seed_rows(int(sys.argv[1])) if sys.argv[1:] else rows():
        print(*row, sep=" | ", flush=True)
