"""All that a set of files defines, and what each reference in them refers to."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass

from dormant.formats.openpsa.elements import OUR_ATTRIBUTE, Element
from dormant.model.errors import Fault, InputError, quoted, unknown

Scope = tuple[str, ...]
"""The names of the fault tree and components around a definition, from the outermost."""

_CONTAINERS = ("define-fault-tree", "define-component")
_KINDS = {f"define-{kind}": kind for kind in ("gate", "basic-event", "house-event", "parameter")}
_DEEPEST = 50


@dataclass(slots=True, eq=False)
class Definition:
    """`name` is unique among events or among parameters: a private one has its whole path."""

    kind: str
    name: str
    scope: Scope
    element: Element
    group: "Definition | None" = None  # the common-cause group of which it is a member


class Definitions:
    """Collects definitions, with the faults and notes of the whole reading."""

    def __init__(self) -> None:
        self.events: list[Definition] = []
        self.faults: list[Fault] = []
        self.notes: dict[str, list[str]] = {}
        self._events: dict[str, Definition] = {}
        self._parameters: dict[str, Definition] = {}

    @contextmanager
    def noting_faults(self) -> Iterator[None]:
        """Carry on after bad input, so that all faults are told at once."""
        try:
            yield
        except InputError as error:
            self.faults.extend(error.faults)

    def note(self, remark: str, subject: str) -> None:
        """Have a remark made once, with all its subjects in place of ``{}``."""
        self.notes.setdefault(remark, []).append(subject)

    def add_file(self, root: Element) -> None:
        self._add_all(root, (), private=False)

    def find(self, reference: Element, scope: Scope) -> Definition:
        """What a reference means: by its local path first, then by its public name or full path."""
        name, kind = reference.required("name"), reference.attributes.get("type", reference.tag)
        table = self._parameters if reference.tag == "parameter" else self._events
        local, public = table.get(".".join((*scope, name))), table.get(name)
        for found in (local, public):
            if found and kind in (found.kind, "event"):
                return found
        if other := local or public:
            raise reference.error(f"{quoted(name)} is a {other.kind}, not a {kind}. Correct this.")
        known = table.values() if len(self.faults) < 50 else ()
        names = list(dict.fromkeys(d.name for d in known if kind in (d.kind, "event")))
        if private := [path for path in names if path.endswith(f".{name}")]:
            raise reference.error(f"{quoted(name)} is private. Write its path, {private[0]}.")
        message = unknown(kind, name, names)
        if kind != "gate" and "Did you mean" not in message:
            message = f"there is no {kind} {quoted(name)}. Define it, or add the file that does."
        raise reference.error(message)

    def event(self, name: str) -> Definition | None:
        """The event with this public name or full path."""
        return self._events.get(name)

    def _add_all(self, container: Element, scope: Scope, private: bool) -> None:
        self._note_attributes(container)
        for element in container.content:
            with self.noting_faults():
                self._add(element, scope, private)

    def _add(self, element: Element, scope: Scope, private: bool) -> None:
        role = element.attributes.get("role", "private" if private else "public").lower()
        if role not in ("private", "public"):
            raise element.error(unknown("role", role, ("private", "public")))
        private = role == "private"
        if element.tag in _KINDS:
            self._note_attributes(element)
            self._define(_KINDS[element.tag], element, scope, private)
        elif element.tag in _CONTAINERS or element.tag == "model-data":
            name = element.required("name") if element.tag in _CONTAINERS else None
            inner = (*scope, name) if name else scope
            if len(inner) > _DEEPEST or any(c.tag == "model-data" for c in element.children):
                raise element.error(f"<{element.tag}> is nested wrongly or too deep. Flatten it.")
            self._add_all(element, inner, private)
        elif element.tag == "define-ccf-group":
            self._note_attributes(element)
            group = Definition("group", element.required("name"), scope, element)
            for member in (m for c in element.children if c.tag == "members" for m in c.children):
                self._define("basic-event", member, scope, private).group = group
        elif element.tag.endswith("include"):
            raise element.error(
                f"<{element.tag}> is not followed. Remove it, and name all the files: "
                "dormant convert A.xml B.xml model.yaml"
            )
        else:
            name = element.attributes.get("name")
            raise element.error(
                f"<{element.tag}>{f' {quoted(name)}' if name else ''} cannot be represented: only "
                "fault trees and their data can. Remove it."
            )

    def _define(self, kind: str, element: Element, scope: Scope, private: bool) -> Definition:
        name = element.required("name")
        path = ".".join((*scope, name))
        definition = Definition(kind, path if private else name, scope, element)
        table = self._parameters if kind == "parameter" else self._events
        for key in (path, definition.name):
            if (first := table.setdefault(key, definition)) is not definition:
                message = f"{quoted(name)} is defined at {first.element.place} too. Keep one."
                raise element.error(message)
        if kind != "parameter":
            self.events.append(definition)
        return definition

    def _note_attributes(self, element: Element) -> None:
        for item in (i for c in element.children if c.tag == "attributes" for i in c.children):
            if (name := item.attributes.get("name", "")) != OUR_ATTRIBUTE:
                self.note("These attributes are not kept, and change no result: {}.", quoted(name))
