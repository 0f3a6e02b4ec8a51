"""Time sweeps: five classes against one, 100 dams against 10, and two cores against one.

    python -m experiments.benchmark_sweep

Each figure is of a whole command, start-up included, by the clock on the wall.
"""

import random
import tempfile
from pathlib import Path
from typing import Any

import dormant
from experiments.processes import run

CLASSES = ("low", "significant", "high")


def rows(few: int = 10, many: int = 100) -> list[dict[str, Any]]:
    """For each comparison: `measure`, `value`, `baseline`, their `ratio`, and the `aim`."""
    run("evaluate", "example:gate")  # compiles the evaluator, if that is still to do
    one = run("optimize", "example:gate")
    limited, free = run("sweep", "example:gate"), run("sweep", "example:gate", "--no-limits")
    with tempfile.TemporaryDirectory() as folder:
        small, large = (write_portfolio(Path(folder, str(n)), n) for n in (few, many))
        short, long = (run("sweep", dams, "--jobs", 1) for dams in (small, large))
        shared = run("sweep", large, "--jobs", 2)
    dams = f"{many} dams against {few}"
    compared = (
        ("five classes against one optimize (s)", limited.seconds, one.seconds, "under 2.5"),
        ("the same without limits (s)", free.seconds, one.seconds, "under 2.5"),
        (f"{dams} (s)", long.seconds, short.seconds, f"about {many / few:g}"),
        (f"{dams}, peak memory (MB)", long.megabytes, short.megabytes, "about 1"),
        (f"one core against two, {many} dams (s)", long.seconds, shared.seconds, "1.7 or more"),
    )
    return [
        {"measure": name, "value": value, "baseline": base, "ratio": value / base, "aim": aim}
        for name, value, base, aim in compared
    ]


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
        print("{measure}: {value:.1f} / {baseline:.1f} = {ratio:.2f} (aim: {aim})".format(**row))
