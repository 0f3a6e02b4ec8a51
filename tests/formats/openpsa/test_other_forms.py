"""Files as other tools write them: event trees, includes, groups, and tests that take time."""

import re
import subprocess

import pytest

import dormant
from dormant.formats.openpsa.read import read_openpsa
from dormant.model.errors import InputError
from tests.support.openpsa_files import (
    TIME,
    at,
    define,
    events,
    lone,
    needs_scram,
    scram,
    tag,
    tree,
)

TOP = define("gate", "top", tag("or", events("ab")))
DATA = define("basic-event", "a", 0.1) + define("basic-event", "b", 0.2)
SLOW_REPAIR = tag("periodic-test", 1e-4, 0.125, 720, 360, TIME)
HOUSE = tag("set-house-event", tag("constant", value="true"), name="h")
UNUSED = {
    "initiating event flood": define("initiating-event", "flood"),
    "event tree e": define("event-tree", "e", tag("initial-state", tag("gate", name="top"))),
    "basic event spare": define("basic-event", "spare", SLOW_REPAIR),
    "basic event empty": define("basic-event", "empty"),
    "basic event twice": define("basic-event", "twice", 0.1) * 2,
    "gate broken": define("gate", "broken", tag("or", events(["a", "missing"]))),
    "gate loop": define("gate", "loop", tag("or", events(["a", "loop"]))),
    "substitution s": define("substitution", "s", tag("hypothesis", events("x"))),
    "alignment year": define("alignment", "year", define("phase", "summer")),
    "extern library lib": define("extern-library", "lib", path="lib"),
}


@pytest.mark.parametrize("names", [*([name] for name in UNUSED), list(UNUSED)], ids=str)
def test_what_is_not_under_the_top_is_skipped_with_one_warning(load, names):
    model = load(tree(TOP, DATA, *map(UNUSED.get, names)), top="top")
    assert at(model, 1) == pytest.approx(0.28)
    assert (list(model.components), model.tests) == (["a", "b"], {})
    (note,) = model.source.notes
    assert all(name.split()[-1] in note.partition("skipped")[2] for name in names)


def test_unused_definitions_stay_where_all_can_be_read(load):
    assert "c" in load(tree(TOP, DATA, define("basic-event", "c", 0.5))).components


@pytest.mark.parametrize(
    "rule",
    [
        define("substitution", "s", tag("hypothesis", events("a"))),
        define("alignment", "s", define("phase", "summer", HOUSE)),
    ],
)
def test_a_rule_that_changes_the_top_is_not_skipped(load, rule):
    top = define("gate", "top", tag("or", events("ah")))
    with pytest.raises(InputError, match=r'"s" acts on [ah] under the top'):
        load(tree(top, DATA, define("house-event", "h"), rule))


@pytest.mark.parametrize("top", ["plant.G1", "G1", "plant"])
def test_a_private_top_is_found_by_its_own_name_or_its_tree(load, top):
    gates = [define("gate", name, events("a"), role="private") for name in ("G1", "G2")]
    trees = map(define, ["fault-tree"] * 2, ["plant", "other"], gates)
    text = tag("opsa-mef", *trees, tag("model-data", DATA), UNUSED["initiating event flood"])
    assert load(text, top).top == "plant.G1"
    with pytest.raises(InputError, match=r'Did you mean "plant.G1"'):
        load(text, "plant.G11")


def test_the_root_and_the_mission_time_of_xfta(load):
    text = lone(tag("exponential", 1e-5, TIME))
    assert load(text.replace("opsa-mef", "open-psa").replace("system-", "")) == load(text)


@pytest.mark.parametrize(("inner", "chance"), [("B", 0.1), ("", 0.9)])
def test_a_shadowed_name_is_warned_of(load, inner, chance):
    gate = define("gate", "g", events("a"))
    inside = define("component", inner, gate) if inner else gate
    outer = define("component", "A", define("basic-event", "a", 0.9, role="private"), inside)
    model = load(tree(define("gate", "top", events("g")), DATA, outer))
    assert at(model, 1) == chance
    assert any("shadow" in note and '"a"' in note for note in model.source.notes)


@pytest.fixture
def folder(tmp_path):
    (tmp_path / "model" / "my data").mkdir(parents=True)
    for path in ("secret.xml", "model/data.xml", "model/my data/data.xml"):
        (tmp_path / path).write_text(tag("opsa-mef", tag("model-data", DATA)))
    (tmp_path / "model/my data/list.xml").write_text(tag("opsa-mef", '<include file="data.xml"/>'))
    (tmp_path / "model/bare.xml").write_text(tag("model-data", DATA))
    return tmp_path / "model"


def including(folder, include):
    (folder / "main.xml").write_text(tree(TOP).replace("</opsa-mef>", f"{include}</opsa-mef>"))
    return folder / "main.xml"


@pytest.mark.parametrize(
    "include",
    [
        '<xi:include href="data.xml" xpointer="xpointer(/opsa-mef/*)"/>',
        '<xi:include href="data.xml" xpointer="xpointer(/opsa-mef/model-data)"/>',
        '<xi:include href="my%20data/data.xml"/>',
        '<x:include href="bare.xml"/>',
        r'<include file="my data\list.xml"/>',
    ],
)
def test_includes_from_the_folder_or_below(folder, include):
    model = dormant.load(including(folder, include))
    assert at(model, 1) == pytest.approx(0.28)
    assert len(model.source.files) > 1
    with pytest.raises(InputError, match="is not followed here"):
        read_openpsa([folder / "main.xml"], includes=False)


