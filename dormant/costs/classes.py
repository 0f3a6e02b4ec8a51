"""Consequence classes: what a failure costs at a dam, and the unavailability allowed there."""

from dataclasses import dataclass, field
from typing import Any

from dormant.formats.records.class_table import ClassTable, read_classes
from dormant.model.records import Objective
from dormant.model.result import IF_SET


@dataclass(frozen=True)
class ConsequenceClass:
    """Under ``measure: flood``, `failure_cost` is that of one flood that is not passed.

    `max_average` always limits the top event's unavailability, which is a chance for each demand.
    `max_yearly` limits the yearly chance of a flood not passed, where floods are the measure.
    """

    name: str
    failure_cost: float
    max_average: float | None = None
    max_yearly: float | None = field(default=None, metadata=IF_SET)

    def figures(self, objective: Objective) -> dict[str, Any]:
        """The keys of this objective that the class sets."""
        floods = self.max_yearly and objective.measure == "flood"
        figures = {"failure_cost": self.failure_cost, "max_average": self.max_average}
        return figures | ({"max_yearly": self.max_yearly} if floods else {})


DEFAULT_CLASSES = (
    ConsequenceClass("low", 5e5, 0.1),
    ConsequenceClass("significant", 5e6, 0.01),
    ConsequenceClass("high", 5e7, 0.001),
    ConsequenceClass("very high", 5e8, 0.0001),
    ConsequenceClass("extreme", 5e9, 0.0001),
)
"""The names are the Canadian Dam Association's.

The limits 0.001 and 0.0001 are the targets of Lewin, Ballard and Bowles (2003), as Kalantarnia's
thesis reports them. Which class takes which, the other limits and all the costs are assumed.
"""


def classes_of(table: ClassTable | None) -> tuple[ConsequenceClass, ...]:
    """The classes in the user's table, or else the defaults."""
    if table is None:
        return DEFAULT_CLASSES
    return tuple(
        ConsequenceClass(row.class_, row.failure_cost, row.max_average, row.max_yearly)
        for row in read_classes(table)
    )
