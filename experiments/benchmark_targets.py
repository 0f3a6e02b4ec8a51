"""The main targets for speed and for the search, and whether one run of the benchmark met them."""

from collections.abc import Mapping
from dataclasses import dataclass

from experiments.results_folder import markdown


@dataclass(frozen=True)
class Target:
    """A figure that a part of the benchmark measures. The `aim` is stricter than the `must`."""

    measure: str
    form: str
    must: float
    aim: float

    def verdict(self, value: float) -> str:
        sign = 1 if self.aim < self.must else -1
        if sign * value <= sign * self.aim:
            return "meets the aim"
        return "meets the must" if sign * value <= sign * self.must else "**misses the must**"


TARGETS = {
    "first_run": Target("First `optimize example:gate` of a new install", "{:.0f} P", 45, 15),
    "unseen": Target(
        "Excess over the best known on the unseen problems, worst of 10 seeds", "{:.3%}", 5e-4, 1e-4
    ),
    "alone": Target("Each method alone, median excess under any limit", "{:.2%}", 0.015, 0.005),
    "slowest": Target(
        "CPU time of the five slowest search cases, against release 0.1.0", "{:.2f}", 0.5, 0.2
    ),
    "small_dam": Target("Five classes of a small dam, within a portfolio", "{:.2f} P", 1, 0.3),
    "no_limits": Target("Five classes without limits, against one `optimize`", "{:.2f}", 2.5, 1.5),
    "two_cores": Target("Speed of two cores against one, slowest cases", "{:.2f}", 1.6, 1.9),
    "gate_plans": Target("Plans of the gate that we price in P", "{:,.0f}", 7000, 15000),
    "das9701": Target(
        "The tree das9701: our CPU time against SCRAM's", "{:.2f}", float("inf"), 0.5
    ),
}


def table(reached: Mapping[str, float]) -> str:
    rows = [
        (
            target.measure,
            target.verdict(reached[key]),
            target.form.format(reached[key]),
            "solved" if target.must == float("inf") else target.form.format(target.must),
            target.form.format(target.aim),
        )
        for key, target in TARGETS.items()
    ]
    return markdown(("Measure", "Verdict", "Figure", "Must", "Aim"), rows, words=2)
