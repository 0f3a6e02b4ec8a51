"""Look for better plans than those in search_references.csv, by long searches.

    python -m experiments.search_references [--seed N] [--length N] [CASE or GROUP...]

There are four for each case. Each of our three methods is run by itself, with its polish, on
several times the usual budget. The fourth is SciPy's differential evolution as it comes, from
random plans and with none of our moves, and is polished too. A stored plan is priced afresh, and
gives way only to a cheaper one. None is proven to be the optimum.
"""

import argparse
import csv
import logging
from unittest.mock import patch

import numpy as np
from scipy.optimize import differential_evolution

import dormant
from dormant.optim.polish import polish
from dormant.optim.population import Population
from dormant.optim.trials import joined
from dormant.studies.optimize import effort
from dormant.studies.optimize.aims import Aim
from dormant.studies.optimize.allowed import space_of
from dormant.studies.optimize.archive import Archive, plan_of, row_of
from dormant.studies.optimize.study import DEFAULT_METHODS, optimize_each
from experiments.search_cases import GROUPS, REFERENCES, cases_of, model_of, references

COLUMNS = ("case", "best_total", "calendar_total", "best_years", "best_first")


def long_searches(cost, seed, length):
    """Their best plans, and their calendar plans. None of them sees the stored plan."""
    search, descent = effort.for_search, effort.for_descent
    with (
        patch.object(effort, "for_search", lambda *given: length * search(*given)),
        patch.object(effort, "for_descent", lambda *given: length * descent(*given)),
    ):
        optima = [
            optimize_each(cost.model, [cost.terms], method, seed + turn, jobs=1)[0]
            for turn, method in enumerate(DEFAULT_METHODS)
        ]
    best = [found.best for found in optima] + [cost.assess(plain_evolution(cost, seed, length))]
    return best, [found.calendar for found in optima]


def plain_evolution(cost, seed, length):
    space, rng, tried = space_of(cost.model), np.random.default_rng(seed), []
    score = Archive(cost, cost.terms.needs_extremes).score(Aim(cost.terms), space)

    def standing(unit):
        tried.append(score(space.from_unit(unit.T)))
        return tried[-1].standing

    settings = {"tol": 0, "polish": False, "updating": "deferred", "vectorized": True}
    bounds, generations = [(0, 1)] * len(space), 50 * length
    differential_evolution(standing, bounds, maxiter=generations, popsize=40, rng=rng, **settings)
    population = Population(score, space, joined(tried), rng)
    polish(population, 1000 * length * len(space))
    return plan_of(cost, np.hstack(space.plans(population.review().best().points))[0])


def store(case, cost, best, calendar):
    """Keep the cheapest of these assessments and of what the table holds. Returns its row."""
    table = references()
    if stored := table.get(case):
        first = stored.get("best_first") or " ".join(["nan"] * len(cost.tests))
        row = np.array(f"{stored['best_years']} {first}".split(), dtype=float)
        best = [cost.assess(plan_of(cost, row)), *best]
    totals = [plan.cost.total for plan in calendar if plan.feasible]
    totals += [float(stored["calendar_total"])] if stored and stored.get("calendar_total") else []
    if not (feasible := [plan for plan in best if plan.feasible]):
        raise ValueError(f"no plan for {case} meets its limits")
    winner = min(feasible, key=lambda plan: plan.cost.total)
    years, first = np.split(row_of(cost, winner.plan), 2)
    table[case] = {
        "case": case,
        "best_total": f"{winner.cost.total:.3f}",
        "calendar_total": f"{min(totals):.3f}" if totals else "",
        "best_years": " ".join(map(repr, years.tolist())),
        "best_first": "" if np.isnan(first).all() else " ".join(map(repr, first.tolist())),
    }
    with REFERENCES.open("w", newline="", encoding="utf-8") as file:
        writer = csv.DictWriter(file, COLUMNS, lineterminator="\n")
        writer.writeheader()
        writer.writerows(table.values())
    return table[case]


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("cases", nargs="*", default=list(GROUPS))
    parser.add_argument("--seed", type=int, default=1000)
    parser.add_argument("--length", type=int, default=4, help="times the usual budget")
    given = parser.parse_args()
    logging.getLogger("dormant").setLevel(logging.ERROR)
    for case in cases_of(given.cases):
        cost = dormant.CostFunction(model_of(case))
        best, calendar = long_searches(cost, given.seed, given.length)
        total = float(store(case, cost, best, calendar)["best_total"])
        gaps = (f"{plan.cost.total / total - 1:z.4%}" if plan.feasible else "-" for plan in best)
        print(case, total, *gaps, flush=True)


if __name__ == "__main__":
    main()
