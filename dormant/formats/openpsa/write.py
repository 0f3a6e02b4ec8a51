"""A model to an Open-PSA file that gives the same probability at every time."""

import json
import re
import unicodedata
from collections import Counter
from dataclasses import replace
from typing import Any
from xml.etree.ElementTree import Element, SubElement, indent, tostring

from dormant.formats.openpsa.carried import refusals, settings_of
from dormant.formats.openpsa.elements import OUR_ATTRIBUTE
from dormant.formats.openpsa.laws import INSTANT, PeriodicTest
from dormant.formats.openpsa.pieces import HOURS, Piece, pieces
from dormant.formats.openpsa.write_expressions import expression_of, lognormal_factor
from dormant.model.checks.cautions import listed
from dormant.model.common_cause import common_cause
from dormant.model.error_factors import families
from dormant.model.errors import Fault, InputError
from dormant.model.model import Model
from dormant.model.records import Event
from dormant.model.tree import Scopes, shared_by, under
from dormant.model.values.planning_kinds import NEVER

_Copy = tuple[tuple[str, int], ...]
"""For each copies event that multiplies a name, from the outermost: the event, and which copy."""


def write_openpsa(model: Model) -> str:
    """The text of the file. Raises `InputError`, naming all that the format cannot express."""
    root = _Writer(model).root
    indent(root)
    return f'<?xml version="1.0" encoding="UTF-8"?>\n{tostring(root, encoding="unicode")}\n'


def omissions(model: Model) -> list[str]:
    """Warnings of what that file leaves out. None of it changes the top's probability."""
    return _Writer(model).omissions()


