"""What each method, each kind of move and the polish add to the search.

    python -m experiments.search_parts [--seeds N] [--without PART]... [CASE or GROUP...]

The search is run as it is, and then without each part in turn. The plans that a method or a move
would have tried go to the others. Without any moves, they go to plain random steps. Those of the
polish, or of all methods, are not tried. With no arguments, the table is written to
results/benchmark.md.
"""

import argparse
import logging
from contextlib import nullcontext
from unittest.mock import patch

import numpy as np
from joblib import Parallel, delayed
from scipy.stats import gmean

from dormant.costs.terms import terms_of
from dormant.optim import methods, moves
from dormant.studies.optimize import search
from dormant.studies.optimize.study import DEFAULT_METHODS, optimize_each
from experiments.results_folder import RESULTS, markdown, put_in_readme
from experiments.search_cases import cases_of, model_of, references

_MOVES = {move.__name__: move for move in moves.MOVES}
PARTS = ("nothing", "methods", "polish", *DEFAULT_METHODS, "moves", *_MOVES)
CASES = ("tuning", "gate, 5e7", "gate, 5e5, average 0.05", "gate, 5e5, peak 0.3", "ten tests")
_LEAST, _MOST = 1e-5, 0.1  # of one excess in a geometric mean


def without(part):
    if part in _MOVES:
        return patch.dict(moves.MOVES, {_MOVES[part]: 0})
    if part == "moves":
        return patch.object(moves, "mutated", _small_steps)
    if part in DEFAULT_METHODS:
        other = DEFAULT_METHODS[DEFAULT_METHODS.index(part) - 1]
        return patch.dict(methods.METHODS, {part: methods.METHODS[other]})
    if part == "methods":
        return patch.object(methods, "load", lambda name: _one_random_point)
    return (
        patch.object(search, "polish", lambda *given: None) if part == "polish" else nullcontext()
    )


def _small_steps(space, points, grain, rng):
    return points * np.exp(grain * rng.normal(size=points.shape))


def _one_random_point(population, budget):
    space = population.space
    population.measure(space.from_unit(population.rng.random((1, len(space)))))


def row(part, cases, seeds):
    logging.getLogger("dormant").setLevel(logging.ERROR)
    known, bests, runs = references(), [], []
    for case in cases:
        model, total = model_of(case), float(known[case]["best_total"])
        for seed in range(1, seeds + 1):
            with without(part):
                (found,) = optimize_each(model, [terms_of(model)], seed=seed, jobs=1)
            bests.append(found.best.cost.total / total - 1 if found.best.feasible else np.inf)
            runs += [run.total / total - 1 if run.feasible else np.inf for run in found.runs]
    means = (f"{gmean(np.clip(each, _LEAST, _MOST)):.4%}" for each in (runs, bests))
    return part, *means, f"{np.sum(np.array(bests) > 1e-4)} of {len(bests)}"


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("cases", nargs="*", default=CASES)
    parser.add_argument("--seeds", type=int, default=2)
    parser.add_argument("--without", action="append", choices=PARTS)
    parser.add_argument("--jobs", type=int, default=-1)
    given = parser.parse_args()
    work = (delayed(row)(x, cases_of(given.cases), given.seeds) for x in given.without or PARTS)
    headers = ("Without", "Excess of a run", "Excess of `best`", "`best` over 0.01%")
    print(table := markdown(headers, Parallel(given.jobs, batch_size=1)(work)))
    if given == parser.parse_args([]):
        put_in_readme("search_parts", table, RESULTS / "benchmark.md")


if __name__ == "__main__":
    main()
