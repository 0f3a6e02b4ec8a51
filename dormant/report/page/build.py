"""The report's page: each section's text, tables and pictures, put into the template."""

from collections.abc import Mapping, Sequence
from functools import partial
from pathlib import PurePath
from typing import Any

from jinja2 import Environment, PackageLoader, StrictUndefined
from markupsafe import Markup
from matplotlib.axes import Axes

from dormant.model.checks.cautions import listed
from dormant.model.fingerprint import fingerprint
from dormant.model.roots import roots
from dormant.model.tree import under
from dormant.model.values.quantities import write_duration
from dormant.report import words
from dormant.report.blocks import Block, Column, Table
from dormant.report.page import calendar, inputs, summary
from dormant.report.page.pictures import Pictures
from dormant.report.page.script import script
from dormant.report.page.tree_data import tree_data
from dormant.report.plots.explain import plot_importance
from dormant.report.plots.figures import RECOMMENDED
from dormant.report.plots.interval import plot_cost_by_interval
from dormant.report.plots.plan import (
    CALENDAR_ROWS,
    plot_calendar,
    plot_convergence,
    plot_costs,
    plot_floods,
    plot_unavailability,
)
from dormant.report.views.assessing import explain, flood
from dormant.report.views.planning import optimize, trust
from dormant.report.writers.markup import to_html
from dormant.studies.optimize.study import Optimum
from dormant.studies.report.contents import ReportContents, compared
from dormant.studies.rounds import rounds
from dormant.version import __version__

_FIRST_YEARS, _LEADERS, _PROFILES = 10, 12, 24
_METHODS = {
    "ga": "a genetic algorithm",
    "crs": "creeping random search",
    "de": "differential evolution",
    "ga-binary": "a binary genetic algorithm",
}


