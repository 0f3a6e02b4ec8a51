"""The example hoist as RePyability 0.15 states it."""

import subprocess
import sys
import time
from itertools import pairwise
from statistics import median

import surpyval
from repyability import NonRepairableRBD, RepairableRBD

import dormant

ROPES = ("rope_1", "rope_2", "rope_3")
LAYERS = (
    ("start",),
    ("transformer", "generator"),
    *((name,) for name in ("starter", "motor", "brake", "reducer", "shaft")),
    ROPES,
    ("gate_leaf",),
    ("roller_train",),
    ("end",),
)
EDGES = [(a, b) for before, after in pairwise(LAYERS) for a in before for b in after]


def hoist_diagram(model: dormant.Model) -> RepairableRBD:
    components = {
        name: {
            "reliability": surpyval.Weibull.from_params([part.weibull.scale, part.weibull.shape]),
            "repairability": "instant",
            "inspection": {"interval": model.tests[next(iter(part.detection))].interval},
        }
        for name, part in model.components.items()
    }
    return RepairableRBD(EDGES, components, k={"gate_leaf": 2})


def constant_diagram(model: dormant.Model) -> NonRepairableRBD:
    """The same diagram, for a hoist whose components have constant probabilities."""
    components = {
        name: surpyval.FixedEventProbability.from_params(part.probability)
        for name, part in model.components.items()
    }
    return NonRepairableRBD(EDGES, components, k={"gate_leaf": 2})


def unit() -> float:
    """P, in seconds. It has a new process, since it depends on what memory a process has freed."""
    command = [sys.executable, "-m", "experiments.peer"]
    return float(subprocess.run(command, capture_output=True, check=True).stdout)


def mission(model: dormant.Model) -> tuple[float, float]:
    """The seconds that one `mission_unavailability` over the service life takes, and its answer."""
    diagram = hoist_diagram(model)
    start = time.perf_counter()
    average = diagram.mission_unavailability(model.service_life)
    return time.perf_counter() - start, float(average)


if __name__ == "__main__":
    print(median([mission(dormant.load("example:hoist"))[0] for _ in range(4)][1:]))
