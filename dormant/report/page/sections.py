"""The text, tables and pictures of the sections that give the evidence. None leaves one out."""

from functools import partial
from typing import Any

from matplotlib.axes import Axes

from dormant.report import words
from dormant.report.advice import RISKS
from dormant.report.page import calendar, reasons
from dormant.report.page.pictures import Pictures
from dormant.report.plots.explain import plot_importance
from dormant.report.plots.figures import RECOMMENDED
from dormant.report.plots.interval import plot_cost_by_interval
from dormant.report.plots.plan import CALENDAR_ROWS, plot_calendar, plot_costs, plot_floods
from dormant.report.plots.yearly import plot_spending, plot_yearly_risk
from dormant.report.views.assessing import explain, flood
from dormant.report.views.planning import schedule, trust
from dormant.studies.report.contents import ReportContents
from dormant.studies.rounds import rounds

Section = dict[str, Any] | None
_LEADERS, _PROFILES = 12, 24


def dates(contents: ReportContents, pictures: Pictures) -> Section:
    plan = contents.plan
    if not plan.model.tests:
        return None
    height = 0.7 + 0.25 * min(len(rounds(plan.model, plan.plan)), CALENDAR_ROWS)
    return {
        "next": list(filter(None, [schedule.next_rounds(plan), schedule.routine(plan)])),
        "picture": pictures.both(partial(plot_calendar, plan), height, "Calendar of the tests"),
        "tests": calendar.rounds_blocks(plan),
        "years": calendar.year_tables(plan),
    }


def years(contents: ReportContents, pictures: Pictures) -> Section:
    plan, spends = contents.plan, any(each.spending for each in contents.plans.values())
    spending, risk = partial(plot_spending, contents), partial(plot_yearly_risk, contents)
    return {
        "risk": RISKS["average" if plan.yearly is None else "yearly"].replace("yearly ", ""),
        "pictures": [
            *([pictures.both(spending, 2.1, "Test spending in each year")] if spends else []),
            pictures.both(risk, 2.1, "Risk in each year"),
        ],
        "table": [calendar.spending_and_risk(contents.plans)],
    }


def costs(contents: ReportContents, pictures: Pictures) -> Section:
    if not any(plan.cost.total for plan in contents.plans.values()):
        return None
    height = 1.0 + 0.35 * len(contents.plans)
    return {
        "picture": pictures.both(partial(plot_costs, contents), height, "Cost a year, by kind"),
        "split": [reasons.cost_split(contents)],
    }


def intervals(contents: ReportContents, pictures: Pictures) -> Section:
    plan = contents.plan
    tests = [test for test in plan.model.searched if test in plan.plan]
    if not tests:
        return None

    def plot(test: str, ax: Axes) -> Axes:
        plot_cost_by_interval(plan, ax, test=test)
        room, (low, high) = contents.trust.ranges.get(test), ax.get_xlim()
        if room and ax.get_xscale() == "log" and room.shortest < high:
            ax.axvspan(room.shortest, min(room.longest, high), color=RECOMMENDED, alpha=0.13, lw=0)
            ax.set_xlim(low, high)
        return ax

    draw = pictures.small if tests[1:] else partial(pictures.both, height=2.6)
    return {
        "pictures": [draw(partial(plot, t), label=f"Cost against {t}") for t in tests[:_PROFILES]],
        "left_out": max(len(tests) - _PROFILES, 0),
        "ranges": trust.range_blocks(contents.trust),
    }


def importance(contents: ReportContents, pictures: Pictures) -> Section:
    found = contents.explanation
    rows = explain.folded(found)
    leaders, rest = rows[:_LEADERS], rows[_LEADERS:]
    height = 0.7 + 0.2 * len(leaders)
    return {
        "lead": explain.lead(found),
        "picture": pictures.both(partial(plot_importance, found), height, "Leading components"),
        "leaders": [explain.importance_table(leaders), explain.IMPORTANCE_KEY],
        "rest": [explain.importance_table(rest)] if rest else [],
        "rest_count": words.count(len(rest), "other row"),
        "cut_sets": explain.cut_set_blocks(found),
        "tests": explain.worth_blocks(found),
    }


def floods(contents: ReportContents, pictures: Pictures) -> Section:
    if not contents.floods:
        return None
    *earlier, risk = contents.floods.values()
    _, lead, *tables = flood.describe(risk)
    today = "".join(
        f" Under today's plan, the first of these is {words.odds(r.yearly)}." for r in earlier
    )
    priced = "" if contents.plan.yearly is not None else " Floods did not enter the plan's cost."
    return {
        "lead": f"{lead}{today}{priced}",
        "picture": pictures.both(partial(plot_floods, risk), 2.2, "Floods not passed"),
        "tables": tables,
    }
