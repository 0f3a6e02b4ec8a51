"""Rebuild the tables and pictures in results/, through dormant's public API and command line.

python -m experiments.studies [classes] [budget] [methods] [thesis]
"""

import sys
import time

from experiments import study_budget, study_classes, study_methods, study_thesis

STUDIES = {
    "classes": study_classes.run,
    "budget": study_budget.run,
    "methods": study_methods.run,
    "thesis": study_thesis.run,
}


def main(names: list[str]) -> None:
    if not set(names) <= STUDIES.keys():
        sys.exit(__doc__)
    for name in names or STUDIES:
        start = time.perf_counter()
        STUDIES[name]()
        print(f"{name}: {time.perf_counter() - start:.0f} s")


if __name__ == "__main__":
    main(sys.argv[1:])
