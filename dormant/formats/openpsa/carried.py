"""A model's settings, which travel in an attribute; and the keys that the format cannot hold."""

from collections.abc import Collection, Iterator
from typing import Any

from dormant.model.checks.cautions import listed
from dormant.model.errors import Fault
from dormant.model.model import Model, to_data

SETTINGS = ("name", "currency", "service_life", "start", "built", "objective", "tests", "top")
"""The keys of a model that travel in the root's attribute."""

_OF_FLOODS = ("measure", "max_yearly", "max_worst_yearly")
_CURE = "Remove this key, or save as .yaml or .xlsx."


def settings_of(model: Model, staggered: Collection[str]) -> dict[str, Any]:
    """The settings to carry. `staggered` tests are left out: each copy gets a test of its own."""
    data = {key: value for key, value in to_data(model).items() if key in SETTINGS}
    data.setdefault("name", "")
    for test in staggered:
        data["tests"].pop(test)
    for entry in data.get("tests", {}).values():
        entry.pop("renews", None)  # of components that are not written, or it would be refused
        if rules := [test for test in entry.pop("counts_as", ()) if test not in staggered]:
            entry["counts_as"] = rules
    for key in _OF_FLOODS:
        data.get("objective", {}).pop(key, None)
    return data


def refusals(model: Model, written: Collection[str]) -> Iterator[Fault]:
    """The keys about dates that would change a written component's curve."""
    components = {name: c for name, c in model.components.items() if name in written}
    hidden = [name for name, c in components.items() if c.probability is None and not c.revealed]
    if model.built and hidden:
        yield Fault(
            f"Open-PSA starts with everything working, so it cannot hold the past of "
            f"{listed(hidden, 3)}. Remove built and each last, or save as .yaml or .xlsx.",
            ("built",),
        )
    used = {test for component in components.values() for test in component.tests}
    for name, test in model.tests.items():
        for key in ("dates", "months") if name in used else ():
            if getattr(test, key) is not None:
                message = f"Open-PSA has only tests at one even interval. {_CURE}"
                yield Fault(message, ("tests", name, key))
        if components.keys() & test.renews:
            yield Fault(f"Open-PSA has no renewals. {_CURE}", ("tests", name, "renews"))
