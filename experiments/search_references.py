"""Look for better plans than those in search_references.csv, by long searches.

    python -m experiments.search_references [--seed N] [--length N] [CASE...]

Each search is a large run of differential evolution and then a polish of many times the usual
budget. A stored plan is priced afresh, and gives way only to a cheaper one, so the table holds
the best of all searches so far. None is proven to be the optimum.
"""

import argparse
import csv

import numpy as np

import dormant
from dormant.optim import methods
from dormant.optim.polish import Budget, polish
from dormant.studies.optimize import effort
from dormant.studies.optimize.allowed import grain_of, space_of
from dormant.studies.optimize.archive import Archive
from experiments.search_cases import CASES, REFERENCES, model_of, references


def long_search(case, stored, seed, length):
    """The case's row of the table. The search itself does not see the stored plan."""
    model = model_of(case)
    cost, space = dormant.CostFunction(model), space_of(model)
    archive = Archive(cost, cost.terms.needs_extremes)
    score = archive.score(cost.terms)
    leader = score(np.array([[model.tests[name].interval for name in cost.tests]]))
    budget = 2 * length * effort.for_run(cost, space, leader, cost.terms, sharing=1)
    known = methods.search(methods.load("de"), score, space, budget, seed)
    leader = known.best()
    usual = effort.for_polish(cost, space, leader, cost.terms, alone=True).main
    budget = Budget((usual,) * 3 * length, length * usual)
    polish(score, space, known, grain_of(model, leader.points[0]), budget, seed)
    if stored:
        archive.measure(np.array([stored["best_years"].split()], dtype=float))
    best = archive.trials(cost.terms, margin=0).best()
    assert best.feasible[0], f"no plan for {case} meets its limits"
    years = " ".join(map(repr, best.points[0].tolist()))
    return {"case": case, "best_total": f"{best.cost[0]:.3f}", "best_years": years}


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("cases", nargs="*", default=list(CASES))
    parser.add_argument("--seed", type=int, default=1000)
    parser.add_argument("--length", type=int, default=10, help="times the usual budget")
    given = parser.parse_args()
    table = references()
    for case in given.cases:
        before = table.get(case)
        table[case] = long_search(case, before, given.seed, given.length)
        print(case, before and before["best_total"], "->", table[case]["best_total"], flush=True)
        with REFERENCES.open("w", newline="", encoding="utf-8") as file:
            writer = csv.DictWriter(file, list(table[case]), lineterminator="\n")
            writer.writeheader()
            writer.writerows(table.values())


if __name__ == "__main__":
    main()
