"""Run every benchmark, and write its tables to results/benchmark.md.

    python -m experiments.benchmark [--trees FOLDER] [--seeds N] [PART...]

The parts are evaluator, search, peer, schedule, schedule_seeds, sweep, uncertainty, editor and
trees; by default all. Use a quiet Unix machine.
"""

import argparse
import logging
import os
import platform
import re
from importlib.metadata import version
from pathlib import Path

from llvmlite.binding import get_host_cpu_name

from experiments import (
    benchmark_editor,
    benchmark_evaluator,
    benchmark_schedule,
    benchmark_search,
    benchmark_sweep,
    benchmark_targets,
    benchmark_trees,
    benchmark_uncertainty,
)
from experiments.results_folder import RESULTS, markdown, put_in_readme

PAGE = RESULTS / "benchmark.md"
HEADLINES = ("gate plans that", "hoist plans that", "optimize example", "evaluate example", "P, ")


def evaluator(given: argparse.Namespace) -> str:
    rows = list(benchmark_evaluator.rows(given.reached))
    headers = ("Measure", "Figure", "Target")
    chosen = [row[:2] for row in rows if row[0].startswith(HEADLINES)]
    put_in_readme("speed", markdown(headers[:2], chosen), RESULTS.parent / "README.md")
    return markdown(headers, rows)


def search(given: argparse.Namespace) -> str:
    found = benchmark_search.rows(given.seeds)
    given.reached |= benchmark_search.figures(found)
    return benchmark_search.case_table(found)


def peer(given: argparse.Namespace) -> str:
    rows = [
        (
            row["problem"],
            *(f"{row[key]:.2f}" for key in ("seconds", "peer_seconds")),
            *(f"{row[key]:,.0f}" for key in ("total", "peer_plan_at_our_prices")),
        )
        for row in benchmark_search.peer_rows()
    ]
    return markdown(("Problem", "Our CPU s", "Its CPU s", "Our total", "Its plan's total"), rows)


def schedule(given: argparse.Namespace) -> str:
    return markdown(("Measure", "Figure", "Target"), benchmark_schedule.rows())


def schedule_seeds(given: argparse.Namespace) -> str:
    rows = benchmark_schedule.seed_rows(given.seeds)
    return markdown(("Measure", "Figure", "Target"), rows)


def sweep(given: argparse.Namespace) -> str:
    found = benchmark_sweep.rows()
    given.reached |= {row["key"]: row["ratio"] for row in found if row["key"]}
    rows = [
        (r["measure"], f"{r['value']:.3g} / {r['baseline']:.3g}", f"{r['ratio']:.2f}", r["aim"])
        for r in found
    ]
    return markdown(("Measure", "Figures", "Ratio", "Target"), rows)


def uncertainty(given: argparse.Namespace) -> str:
    return markdown(("Measure", "Figure", "Target"), list(benchmark_uncertainty.rows()))


def editor(given: argparse.Namespace) -> str:
    return markdown(("Measure", "In P", "Target"), list(benchmark_editor.rows()))


def trees(given: argparse.Namespace) -> str:
    found = benchmark_trees.rows(given.trees)[:8]
    given.reached |= {row["tree"]: row["ratio"] for row in found if row["target"]}
    rows = [
        (
            row["tree"],
            str(row["components"]),
            *(f"{row[key]:.6g}" for key in ("probability", "scram_probability")),
            *(f"{row[key]:.2f}" for key in ("seconds", "scram_seconds", "ratio")),
            f"at most {row['target']}" if row["target"] else "",
        )
        for row in found
    ]
    headers = ("Tree", "Components", "Ours", "SCRAM's", "Our CPU s", "Its CPU s", "Ratio", "Target")
    return f"{markdown(headers, rows)}\n\nSCRAM's start-up is {found[0]['scram_start_up']:.2f} s."


def hardware() -> str:
    info = Path("/proc/cpuinfo")
    named = re.search(r"model name\s*: (.*)", info.read_text()) if info.exists() else None
    libraries = ", ".join(f"{name} {version(name)}" for name in ("numpy", "scipy", "numba"))
    processor = f"{named[1] if named else platform.machine()} ({get_host_cpu_name()})"
    return (
        f"{os.cpu_count()} cores of {processor}; "
        f"{platform.system()}; Python {platform.python_version()}; {libraries}."
    )


def main() -> None:
    every = (evaluator, search, peer, schedule, schedule_seeds, sweep, uncertainty, editor, trees)
    parts = {part.__name__: part for part in every}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parts", nargs="*", metavar="PART")
    parser.add_argument("--trees", type=Path, help="a folder of Open-PSA trees; needs scram")
    parser.add_argument("--seeds", type=int, default=10)
    parser.set_defaults(reached={})
    given = parser.parse_args()
    if not set(given.parts) <= parts.keys():
        parser.error(f"the parts are {', '.join(parts)}")
    logging.getLogger("dormant").setLevel(logging.ERROR)
    put_in_readme("hardware", hardware(), PAGE)
    for name in given.parts or parts:
        if name == "trees" and not given.trees:
            print("The trees are left as they were: give --trees FOLDER.")
            continue
        table = parts[name](given)
        put_in_readme(name, table, PAGE)
        print(table, end="\n\n", flush=True)
    if given.reached.keys() >= benchmark_targets.TARGETS.keys():
        put_in_readme("targets", benchmark_targets.table(given.reached), PAGE)
    else:
        print("The table of targets is left as it was: it needs all its parts in one run.")


if __name__ == "__main__":
    main()
