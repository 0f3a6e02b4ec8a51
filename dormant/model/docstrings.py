"""NumPy-style docstrings for the entries of a model, made from their fields' specs."""

from dataclasses import MISSING, Field
from inspect import cleandoc
from typing import Any

from dormant.model.values import kinds, planning_kinds

_FORMS: dict[type, tuple[str, str]] = {
    kinds.Number: ("float", ""),
    kinds.Text: ("str", ""),
    kinds.Flag: ("bool", ""),
    kinds.Duration: ("float or str", "A bare number means years."),
    kinds.Rate: ("float or str", "A bare number is per year."),
    planning_kinds.Interval: ("float or str", "A bare number means years."),
    planning_kinds.Time: ("float, date or str", "A bare number means years from time 0."),
    planning_kinds.CalendarDate: ("date or str", ""),
    planning_kinds.Limit: ("float or str", '"today" is the figure of the model\'s own plan.'),
    planning_kinds.Discount: ("float or str", ""),
    planning_kinds.Months: ("list of str", 'Write them as "Apr", "May" and so on.'),
}
"""For each kind of value, the types that it takes and a sentence on its unit."""

_NOTE = """The arguments are the keys of the model file. They are checked, and text such as "18 mo"
becomes a number of years, when a `Model` is made from them."""


class Documented:
    """Adds a list of its fields, with their units and defaults, to each subclass's docstring."""

    def __init_subclass__(cls) -> None:
        own = {name: each for name, each in vars(cls).items() if isinstance(each, Field)}
        fields = own | getattr(cls, "__dataclass_fields__", {})
        summary, heading, example = cleandoc(cls.__doc__ or "").partition("\n\nExamples\n")
        parameters = [_parameter(name, f) for name, f in fields.items() if "kind" in f.metadata]
        lines = [summary, "", "Parameters", "-" * 10, *parameters, "", "Notes", "-" * 5, _NOTE]
        cls.__doc__ = "\n".join(lines) + heading + example


def _parameter(name: str, entry: Field[Any]) -> str:
    types, unit = _form(entry.metadata["kind"])
    if entry.default is not MISSING or entry.default_factory is not MISSING:
        is_plain = isinstance(entry.default, str | int | float) and entry.default != ""
        types += f", default {entry.default!r}" if is_plain else ", optional"
    meaning = entry.metadata["doc"]
    return f"{name} : {types}\n    {meaning[0].upper()}{meaning[1:]} {unit}".rstrip()


def _form(kind: kinds.Kind) -> tuple[str, str]:
    match kind:
        case kinds.ListOf():
            types, unit = _form(kind.item)
            return f"list of {types}", unit
        case kinds.MapOf():
            types, unit = _form(kind.value)
            return f"dict of {types}", unit
        case kinds.Record():
            return f"{kind.record.__name__} or dict" + (" or str" if kind.short else ""), ""
        case kinds.Choice():
            return " or ".join(map(repr, kind.options)), ""
        case kinds.Number(whole=True):
            return "int", ""
    return _FORMS.get(type(kind), ("object", ""))
