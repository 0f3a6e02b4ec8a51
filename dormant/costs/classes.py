"""Consequence classes: what a failure costs at a dam, and the unavailability allowed there."""

from dataclasses import dataclass

from dormant.formats.records.class_table import ClassTable, read_classes


@dataclass(frozen=True)
class ConsequenceClass:
    name: str
    failure_cost: float
    max_average: float | None = None


DEFAULT_CLASSES = (
    ConsequenceClass("low", 5e5, 0.1),
    ConsequenceClass("significant", 5e6, 0.01),
    ConsequenceClass("high", 5e7, 0.001),
    ConsequenceClass("very high", 5e8, 0.0001),
    ConsequenceClass("extreme", 5e9, 0.0001),
)
"""The names are the Canadian Dam Association's. The figures are our assumptions."""


def classes_of(table: ClassTable | None) -> tuple[ConsequenceClass, ...]:
    """The classes in the user's table, or else the defaults."""
    if table is None:
        return DEFAULT_CLASSES
    rows = read_classes(table)
    return tuple(ConsequenceClass(row.class_, row.failure_cost, row.max_average) for row in rows)
