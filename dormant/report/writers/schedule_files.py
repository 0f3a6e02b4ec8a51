"""A schedule as files: a workbook, a CSV file, a calendar, and the model with its dates."""

import uuid
from collections import defaultdict
from datetime import UTC, datetime, timedelta
from pathlib import Path

from dormant.costs.assessment import Assessment
from dormant.formats.files import file_error, write_file
from dormant.formats.save import save
from dormant.model.checks.cautions import listed
from dormant.model.model import Model
from dormant.model.values.quantities import SAME_INSTANT
from dormant.report import words
from dormant.report.blocks import Block, Column, Table
from dormant.report.views.planning.schedule import describe, rules_served, test_of
from dormant.report.writers.markup import to_csv
from dormant.studies.schedule.orders import WorkOrder, work_orders
from dormant.studies.schedule.study import Schedule
from dormant.version import __version__

_MODELS = (".yaml", ".yml", ".json")
PAGES = (".html", ".htm")
_KINDS = (*_MODELS, ".xlsx", ".csv", ".ics", *PAGES)
_ENTRIES = uuid.UUID("6f1d7c0e-52b4-4c53-9a0e-3d1c8b7f24aa")  # never change it: identities follow
_EPOCH = datetime(2020, 1, 1, tzinfo=UTC)


def check_name(path: Path, model: Model) -> None:
    """Refuse a file that could not be written, before the search is made."""
    kind = path.suffix.lower()
    if kind not in _KINDS:
        message = (
            "the extension names no format. End the name in .yaml, .xlsx, .csv, .ics or .html."
        )
        raise file_error(path, message)
    if kind == ".ics" and not model.start:
        message = "a calendar needs dates. Add start to the model, as in start: 2027-01-01."
        raise file_error(path, message)


def write_schedule(path: Path, result: Schedule, regular: bool) -> None:
    """Write the schedule, or the regular plan, in any format of `check_name` but a page."""
    plan, kind = result.regular if regular else result.schedule, path.suffix.lower()
    if kind in _MODELS:
        save(result.adopted(regular), path)
    elif kind == ".csv":
        write_file(path, to_csv(_csv_table(plan)))
    elif kind == ".ics":
        write_file(path, to_calendar(plan, datetime.now(UTC)))
    else:
        from dormant.report.writers.workbook import to_workbook

        sheets: dict[str, list[Block]] = {
            "Rounds": [_rounds_table(plan)],
            "Spending by year": [_spending_table(result.current, plan)],
            "Summary": describe(result, regular),
        }
        write_file(path, to_workbook(sheets))


def to_calendar(plan: Assessment, now: datetime) -> bytes:
    """An iCalendar file (RFC 5545), with an all-day entry for each round.

    An entry's identity comes from the model's name, the test and the round's number, and not from
    its date. So a new plan moves the entries of an old one, and a later `now` marks it as newer.
    """
    from icalendar import Calendar, Event

    model, calendar, now = plan.model, Calendar(), now.replace(second=0, microsecond=0)
    title = model.name or Path(model.source.name).stem or model.top
    calendar.add("prodid", f"-//dormant//dormant {__version__}//EN")
    calendar.add("version", "2.0")
    for order in work_orders(plan):
        assert order.day
        entry, identity = Event(), repr((title, order.test, order.copy, order.number))
        entry.add("uid", str(uuid.uuid5(_ENTRIES, identity)))
        entry.add("dtstamp", now)
        entry.add("sequence", max((now - _EPOCH) // timedelta(minutes=1), 0))
        entry.add("dtstart", order.day)
        entry.add("dtend", order.day + timedelta(days=1))
        entry.add("summary", _printable(f"{test_of(order)}: {title}"))
        entry.add("description", _printable("\n".join(_details(plan, order))))
        entry.add("transp", "TRANSPARENT")
        calendar.add_component(entry)
    data: bytes = calendar.to_ical()
    return data


def _details(plan: Assessment, order: WorkOrder) -> list[str]:
    test, cost = plan.model.tests[order.test], words.money(order.cost, plan.model.currency)
    lines = [
        test.description,
        f"Renew: {listed(test.renews, len(test.renews))}." if test.renews else "",
        f"Cost: {cost}." if order.cost else "",
        f"Rule served: {rules_served(order)}." if order.rules else "",
        "" if plan.feasible else "This plan does not meet all its limits.",
    ]
    return list(filter(None, lines))


def _printable(text: str) -> str:
    """A calendar's text may hold no control character but a tab or a new line."""
    return "".join(char if char in "\t\n" or char.isprintable() else " " for char in text)


def _rounds_table(plan: Assessment) -> Table:
    model = plan.model
    columns = [
        Column("Date", words.day) if model.start else Column("After", words.duration, right=True),
        Column("Test"),
        _money("Cost", model),
        Column("Rule served"),
        Column("What to do"),
    ]
    rows = [
        [o.day or o.time, test_of(o), o.cost, rules_served(o), model.tests[o.test].description]
        for o in work_orders(plan)
    ]
    return Table(columns, rows)


def _spending_table(today: Assessment, plan: Assessment) -> Table:
    model = plan.model
    spent: dict[tuple[int, str], float] = defaultdict(float)
    for order in work_orders(plan):
        spent[_year(plan, order), order.test] += order.cost
    columns = [Column("Year from", words.day) if model.start else Column("Year", right=True)]
    columns += [_money(header, model) for header in (*model.tests, "Total", "Today's plan")]
    rows = [
        [model.date_of(year) or year + 1, *(spent[year, test] for test in model.tests), *totals]
        for year, totals in enumerate(
            zip(plan.spending_by_year, today.spending_by_year, strict=True)
        )
    ]
    return Table(columns, rows)


def _csv_table(plan: Assessment) -> Table:
    headers = (
        "date",
        "test",
        "cost",
        "rule",
        "copy",
        "years_from_start",
        "year",
        "spending_in_year",
    )
    rows = [
        [
            o.day,
            o.test,
            o.cost,
            rules_served(o),
            o.copy,
            round(o.time, 9),
            year + 1,
            plan.spending_by_year[year],
        ]
        for o in work_orders(plan)
        for year in [_year(plan, o)]
    ]
    return Table(list(map(Column, headers)), rows)


def _year(plan: Assessment, order: WorkOrder) -> int:
    """Counted from 0, as `spending_by_year` is."""
    return min(int(order.time + SAME_INSTANT), len(plan.spending_by_year) - 1)


def _money(header: str, model: Model) -> Column:
    return Column(header, lambda amount: words.money(amount, model.currency), right=True)
