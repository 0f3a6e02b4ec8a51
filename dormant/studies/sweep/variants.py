"""The variants of a model: one for each combination of the values that a sweep varies."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from datetime import date
from itertools import product
from math import prod
from typing import Any

from dormant.model.changes import Slot, find_slot, with_values
from dormant.model.errors import Fault, InputError, quoted
from dormant.model.model import Model
from dormant.model.result import jsonable
from dormant.model.values.arguments import checked
from dormant.model.values.kinds import ListOf, Record

Vary = Mapping[str, Iterable[Any]]

_MOST_VARIANTS = 10_000
_USED_ONLY_BY = {"error_factor": "uncertainty", "family": "uncertainty", "reschedule": "schedule"}


@dataclass(frozen=True)
class Setting:
    """One varied value: as the model holds it, and as a person writes it."""

    key: str
    slot: Slot
    value: Any
    text: str


def listed_values(vary: Vary | None) -> dict[str, list[Any]]:
    """Each key's values as a list, of a length that can be swept."""
    lists = {}
    for key, values in (vary or {}).items():
        is_list = isinstance(values, Iterable) and not isinstance(values, str)
        lists[str(key)] = list(values) if is_list else [values]
        if not lists[str(key)]:
            raise InputError(Fault("there are no values. Give some.", place=f"vary {key}"))
    if (count := prod(map(len, lists.values()))) > _MOST_VARIANTS:
        message = f"there are {count:,} combinations, and the limit is {_MOST_VARIANTS:,}."
        raise InputError(Fault(f"{message} Give fewer values.", place="vary"))
    return lists


def settings_of(model: Model, vary: Mapping[str, list[Any]]) -> Iterator[tuple[Setting, ...]]:
    """Every combination of the varied values. With nothing varied, there is one: the empty one."""
    axes: list[list[Setting]] = []
    faults: list[Fault] = []
    for key, values in vary.items():
        place = f"{model.source.name}: vary {key}".removeprefix(": ")
        try:
            slot = find_slot(model, key)
            if any(axis[0].slot.path == slot.path for axis in axes):
                raise InputError("this value is varied twice. Keep one.")
            _check_used(slot)
            axes.append(_axis(key, slot, values))
        except InputError as error:
            faults += (Fault(fault.message, place=place) for fault in error.faults)
    if faults:
        raise InputError(*faults)
    return product(*axes)


def variant(model: Model, settings: Sequence[Setting]) -> Model:
    """The model with these values. A varied interval holds from the start on: the past stays."""
    values = [(setting.slot, setting.value) for setting in settings]
    for name in _new_intervals(model, settings):
        slot, test = find_slot(model, f"tests.{name}.past_interval"), model.tests[name]
        values.insert(0, (slot, test.past_interval or test.interval))
    return with_values(model, values, "vary") if values else model


def past_notes(model: Model, settings: Sequence[Setting]) -> Iterator[str]:
    for name in _new_intervals(model, settings):
        yield (
            f"The interval of {name} is varied from the start on, and its past rounds stay as they "
            f"were. To change those, vary {name}.past_interval."
        )


def plain_value(setting: Setting) -> Any:
    """The value for JSON: a number, with times in years, or else its text."""
    value, kind = setting.value, setting.slot.kind
    if isinstance(kind, ListOf) and len(value) == 1:
        (value,) = value
    items = value if isinstance(value, tuple) else [value]
    is_text = isinstance(kind, Record) or any(isinstance(item, date) for item in items)
    return setting.text if is_text else jsonable(value)


def _new_intervals(model: Model, settings: Sequence[Setting]) -> list[str]:
    """The tests with a past whose interval is varied. Beside dates, an interval is the past's."""
    paths = {setting.slot.path for setting in settings}
    return [
        name
        for name, test in model.tests.items()
        if model.built and test.dates is None and ("tests", name, "interval") in paths
    ]


def _check_used(slot: Slot) -> None:
    key = slot.path[2] if len(slot.path) > 2 else slot.path[0]
    if key in _USED_ONLY_BY and (len(slot.path) == 1 or slot.path[0] in ("tests", "components")):
        command = f"dormant {_USED_ONLY_BY[str(key)]}"
        raise InputError(f"{key} changes nothing in a sweep: only {command} uses it. Leave it out.")


def _axis(key: str, slot: Slot, values: list[Any]) -> list[Setting]:
    settings: dict[str, Setting] = {}
    for given in values:
        value = checked(slot.kind, given, key)
        written = slot.kind.write(value)
        text = "; ".join(map(str, written)) if isinstance(written, list) else str(written)
        if text in settings:
            raise InputError(f"{quoted(given)} is given twice. Keep one.")
        settings[text] = Setting(key, slot, value, text)
    return list(settings.values())