@pytest.mark.parametrize(
    ("attributes", "message"),
    [
        ('href="../secret.xml"', "own folder or below"),
        ('href="my data/%2e%2e/%2e%2e/secret.xml"', "own folder or below"),
        ('href="{outside}"', "own folder or below"),
        ('href="file://{outside}"', "own folder or below"),
        ('href="link.xml"', "own folder or below"),
        ('href="main.xml"', "include itself"),
        ('href="my data"', "there is no file"),
        ('href="data.xml" parse="text"', "only XML"),
        ('href="data.xml" xpointer="xpointer(//*[1])"', "not a plain path"),
        ('href="data.xml" xpointer="xpointer(/other/*)"', "chooses nothing"),
    ],
)
def test_other_includes_are_refused(folder, attributes, message):
    outside = folder.parent / "secret.xml"
    (folder / "link.xml").symlink_to(outside)
    with pytest.raises(InputError, match=f"main.xml:.*{message}"):
        dormant.load(including(folder, f"<xi:include {attributes.format(outside=outside)}/>"))


def test_includes_that_multiply_are_cut_short(folder):
    for level in range(12):
        (folder / f"{level}.xml").write_text(tag("a", f'<include file="{level + 1}.xml"/>' * 9))
    (folder / "12.xml").write_text("<a/>")
    with pytest.raises(InputError, match="limit of 1,000 files"):
        dormant.load(including(folder, '<include file="0.xml"/>'))


def group(model, factors, members="abcd", needed=3, law=0.01):
    levels = tag("factors", *(tag("factor", x, level=level) for level, x in factors.items()))
    names = tag("members", *(tag("basic-event", name=name) for name in members))
    vote = {"min": needed} if needed < len(members) else {}
    top = define("gate", "top", tag("atleast" if vote else "and", events(members), **vote))
    return tree(top, define("CCF-group", "g", names, tag("distribution", law), levels, model=model))


def test_two_members_under_each_model(load):
    def both(alone, together):
        return pytest.approx(together + (1 - together) * alone**2)

    assert at(load(group("MGL", {2: 0.1}, "ab")), 1) == pytest.approx(0.00108092, rel=1e-5)
    assert at(load(group("phi-factor", {2: 0.3, 1: 0.7}, "ab")), 1) == both(0.007, 0.003)
    alpha = load(group("alpha-factor", {1: 0.9, 2: 0.1}, "ab"))
    assert at(alpha, 1) == both(0.009 / 1.1, 0.002 / 1.1)


@needs_scram
@pytest.mark.parametrize("law", [0.01, tag("exponential", 1e-5, TIME)])
@pytest.mark.parametrize(
    ("model", "factors"),
    [
        ("MGL", {2: 0.1, 3: 0.3, 4: 0.6}),
        ("MGL", {2: 0.1, 3: 0.3}),
        ("alpha-factor", {1: 0.9, 2: 0.06, 3: 0.03, 4: 0.01}),
        ("phi-factor", {1: 0.9, 2: 0.06, 3: 0.04}),
    ],
)
def test_groups_agree_with_scram(load, tmp_path, model, factors, law):
    ours = at(load(group(model, factors, law=law)), 8760)
    assert ours == pytest.approx(scram(tmp_path / "tree.xml", 8760), rel=1e-5)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (group("MGL", {2: 0.1, 4: 0.2}), "are 2, 4. They must run from 2"),
        (group("MGL", {2: 0.1, 3: 0.2}, "ab"), "at most its 2 members"),
        (group("alpha-factor", {1: 0, 2: 0}), "all 0"),
        (group("phi-factor", {1: 0.8, 2: 0.1}), "add up to 0.9"),
        (group("MGL", {2: 1.5}), "1.5 for a probability"),
        (group("alpha", {1: 1}), 'no common-cause model "alpha"'),
        (group("MGL", dict.fromkeys(range(2, 15), 0.5), "abcdefghijklmn"), "the limit is 5,000"),
    ],
    ids=range(7),
)
def test_unsound_groups_are_refused(load, text, message):
    with pytest.raises(InputError, match=message):
        load(text)


def test_a_repair_rate_becomes_a_repair_time(load):
    model = load(lone(SLOW_REPAIR))
    assert model.components["a"].repair_time == pytest.approx(8 / 8760)
    assert dormant.evaluate(model).average == pytest.approx(0.03449, rel=0.02)  # SCRAM's
    assert "approximate" in model.source.notes[0]


@needs_scram
@pytest.mark.parametrize(
    "arguments",
    [
        (1e-4, 0.01, 720, 360),
        (1e-4, 1e-4, 0.05, 720, 100, 0, 12, 1, 0.8, 0),
        (1e-5, 0, 0.05, 730, 0, 0, 12, 0, 1, 0),
    ],
)
def test_tests_and_repairs_that_take_time_keep_scrams_average(load, tmp_path, arguments):
    model = load(lone(tag("periodic-test", *arguments, TIME)))
    command = ["scram", "--probability", "true", "--time-step", "0.25", tmp_path / "tree.xml"]
    report = subprocess.run(command, capture_output=True, text=True, check=True).stdout
    curve = [float(x) for x in re.findall(r'<point X="[^"]+" Y="([^"]+)"', report)]
    assert dormant.evaluate(model).average == pytest.approx(sum(curve) / len(curve), rel=0.02)
