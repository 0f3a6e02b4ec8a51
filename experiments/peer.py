"""The example hoist as RePyability 0.15 states it."""

import time
from itertools import pairwise

import surpyval
from repyability import RepairableRBD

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


def hoist_diagram(model: dormant.Model) -> RepairableRBD:
    components = {
        name: {
            "reliability": surpyval.Weibull.from_params([part.weibull.scale, part.weibull.shape]),
            "repairability": "instant",
            "inspection": {"interval": model.tests[next(iter(part.detection))].interval},
        }
        for name, part in model.components.items()
    }
    edges = [(a, b) for before, after in pairwise(LAYERS) for a in before for b in after]
    return RepairableRBD(edges, components, k={"gate_leaf": 2})


def mission(model: dormant.Model) -> tuple[float, float]:
    """The seconds that one `mission_unavailability` over the service life takes, and its answer."""
    diagram = hoist_diagram(model)
    start = time.perf_counter()
    average = diagram.mission_unavailability(model.service_life)
    return time.perf_counter() - start, float(average)
