"""Changes to a draft, and the figures of one that is half built."""

from dataclasses import replace

import pytest

import dormant
from dormant.editor.actions import applied
from dormant.editor.edits import with_value
from dormant.editor.fields import REFERENCES, form_of, names_in
from dormant.editor.figures import Figures
from dormant.editor.files.model_file import open_model_file
from dormant.editor.tree_edits import inputs_of
from dormant.model.errors import InputError
from dormant.model.model import Model, from_data
from dormant.model.records import NAME
from dormant.model.values.kinds import Record, keys_of
from dormant.report import words

DAM = open_model_file("example:dam").saved


def after(action, draft=DAM, **arguments):
    return applied(draft, [{"action": action, **arguments}])[0]


def test_every_key_that_holds_names_is_known_to_renaming():
    def holds_names(kind):
        is_by_name = getattr(kind, "key", None) == NAME and not isinstance(kind.value, Record)
        return is_by_name or NAME in (kind, getattr(kind, "item", None))

    records = {"": Model}
    for section, entry in keys_of(Model).items():
        kind = getattr(entry.metadata["kind"], "value", entry.metadata["kind"])
        records |= {section: kind.record} if isinstance(kind, Record) else {}
    found = {
        (section, key)
        for section, record in records.items()
        for key, entry in keys_of(record).items()
        if holds_names(entry.metadata["kind"])
    }
    assert found - {("objective", "class"), ("components", "family")} == set(REFERENCES)
    assert [field["key"] for field in form_of(Record(Model))["fields"]] == list(keys_of(Model))


def test_renaming_everything_changes_no_figure():
    draft = DAM
    for section in ("tests", "events", "components"):
        for name in DAM[section]:
            draft = after("rename", draft, section=section, name=name, to=f"new {name}")
    assert all(name.startswith("new ") for name in names_in(draft, "nodes"))
    assert dormant.evaluate(from_data(draft)).cost == dormant.evaluate(from_data(DAM)).cost


@pytest.mark.parametrize("section", ["tests", "components"])
def test_a_deletion_leaves_no_reference_behind(section):
    for name in DAM[section]:
        model = from_data(after("delete", section=section, name=name))
        assert name not in getattr(model, section)


def test_a_branch_goes_with_its_event_but_for_what_others_use():
    draft = after("move", name="brake", to="structure")
    without_hoist = after("delete", draft, section="events", name="hoist", parent="gate")
    assert set(DAM["components"]) - set(without_hoist["components"]) == {
        *("motor", "gearbox", "ropes", "limit_switch")
    }
    unlinked = after("delete", draft, section="components", name="brake", parent="structure")
    assert unlinked == DAM


def test_a_duplicate_has_its_own_parts_and_shares_those_that_others_use():
    draft = after("move", name="brake", to="structure")
    draft = after("duplicate", draft, section="events", name="hoist", parent="gate")
    assert inputs_of(draft, "gate") == ["power", "hoist", "hoist_2", "structure"]
    assert inputs_of(draft, "hoist_2")[:3] == ["motor_2", "brake", "gearbox_2"]
    assert from_data(draft).components["motor_2"] == from_data(DAM).components["motor"]


def test_copies_of_several_inputs_get_an_event_between():
    model = from_data(after("set_gate", name="structure", gate="copies"))
    (one,) = model.events["structure"].inputs
    assert model.events[one].or_ == ("trunnion", "binding")


@pytest.mark.parametrize(
    ("step", "message"),
    [
        ({"action": "move", "name": "gate", "to": "hoist"}, "of itself"),
        ({"action": "move", "name": "motor", "to": "brake"}, "not an event"),
        ({"action": "move", "name": "motor", "to": "hoist"}, "already"),
        ({"action": "rename", "section": "events", "name": "hoist", "to": " motor"}, "is taken"),
        ({"action": "rename", "section": "events", "name": "hoist", "to": " "}, "empty"),
        ({"action": "delete", "section": "events", "name": "spillway"}, "top cannot"),
        ({"action": "set_value", "path": ["tests", "gone", "cost"], "value": "1"}, "any more"),
    ],
)
def test_what_would_spoil_the_tree_is_refused(step, message):
    with pytest.raises(InputError, match=message):
        applied(DAM, [step])


@pytest.mark.parametrize(
    ("path", "lost"),
    [
        ("components.brake.duty", {"brake", "hoist", "gate", "spillway"}),
        ("tests.new_ropes.cost", {"ropes", "hoist", "gate", "spillway"}),
        (
            "tests.generator_run.cost",
            {
                "generator",
                "transfer_switch",
                "standby",
                "both_supplies",
                "power",
                "gate",
                "spillway",
            },
        ),
        ("objective.failure_cost", set()),
        ("service_life", set(names_in(DAM, "nodes"))),
    ],
)
def test_a_fault_hides_just_the_figures_that_depend_on_it(path, lost):
    figures = Figures(with_value(DAM, path.split("."), "oops"))
    whole = dict(Figures(DAM).overview["values"])
    assert [".".join(fault["path"]) for fault in figures.faults] == [path]
    assert dict(figures.overview["values"]) == {n: x for n, x in whole.items() if n not in lost}
    assert "plan" not in figures.overview
    assert all(figures.details(name) is None for name in lost)


def test_a_node_has_the_figures_of_the_studies():
    model, figures = dormant.load("example:gate"), Figures(open_model_file("example:gate").saved)
    for name in ("hoist", "motor"):
        alone = dormant.evaluate(replace(model, top=name))
        wanted = [words.probability(x) for x in (alone.average, alone.worst_year, alone.peak)]
        assert figures.details(name)["figures"] == wanted
    explained, top = dormant.explain(model), figures.details("gate_fails")
    assert top["cutSets"][1][0] == ", ".join(explained.cut_sets[0].components)
    assert top["importance"][1][0] == explained.importance[0].component
