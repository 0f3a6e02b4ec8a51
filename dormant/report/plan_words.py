"""Plans, limits and rules in an engineer's words: "every fourth October, from 2027"."""

from collections.abc import Callable, Iterable, Sequence
from datetime import date

from dormant.costs.assessment import Assessment
from dormant.costs.compliance import REQUIRED
from dormant.costs.terms import BUDGETS
from dormant.model.checks.cautions import listed
from dormant.model.model import Model
from dormant.model.planning.dates import MONTHS
from dormant.model.planning.plan import Plan
from dormant.model.planning.rounds import round_times
from dormant.model.values.quantities import SAME_INSTANT
from dormant.report import words
from dormant.studies.schedule.space import RANGE, ranges

_ORDINALS = "second third fourth fifth sixth seventh eighth ninth tenth".split()  # noqa: SIM905
_MOST_LEADING = 2  # rounds that may come before a pattern sets in


def label(name: str) -> str:
    """A name of the model as it reads in a sentence: ``full_open`` is "full open"."""
    return " ".join(name.replace("_", " ").split()) or name


def when(model: Model, years: float) -> str:
    """A time for a table: "1 Apr 2027", or in a model with no start, "18 mo"."""
    day = model.date_of(years)
    return words.day(day) if day else words.duration(years) if years else "the start"


def at_time(model: Model, years: float) -> str:
    """A time for a sentence: "in April 2027", "on 15 Sep 2027" or "after 18 mo"."""
    if not (day := model.date_of(years)):
        return f"after {words.duration(years)}"
    return f"in {words.month(day)}" if day.day == 1 else f"on {words.day(day)}"


def month_list(months: Iterable[int]) -> str:
    """Months by their numbers: "Apr to Nov" where they follow one another."""
    chosen = sorted(months)
    firsts = [month for month in chosen if (month - 2) % 12 + 1 not in chosen]
    if len(firsts) == 1 and len(chosen) > 2:
        return f"{MONTHS[firsts[0] - 1][:3]} to {MONTHS[(firsts[0] + len(chosen) - 2) % 12][:3]}"
    return listed([MONTHS[month - 1][:3] for month in chosen], 12)


def how_often(model: Model, plan: Plan, test: str, brief: bool = False) -> str:
    """When a test's rounds really fall: "never", "once, in October 2028", "each April".

    A `brief` form, for a table that also gives the next date, leaves out when they begin.
    """
    times = round_times(model, plan, test).tolist()
    if len(times) < 2:
        return "never" if not times else "once" + f", {at_time(model, times[0])}" * (not brief)
    if model.start and (pattern := _by_calendar(model, times, brief)):
        return pattern
    if test not in plan:
        return f"{len(times):,} times" + f", first {at_time(model, times[0])}" * (not brief)
    text, months = f"every {words.duration(plan[test])}", model.tests[test].months
    if months and len(months) < 12:
        text += f" within {month_list(months)}"
    is_plain = not model.start and abs(times[0] - plan[test]) < SAME_INSTANT
    return text if brief or is_plain else f"{text}, first {at_time(model, times[0])}"


def steps(plan: Assessment, tests: Iterable[str], name: Callable[[str], str] = str) -> list[str]:
    """What to do about each test, as "run lift each April". `name` words a test's name."""
    model, runs = plan.model, []
    renewals: dict[str, list[str]] = {}  # those that fall together are said together
    for test in tests:
        often, renewed = how_often(model, plan.plan, test), model.tests[test].renews
        if renewed:
            renewals.setdefault(often.replace("once, ", ""), []).extend(renewed)
        else:
            runs.append((f"run {name(test)}", often))
    for often, parts in renewals.items():
        names = [f"the {label(component)}" for component in dict.fromkeys(parts)]
        runs.append((f"renew {listed(names, 6)}", often))
    return [f"never {what}" if often == "never" else f"{what} {often}" for what, often in runs]


def sentence(parts: Sequence[str]) -> str:
    """Steps as one sentence, parted by semicolons where they hold commas of their own."""
    is_simple = all(p.startswith("run ") and "," not in p and " and " not in p for p in parts)
    text = "; ".join(parts)
    if is_simple:
        text = "run " + listed([part.removeprefix("run ") for part in parts], len(parts))
    return f"{text[:1].upper()}{text[1:]}."


