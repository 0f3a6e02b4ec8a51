"""The part of a half-built model that can be assessed already."""

from collections.abc import Sequence

from dormant.editor.edits import unused_name
from dormant.editor.fields import Draft, listed_names, mapping, names_in, without
from dormant.editor.tree_edits import inputs_of
from dormant.model.errors import Fault, InputError
from dormant.model.model import Model, from_data

_TRIES = 5  # the removal of one fault may bring others to light
_OF_THE_WHOLE = ("objective", "flood", "top")


def sound_part(draft: Draft, faults: Sequence[Fault]) -> Model | None:
    """The nodes that no fault can affect, under a top of their own; None if there are none."""
    top = unused_name("all that is sound", names_in(draft, "nodes"))
    for _ in range(_TRIES):
        sections = ("tests", "events", "components")
        relevant = [f.path for f in faults if f.path and f.path[0] not in _OF_THE_WHOLE]
        if any(path[0] not in sections or len(path) < 2 for path in relevant):
            return None
        draft = _pruned(draft, top, {(str(path[0]), str(path[1])) for path in relevant})
        if not draft["components"]:
            return None
        try:
            return from_data(draft)
        except InputError as error:
            faults = error.faults
    return None


def _pruned(draft: Draft, top: str, faulty: set[tuple[str, str]]) -> Draft:
    tests = mapping(draft.get("tests"))
    lost = {name for section, name in faulty if section == "tests"}
    unsound = {name for section, name in faulty if section != "tests"}
    for test in lost:
        unsound.update(listed_names(mapping(tests.get(test)).get("renews")))
    events = without(mapping(draft.get("events")), top)
    parents: dict[str, list[str]] = {}
    for event in events:
        for name in inputs_of(draft, event):
            parents.setdefault(name, []).append(event)
    stack = list(unsound)
    while stack:
        above = [name for name in parents.get(stack.pop(), ()) if name not in unsound]
        unsound.update(above)
        stack += above
    events = without(events, *unsound)
    components = without(mapping(draft.get("components")), *unsound)
    roots = [n for n in (*events, *components) if unsound.issuperset(parents.get(n, ()))]
    return without(draft, *_OF_THE_WHOLE) | {
        "tests": {n: _alone(test, unsound) for n, test in without(tests, *lost).items()},
        "top": top,
        "events": events | {top: {"or": roots}},
        "components": components,
    }


def _alone(test: Draft, unsound: set[str]) -> Draft:
    """A test without its ties to what may have been removed."""
    renews = [name for name in listed_names(test.get("renews")) if name not in unsound]
    return without(test, "counts_as", "renews") | ({"renews": renews} if renews else {})
