"""The sentences around a sweep's tables: the decision, what is out of reach, and the sources."""

from collections import defaultdict
from collections.abc import Iterator

from dormant.model.checks.cautions import listed
from dormant.report import words
from dormant.report.blocks import Column, Table
from dormant.report.views.planning.sweep_rows import models_of, settings_text
from dormant.studies.sweep.answers import Figures
from dormant.studies.sweep.study import Sweep, SweepRow
from dormant.version import __version__

_DECIDERS = {
    "cost": "cost",
    "limit": "the limit",
    "range": "end of range",
    "out_of_reach": "limit out of reach",
    "nothing_searched": "nothing searched",
}


def decided(row: SweepRow, figures: Figures) -> str:
    """What decides a row, in a cell. A plan that breaks a limit always says so."""
    if figures.feasible and set(row.binding) - {"max_average"}:
        return f"the limit: {', '.join(row.binding)}"
    if figures.feasible or row.decided_by == "out_of_reach":
        return _DECIDERS[str(row.decided_by)]
    if row.decided_by == "nothing_searched":
        return "over the limit; nothing searched"
    return "over the limit; use the best plan"


def lead(result: Sweep) -> str:
    answered = [row for row in result.rows if row.best]
    unmet = [row for row in answered if row.best and not row.best.feasible]
    is_one = len({(row.model, *row.settings.values()) for row in result.rows}) == 1
    if not any(row.terms and row.terms.limits for row in answered):
        text = "No limit is set, so each plan is the cheapest for its cost of failure."
    elif not unmet:
        text = "Testing can meet every limit."
    elif is_one:
        names = [str(row.class_) for row in unmet]
        met = [str(row.class_) for row in answered if row.class_ not in names]
        text = f"No plan was found that meets the limit for {listed(names)}."
        text = f"Testing can meet the limit for {listed(met)}. {text}" if met else text
    else:
        met_count = len(answered) - len(unmet)
        text = (
            f"Testing can meet the limits in {met_count:,} of {words.count(len(answered), 'row')}."
        )
    if off := [
        r for r in answered if r.best and r.calendar and r.best.feasible > r.calendar.feasible
    ]:
        text += f" For {_named(off, is_one)}, the best plan meets it; the calendar plan does not."
    if over := [row for row in answered if row.current and not row.current.feasible]:
        text += f" Today's plan breaks the limit for {_named(over, is_one)}."
    if failed := len(result.rows) - len(answered):
        text += f" {words.count(failed, 'row')} could not be swept."
    return f"{text}{_budget(answered)} The cost a year includes the expected cost of failure."


def _named(rows: list[SweepRow], by_class: bool) -> str:
    return listed([str(row.class_) for row in rows]) if by_class else words.count(len(rows), "row")


def _budget(rows: list[SweepRow]) -> str:
    """With one row for each of several dams, what their tests come to."""
    kept, planned, today, currencies = 0, 0.0, 0.0, set()
    for row in rows:
        if row.calendar and row.calendar.feasible and row.current and row.outline:
            kept += 1
            planned += row.calendar.cost.tests / row.outline.service_life
            today += row.current.cost.tests / row.outline.service_life
            currencies.add(row.outline.currency)
    if kept < 2 or len({row.model for row in rows}) < len(rows) or len(currencies) > 1:
        return ""
    return (
        f" The {kept:,} calendar plans that meet their limits spend "
        f"{words.money(planned, *currencies)} a year on tests, against "
        f"{words.money(today, *currencies)} today."
    )


def rounding(result: Sweep) -> Iterator[str]:
    """A best plan that sits on its limit may break it once it is rounded."""
    plans = ((row.best, row.calendar) for row in result.rows if row.binding)
    if any(best and calendar and best.plan != calendar.plan for best, calendar in plans):
        yield (
            "A best plan that the limit decides meets it only at its exact intervals, which "
            "--json and --out give. They are rounded here."
        )