def limit(plan: Assessment, key: str) -> str:
    """One of `Assessment.exceeded`, or of its limits, with its value."""
    if key.startswith(REQUIRED):
        rule = next(rule for rule in plan.compliance if REQUIRED + rule.test == key)
        source = f" ({rule.source})" if rule.source else ""
        return f"the rule to run {rule.test} at least every {words.duration(rule.every)}{source}"
    if key.startswith(RANGE):
        return f"the longest gap of {_longest(plan, key)} in the range of {key.removeprefix(RANGE)}"
    return f"the limit {key} of {_amount(plan, key, plan.terms.limits[key])}"


def shortfall(plan: Assessment) -> str:
    """How far a plan is from each limit that it breaks, to follow "It has"."""
    found = []
    for key in plan.exceeded:
        if key.startswith(REQUIRED):
            rule = next(rule for rule in plan.compliance if REQUIRED + rule.test == key)
            gap, every = words.duration(rule.longest_gap), words.duration(rule.every)
            found.append(f"a gap of {gap} between rounds of {rule.test} against a rule of {every}")
        elif key.startswith(RANGE):
            test = key.removeprefix(RANGE)
            found.append(f"a gap of over {_longest(plan, key)} between rounds of {test}")
        else:
            measure = key.removeprefix("max_")
            value = getattr(plan, measure)
            shown = _amount(plan, key, value) if key in BUDGETS else words.probability(value)
            bound = _amount(plan, key, plan.terms.limits[key])
            found.append(f"{words.A_MEASURE[measure]} of {shown} against a limit of {bound}")
    return listed(found)


def rules_verdict(plan: Assessment) -> str:
    """Whether the plan keeps the `required` rules, with any breach that no plan could avoid."""
    broken = [limit(plan, key) for key in plan.exceeded if key.startswith(REQUIRED)]
    forced = [
        f"A gap of {words.duration(rule.longest_gap)} breaches {limit(plan, key)}, but it could "
        "not have been shorter: the test was overdue at the start, or its months allow no round."
        for rule in plan.compliance
        if not rule.met and (key := REQUIRED + rule.test) not in plan.exceeded
    ]
    if broken or forced:
        return " ".join([f"It breaks {listed(broken)}."] * bool(broken) + forced)
    return "All rules are kept." if plan.compliance else ""


def _longest(plan: Assessment, key: str) -> str:
    return words.duration(ranges(plan.model)[key.removeprefix(RANGE)][1])


def _amount(plan: Assessment, key: str, value: float) -> str:
    return words.money(value, plan.model.currency) if key in BUDGETS else f"{value:g}"


def _by_calendar(model: Model, times: list[float], brief: bool) -> str | None:
    """The rounds as months that come back each year or every few years, if they do."""
    days = [day for time in times if (day := model.date_of(time))]
    for lead in range(min(_MOST_LEADING, max(len(days) - 3, 0)) + 1):
        if not (found := _cycle(model, days[lead:], times[lead:])):
            continue
        text, years = found
        before = listed([at_time(model, time) for time in times[:lead]])
        if lead and not brief:
            return f"{before}, then {text}" + f" from {days[lead].year}" * (years > 1)
        is_late = years > 1 or times[0] > 1 - SAME_INSTANT
        since = f", from {days[0].year}" if is_late and not brief else ""
        return None if lead and brief else text + since
    return None


def _cycle(model: Model, days: list[date], times: list[float]) -> tuple[str, int] | None:
    """The words for rounds that repeat to the end of the life, and the years in one cycle."""
    for count in range(1, min(len(times), 13)):
        period = times[count] - times[0]
        years = round(period)
        repeats = zip(times, [*times[count:], None], strict=False)
        if (years == 1 or (years and count == 1)) and all(
            abs(later - time - years) < 1e-6 if later else time + years > model.service_life - 1e-6
            for time, later in repeats
        ):
            break
    else:
        return None
    months, nth = sorted({day.month for day in days[:count]}), [day.day for day in days[:count]]
    if len(months) < count or max(nth) - min(nth) > 3 or 6 < count < 12:
        return None
    names = "month" if count == 12 else listed([MONTHS[month - 1] for month in months])
    on_day = "" if max(nth) == 1 else f" (day {nth[0]})"
    if years > 1 + len(_ORDINALS):
        return f"every {years} y in {names}{on_day}", years
    return f"{'each' if years == 1 else f'every {_ORDINALS[years - 2]}'} {names}{on_day}", years
