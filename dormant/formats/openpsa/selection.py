"""Which gate is the top, and which definitions lie under it."""

from dormant.formats.files import file_error
from dormant.formats.openpsa.definitions import Definition, Definitions
from dormant.formats.openpsa.elements import Element
from dormant.formats.openpsa.formulas import REFERENCES
from dormant.model.checks.cautions import listed
from dormant.model.errors import quoted

_CHANGE_TREES = {
    "define-substitution": "Write its rule into the gates",
    "define-alignment": "Set the house events for one phase",
}


class Selection:
    """The links between gates. A reference that leads nowhere is left for the reader to report."""

    def __init__(self, definitions: Definitions) -> None:
        self._definitions = definitions
        self._inputs = {
            event: self._named_in(event.element, event.scope)
            for event in definitions.events
            if event.kind == "gate"
        }
        used = {below for inputs in self._inputs.values() for below in inputs}
        self._tops = [gate for gate in self._inputs if gate not in used]

    def named(self, wanted: str) -> Definition | None:
        """The event with this name; or the one private event, or fault tree's top, that has it."""
        events = self._definitions.events
        for found in (
            [event for event in events if event.name == wanted],
            list(filter(None, [self._definitions.event(wanted)])),
            [event for event in events if event.name.endswith(f".{wanted}")],
            [gate for gate in self._tops if gate.scope[:1] == (wanted,)],
        ):
            if len(found) == 1:
                return found[0]
        return None

    def only_top(self, file: str) -> Definition:
        """The one gate that no other uses."""
        if not self._inputs:
            raise file_error(file, "there is no gate. Add the file that has the fault tree.")
        if len(self._tops) > 1:
            names = listed([gate.name for gate in self._tops])
            raise file_error(file, f"there are several top gates: {names}. Pick one with --top.")
        return next(iter(self._tops or self._inputs))  # there is no top where there is a cycle

    def under(self, top: Definition) -> list[Definition]:
        """The top and all events under it, in the files' order."""
        seen, stack = {top}, [top]
        while stack:
            fresh = set(self._inputs.get(stack.pop(), ())) - seen
            seen |= fresh
            stack += fresh
        return [event for event in self._definitions.events if event in seen]

    def check_skipped(self, used: list[Definition]) -> None:
        """Note a fault for each substitution or alignment that would change the top's result."""
        for element, scope in self._definitions.skipped:
            named = self._named_in(element, scope) if element.tag in _CHANGE_TREES else ()
            if touched := set(used).intersection(named):
                name, events = element.attributes.get("name", ""), sorted(e.name for e in touched)
                self._definitions.faults += element.error(
                    f"<{element.tag}> {quoted(name)} acts on {listed(events)} under the top, and "
                    f"cannot be represented. {_CHANGE_TREES[element.tag]}, and remove it."
                ).faults

    def _named_in(self, element: Element, scope: tuple[str, ...]) -> list[Definition]:
        references = (e for e in element.walk() if e.tag in (*REFERENCES, "set-house-event"))
        return list(filter(None, (self._definitions.meant_by(e, scope) for e in references)))


def skipped_note(definitions: Definitions, used: list[Definition], top: str) -> str:
    """The one warning about all that is not read."""
    kept, kinds = set(used), dict[str, list[str]]()
    for element, _ in definitions.skipped:
        kind = element.tag.removeprefix("define-")
        kinds.setdefault(kind, []).append(element.attributes.get("name", "with no name"))
    for event in definitions.events:
        if event not in kept:
            kinds.setdefault(event.kind, []).append(event.name)
    skipped = "; ".join(
        f"the {kind.replace('-', ' ')}{'s' * (len(names) > 1)} {listed(names, 4)}"
        for kind, names in kinds.items()
    )
    return f"Only the fault tree under {quoted(top)} is read. The rest is skipped: {skipped}."