class _Writer:
    def __init__(self, model: Model) -> None:
        self.model = model = model.checked()
        self.scopes = Scopes(model.events)
        names = [*model.events, *model.components]
        has_copies = any(event.copies for event in model.events.values())
        self.written = under(model.events, model.top, *([] if has_copies else names))
        self.staggering = {n: e for n in self.written if (e := model.events.get(n)) and e.stagger}
        self.shared = {n: set(shared_by(model.events, e)) for n, e in self.staggering.items()}
        self.staggered = list(dict.fromkeys(t for e in self.staggering.values() for t in e.stagger))
        self.families = {name: family for family in families(model) for name in family.sigmas}
        self.identifiers: dict[object, str] = {}
        self.taken = {name for name in names if _identifier(name) == name}
        self.repeats = Counter[str]()
        self.outdone: dict[str, None] = {}
        self.never: dict[str, None] = {}
        self.parameters: dict[tuple[str, float], str] = {}  # by family and error factor
        self.defined: set[object] = set()
        self.faults: list[Fault] = list(refusals(model, set(self.written)))
        self.waiting: list[tuple[str, _Copy]] = []
        self.root = self._document()

    def omissions(self) -> list[str]:
        model, written = self.model, set(self.written)
        others = [name for name in (*model.events, *model.components) if name not in written]
        staggered = self.staggered
        split = [name for name, n in Counter(name for name, _ in self.parameters).items() if n > 1]
        remarks = {
            f"Only the tree under {model.top} is written, without {listed(others)}.": others,
            "Open-PSA has no floods, so that section is left out, with any measure: flood and "
            "its limits. Read back, failure_cost prices the top's average.": model.flood,
            f"The rounds of {listed(staggered)} are written for each copy apart. Read back, they "
            "are separate tests, with no cost, range or rule.": staggered,
            "Read back, a component keeps only its most frequent test, so changing the interval of "
            f"{listed(list(self.outdone))} will not act as it does now.": self.outdone,
            f"No round of {listed(list(self.never))} is held, so what it would find is left out. "
            "Read back, giving it an interval will change nothing.": self.never,
            f"The error factors within the family {listed(split)} differ, so each is a parameter "
            "of its own. Other tools will draw them independently.": split,
        }
        return [remark for remark, applies in remarks.items() if applies]

    def _document(self) -> Element:
        model = self.model
        root = Element("opsa-mef")
        _annotate(root, model.description, settings_of(model, self.staggered))
        self.tree = SubElement(root, "define-fault-tree", name=_identifier(model.name or model.top))
        self.data = SubElement(root, "model-data")
        top = self._reference(model.top, ())
        if not any(name in model.events for name in self.written):  # other tools look for a gate
            self._define(self.tree, "gate", f"{model.top} fails", None).append(top)
        if not any(event.copies for event in model.events.values()):
            for name in (*model.events, *model.components):
                self._reference(name, ())
        if self.faults:
            raise model.source.error(*self.faults)
        for name, copy in self.waiting:
            if name in model.events:
                self._add_event(name, copy)
            else:
                self._add_component(name, copy)
        if self.faults:
            raise model.source.error(*self.faults)
        kinds = {e.get("name"): e.tag.removeprefix("define-") for e in (*self.tree, *self.data)}
        for reference in self.tree.iter("event"):
            reference.tag = kinds[reference.get("name")]
        return root

    def _identify(self, name: str, key: object) -> str:
        """The identifier of what `key` stands for: its name where that is allowed and free."""
        key = key or name
        if key not in self.identifiers:
            identifier = stem = _identifier(name)
            while identifier in self.taken and (identifier, ()) != key:
                self.repeats[stem] += 1
                identifier = f"{stem}-{self.repeats[stem] + 1}"
            self.taken.add(identifier)
            self.identifiers[key] = identifier
        return self.identifiers[key]

    def _reference(self, name: str, copy: _Copy) -> Element:
        copy = copy[: self.scopes.depth(name, (event for event, _ in copy))]
        if (name, copy) not in self.identifiers:
            self.waiting.append((name, copy))
        return Element("event", name=self._identify(_part_name(name, copy), (name, copy)))

    def _define(
        self, parent: Element, kind: str, name: str, key: object, label: str = "", **carried: Any
    ) -> Element:
        identifier = self._identify(name, key)
        element = SubElement(parent, f"define-{kind}", name=identifier)
        carried["name"] = name != identifier and name
        _annotate(element, label, {key: value for key, value in carried.items() if value})
        return element

    def _add_event(self, name: str, copy: _Copy) -> None:
        event = self.model.events[name]
        copies = [(*copy, (name, j)) for j in range(event.copies)] if event.copies else [copy]
        inputs = [
            self._reference(below, c) for c in copies for below in dict.fromkeys(event.inputs)
        ]
        gate = self._define(
            self.tree, "gate", _part_name(name, copy), (name, copy), event.description
        )
        gate.append(_formula(event, inputs))

    def _add_component(self, name: str, copy: _Copy) -> None:
        component, events = self.model.components[name], self.model.events
        coupled, beta = common_cause(events, component, (event for event, _ in copy)) or ("", 0.0)
        common_copy = tuple((event, -1 if event == coupled else j) for event, j in copy)
        try:
            own = self._pieces(name, copy, 1 - beta)
            common = self._pieces(name, common_copy, beta) if beta else []
        except InputError as error:
            message = f"{error} Simplify it, or save as .yaml or .xlsx."
            self.faults.append(Fault(message, ("components", name)))
            return
        if component.start_failure:
            own.append(Piece("float", (component.start_failure,), role="start"))
        title, cost = _part_name(name, copy), component.repair_cost
        if len(own) == 1 and not common:
            self._add_piece(name, own[0], title, (name, copy), cost, component.description)
            return
        inputs = [
            self._add_piece(
                name, piece, f"{title} ({piece.role or 'alone'})", (name, copy, i), cost
            )
            for i, piece in enumerate(own)
        ]
        for i, piece in enumerate(common):
            part = _part_name(name, common_copy) + (f" ({piece.role})" if len(common) > 1 else "")
            repairs = cost * (events[coupled].copies or 1)
            inputs.append(self._add_piece(name, piece, part, (name, common_copy, i), repairs))
        gate = self._define(self.tree, "gate", title, (name, copy), component.description)
        gate.append(_connective("or", inputs))

    def _pieces(self, name: str, copy: _Copy, share: float) -> list[Piece]:
        component = self.model.aged(name)
        held = {t: x for t, x in component.tests.items() if self.model.tests[t].interval != NEVER}
        self.never |= {test: None for test in component.tests if test not in held}
        coverage, detection = (held, {}) if component.coverage else ({}, held)
        component = replace(component, coverage=coverage, detection=detection)
        found = pieces(component, share, {test: self._schedule(test, name, copy) for test in held})
        self.outdone |= dict.fromkeys(test for piece in found for test in piece.outdone)
        return [replace(p, test=None) if p.test in self.staggered else p for p in found]

    def _schedule(self, test: str, name: str, copy: _Copy) -> PeriodicTest:
        """When one part has a test. What is shared or common has it whenever any copy does."""
        entry, turns = self.model.tests[test], dict(copy)
        interval = (entry.interval or NEVER) * HOURS
        first = self.model.time_of(entry.first or 0.0) * HOURS
        first = first if first >= INSTANT else interval
        owners = [
            owner
            for owner, event in self.staggering.items()
            if test in event.stagger and (owner in turns or name in self.shared[owner])
        ]
        counts = {self.model.events[owner].copies or 1 for owner in owners}
        if len(counts) > 1:
            raise InputError(f"Open-PSA has no expression for {test} staggered in two ways.")
        for count in counts:
            turn = turns.get(owners[0], -1)
            first -= (turn if turn >= 0 else count - 1) * interval / count
            interval /= 1 if turn >= 0 else count
            while first < INSTANT:
                first += interval
        return PeriodicTest(interval, first)

    def _add_piece(
        self, component: str, piece: Piece, name: str, key: object, cost: float, label: str = ""
    ) -> Element:
        if key not in self.defined:
            self.defined.add(key)
            parameter = self._parameter(component) if piece.role != "start" else None
            element = self._define(
                self.data, "basic-event", name, key, label, test=piece.test, repair_cost=cost
            )
            element.append(expression_of(piece, parameter))
        return Element("event", name=self.identifiers[key])

    def _parameter(self, name: str) -> str | None:
        """The lognormal factor on a component, which those of its family share."""
        component, family = self.model.components[name], self.families.get(name)
        if not family:
            return None
        key = family.name, component.error_factor or self.model.error_factor or 1.0
        if key not in self.parameters:
            self.parameters[key] = self._identify(f"{family.name} factor", key)
            element = SubElement(self.data, "define-parameter", name=self.parameters[key])
            is_named = component.family or len(family.sigmas) > 1
            _annotate(element, "", {"family": family.name} if is_named else {})
            element.append(lognormal_factor(key[1]))
        return self.parameters[key]


