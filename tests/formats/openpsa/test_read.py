import math
from dataclasses import replace

import pytest

import dormant
from dormant.availability.fault_tree.cut_sets import cut_sets
from dormant.availability.fault_tree.expansion import expand
from dormant.model.errors import InputError
from tests.support.boolean_trees import subsets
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


def failed(rate, hours):
    return -math.expm1(-rate * hours)


def glm(start, rate, repair):
    total = rate + repair
    return lambda t: rate / total - (rate - start * total) / total * math.exp(-total * t)


def missed(t):
    """A rate of 1e-4 /h under a test every 3,000 h that finds 60%."""
    q = 0.0
    for _ in range(int(t // 3000)):
        q = 0.4 * (q + (1 - q) * failed(1e-4, 3000))
    return q + (1 - q) * failed(1e-4, t % 3000)


LAWS = {
    "float": (0.25, lambda t: 0.25),
    "exponential": (tag("exponential", 1e-4, TIME), lambda t: failed(1e-4, t)),
    "a fixed time": (tag("exponential", 1e-4, 24), lambda t: failed(1e-4, 24)),
    "half the time": (tag("exponential", 1e-4, tag("div", TIME, 2)), lambda t: failed(5e-5, t)),
    "spelt out": (
        tag("sub", 1, tag("exp", tag("mul", tag("neg", 1e-4), TIME))),
        lambda t: failed(1e-4, t),
    ),
    "scaled": (tag("mul", 0.3, tag("exponential", 1e-4, TIME)), lambda t: 0.3 * failed(1e-4, t)),
    "Weibull": (
        tag("Weibull", 9000, 2.5, 1000, TIME),
        lambda t: failed(1, (max(t - 1000, 0) / 9000) ** 2.5),
    ),
    "Weibull, fixed": (tag("Weibull", 90, 2, 10, 55), lambda t: failed(1, 0.25)),
    "GLM": (tag("GLM", 0, 1e-4, 2e-3, TIME), glm(0, 1e-4, 2e-3)),
    "GLM, rising": (tag("GLM", 0.02, 1e-4, 2e-3, TIME), glm(0.02, 1e-4, 2e-3)),
    "GLM, falling": (tag("GLM", 0.3, 1e-4, 2e-3, TIME), glm(0.3, 1e-4, 2e-3)),
    "GLM, no repair": (tag("GLM", 0.3, 1e-4, 0, TIME), glm(0.3, 1e-4, 0)),
    "GLM, fixed": (tag("GLM", 0.3, 1e-4, 2e-3, 100), lambda t: glm(0.3, 1e-4, 2e-3)(100)),
    "tested": (tag("periodic-test", 1e-4, 730, 0, TIME), lambda t: failed(1e-4, t % 730 or 730)),
    "tested late": (
        tag("periodic-test", 1e-4, 720, 1000, TIME),
        lambda t: failed(1e-4, t if t < 1000 else (t - 1000) % 720),
    ),
    "tested, fixed": (tag("periodic-test", 1e-4, 720, 100, 900), lambda t: failed(1e-4, 80)),
    "tested, missed": (
        tag("periodic-test", 1e-4, 0, 1e12, 3000, 3000, 0, 1e-12, 1, 0.6, 0, TIME),
        missed,
    ),
}


@pytest.mark.parametrize("name", LAWS)
def test_each_law_follows_the_formula_of_the_format(load, name):
    expression, formula = LAWS[name]
    model = load(lone(expression))
    assert model.service_life == 1
    for hours in (300, 4000, 8760):
        assert at(model, hours) == pytest.approx(formula(hours), rel=1e-7)


@needs_scram
@pytest.mark.parametrize("name", LAWS)
def test_each_law_agrees_with_scram(load, tmp_path, name):
    model = load(lone(LAWS[name][0]))
    assert at(model, 1300) == pytest.approx(scram(tmp_path / "tree.xml", 1300), rel=1e-5)


@pytest.mark.parametrize(
    ("expression", "value"),
    [
        (tag("sub", 1, 0.2, 0.3), 0.5),
        (tag("div", '<int value="1"/>', 4, 5), 0.05),
        (tag("add", tag("mul", 0.1, 2), tag("pow", 0.5, 2), tag("mod", 7, 7)), 0.45),
        (tag("mean", tag("min", 0.1, 0.3), tag("max", 0.2, 0.5)), 0.3),
        (tag("div", tag("log10", 1000), tag("ceil", "<pi/>")), 0.75),
        (tag("ite", tag("and", tag("lt", 1, 2), tag("df", 1, 1)), 0.1, 0.2), 0.2),
        (tag("switch", tag("case", tag("eq", 1, 2), 0.1), tag("case", 1, 0.2), 0.3), 0.2),
        (tag("uniform-deviate", 0.1, 0.3), 0.2),
        (tag("normal-deviate", 0.1, 0.01), 0.1),
        (tag("lognormal-deviate", 0.001, 3, 0.95), 0.001),
        (tag("lognormal-deviate", -5, 1), math.exp(-4.5)),
        (tag("gamma-deviate", 2, 0.01), 0.02),
        (tag("beta-deviate", 1, 9), 0.1),
        (tag("histogram", 100, tag("bin", 110, 0.2), tag("bin", 140, 0.6)), 0.5),
    ],
)
def test_arithmetic_and_the_means_of_deviates(load, expression, value):
    model = load(lone(tag("parameter", name="p"), define("parameter", "p", expression)))
    assert model.components["a"].probability == pytest.approx(value)
    is_random = ("deviate" in expression or "histogram" in expression) and "logn" not in expression
    assert is_random == any("in p are taken at their mean" in note for note in model.source.notes)


def test_periodic_tests_with_the_same_times_become_one_test(load):
    times = {"a": (720, 0), "b": (720, 720), "c": (720, 360)}
    parts = [define("basic-event", n, tag("periodic-test", 1e-5, *times[n], TIME)) for n in times]
    model = load(tree(define("gate", "top", tag("or", events("abc"))), *parts))
    firsts = {name: test.first for name, test in model.tests.items()}
    assert firsts == {"every_720h": None, "every_720h_from_360h": pytest.approx(360 / 8760)}
    assert model.components["b"].detection == {"every_720h": 1}


CHANCES = {"a": 0.1, "b": 0.25, "c": 0.4, "d": 0.7}
ABCD = events(CHANCES)
FORMULAS = {
    tag("and", ABCD): lambda *x: all(x),
    tag("or", ABCD): lambda *x: any(x),
    tag("nand", ABCD): lambda *x: not all(x),
    tag("nor", ABCD): lambda *x: not any(x),
    tag("xor", ABCD): lambda *x: sum(x) % 2,
    tag("iff", events("ab")): lambda a, b, c, d: a == b,
    tag("iff", events("abc")): lambda a, b, c, d: (a == b) == c,
    tag("imply", events("ab")): lambda a, b, c, d: b or not a,
    tag("atleast", ABCD, min=3): lambda *x: sum(x) >= 3,
    tag("cardinality", ABCD, min=1, max=2): lambda *x: 1 <= sum(x) <= 2,
    tag("cardinality", ABCD, min=0, max=4): lambda *x: True,
    tag("or", tag("and", events("a"), tag("not", events("b"))), tag("and", events("bc"))): (
        lambda a, b, c, d: (a and not b) or (b and c)
    ),
}


@pytest.mark.parametrize("houses", [{}, {"a": True}, {"a": False}, {"b": True, "c": False}])
@pytest.mark.parametrize("formula", FORMULAS, ids=range(len(FORMULAS)))
def test_connectives_follow_their_truth_tables_with_any_house_events(load, formula, houses):
    parts = [
        define("house-event", name, tag("constant", value=str(houses[name]).lower()))
        if name in houses
        else define("basic-event", name, chance)
        for name, chance in CHANCES.items()
    ]
    model, chances = load(tree(define("gate", "top", formula), *parts)), CHANCES | houses
    expected = sum(
        math.prod(p if name in down else 1 - p for name, p in chances.items())
        for down in subsets(CHANCES)
        if FORMULAS[formula](*(name in down for name in CHANCES))
    )
    assert at(model, 1) == pytest.approx(expected)
    assert not houses.keys() & cut_sets(expand(model)).orders.keys()


def test_a_house_event_is_false_unless_set(load):
    top = define("gate", "top", tag("or", events("a"), tag("and", events("bh"))))
    parts = [define("basic-event", name, 0.1) for name in "ab"]
    model = load(tree(top, *parts, define("house-event", "h")))
    assert list(cut_sets(expand(model)).leading({})) == [("a",)]


def test_private_names_are_found_from_their_own_component_first(load):
    def train(name, chance):
        inside = define("basic-event", "pump", tag("parameter", name="q"))
        inside += define("parameter", "q", chance) + define("gate", "down", events(["pump"]))
        return define("component", name, inside, role="private")

    top = define("gate", "top", tag("and", events(["A.down", "plant.B.down", "pump"])))
    text = tree(top, train("A", 0.1), train("B", 0.2), define("basic-event", "pump", 0.3))
    assert at(load(text), 1) == pytest.approx(0.1 * 0.2 * 0.3)
    assert at(load(text, top="plant.B.down"), 1) == pytest.approx(0.2)


def group(distribution):
    members = tag("members", *(tag("basic-event", name=name) for name in "ab"))
    content = (members, tag("distribution", distribution), tag("factor", 0.2, level=2))
    top = define("gate", "top", tag("and", events("ab")))
    return tree(top, define("CCF-group", "pumps", *content, model="beta-factor"))


@pytest.mark.parametrize("name", ["float", "exponential", "tested", "GLM, falling"])
def test_a_beta_factor_shares_out_the_probability(load, name):
    expression, formula = LAWS[name]
    model, q = load(group(expression)), formula(500)
    assert at(model, 500) == pytest.approx(0.2 * q + (1 - 0.2 * q) * (0.8 * q) ** 2, rel=1e-7)


@needs_scram
def test_a_beta_factor_group_agrees_with_scram(load, tmp_path):
    model = load(group(LAWS["exponential"][0]))
    assert at(model, 8760) == pytest.approx(scram(tmp_path / "tree.xml", 8760), rel=1e-5)


def test_several_files_make_one_model(cli, tmp_path):
    gates, data, out = (tmp_path / name for name in ("gates.xml", "data.xml", "model.yaml"))
    gates.write_text(tree(define("gate", "top", tag("and", events("ab")))))
    parts = (define("basic-event", name, 0.5) for name in "ab")
    data.write_text(tag("opsa-mef", tag("model-data", *parts)))
    assert "add the file" in cli("convert", gates, out).stderr
    assert cli("convert", gates, data, out).exit_code == 0
    assert at(dormant.load(out), 1) == pytest.approx(0.25)


def test_several_tops_need_a_choice(load):
    text = lone(0.1, define("gate", "other", tag("not", events("a"))))
    with pytest.raises(InputError, match=r"top and other. Pick one with --top"):
        load(text)
    assert at(load(text, top="other"), 1) == pytest.approx(0.9)


def gate(formula):
    return tree(define("basic-event", "a", 0.1), define("gate", "top", formula))


P = tag("parameter", name="p")
REFUSED = {
    "3: .*where tests or repairs take": lone(tag("periodic-test", 1e-4, 0.1, 720, 0, 900)),
    "3: .*rate during the test": lone(
        tag("periodic-test", 1e-6, 1e-2, 0.1, 720, 0, 0, 2, 1, 1, 0, TIME)
    ),
    "3: .*bad restarts": lone(tag("periodic-test", 1e-4, 0, 1e12, 720, 0, 0, 2, 1, 1, 0.1, TIME)),
    "3: .*has 3 arguments. Give it 4": lone(tag("Weibull", 1, 2, TIME)),
    '3: "a" depends on time': lone(tag("mul", 1e-5, TIME)),
    "3: <add> .* depends on time": lone(tag("add", 0.1, tag("exponential", 1e-5, TIME))),
    "3: <extern-function>": lone(tag("extern-function", name="f")),
    '3: .*Did you mean "exponential"': lone(tag("exponentiel", 1e-5, TIME)),
    '3: "a" has 1.5 for a probability': lone(1.5),
    "3: .*no finite value": lone(tag("div", 1, 0)),
    "3: .*a rate of 0 or more": lone(tag("exponential", -1, TIME)),
    '3: "a" has no probability': lone(""),
    "3: .*ambiguous": lone(tag("exponential", 1e-5, '<float value="1,500"/>')),
    "3: .*holds the text": lone("0.1"),
    "3: .*nested too deep": lone("<neg>" * 3000 + '<float value="0"/>' + "</neg>" * 3000),
    "3: .*years-1": lone(tag("exponential", P, TIME), define("parameter", "p", 1, unit="years-1")),
    "4: .*cycle: p -> p": lone(P, define("parameter", "p", P)),
    "4: .*defined at .*tree.xml:3 too": lone(0.1, define("basic-event", "a", 0.2)),
    '4: <define-gaet> "s" is no definition': lone(0.1, define("gaet", "s")),
    '3: there is no event "b"': gate(events("ab").join(["<or>", "</or>"])),
    '3: "a" is a basic-event, not a gate': gate(tag("gate", name="a")),
    "3: .*cycle: top -> top": gate(tag("or", events(["a", "top"]), tag("constant", value="0"))),
    "3: 2 of 1 can never fail": gate(tag("atleast", events("a"), min=2)),
    "3: .*listed twice": gate(tag("atleast", events("aa"), min=2)),
    '3: there is no connective "pand"': gate(tag("pand", events("a"))),
    "3: not valid XML": gate("<or>"),
    "1: XML entities": '<!DOCTYPE opsa-mef [<!ENTITY p "0.1">]>' + lone('<float value="&p;"/>'),
    "3: .*undefined entity": '<!DOCTYPE opsa-mef SYSTEM "a.dtd">' + lone('<float value="0.&p;1"/>'),
    " the file is empty": "\n",
    "1: this is not an Open-PSA file": "<html/>",
}


@pytest.mark.parametrize("message", REFUSED)
def test_refusals_name_the_line_and_the_cause(load, message):
    with pytest.raises(InputError, match=f"tree.xml:{message}"):
        load(REFUSED[message])


def test_all_faults_are_told_at_once(load):
    top = define("gate", "top", tag("or", events("axy")))
    with pytest.raises(InputError) as raised:
        load(tree(top, define("basic-event", "a", 2), define("gaet", "e")))
    assert len(raised.value.faults) == 4


@pytest.mark.parametrize(
    ("prologue", "encoding"),
    [
        ("", "utf-8-sig"),
        ('<?xml version="1.0" encoding="UTF-8"?>', "utf-16"),
        ('\r\n <?xml version="1.0"?>\r\n<!DOCTYPE opsa-mef>', "cp1252"),
        ('<?xml version="1.0" encoding="ISO-8859-2"?>', "iso-8859-2"),
        ('<?xml version="1.0" encoding="ISO-8859-1"?>', "latin1"),
        ('<?xml version="1.0" encoding="ISO-8859-1"?>', "utf-8"),
        ('<?xml version="1.0" encoding="IBM850"?>', "cp850"),
    ],
)
def test_files_as_people_save_them(load, prologue, encoding):
    clean = lone(tag("label", "Vanne écrasée") + '<float value="0.25"/>')
    saved = prologue + clean.replace('<float value="0.25"', '<Float VALUE=" 0,25 "')
    assert load(saved.encode(encoding)) == load(clean)
    assert load(clean).components["a"].description == "Vanne écrasée"


def test_depth_is_no_limit(load):
    formula = "<not>" * 3000 + events("a") + "</not>" * 3000
    assert at(load(gate(formula)), 1) == pytest.approx(0.1)


def test_a_longer_life_carries_the_tests_on(load):
    model = replace(load(lone(LAWS["tested"][0])), service_life=10)
    assert dormant.evaluate(model).average == pytest.approx(1 - failed(1e-4, 730) / 0.073)
