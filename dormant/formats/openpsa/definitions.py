"""All that a set of files defines, and what each reference in them refers to."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field

from dormant.formats.openpsa.elements import OUR_ATTRIBUTE, Element
from dormant.model.errors import Fault, InputError, quoted, unknown

Scope = tuple[str, ...]
"""The names of the fault tree and components around a definition, from the outermost."""

_CONTAINERS = ("define-fault-tree", "define-component")
_KINDS = {f"define-{kind}": kind for kind in ("gate", "basic-event", "house-event", "parameter")}
_SKIPPED = (
    "event-tree initiating-event initiating-event-group consequence consequence-group rule "
    "substitution alignment extern-library extern-function"
)
_SKIPPED_TAGS = {f"define-{kind}" for kind in _SKIPPED.split()}
_DEEPEST = 50
_HIDES_PUBLIC = (
    "A private name shadows a public one in {}. The private one is used there, as the format "
    "says. Rename one of the two if that is not meant."
)
_PASSES_PRIVATE = (
    "A name is shadowed in {}: it is public, and also private to a component further out. The "
    "public one is used, as in SCRAM, and other tools may differ. Write the whole path, or rename "
    "one of the two."
)


@dataclass(slots=True, eq=False)
class Definition:
    """`name` is unique among events or among parameters: a private one has its whole path."""

    kind: str
    name: str
    scope: Scope
    element: Element
    group: "Definition | None" = None  # the common-cause group of which it is a member
    members: list["Definition"] = field(default_factory=list)  # of a group
    repeat: Element | None = None  # a second definition of its name

    def check_unique(self) -> None:
        if self.repeat:
            name = quoted(self.repeat.required("name"))
            raise self.repeat.error(f"{name} is defined at {self.element.place} too. Keep one.")


class Definitions:
    """Collects definitions, with the faults and notes of the whole reading."""

    def __init__(self) -> None:
        self.events: list[Definition] = []
        self.skipped: list[tuple[Element, Scope]] = []  # event trees and the like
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

    def meant_by(self, reference: Element, scope: Scope) -> Definition | None:
        """What a reference means: by its local path first, then by its public name or full path."""
        name, kind = reference.attributes.get("name", ""), _kind_of(reference)
        table = self._parameters if reference.tag == "parameter" else self._events
        for found in (table.get(".".join((*scope, name))), table.get(name)):
            if found and kind in (found.kind, "event"):
                return found
        return None

    def find(self, reference: Element, scope: Scope) -> Definition:
        """The same, with an error where it means nothing and a note where it could mean more."""
        name, kind = reference.required("name"), _kind_of(reference)
        table = self._parameters if reference.tag == "parameter" else self._events
        if found := self.meant_by(reference, scope):
            for depth in range(len(scope) + 1):
                rival = table.get(".".join((*scope[:depth], name)), found)
                is_public = found is table.get(name)
                if (
                    rival is not found
                    and kind in (rival.kind, "event")
                    and (is_public or not depth)
                ):
                    remark = _PASSES_PRIVATE if is_public else _HIDES_PUBLIC
                    self.note(remark, f"{'.'.join(scope)} ({quoted(name)})")
            return found
        if other := table.get(".".join((*scope, name))) or table.get(name):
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
                group.members.append(self._define("basic-event", member, scope, private))
                group.members[-1].group = group
        elif element.tag in _SKIPPED_TAGS:
            self.skipped.append((element, scope))
        else:
            name = element.attributes.get("name")
            raise element.error(
                f"<{element.tag}>{f' {quoted(name)}' if name else ''} is no definition that the "
                "format has here. Correct its tag, or remove it."
            )

    def _define(self, kind: str, element: Element, scope: Scope, private: bool) -> Definition:
        """A name that is defined twice is a fault only where it is used."""
        name = element.required("name")
        path = ".".join((*scope, name))
        definition = Definition(kind, path if private else name, scope, element)
        table = self._parameters if kind == "parameter" else self._events
        if first := table.get(path) or table.get(definition.name):
            first.repeat = first.repeat or element
        elif kind != "parameter":
            self.events.append(definition)
        table[path] = table[definition.name] = first or definition
        return first or definition

    def _note_attributes(self, element: Element) -> None:
        for item in (i for c in element.children if c.tag == "attributes" for i in c.children):
            if (name := item.attributes.get("name", "")) != OUR_ATTRIBUTE:
                self.note("These attributes are not kept, and change no result: {}.", quoted(name))


def _kind_of(reference: Element) -> str:
    return reference.attributes.get("type", reference.tag.removeprefix("set-"))
