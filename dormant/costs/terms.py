"""The terms on which a plan is judged: the price of failure, and the limits."""

from collections.abc import Sequence
from dataclasses import dataclass

from dormant.costs.classes import DEFAULT_CLASSES, ConsequenceClass
from dormant.model.errors import Fault, unknown
from dormant.model.model import Model
from dormant.model.values.kinds import plain_key

LIMITS = ("max_average", "max_worst_year", "max_peak", "max_yearly")


@dataclass(frozen=True)
class Terms:
    failure_cost: float = 0.0
    demands: float = 1.0
    max_average: float | None = None
    max_worst_year: float | None = None
    max_peak: float | None = None
    max_yearly: float | None = None

    @property
    def limits(self) -> dict[str, float]:
        """The limits that are set. Each bounds the measure named as it is, without ``max_``."""
        return {name: value for name in LIMITS if (value := getattr(self, name)) is not None}

    @property
    def needs_extremes(self) -> bool:
        return self.max_worst_year is not None or self.max_peak is not None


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
    return Terms(**values)  # type: ignore[arg-type]
