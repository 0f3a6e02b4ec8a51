"""The last appendix: how the plan was sought, and what is needed to get the same report again."""

from functools import partial
from pathlib import PurePath
from typing import Any

from dormant.costs.assessment import Assessment
from dormant.model.checks.cautions import listed
from dormant.model.fingerprint import fingerprint
from dormant.model.values.quantities import write_duration
from dormant.report.blocks import Column, Table
from dormant.report.page.pictures import Pictures
from dormant.report.plots.plan import plot_convergence
from dormant.report.views.planning import optimize
from dormant.studies.optimize.study import Optimum
from dormant.studies.report.contents import ReportContents
from dormant.version import __version__

_METHODS = {
    "ga": "a genetic algorithm",
    "crs": "creeping random search",
    "de": "differential evolution",
    "ga-binary": "a binary genetic algorithm",
}


def search(contents: ReportContents, pictures: Pictures) -> dict[str, Any] | None:
    found = contents.subject
    if not isinstance(found, Optimum) or not found.runs:
        return None
    methods = [f"{_METHODS.get(m, m)} ({m})" for m in dict.fromkeys(r.method for r in found.runs)]
    lead = f"The cheapest plan was sought by {listed(methods)}. "
    lead += f"{optimize.proof(found)} {optimize.agreement(found)}"
    has_history, plot = any(len(r.history) for r in found.runs), partial(plot_convergence, found)
    return {
        "lead": [lead],
        "picture": pictures.both(plot, 2.6, "Convergence of the methods") if has_history else "",
        "runs": [optimize.runs_table(found)],
    }


def record(contents: ReportContents, seed: int | None) -> Table:
    subject, model = contents.subject, contents.plan.model
    plans = {"This plan": contents.plan}
    if isinstance(subject, Optimum) and subject.best.plan != contents.plan.plan:
        plans["The best with any interval"] = subject.best
    is_random = contents.doubt or not isinstance(subject, Assessment)
    rows = [
        ["Program", f"dormant {__version__}"],
        ["Model file", PurePath(model.source.name).name],
        ["Model fingerprint", fingerprint(model)],
        ["Seed", str(seed or 0) if is_random else "none: nothing was searched or sampled"],
    ]
    for label, plan in plans.items():
        intervals = (f"{test}={write_duration(years)}" for test, years in plan.plan.items())
        firsts = (f"{test}={_exactly(plan, time)}" for test, time in plan.plan.first.items())
        rows.append([f"{label}: intervals, unrounded", "; ".join(intervals)])
        rows.append([f"{label}: first due", "; ".join(firsts)])
    return Table([Column("Item"), Column("Value")], [row for row in rows if row[1]])


def _exactly(plan: Assessment, time: float) -> str:
    """As ``--first`` takes it."""
    day = plan.model.date_of(time)
    return str(day) if day and abs(plan.model.time_of(day) - time) < 1e-11 else write_duration(time)
