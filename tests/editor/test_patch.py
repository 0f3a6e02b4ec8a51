"""Saving changes a file's text only where its data was edited."""

import difflib
import json

import pytest
import yaml
from hypothesis import given, settings
from hypothesis import strategies as st

from dormant.editor.actions import applied
from dormant.editor.edits import blank
from dormant.editor.fields import draft_of, names_in
from dormant.editor.files.model_file import ModelFile, open_model_file
from dormant.editor.tree_edits import GATES, parents_of
from dormant.formats.load import EXAMPLES
from dormant.formats.yaml.reader import read_yaml
from dormant.model.errors import InputError

BY_HAND = """\
# Gate 3
Service Life: 40 y   # from the licence
tests:
  lift:
    cost: 400  # crew of two
    interval: '1 y'
    search:
      - 1 mo
      - 5 y
    description: |
      Two lines,
      kept.
  # the big one
  open: {cost: 12000, interval: 10 y, required: 10 y}
objective:
top: Gate
events:
  gate:
    or: [motor,  # new in 2009
         brake, rope, pair, 101]
  pair: {copies: 2, of: pump, atleast: 2}
components:
  # Drive
  motor: &drive
    rate: 0.01 /y
    detection: &seen {LIFT: 0.9, open: 1}
  brake:
    <<: *drive
    duty: 0.5
  rope: {catalog: field.wire_rope_carbon_steel, detection: *seen}  # table A-3
  pump: *drive
  101:
    stages:
    - scale: 10 y
      shape: 2
    - {scale: 20 y, shape: 2}
"""


def read(text):
    return draft_of(read_yaml(text, "model").data)


def saved(text, *steps):
    file = ModelFile(read(text), text=text)
    draft, _ = applied(file.saved, list(steps))
    result, losses = file.rewritten(draft)
    assert (losses, read(result)) == ([], draft)
    return result


def changed_lines(before, after):
    lines = difflib.ndiff(before.splitlines(), after.splitlines())
    return [line for line in lines if line[0] in "+-"]


def put(path, value):
    return {"action": "set_value", "path": path.split("."), "value": value}


@pytest.mark.parametrize(
    ("step", "old", "new"),
    [
        (put("tests.lift.cost", "450"), "400  #", "450  #"),
        (put("service_life", "30 y"), "40 y   #", "30 y   #"),
        (put("tests.open.required.every", "5 y"), "required: 10 y", "required: 5 y"),
        (put("tests.open.cost", None), "cost: 12000, ", ""),
        (put("tests.open.first", "2 y"), "required: 10 y", "required: 10 y, first: 2 y"),
        (put("tests.lift.first", "2 y"), "kept.\n", "kept.\n    first: 2 y\n"),
        (put("tests.lift.search", ["2 mo", "5 y"]), "- 1 mo", "- 2 mo"),
        (put("objective.demands", "2"), "objective:\n", "objective:\n  demands: 2\n"),
        (put("name", "No: 3"), "Service Life", 'name: "No: 3"\nService Life'),
        (put("components.brake.rate", "1 /y"), "duty: 0.5\n", "duty: 0.5\n    rate: 1 /y\n"),
        ({"action": "rename", "section": "components", "name": "pump", "to": "p"}, "pump", "p"),
        ({"action": "rename", "section": "tests", "name": "open", "to": "o"}, "open:", "o:"),
    ],
)
def test_an_edit_changes_only_its_own_characters(step, old, new):
    text = BY_HAND
    if step["action"] == "rename" and step["name"] == "open":
        text = text.replace("    <<: *drive\n", "    rate: 1 /y\n")
    assert saved(text, step) == text.replace(old, new)


def test_an_edit_to_an_anchored_value_leaves_its_aliases_as_they_were():
    text = open_model_file("example:gate").text
    result = saved(text, put("components.overhead_line.detection.stoplog", "0.5"))
    added = [line for line in changed_lines(text, result) if line[0] == "+"]
    assert len(added) == 2
    assert "transformer" in added[1] and "&electrical {partial_lift: 1, stoplog: 1," in added[1]


