"""Time sweeps and budgets: of one model, and of portfolios of small dams.

    python -m experiments.benchmark_sweep

All is by the clock on the wall. But for the sharing among known plans, each figure is of a whole
command, start-up included.
"""

import json
import random
import statistics
import tempfile
import time
from dataclasses import replace
from pathlib import Path
from typing import Any

import dormant
from dormant.studies.budget.knapsack import Menu
from dormant.studies.budget.plans import DamPlans, read_plans
from dormant.studies.budget.study import BudgetRow, share
from experiments import peer
from experiments.processes import run

CLASSES = ("low", "significant", "high")
_NO_LIMITS = "the same without limits (s)"
_SMALL_DAM = "five classes of one more small dam, against P (s)"
_KEYS = {_NO_LIMITS: "no_limits", _SMALL_DAM: "small_dam"}


def rows(few: int = 10, many: int = 100) -> list[dict[str, Any]]:
    """For each comparison: `measure`, `value`, `baseline`, their `ratio`, and the `aim`.

    Its `key` is its name in `benchmark_targets`, if it has one.
    """
    run("sweep", "example:gate")  # compiles the evaluator, if that is still to do
    one = run("optimize", "example:gate")
    limited, free = run("sweep", "example:gate"), run("sweep", "example:gate", "--no-limits")
    with tempfile.TemporaryDirectory() as folder:
        small, large = (write_portfolio(Path(folder, str(n)), n) for n in (few, many))
        timed = [(peer.unit(), run("sweep", dams, "--jobs", 1)) for dams in (small, large)]
        units, (short, long) = zip(*timed, strict=True)
        unit = statistics.median([*units, peer.unit()])
        shared = run("sweep", large, "--jobs", 2)
        out = Path(folder, "out")
        budget = run("budget", large, "--total", 1e12, "--jobs", 1, "--out", out)
        sharing = _sharing_seconds(out, 1000)
    dams, each = f"{many} dams against {few}", (long.seconds - short.seconds) / (many - few)
    compared = (
        ("five classes against one optimize (s)", limited.seconds, one.seconds, "under 2.5"),
        (_NO_LIMITS, free.seconds, one.seconds, "2.5; aim 1.5"),
        (_SMALL_DAM, each, unit, "1; aim 0.3"),
        (f"{dams} (s)", long.seconds, short.seconds, f"under {many / few:g}"),
        (f"{dams}, peak memory (MB)", long.megabytes, short.megabytes, "about 1"),
        (f"one core against two, {many} dams (s)", long.seconds, shared.seconds, "1.7 or more"),
        (f"budget against sweep, {many} dams (s)", budget.seconds, long.seconds, "1 or less"),
        ("sharing among 1,000 dams with known plans, against P (s)", sharing, unit, "under 30"),
    )
    return [
        {"measure": name, "value": value, "baseline": base, "ratio": value / base, "aim": aim}
        | {"key": _KEYS.get(name)}
        for name, value, base, aim in compared
    ]


def _sharing_seconds(out: Path, count: int) -> float:
    """The slowest of three totals. Each dam is one of those in `out`, with its money rescaled."""
    files = sorted((out / ".dormant-budget").glob("*.json"))
    known = [read_plans(None, json.loads(path.read_bytes())) for path in files]
    draw = random.Random(0).uniform
    dams = [_rescaled(known[n % len(known)], draw(0.5, 2), draw(0.5, 2)) for n in range(count)]
    names = [BudgetRow(model=str(n), file=None) for n in range(count)]
    least, enough = (sum(dam.menu.spending[at] for dam in dams) for at in (0, -1))
    seconds = []
    for part in (0.1, 0.5, 0.9):
        start = time.perf_counter()
        assert share(names, dams, least + part * (enough - least), "$").choice_proven
        seconds.append(time.perf_counter() - start)
    return max(seconds)


def _rescaled(dam: DamPlans, spending: float, cost: float) -> DamPlans:
    return replace(dam, menu=Menu(dam.menu.spending * spending, dam.menu.cost * cost))


def write_portfolio(folder: Path, count: int) -> Path:
    """So many small dams, each with two searched tests and four parts. All values are assumed."""
    draw = random.Random(0).uniform
    for number in range(count):
        parts = {
            name: dormant.Component(
                weibull=dormant.Weibull(scale=draw(60, 150), shape=draw(1, 4)),
                detection={"partial": draw(0.3, 0.9), "full": 1},
            )
            for name in ("motor", "ropes", "grid", "generator")
        }
        model = dormant.Model(
            name=f"Dam {number + 1}",
            service_life=30,
            objective=dormant.Objective(class_=CLASSES[number % len(CLASSES)]),
            tests={
                "partial": dormant.Test(cost=draw(500, 3000), interval=1, search=(0.25, 10)),
                "full": dormant.Test(cost=draw(5000, 50_000), interval=10, search=(1, 30)),
            },
            top="gate",
            events={
                "gate": dormant.Event(or_=("motor", "ropes", "power")),
                "power": dormant.Event(and_=("grid", "generator")),
            },
            components=parts,
        )
        dormant.save(model, folder / f"dam-{number + 1}.yaml")
    return folder


if __name__ == "__main__":
    for row in rows():
        print("{measure}: {value:.3g} / {baseline:.3g} = {ratio:.2f} (aim: {aim})".format(**row))
