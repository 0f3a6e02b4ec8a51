"""The model's sections as they are gathered from Open-PSA files."""

from collections.abc import Iterable
from graphlib import CycleError, TopologicalSorter
from typing import Any

from dormant.formats.openpsa.elements import Element
from dormant.model.errors import KeyPath

Entry = dict[str, Any]


class Draft:
    """Entries as in a model file, with their places. `constants` are always true or false."""

    def __init__(self, names: Iterable[str]) -> None:
        self.events: dict[str, Entry] = {}
        self.components: dict[str, Entry] = {}
        self.constants: dict[str, bool] = {}
        self.places: dict[KeyPath, str] = {}
        self._taken = dict.fromkeys(names, 1)

    def fresh(self, wanted: str) -> str:
        """A name that nothing else has, for something that the file does not name."""
        name = wanted
        while name in self._taken:
            self._taken[wanted] += 1
            name = f"{wanted} {self._taken[wanted]}"
        self._taken[name] = 1
        return name

    def event(self, name: str, entry: Entry, origin: Element) -> str:
        self.events[name] = entry
        self.places["events", name] = origin.place
        return name

    def component(self, name: str, entry: Entry, origin: Element) -> str:
        self.components[name] = entry
        self.places["components", name] = origin.place
        return name

    def fold_constants(self) -> None:
        """Take the constants out of all events, so that no cut set holds one."""
        if not self.constants:
            return
        inputs = {name: _inputs(entry) for name, entry in self.events.items()}
        try:
            order = list(TopologicalSorter(inputs).static_order())
        except CycleError:  # the model's own check names the cycle
            self.components |= {name: {"probability": 0} for name in self.constants}
            return
        for name in order:
            if any(below in self.constants for below in inputs.get(name, ())):
                self._fold(name)

    def _fold(self, name: str) -> None:
        entry = self.events[name]
        inputs = _inputs(entry)
        rest = [below for below in inputs if below not in self.constants]
        true = sum(self.constants.get(below, False) for below in inputs)
        gate: Entry | bool
        if "not" in entry:
            gate = not true
        elif "xor" in entry:
            gate = self._parity(name, rest, inverted=true % 2 == 1)
        else:
            needed = entry.get("atleast", len(inputs) if "and" in entry else 1) - true
            if not 0 < needed <= len(rest):
                gate = needed <= 0
            elif "of" in entry:
                gate = {"atleast": needed, "of": rest}
            else:
                gate = {"and" if "and" in entry else "or": rest}
        if isinstance(gate, bool):
            self.constants[name] = gate
            del self.events[name]
        else:
            self.events[name] = gate | {"description": entry.get("description", "")}

    def _parity(self, name: str, inputs: list[str], inverted: bool) -> Entry | bool:
        if not inputs:
            return inverted
        gate = {"xor" if len(inputs) > 1 else "or": inputs}
        if not inverted:
            return gate
        inner = self.fresh(f"{name} (xor)")
        self.events[inner] = gate
        self.places["events", inner] = self.places["events", name]
        return {"not": [inner]}


def _inputs(entry: Entry) -> list[str]:
    return next(value for value in entry.values() if isinstance(value, list))
