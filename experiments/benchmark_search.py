"""How near the search comes to the best plans known, and how it compares with RePyability's.

    python -m experiments.benchmark_search [--seeds N] [--peer] [CASE or GROUP...]

An excess is a share of the best total known, and is negative where that is beaten. Times are CPU
seconds on one core, after imports and compilation.
"""

import argparse
import logging
import time
from itertools import pairwise, product
from statistics import median

from joblib import Parallel, delayed

import dormant
from dormant.studies.optimize.study import DEFAULT_METHODS
from experiments import peer
from experiments.results_folder import markdown
from experiments.search_cases import EXAMPLES, GROUPS, cases_of, model_of, references

REPORTED = ("unseen", "examples")
EXAMPLE_SEEDS = 2  # the most for an example, since they are slow and the search was tuned on them
TIMED_SEEDS = (1, 2)
RELEASED = dict(zip(GROUPS["slowest"], (70, 74, 70, 72, 135), strict=True))
"""The CPU time that the first release took for each of its slowest cases, in P."""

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


def rows(seeds: int, names=REPORTED, example_seeds: int = EXAMPLE_SEEDS) -> list[dict]:
    """For each case, over the seeds from 1: the excess of `best`, `calendar` and each method."""
    cases, known = cases_of(names), references()
    counts = {case: min(seeds, example_seeds) if case in EXAMPLES else seeds for case in cases}
    order = sorted(cases, key=lambda case: case not in RELEASED)  # the slowest go first
    found = Parallel(-1, batch_size=1)(delayed(_row)(x, known[x], counts[x]) for x in order)
    return sorted(found, key=lambda row: cases.index(row["case"]))


def _row(case, known, seeds):
    logging.getLogger("dormant").setLevel(logging.ERROR)
    dormant.optimize(dormant.load("example:valves"))
    dormant.evaluate(model := model_of(case))
    start = time.process_time()
    optima = [dormant.optimize(model, seed=seed, jobs=1) for seed in range(1, seeds + 1)]
    seconds = (time.process_time() - start) / seeds

    def excess(total, feasible, key="best_total"):
        return round(total / float(known[key]) - 1, 8) if feasible else float("inf")

    bests = [excess(found.best.cost.total, found.best.feasible) for found in optima]
    calendars = [(found.calendar.cost.total, found.calendar.feasible) for found in optima]
    runs = [run for found in optima for run in found.runs]
    proven = all(found.calendar.proven for found in optima)
    return {
        "case": case,
        "seeds": seeds,
        "is_limited": bool(optima[0].terms.limits),
        "best_known": float(known["best_total"]),
        "worst": max(bests),
        "median": median(bests),
        "start": median(excess(*each) for each in calendars),
        **{
            name: median(excess(run.total, run.feasible) for run in runs if run.method == name)
            for name in DEFAULT_METHODS
        },
        "calendar": None if proven else max(excess(*x, "calendar_total") for x in calendars),
        "seconds": seconds,
    }


def case_table(found: list[dict]) -> str:
    headers = ("Case", "Seeds", "Best known", "Worst", "Median", "Start", "`ga`", "`crs`", "`de`")
    lines = [
        (
            row["case"],
            str(row["seeds"]),
            f"{row['best_known']:,.1f}",
            *(f"{row[key]:z.3%}" for key in ("worst", "median")),
            *(f"{row[key]:z.2%}".replace("inf%", "none") for key in ("start", *DEFAULT_METHODS)),
            "proven" if row["calendar"] is None else f"{row['calendar']:z.2%}",
            f"{row['seconds']:.1f}",
        )
        for row in found
    ]
    return markdown((*headers, "Calendar", "CPU s"), lines)


def figures(found: list[dict]) -> dict[str, float]:
    """The figures of `benchmark_targets` that these cases give, each from the worst case."""
    reached = {}
    if unseen := [row["worst"] for row in found if row["case"] in GROUPS["unseen"]]:
        reached["unseen"] = max(unseen)
    if limited := [row for row in found if row["is_limited"]]:
        reached["alone"] = max(row[name] for row in limited for name in DEFAULT_METHODS)
    if slowest := [row["case"] for row in found if row["case"] in RELEASED]:
        reached |= _speeds(slowest)
    return reached


def _speeds(cases):
    """Each case is timed by itself, on one core and on two in turn, with P taken between them."""
    seconds, shares = {1: 0.0, 2: 0.0}, []
    dormant.optimize(dormant.load("example:valves"))
    for case in cases:
        dormant.evaluate(model := model_of(case))
        took, units = {1: 0.0, 2: 0.0}, []
        for seed, jobs in product(TIMED_SEEDS, took):
            units.append(peer.unit())
            start = time.perf_counter()
            dormant.optimize(model, seed=seed, jobs=jobs)
            took[jobs] += time.perf_counter() - start
        shares.append(took[1] / len(TIMED_SEEDS) / median(units) / RELEASED[case])
        seconds = {jobs: seconds[jobs] + took[jobs] for jobs in took}
    return {"slowest": max(shares), "two_cores": seconds[1] / seconds[2]}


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
    parser.add_argument("cases", nargs="*", default=REPORTED)
    parser.add_argument("--seeds", type=int, default=10)
    parser.add_argument("--peer", action="store_true", help="compare with RePyability instead")
    given = parser.parse_args()
    if given.peer:
        print(*peer_rows(), sep="\n")
    else:
        found = rows(given.seeds, given.cases, example_seeds=given.seeds)
        print(case_table(found), figures(found), sep="\n\n")