def test_a_renamed_test_keeps_every_anchor():
    text = open_model_file("example:gate").text
    step = {"action": "rename", "section": "tests", "name": "stoplog", "to": "dry"}
    assert saved(text, step) == text.replace("stoplog:", "dry:")


def test_deleting_keeps_the_comments_of_others():
    step = {"action": "delete", "section": "components", "name": "motor", "parent": "gate"}
    result = saved(BY_HAND, step)
    assert all(comment in result for comment in ("# Drive", "# table A-3", "# the big one"))


@pytest.mark.parametrize("space", ["\xa0", "\t"])
def test_odd_spaces_after_colons_are_kept(space):
    text = BY_HAND.replace("cost: ", f"cost:{space}")
    assert saved(text, put("tests.lift.cost", "450")) == text.replace("400", "450")


def test_a_new_model_is_laid_out_as_the_examples_are():
    file = ModelFile(blank())
    steps = [{"action": "add", "section": "components", "name": "a", "parent": "system_fails"}]
    draft, _ = applied(file.saved, [*steps, put("components.a.rate", "2e-6 /h")])
    assert file.rewritten(draft)[0] == (
        "format: 1\nservice_life: 50 y\n\ntop: system_fails\nevents:\n  system_fails: {or: [a]}\n"
        "\ncomponents:\n  a: {rate: 2e-6 /h}\n"
    )


TEXTS = [BY_HAND, json.dumps(read(BY_HAND), indent=2), json.dumps(read(BY_HAND))]
TEXTS += [open_model_file(f"example:{name}").text for name in EXAMPLES[:1] + EXAMPLES[3:6]]
AWKWARD = ["1", "null", "a: b", "#x", "- a", "é\xa0b", "<<", "*a", 'say "x"', "[", "a\nb", "1e3"]


@st.composite
def steps_on(draw, draft):
    section = draw(st.sampled_from([s for s in ("tests", "events", "components") if draft.get(s)]))
    name, word = draw(st.sampled_from(list(draft[section]))), draw(st.sampled_from(AWKWARD))
    parent = next(iter(parents_of(draft, name)), None)
    event = draw(st.sampled_from([*draft["events"], None]))
    path, value = [section, name], draft[section][name]
    while isinstance(value, dict | list) and value and draw(st.integers(0, 4)):
        path.append(
            draw(st.sampled_from(list(value if type(value) is dict else range(len(value)))))
        )
        value = value[path[-1]]
    options = [
        {"action": "add", "section": section, "parent": None if section == "tests" else event},
        {"action": "rename", "section": section, "name": name, "to": word},
        {"action": "duplicate", "section": section, "name": name},
        {"action": "delete", "section": section, "name": name, "parent": parent},
        {"action": "set_value", "path": [section, name, "description"], "value": word},
    ]
    if path[2:] and isinstance(value, str):
        options += [{"action": "set_value", "path": path, "value": x} for x in (word, None)] * 2
    if name in names_in(draft, "nodes"):
        options.append({"action": "move", "name": name, "parent": parent, "to": event})
    if section == "events":
        options.append({"action": "set_gate", "name": name, "gate": draw(st.sampled_from(GATES))})
    return draw(st.sampled_from(options))


@settings(max_examples=50)
@given(st.sampled_from(TEXTS), st.data())
def test_any_edits_are_saved_in_place(text, data):
    file = ModelFile(draft := read(text), text=text)
    for _ in range(data.draw(st.integers(1, 5))):
        step = data.draw(steps_on(draft))
        try:
            draft, _ = applied(draft, [step])
        except InputError:
            continue
    result, losses = file.rewritten(draft)
    assert (losses, read(result)) == ([], draft_of(draft))
    other_reader = json.loads if text.startswith("{") else yaml.compose
    assert other_reader(result)
