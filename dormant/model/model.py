"""The model itself. Every `Model` has passed all checks, however it was made."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from datetime import date
from typing import Any

from dormant.model import size_limits
from dormant.model.checks.components import with_age
from dormant.model.checks.sections import check_sections, performed_because
from dormant.model.errors import Fault, Source
from dormant.model.planning import dates
from dormant.model.records import (
    ERROR_FACTOR,
    NAME,
    Component,
    Entry,
    Event,
    Flood,
    Objective,
    Test,
)
from dormant.model.values.in_place import is_as_checked, mark_checked
from dormant.model.values.kinds import Duration, MapOf, Number, Reading, Record, Text, spec
from dormant.model.values.planning_kinds import CalendarDate

FORMAT = 1


@dataclass(frozen=True, kw_only=True)
class Model(Entry):
    """Equipment, its fault tree, its tests and what is asked of them.

    Making one checks it, and raises `InputError` with every fault found. Change one with
    `dataclasses.replace`. One whose dictionaries were changed in place is checked again when it
    is next used.

    Examples
    --------
    >>> pump = Model(service_life="18 mo", top="pump", components={"pump": {"rate": "0.01 /y"}})
    >>> pump.service_life
    1.5
    """

    format: int = spec(Number(low=1, whole=True), "the version of the file format: 1.", FORMAT)
    name: str = spec(Text(), "a title.", "")
    currency: str = spec(Text(), "a label for money.", "$")
    service_life: float = spec(
        Duration(high=size_limits.SERVICE_LIFE), "the horizon, such as 50 y."
    )
    start: date | None = spec(CalendarDate(), "the date of time 0, such as 2027-01-01.", None)
    built: date | None = spec(CalendarDate(), "when the equipment was built, such as 1981.", None)
    error_factor: float | None = spec(
        ERROR_FACTOR, "the doubt on each component that gives no error factor of its own.", None
    )
    objective: Objective = spec(Record(Objective), "costs of failure, and limits.", Objective())
    tests: Mapping[str, Test] = spec(
        MapOf(Record(Test), most=size_limits.TESTS), "tests by name.", {}
    )
    flood: Flood | None = spec(Record(Flood), "the floods that the gates must pass.", None)
    top: str = spec(NAME, "the event or component whose unavailability counts.")
    events: Mapping[str, Event] = spec(
        MapOf(Record(Event), most=size_limits.EVENTS), "the fault tree's events, by name.", {}
    )
    components: Mapping[str, Component] = spec(
        MapOf(Record(Component), most=size_limits.COMPONENTS), "the components, by name."
    )
    source: Source = field(default=Source(), compare=False, repr=False)

    def __post_init__(self) -> None:
        self._fill(_RECORD.given(self), self.source, bare=True)

    def _fill(self, data: Any, source: Source, bare: bool) -> None:
        if not isinstance(data, Mapping):
            message = "this is not a model. Write keys such as service_life, top and components."
            raise source.error(Fault(message))
        reading = Reading(bare)
        values: dict[str, Any] = {"tests": {}, "events": {}} | _RECORD.values(data, (), reading)
        if (values.get("format") or FORMAT) > FORMAT:
            message = f"this release reads format {FORMAT}. Upgrade dormant, or write format: 1."
            raise source.error(Fault(message, ("format",)))
        faults = reading.faults + check_sections(values, reading)
        if faults:
            raise source.error(*faults)
        for name, value in (values | {"source": source}).items():
            object.__setattr__(self, name, value)
        mark_checked(self)

    def checked(self) -> "Model":
        """This model; or, if its dictionaries were changed in place, a newly checked copy."""
        return self if is_as_checked(self) else replace(self)

    def time_of(self, when: date | float) -> float:
        """The years from `start` to a date."""
        return dates.time_of(self.start, when)

    def date_of(self, years: float) -> date | None:
        """The day nearest to a time; None in a model with no `start`."""
        return dates.date_of(self.start, years) if self.start else None

    def aged(self, component: str) -> Component:
        """A component with its `age` worked out, where `installed` or `built` gives it."""
        return with_age(self.components[component], self.start, self.built)

    @property
    def decay(self) -> float:
        """Money at time t counts exp(-decay * t)."""
        return math.log1p(self.objective.discount)

    @property
    def discounted_life(self) -> float:
        """The years by which a total is divided to give a cost a year."""
        life = self.service_life
        return -math.expm1(-self.decay * life) / self.decay if self.decay else life

    @property
    def pays_for_rounds(self) -> bool:
        """Whether tests are paid for the rounds performed, and not by rate."""
        reason = performed_because(self.start, self.objective, self.tests)
        return bool(reason) or self.objective.count_tests == "performed"

    @property
    def searched(self) -> tuple[str, ...]:
        """The tests whose intervals are to be optimised, in file order."""
        return tuple(name for name, test in self.tests.items() if test.bounds)

    @property
    def title(self) -> str:
        return self.name or self.source.name or self.top


_RECORD = Record(Model)


def from_data(data: Any, source: Source | None = None) -> Model:
    """The model that a file's mappings, lists and scalars describe."""
    model = object.__new__(Model)
    model._fill(data, source or Source(), bare=False)
    return model


def to_data(model: Model) -> dict[str, Any]:
    """The mappings, lists and scalars of a model's file; `from_data` reads them back."""
    data = _RECORD.write(model)
    data = {"format": FORMAT} | {k: data[k] for k in ("name", "description") if k in data} | data
    for event in data.get("events", {}).values():
        for key in ("of", "not") if "copies" in event else ("not",):
            if key in event:
                (event[key],) = event[key]
    return data


def json_schema() -> dict[str, Any]:
    """The JSON Schema of the model file, in the draft that editors know best."""
    header = {"$schema": "http://json-schema.org/draft-07/schema#", "title": "dormant model"}
    schema: dict[str, Any] = header | _RECORD.schema()
    keys = schema["properties"]
    parts_list = {"type": "string", "description": "the path of a parts list, such as parts.csv."}
    keys["components"] = {"anyOf": [keys["components"], parts_list]}
    test = keys["tests"]["additionalProperties"]
    test["anyOf"] = [{"required": ["interval"]}, {"required": ["dates"]}]
    keys["format"]["maximum"] = FORMAT
    keys["$schema"] = {"type": "string", "description": "where an editor finds this schema."}
    schema["required"].remove("top")
    needs_top = [{"properties": {"components": {"type": "object"}}}, {"required": ["events"]}]
    return schema | {"if": {"anyOf": needs_top}, "then": {"required": ["top"]}}
