"""What the tables of a sweep and of a budget say alike about a plan."""

from collections.abc import Callable, Iterable, Iterator

from dormant.costs.compliance import REQUIRED
from dormant.costs.terms import BUDGETS, Terms
from dormant.model.checks.cautions import listed
from dormant.model.model import Model
from dormant.model.planning.rounds import round_times
from dormant.report import plan_words, words
from dormant.report.advice import RISKS
from dormant.report.blocks import Column
from dormant.studies.portfolio.figures import PlanFigures, is_more_risk

_DOES_NOT_SHOW = 5e-5  # a share that is shown as no change


def test_cell(model: Model, plan: PlanFigures, test: str) -> str:
    """How often: "6 mo", "never", or with dates "each April, next on 1 Apr 2027"."""
    text = plan_words.how_often(model, plan.plan, test, brief=bool(model.start))
    if not model.start:
        return text.removeprefix("every ")
    if text == "never":
        return text
    day = plan_words.when(model, round_times(model, plan.plan, test)[0])
    return f"once, on {day}" if text == "once" else f"{text}, next on {day}"


def test_header(model: Model, test: str) -> str:
    renewed = model.tests[test].renews
    return f"{test} (renews {listed(renewed, 3)})" if renewed else test


def plan_cell(model: Model, plan: PlanFigures) -> str:
    """Every searched test, in one cell."""
    if not model.start:
        steps = [f"{test_header(model, t)} {test_cell(model, plan, t)}" for t in model.searched]
        return ("; " if any("," in step for step in steps) else ", ").join(steps) or "as today"
    steps = [f"{test_header(model, t)}: {test_cell(model, plan, t)}" for t in model.searched]
    return "; ".join(steps) or "as today"


def change(new: float, today: float) -> float | str:
    """The share by which a figure differs from today's."""
    return new / today - 1 if today else "from nothing" if new else 0.0


def change_column(name: str, floods: bool) -> Column:
    """For the `change` in this attribute of a plan. Beside `floods`, "risk" would be ambiguous."""

    def signed(share: float) -> str:
        return words.percent(share if abs(share) > _DOES_NOT_SHOW else 0, signed=True)

    average = "Unavailability" if floods else "Risk"
    word = {"spending": "Spending", "average": average, "floods_not_passed": "Flood"}[name]
    return Column(f"{word} change", signed, right=True)


def money_in(currencies: Iterable[str]) -> Callable[[float], str]:
    """With no sign of a currency, where there are several."""
    distinct = set(currencies)
    currency = distinct.pop() if len(distinct) == 1 else ""
    return lambda amount: words.money(amount, currency)


def rises(plan: PlanFigures, today: PlanFigures) -> str:
    """Each risk that is higher than today's, with both figures."""
    pairs = {
        "average": (today.average, plan.average),
        "yearly": (today.floods_not_passed or 0.0, plan.floods_not_passed or 0.0),
    }
    return ", and ".join(
        f"{RISKS[key]} rises from {words.probability(before)} to {words.probability(after)}"
        for key, (before, after) in pairs.items()
        if is_more_risk(after, before)
    )


def limit_name(key: str) -> str:
    return f"the rule for {key.removeprefix(REQUIRED)}" if key.startswith(REQUIRED) else key


def shortfall(plan: PlanFigures, terms: Terms, currency: str) -> str:
    """How far a plan is from each limit that it breaks, to follow "It has"."""
    found = []
    for key in plan.exceeded:
        if key.startswith(REQUIRED):
            found.append(f"a gap that breaks {limit_name(key)}")
            continue
        measure = key.removeprefix("max_")
        value, limit = getattr(plan, measure), limit_text(key, terms.limits[key], currency)
        shown = words.money(value, currency) if key in BUDGETS else words.probability(value)
        found.append(f"{words.A_MEASURE[measure]} of {shown} against a limit of {limit}")
    return listed(found)


def limit_text(key: str, limit: float, currency: str) -> str:
    return words.money(limit, currency) if key in BUDGETS else f"{limit:g}"


def rules_note(plans: Iterable[tuple[str, PlanFigures]], several: bool) -> Iterator[str]:
    """From each model's name and plan: that the rules are kept, or which gap could not be."""
    ruled = [(name, plan) for name, plan in plans if plan.compliance]
    forced = {
        f"{rule.test} at {name}" if several else rule.test: None
        for name, plan in ruled
        for rule in plan.compliance
        if not rule.met and REQUIRED + rule.test not in plan.exceeded
    }
    if forced:
        yield (
            f"The rule for {listed(list(forced))} is breached by a gap that no plan could shorten: "
            "the test was overdue at the start, or its months allow no round."
        )
    elif ruled and all(rule.met for _, plan in ruled for rule in plan.compliance):
        yield "Every plan that is advised here keeps the required rules."


def money_note(is_discounted: bool) -> str:
    text = (
        "Each change is that of the figure on its left, from today's plan. "
        "All money is a year's, averaged over the service life. Test spending counts every test "
        "and renewal. The total adds upkeep and the expected cost of failure."
    )
    return text + is_discounted * (
        " Where a model has a discount, the total is the level yearly amount that is worth as "
        "much as its discounted costs. Test spending is never discounted."
    )


def first_fault(label: str, error: str) -> str:
    """The first fault, after the row's label unless the fault opens with it."""
    first, *others = error.strip().split("\n")
    where = "" if first.startswith(f"{label}:") else f"{label}. "
    more = f" ({words.count(len(others), 'more fault')}.)" if others else ""
    return f"{where}{first}{more}"


def source_of_classes(classes_from: str) -> str:
    if classes_from == "assumed":
        return (
            "The classes' names are the Canadian Dam Association's. The limits 0.001 and 0.0001 "
            "are the targets of Lewin, Ballard and Bowles (2003). Which class takes which, and all "
            "the other figures, are our assumptions: give your own with --classes."
        )
    return (
        f"The classes' figures are from {'the user' if classes_from == 'given' else classes_from}."
    )
