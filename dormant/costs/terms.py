"""The terms on which a plan is judged: the price of failure, and the limits."""

from collections.abc import Sequence
from dataclasses import dataclass

from dormant.availability.evaluator import Evaluator
from dormant.costs.classes import DEFAULT_CLASSES, ConsequenceClass
from dormant.costs.outlay import Accounts
from dormant.model.errors import Fault, unknown
from dormant.model.model import Model
from dormant.model.planning.plan import full_plan, stacked
from dormant.model.values.kinds import plain_key
from dormant.model.values.planning_kinds import TODAY

BUDGETS = ("max_spending", "max_spending_in_year")
LIMITS = ("max_average", "max_worst_year", "max_peak", "max_yearly", "max_worst_yearly", *BUDGETS)
_EXTREMES = ("max_worst_year", "max_peak", "max_worst_yearly")
_TODAY_SLACK = 1e-8  # so that today's risk meets its own limit, however it is integrated


@dataclass(frozen=True)
class Terms:
    failure_cost: float = 0.0
    demands: float = 1.0
    max_average: float | None = None
    max_worst_year: float | None = None
    max_peak: float | None = None
    max_yearly: float | None = None
    max_worst_yearly: float | None = None
    max_spending: float | None = None
    max_spending_in_year: float | None = None

    def __repr__(self) -> str:
        """A stored sweep names its searches by this text, so later keys show only when set."""
        shown = (
            f"{k}={v!r}" for i, (k, v) in enumerate(vars(self).items()) if i < 6 or v is not None
        )
        return f"Terms({', '.join(shown)})"

    @property
    def limits(self) -> dict[str, float]:
        """The limits that are set. Each bounds the measure named as it is, without ``max_``."""
        return {name: value for name in LIMITS if (value := getattr(self, name)) is not None}

    @property
    def needs_extremes(self) -> bool:
        return any(getattr(self, name) is not None for name in _EXTREMES)


def class_of(
    model: Model, classes: Sequence[ConsequenceClass] = DEFAULT_CLASSES
) -> ConsequenceClass | None:
    """The class that the model names, if it names one."""
    name = model.objective.class_
    if name is None:
        return None
    for candidate in classes:
        if plain_key(candidate.name) == plain_key(name):
            return candidate
    message = unknown("consequence class", name, (candidate.name for candidate in classes))
    raise model.source.error(Fault(message, ("objective", "class")))


def terms_of(model: Model, classes: Sequence[ConsequenceClass] = DEFAULT_CLASSES) -> Terms:
    """The model's objective. What it states itself comes before what its class gives."""
    own = class_of(model, classes)
    values = {"failure_cost": own.failure_cost, "max_average": own.max_average} if own else {}
    for name in ("failure_cost", "demands", *LIMITS):
        if (value := getattr(model.objective, name)) is not None:
            values[name] = value
    if as_today := [name for name, value in values.items() if value == TODAY]:
        values |= _today(model, as_today, extremes=any(name in values for name in _EXTREMES))
    return Terms(**values)  # type: ignore[arg-type]


def _today(model: Model, limits: list[str], extremes: bool) -> dict[str, float]:
    """What the file's own plan has of each figure that these limits bound."""
    plan = stacked(model, [full_plan(model)])
    figures = vars(Accounts(model, ()).outlay(plan, in_year=True))
    if set(limits) - set(BUDGETS):
        figures = figures | vars(Evaluator(model).measure(plan, extremes))
    return {
        name: float(figures[name.removeprefix("max_")][0])
        * (1 + _TODAY_SLACK * (name not in BUDGETS))
        for name in limits
    }