def out_of_reach(result: Sweep) -> Iterator[str]:
    """For each model and setting whose limits cannot be met: what is reachable, and the cure."""
    groups: dict[tuple[str, ...], list[SweepRow]] = defaultdict(list)
    several = len(models_of(result)) > 1
    for row in result.rows:
        if row.best and not row.best.feasible:
            groups[(*[row.model] * several, *settings_text(row))].append(row)
    for labels, rows in groups.items():
        parts = list(dict.fromkeys(name for row in rows for name in row.obstacles))
        where = f"{', '.join(labels)}: out" if labels else "Out"
        yield (
            f"{where} of reach for {listed([str(row.class_) for row in rows])}. The closest plan "
            f"reaches {_reached(rows)}. {f'Most in the way: {listed(parts)}. ' * bool(parts)}"
            f"{_cure(rows[0])}"
        )
    if groups:
        yield "A row that is out of reach shows the closest plan found. It is no recommendation."


def _reached(rows: list[SweepRow]) -> str:
    """The lowest value of each measure whose limit is broken."""
    broken = {name: None for row in rows if row.best for name in row.best.exceeded}
    phrases = []
    for key in (name.removeprefix("max_") for name in broken):
        best, calendar = (
            words.probability(min(getattr(getattr(row, which), key) for row in rows))
            for which in ("best", "calendar")
        )
        aside = f" ({calendar} with calendar intervals)" if calendar != best else ""
        phrases.append(f"{words.A_MEASURE[key]} of {best}{aside}")
    return listed(phrases)


def _cure(row: SweepRow) -> str:
    if row.decided_by == "nothing_searched":
        return "No test is searched: give one a search range."
    if "shortest" in row.range_ends.values():
        return "The design has to change, unless shorter intervals can be allowed."
    return "The design has to change."


def changes_table(result: Sweep) -> Table:
    several = len(models_of(result)) > 1
    rows = []
    for change in result.changes:
        before, after = result.rows[change.before], result.rows[change.after]
        held = settings_text(after, but=change.key)
        step = f"{change.key} from {before.settings[change.key]} to {after.settings[change.key]}"
        step += f", with {listed(held)}" if held else ""
        rows.append([*[after.model] * several, after.class_, step, _difference(before, after)])
    headers = [*["Model"] * several, "Class", "As the value goes", "The plan goes"]
    return Table(list(map(Column, headers)), rows, "Where the calendar plan changes")


def _difference(before: SweepRow, after: SweepRow) -> str:
    old, new = before.calendar, after.calendar
    assert old and new and after.outline
    steps = [
        f"{name} from {words.duration(old.plan[name])} to {words.duration(new.plan[name])}"
        for name in after.outline.searched
        if old.plan[name] != new.plan[name]
    ]
    if old.feasible != new.feasible:
        steps.insert(0, "within the limit" if new.feasible else "over the limit")
    return "; ".join(steps)


def own_limits(result: Sweep) -> Iterator[str]:
    """The limits that hold beside those of the classes."""
    models: dict[str, dict[str, None]] = defaultdict(dict)
    for row in result.rows:
        for name, limit in row.terms.limits.items() if row.terms else ():
            if name != "max_average":
                models[f"{name} of {limit:g}"][row.model] = None
    if models:
        each = (f"{limit} for {listed(list(names), 3)}" for limit, names in models.items())
        yield f"These limits hold in every class: {'; '.join(each)}."


def source_of_classes(result: Sweep) -> str:
    if result.classes_from == "assumed":
        return (
            "The classes' names are the Canadian Dam Association's. Their figures are our "
            "assumptions: give your own with --classes."
        )
    where = "the user" if result.classes_from == "given" else result.classes_from
    return f"The classes' figures are from {where}."


def record(result: Sweep, rows: list[SweepRow] | None = None) -> str:
    """Version, seed and the hash of the rows' model, where they have only one."""
    hashes = {row.model_hash for row in rows or result.rows if row.model_hash}
    named = f", model hash {hashes.pop()}" if len(hashes) == 1 else ""
    return f"dormant {__version__}, seed {result.seed}{named}."
