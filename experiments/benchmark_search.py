"""How near the search comes to the best plans known, and how it compares with RePyability's.

    python -m experiments.benchmark_search [--seeds N] [--peer] [CASE...]

Gaps are shares of the best total known, and are negative where that is beaten. Times are CPU
seconds on one core, after imports and compilation.
"""

import argparse
import time
from itertools import pairwise
from statistics import median

from joblib import Parallel, delayed

import dormant
from experiments.search_cases import CASES, model_of, references

# The peer prices the long run, and we a service life. The two agree where rates are constant,
# every test is perfect, and every interval divides the life.
LIFE, FAILURE_COST = 12, 2e6
ALLOWED = (1 / 12, 1 / 6, 1 / 4, 1 / 3, 1 / 2, 1, 1.5, 2, 3, 4, 6)
PARTS = {  # assumed: failures a year, and the price of its test
    "grid": (0.25, 300),
    "generator": (0.15, 150),
    "motor": (0.015, 900),
    "brake": (0.025, 400),
    "gears": (0.008, 2500),
    "leaf": (0.003, 8000),
}
PEER_PROBLEMS = ((3, None), (3, 0.004), (6, None), (6, 0.02))  # how many parts, and the limit


def rows(seeds: int, cases=tuple(CASES)) -> list[dict]:
    """For each case, over the seeds from 1: the gaps of `best`, and each method's median gap."""
    known = references()
    work = (delayed(_row)(case, float(known[case]["best_total"]), seeds) for case in cases[::-1])
    return Parallel(-1, batch_size=1)(work)[::-1]  # the slowest cases, which come last, go first


def _row(case, best_known, seeds):
    dormant.optimize(dormant.load("example:valves"))
    model, start = model_of(case), time.process_time()
    optima = [dormant.optimize(model, seed=seed, jobs=1) for seed in range(1, seeds + 1)]
    seconds = (time.process_time() - start) / seeds

    def gap(total, feasible):
        return round(total / best_known - 1, 8) if feasible else float("inf")

    gaps = [gap(found.best.cost.total, found.best.feasible) for found in optima]
    runs = [run for found in optima for run in found.runs]
    return {
        "case": case,
        "best_known": best_known,
        "worst_gap": max(gaps),
        "median_gap": median(gaps),
        **{
            f"{name}_gap": median(gap(r.total, r.feasible) for r in runs if r.method == name)
            for name in ("ga", "crs", "de")
        },
        "proven": all(found.calendar.proven for found in optima),
        "seconds": seconds,
    }


def peer_rows() -> list[dict]:
    """Both optimisers on problems that both can state: the time, and the total reached."""
    dormant.optimize(dormant.load("example:valves"))
    return [_peer_row(list(PARTS)[:count], limit) for count, limit in PEER_PROBLEMS]


def _peer_row(names, limit):
    model, diagram = _our_model(names, limit), _their_diagram(names)
    start = time.process_time()
    ours = dormant.optimize(model, jobs=1)
    middle = time.process_time()
    theirs = diagram.optimal_inspection_intervals(
        allowed=ALLOWED, min_availability=limit and 1 - limit
    )
    end = time.process_time()
    return {
        "problem": f"{len(names)} tests" + (f", average {limit}" if limit else ""),
        "seconds": middle - start,
        "peer_seconds": end - middle,
        "total": ours.best.cost.total,
        "peer_total": theirs.cost_rate * LIFE,
        "peer_plan_at_our_prices": dormant.evaluate(model, theirs.intervals).cost.total,
        "proven": ours.calendar.proven,
    }


def _our_model(names, limit):
    return dormant.Model(
        service_life=LIFE,
        objective=dormant.Objective(failure_cost=FAILURE_COST, max_average=limit),
        tests={n: dormant.Test(cost=PARTS[n][1], interval=1, choices=ALLOWED) for n in names},
        top="fails",
        events={
            "fails": dormant.Event(or_=("power", *names[2:])),
            "power": dormant.Event(and_=names[:2]),
        },
        components={n: dormant.Component(rate=PARTS[n][0], detection={n: 1}) for n in names},
    )


def _their_diagram(names):
    import surpyval
    from repyability import RepairableRBD

    layers = [["start"], names[:2], *([name] for name in names[2:]), ["end"]]
    edges = [(a, b) for before, after in pairwise(layers) for a in before for b in after]
    components = {
        name: {
            "reliability": surpyval.Exponential.from_params([PARTS[name][0]]),
            "repairability": "instant",
            "inspection": {"interval": 1.0, "cost": PARTS[name][1]},
        }
        for name in names
    }
    return RepairableRBD(edges, components, downtime_cost_rate=FAILURE_COST / LIFE)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("cases", nargs="*", default=list(CASES))
    parser.add_argument("--seeds", type=int, default=20)
    parser.add_argument("--peer", action="store_true", help="compare with RePyability instead")
    given = parser.parse_args()
    for row in peer_rows() if given.peer else rows(given.seeds, given.cases):
        print(row)