def _part_name(name: str, copy: _Copy) -> str:
    return name + "".join(f"[{j if j >= 0 else 'common'}]" for _, j in copy)


def _identifier(name: str) -> str:
    """A name in the form that the format recommends for all tools."""
    plain = unicodedata.normalize("NFKD", name).encode("ascii", "ignore").decode()
    identifier = "-".join(re.findall(r"\w+", plain)) or "event"
    return f"_{identifier}" if identifier[0].isdigit() else identifier


def _annotate(element: Element, label: str, carried: dict[str, Any]) -> None:
    if label:
        SubElement(element, "label").text = re.sub("[\ufffe\uffff]", "", " ".join(label.split()))
    if carried:
        attributes = SubElement(element, "attributes")
        SubElement(attributes, "attribute", name=OUR_ATTRIBUTE, value=json.dumps(carried))


def _formula(event: Event, inputs: list[Element]) -> Element:
    """In the narrow forms that every tool takes: no vote of one or all, and xor in pairs."""
    inputs = list({reference.get("name"): reference for reference in inputs}.values())
    if event.not_:
        negation = Element("not")
        negation.extend(inputs)
        return negation
    if event.xor:
        while len(inputs) > 1:
            inputs = [_connective("xor", inputs[i : i + 2]) for i in range(0, len(inputs), 2)]
        return inputs[0]
    needed = event.atleast or (len(inputs) if event.and_ else 1)
    if 1 < needed < len(inputs):
        return _connective("atleast", inputs, min=str(needed))
    return _connective("or" if needed == 1 else "and", inputs)


def _connective(tag: str, inputs: list[Element], **attributes: str) -> Element:
    if len(inputs) == 1:
        return inputs[0]
    formula = Element(tag, attributes)
    formula.extend(inputs)
    return formula
