"""The problems on which the search is judged, and the best plans known for them."""

import csv
from dataclasses import replace
from pathlib import Path

import dormant
from experiments.search_problems import COUNT, problem

_HERE = Path(__file__).parent
REFERENCES = _HERE / "search_references.csv"
_TEN = str(_HERE / "models" / "ten_tests.yaml")
_GATE = "example:gate"

EXAMPLES = {
    "gate": (_GATE, {}),
    "gate, 5e5": (_GATE, {"failure_cost": 5e5}),
    "gate, 1e5": (_GATE, {"failure_cost": 1e5}),
    "gate, 1.5e6": (_GATE, {"failure_cost": 1.5e6}),
    "gate, 2e7": (_GATE, {"failure_cost": 2e7}),
    "gate, 5e7": (_GATE, {"failure_cost": 5e7}),
    "gate, 5e8": (_GATE, {"failure_cost": 5e8}),
    "gate, 5e5, average 0.1": (_GATE, {"failure_cost": 5e5, "max_average": 0.1}),
    "gate, 5e5, average 0.15": (_GATE, {"failure_cost": 5e5, "max_average": 0.15}),
    "gate, 5e5, average 0.05": (_GATE, {"failure_cost": 5e5, "max_average": 0.05}),
    "gate, 5e6, average 0.07": (_GATE, {"max_average": 0.07}),
    "gate, 5e6, average 0.01": (_GATE, {"max_average": 0.01}),
    "gate, 0, average 0.2": (_GATE, {"failure_cost": 0, "max_average": 0.2}),
    "gate, 5e5, worst year 0.2": (_GATE, {"failure_cost": 5e5, "max_worst_year": 0.2}),
    "gate, 5e5, peak 0.3": (_GATE, {"failure_cost": 5e5, "max_peak": 0.3}),
    "gate, rounds performed": (_GATE, {"count_tests": "performed"}),
    "gate, 5e5, average 0.1, rounds performed": (
        _GATE,
        {"failure_cost": 5e5, "max_average": 0.1, "count_tests": "performed"},
    ),
    "hoist": ("example:hoist", {}),
    "hoist, average 0.004": ("example:hoist", {"max_average": 0.004}),
    "kinds": ("example:kinds", {}),
    "tainter": ("example:tainter", {}),
    "spillway": ("example:spillway", {}),
    "spillway, floods": ("example:spillway", {"measure": "flood"}),
    "ten tests": (_TEN, {}),
    "ten tests, 5e5, average 0.06": (_TEN, {"failure_cost": 5e5, "max_average": 0.06}),
    "dam": ("example:dam", {}),
}
"""Each case's model and changes to its objective. A bare number in a name is a failure cost."""

GROUPS = {
    "examples": tuple(EXAMPLES),
    "slowest": (
        "gate, 5e6, average 0.01",
        "hoist, average 0.004",
        "kinds",
        "ten tests",
        "ten tests, 5e5, average 0.06",
    ),
    "tuning": tuple(f"problem {number}" for number in range(0, COUNT, 2)),
    "unseen": tuple(f"problem {number}" for number in range(1, COUNT, 2)),
}
"""The search was tuned on the first three, and never on the last."""


def cases_of(names):
    """The cases that these names of cases and of groups stand for."""
    return list(dict.fromkeys(case for name in names for case in GROUPS.get(name, [name])))


def model_of(case):
    if case.startswith("problem "):
        return problem(int(case.removeprefix("problem ")))
    source, changes = EXAMPLES[case]
    model = dormant.load(source)
    return replace(model, objective=replace(model.objective, **changes))


def references():
    """The rows of the table of references, by case."""
    with REFERENCES.open(newline="", encoding="utf-8") as file:
        return {row["case"]: row for row in csv.DictReader(file)}