def page(contents: ReportContents, seed: int | None = None) -> str:
    """The whole report. The same model and seed give the same bytes."""
    templates = Environment(
        loader=PackageLoader("dormant.report.page", "assets"),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    templates.filters["blocks"] = _blocks
    templates.policies["json.dumps_kwargs"] = {"separators": (",", ":"), "ensure_ascii": False}
    plan, pictures = contents.plan, Pictures()
    model = plan.model
    used = set(under(model.events, *roots(model)))
    return templates.get_template("page.html").render(
        model=model,
        life=words.duration(model.service_life),
        version=__version__,
        plan_name=_plan_name(contents),
        is_searched=len(compared(contents.subject)) > 1,
        feasible=plan.feasible,
        headline=summary.headline(contents),
        less_safe=summary.less_safe(contents),
        cards=summary.cards(contents),
        evidence=summary.evidence(contents),
        coverage=trust.coverage_verdict(contents.trust),
        calendar=_calendar(contents, pictures),
        curve=pictures.both(partial(plot_unavailability, contents.subject), 3.6, "Unavailability"),
        costs=_costs(contents, pictures),
        intervals=_intervals(contents, pictures),
        tree=tree_data(contents),
        script=script("tree.js"),
        importance=_importance(contents, pictures),
        floods=_floods(contents, pictures),
        search=_search(contents, pictures),
        warnings=contents.warnings,
        assumptions=list(inputs.assumptions(plan)),
        inputs=inputs.input_blocks(plan),
        unused=[name for name in (*model.events, *model.components) if name not in used],
        record=_record(contents, seed),
    )


def _blocks(blocks: Sequence[Block]) -> Markup:
    """A table gets a frame of its own, in which it scrolls on a narrow screen."""
    frames = ('<div class="table">{}</div>' if isinstance(b, Table) else "{}" for b in blocks)
    return Markup("\n".join(f.format(to_html([b])) for f, b in zip(frames, blocks, strict=True)))


def _plan_name(contents: ReportContents) -> str:
    label = list(compared(contents.subject))[-1].lower()
    return label if label.endswith("plan") else f"the {label} plan"


def _calendar(contents: ReportContents, pictures: Pictures) -> Mapping[str, Any] | None:
    plan = contents.plan
    if not plan.plan:
        return None
    height = 0.7 + 0.3 * min(len(rounds(plan.model, plan.plan)), CALENDAR_ROWS)
    return {
        "picture": pictures.both(partial(plot_calendar, plan), height, "Calendar of the tests"),
        "tests": calendar.rounds_blocks(plan),
        "first": calendar.year_tables(plan, range(_FIRST_YEARS)),
        "later": calendar.year_tables(plan, range(_FIRST_YEARS, calendar.MOST_YEARS)),
    }


def _costs(contents: ReportContents, pictures: Pictures) -> Mapping[str, Any] | None:
    if not any(plan.cost.total for plan in compared(contents.subject).values()):
        return None
    plot, height = (
        partial(plot_costs, contents.subject),
        1.2 + 0.45 * len(compared(contents.subject)),
    )
    return {
        "picture": pictures.both(plot, height, "Cost a year, by kind"),
        "split": [summary.cost_split(contents)],
    }


def _intervals(contents: ReportContents, pictures: Pictures) -> Mapping[str, Any]:
    plan = contents.plan

    def plot(test: str, ax: Axes) -> Axes:
        if room := contents.trust.ranges.get(test):
            ax.axvspan(room.shortest, room.longest, color=RECOMMENDED, alpha=0.13, linewidth=0)
        return plot_cost_by_interval(plan, ax, test=test)

    draw = pictures.small if plan.model.searched[1:] else partial(pictures.both, height=2.6)
    return {
        "pictures": [
            draw(partial(plot, test), label=f"Cost against {test}")
            for test in plan.model.searched[:_PROFILES]
        ],
        "left_out": max(len(plan.model.searched) - _PROFILES, 0),
        "ranges": trust.range_blocks(contents.trust),
    }


def _importance(contents: ReportContents, pictures: Pictures) -> Mapping[str, Any]:
    found = contents.explanation
    rows = explain.folded(found)
    leaders, rest = rows[:_LEADERS], rows[_LEADERS:]
    height = 0.7 + 0.23 * len(leaders)
    return {
        "lead": explain.lead(found),
        "picture": pictures.both(partial(plot_importance, found), height, "Leading components"),
        "leaders": [explain.importance_table(leaders), explain.IMPORTANCE_KEY],
        "rest": [explain.importance_table(rest)] if rest else [],
        "rest_count": words.count(len(rest), "other row"),
        "cut_sets": explain.cut_set_blocks(found),
        "tests": explain.worth_blocks(found),
    }


def _floods(contents: ReportContents, pictures: Pictures) -> Mapping[str, Any] | None:
    if not contents.floods:
        return None
    *earlier, risk = contents.floods.values()
    _, lead, *tables = flood.describe(risk)
    today = "".join(
        f" Under today's plan, the first of these is {words.probability(r.yearly)}."
        for r in earlier
    )
    priced = "" if contents.plan.yearly is not None else " Floods did not enter the plan's cost."
    return {
        "lead": f"{lead}{today}{priced}",
        "picture": pictures.both(partial(plot_floods, risk), 2.6, "Floods not passed"),
        "tables": tables,
    }


def _search(contents: ReportContents, pictures: Pictures) -> Mapping[str, Any] | None:
    found = contents.subject
    if not isinstance(found, Optimum) or not found.runs:
        return None
    has_history = any(len(run.history) for run in found.runs)
    plot = partial(plot_convergence, found)
    methods = [f"{_METHODS.get(m, m)} ({m})" for m in dict.fromkeys(r.method for r in found.runs)]
    return {
        "lead": f"The cheapest plan was sought by {listed(methods)}. "
        f"{optimize.proof(found)} {optimize.agreement(found)}",
        "picture": pictures.both(plot, 3.0, "Convergence of the methods") if has_history else "",
        "runs": [optimize.runs_table(found)],
    }


def _record(contents: ReportContents, seed: int | None) -> list[Block]:
    model = contents.plan.model
    plans = {"Intervals, unrounded": contents.plan}
    if isinstance(contents.subject, Optimum) and contents.subject.best.plan != contents.plan.plan:
        plans["Best, any interval"] = contents.subject.best
    rows = [
        ["Program", f"dormant {__version__}"],
        ["Model file", PurePath(model.source.name).name],
        ["Model fingerprint", fingerprint(model)],
        ["Seed", "none: nothing was searched" if seed is None else str(seed)],
    ]
    for label, plan in plans.items():
        rows.append([label, "; ".join(f"{t}={write_duration(x)}" for t, x in plan.plan.items())])
    return [Table([Column("Item"), Column("Value")], [row for row in rows if row[1]])]
