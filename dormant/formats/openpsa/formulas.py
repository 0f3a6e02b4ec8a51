"""A gate's formula as our events. Each nested formula becomes an event of its own."""

from dormant.formats.openpsa.definitions import Definition, Definitions
from dormant.formats.openpsa.draft import Draft, Entry
from dormant.formats.openpsa.elements import Element
from dormant.model.errors import InputError, unknown

REFERENCES = ("event", "gate", "basic-event", "house-event")
_CONNECTIVES = ("and", "or", "not", "xor", "atleast", "nand", "nor", "iff", "imply", "cardinality")
_ARGUMENTS = {"not": 1, "imply": 2}


def add_gate(gate: Definition, definitions: Definitions, draft: Draft) -> None:
    formula = gate.element.only("formula")
    waiting = [(gate.name, formula)]

    def name_of(element: Element) -> str:
        if element.tag in REFERENCES:
            return definitions.find(element, gate.scope).name
        waiting.append((draft.fresh(f"{gate.name} ({element.tag})"), element))
        return waiting[-1][0]

    for name, element in waiting:
        if element.tag == "constant":
            draft.constants[name] = element.truth()
        elif element.tag in REFERENCES:
            draft.event(name, {"or": [name_of(element)]}, element)
        else:
            _check(element)
            inputs = []
            for child in element.children:
                try:
                    inputs.append(name_of(child))
                except InputError as error:
                    definitions.faults.extend(error.faults)
            if len(inputs) == len(element.children):
                draft.event(name, _entry(name, element, inputs, draft), element)
    if gate.name in draft.events and (label := gate.element.label):
        draft.events[gate.name]["description"] = label


def _check(formula: Element) -> None:
    tag, count = formula.tag, len(formula.children)
    if tag not in _CONNECTIVES:
        raise formula.error(unknown("connective", tag, (*_CONNECTIVES, *REFERENCES)))
    if not count or count != _ARGUMENTS.get(tag, count):
        raise formula.error(f"<{tag}> has {count} inputs. Give it {_ARGUMENTS.get(tag, 'some')}.")


def _entry(name: str, formula: Element, inputs: list[str], draft: Draft) -> Entry:
    def inner(entry: Entry) -> str:
        return draft.event(draft.fresh(f"{name} ({next(iter(entry))})"), entry, formula)

    def vote(count: int) -> str:
        if 0 < count <= len(inputs):
            return inner({"atleast": count, "of": inputs})
        constant = draft.fresh(f"{name} (constant)")
        draft.constants[constant] = count == 0
        return constant

    match formula.tag:
        case "and" | "or" | "not":
            return {formula.tag: inputs}
        case "nand" | "nor":
            return {"not": [inner({formula.tag[1:]: inputs})]}
        case "imply":
            return {"or": [inner({"not": inputs[:1]}), inputs[1]]}
        case "xor" | "iff":  # the format makes both associative
            odd = {"xor" if len(inputs) > 1 else "or": inputs}
            return odd if formula.tag == "xor" or len(inputs) % 2 else {"not": [inner(odd)]}
    least = formula.count("min")
    if least > len(inputs):
        raise formula.error(f"{least} of {len(inputs)} can never fail. Correct min.")
    if formula.tag == "atleast":
        return {"atleast": least, "of": inputs} if least else {"or": [vote(0)]}
    if (most := formula.count("max")) < least:
        raise formula.error("max is below min. Correct one of them.")
    return {"and": [vote(least), inner({"not": [vote(most + 1)]})]}
