"""The model layer and its YAML and JSON reader: every fault is told, with its place and cure."""

import copy
import json
import math
import pickle
import re
from contextlib import suppress
from dataclasses import replace

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import dormant
from dormant import InputError
from dormant.formats.yaml.reader import read_yaml
from dormant.model import size_limits
from dormant.model.checks.cautions import cautions
from dormant.model.model import from_data, to_data
from dormant.model.values import quantities

RATE = "rate: 0.1 /y"
SEEN = f"{RATE}, detection: {{lift: 1}}"
WEIBULL = "weibull: {scale: 40 y, shape: 3}"
STAGES = "stages: [{scale: 9 y, shape: 2}]"
RATED = "condition: {index: 62, shape: 3}, age: 20 y"
REVEALED = f"{RATE}, revealed: true, repair_time: 1 d"
BRAKE = f"brake: {{{SEEN}}}"
PAIR = "copies: 2, of: motor, atleast: 2"


def text_of(motor=SEEN, top="or: [motor]", events="", lift="interval: 1 y", more="", spare=BRAKE):
    return f"""service_life: 50 y
tests:
  lift: {{{lift}}}
top: system
components:
  motor: {{{motor}}}
  {spare}
events:
  system: {{{top}}}
  {events}
{more}
"""


def read(text):
    return read_yaml(text, "m.yaml").to_model("m.yaml")


def faults_of(text):
    with pytest.raises(InputError) as caught:
        read(text)
    return str(caught.value).splitlines()


def test_all_faults_are_listed_with_file_line_key_and_cure(tmp_path, monkeypatch, cli):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "gate.yaml").write_text("""service_life: 50
tests:
  partial_lift: {cost: .nan, interval: 6 m}
top: a
events:
  a: {or: [b, motr]}
  b: {and: [a, motor]}
components:
  motor:
    rate: 0.1 /y
    dutty: 0.5
    detection: {partial_lfit: 1.2}
    rate: 0.2 /y
""")
    result = cli("convert", "gate.yaml", "out.json")
    assert (result.exit_code, result.stdout) == (2, "")
    assert result.stderr.splitlines() == [
        'gate.yaml:1: service_life: "50" has no unit. Write 50 y, or use h, d, w or mo.',
        'gate.yaml:3: tests.partial_lift.cost: ".nan" is not a number. Write one, such as 0.5.',
        'gate.yaml:3: tests.partial_lift.interval: "6 m" is ambiguous: "m" may be months or '
        "minutes. For months, write 6 mo.",
        'gate.yaml:6: events.a.or: there is no event or component "motr". Did you mean "motor"?',
        "gate.yaml:6: events.a: the tree has a cycle: a -> b -> a. Remove one of these inputs.",
        'gate.yaml:11: components.motor.dutty: there is no key "dutty". Did you mean "duty"?',
        'gate.yaml:12: components.motor.detection.partial_lfit: "1.2" is out of range. '
        "Write a number from 0 to 1.",
        'gate.yaml:12: components.motor.detection: there is no test "partial_lfit". '
        'Did you mean "partial_lift"?',
        "gate.yaml:13: components.motor.rate: this key is repeated; it is first given on line 10. "
        "Keep one.",
    ]


UNTESTED = {
    "detection": "detection: {lift: 1}",
    "coverage": "coverage: {lift: 1}",
    "repair": "repair: as_old",
    "replace": "replace: {every: 9 y}",
}
COVERED = f"{RATE}, coverage: {{lift: 0.5}}"


@pytest.mark.parametrize(
    ("law", "option", "refusal"),
    [
        *(("probability: 0.1", x, f"{k} cannot go with probability") for k, x in UNTESTED.items()),
        *((REVEALED, x, f"{k} cannot go with revealed") for k, x in UNTESTED.items()),
        (COVERED, UNTESTED["detection"], "detection cannot go with coverage"),
        (COVERED, "repair: as_new", "as_new cannot go with coverage"),
        (COVERED, "replace: {above: 0.1}", "replace.above cannot go with coverage"),
        (STAGES, UNTESTED["coverage"], "coverage cannot go with stages"),
        (STAGES, "repair: as_old", "repair cannot go with stages"),
        (STAGES, "repair_time: 1 d", "repair_time cannot go with stages"),
        *(
            (RATED, f"{k}: 2", f"{k} cannot go with condition")
            for k in ("duty", "load", "k_factors")
        ),
        (RATED, "repair: as_new", "as_new cannot go with condition"),
        (RATED, UNTESTED["replace"], "replace cannot go with condition"),
    ],
)
def test_options_with_no_one_meaning_together_are_refused_with_the_reason(law, option, refusal):
    read(text_of(law))
    (fault,) = faults_of(text_of(f"{law}, {option}"))
    assert fault.startswith("m.yaml:6: components.motor.") and f"{refusal}, because" in fault


BETA = f"{PAIR}, common_cause: 0.1"
NESTED = "copies: 2, of: pair, atleast: 2"
FLOOD = "flood: {gates: system, capacity: 9, seasons: {%s}}"
WET = "wet: {from: 3 mo, to: 7 mo, gumbel: {location: 9, scale: 2}}"


@pytest.mark.parametrize(
    ("parts", "line", "said"),
    [
        ({"motor": "duty: 1"}, 6, "no life law"),
        ({"motor": f"{RATE}, {WEIBULL}"}, 6, "it has rate and weibull"),
        ({"motor": "rate: 2e-6"}, 6, "has no unit. Write 2e-6 /y"),
        ({"motor": "rate: 2 y"}, 6, "is not a rate"),
        ({"motor": "rate: -1 /y"}, 6, "out of range"),
        ({"motor": "probability: NaN"}, 6, "not a number"),
        ({"motor": "probability: 1e999"}, 6, "not a finite number"),
        ({"motor": "weibull: {scale: 40 y}"}, 6, '"shape" is missing'),
        ({"motor": "weibull: {scale: 1 h, shape: 90}"}, 6, "Check the scale and its unit"),
        ({"motor": f"{RATE}, Rate: 1 /y"}, 6, "given twice"),
        ({"motor": f"{RATE}, detection: {{lift: 0,8}}"}, 6, "splits a value in two"),
        ({"motor": f"{RATE}, revealed: true"}, 6, "repair_time above 0"),
        ({"motor": f"{RATE}, revealed: no"}, 6, "not true or false"),
        ({"motor": f"{RATE}, skip: 0.1"}, 6, "only to stages"),
        ({"motor": f"{STAGES}, restore: {{3: 1}}"}, 6, "no state 3"),
        ({"motor": f"{RATE}, replace: {{cost: 5}}"}, 6, "when to replace"),
        ({"motor": "condition: {index: 62, shape: 3}"}, 6, "Add the component's age"),
        ({"motor": "condition: {index: 62.5, shape: 3}, age: 9 y"}, 6, "whole number"),
        ({"lift": "interval: 1 y, cost: $2,000"}, 3, "splits a value in two"),
        ({"lift": "interval: 1 y, cost: '1,500'"}, 3, "ambiguous"),
        ({"lift": "interval: 0 y"}, 3, "above 0"),
        ({"lift": "interval: 1 y, search: [2 y, 1 y]"}, 3, "runs backwards"),
        ({"lift": "interval: 1 y, search: [1 y, 2 y], choices: [1 y]"}, 3, "Keep one"),
        ({"lift": "interval: 1 y, search: [0.5 h, 2 y]"}, 3, "the limit is 500,000"),
        ({"top": "or: [motor], and: [brake]"}, 9, "it has or and and"),
        ({"top": "or: []"}, 9, "at least 1"),
        ({"top": "or: [system]"}, 9, "system -> system"),
        ({"top": "atleast: 3, of: [motor, brake]"}, 9, "3 of 2 can never fail"),
        ({"top": "atleast: 2, of: [motor, motor]"}, 9, "listed twice"),
        ({"top": "or: [motor], shared: [motor]"}, 9, "only to copies"),
        ({"events": "motor: {or: [brake]}"}, 10, "a component has this name too"),
        ({"top": BETA, "motor": f"{WEIBULL}, repair: as_new"}, 9, "cannot go with repair: as_new"),
        ({"top": BETA, "motor": f"{SEEN}, replace: {{above: 0.1}}"}, 9, "with replace.above"),
        ({"top": BETA, "motor": f"{SEEN}, replace: {{every: 9 y, at_test: true}}"}, 9, "at_test"),
        ({"top": "or: [pair, motor]", "events": f"pair: {{{PAIR}}}"}, 10, "also used outside"),
        ({"top": "or: [a, b]", "events": f"a: {{{PAIR}}}\n  b: {{{PAIR}}}"}, 10, "other copies"),
        ({"top": f"{PAIR}, shared: [brake]"}, 9, '"brake" is not under "motor"'),
        ({"top": f"{NESTED}, stagger: [lift]", "events": f"pair: {{{BETA}}}"}, 9, "two levels"),
        ({"top": f"{NESTED}, common_cause: 0.1", "events": f"pair: {{{BETA}}}"}, 9, "two levels"),
        ({"more": FLOOD % WET}, 11, "has no copies"),
        ({"top": PAIR, "more": FLOOD % f"{WET}, x{WET}"}, 11, "overlaps"),
        ({"more": "objective: {measure: flood}"}, 11, "no flood section"),
        ({"more": "objective: {max_yearly: 0.1}"}, 11, "Add measure: flood"),
        (
            {"top": PAIR, "more": "objective: {measure: flood, demands: 2}\n" + FLOOD % WET},
            11,
            "Remove",
        ),
        ({"more": "format: 2.0\nnovelty: 1"}, 11, "Upgrade dormant"),
        ({"more": "format: ²"}, 11, "not a number"),
        ({"more": "name: *title"}, 11, "has no anchor"),
        ({"more": "\tname: x"}, 11, "spaces, not tabs"),
        ({"more": "name: \x07"}, 11, "control character"),
        ({"more": "name: " + "[" * 5000}, 11, "nested too deep"),
    ],
)
def test_one_mistake_gives_one_fault_on_its_line(parts, line, said):
    (fault,) = faults_of(text_of(**parts))
    assert fault.startswith(f"m.yaml:{line}: ") and said in fault


def test_keys_in_another_case_keep_their_lines():
    text = text_of(f"{RATE}, Skip: 0.1").replace("components", "Components")
    assert faults_of(text)[0].startswith("m.yaml:6: ")


@pytest.mark.parametrize(
    ("parts", "warning"),
    [
        ({}, None),
        ({"top": PAIR}, "have no common_cause"),
        ({"top": "copies: 2, of: motor, atleast: 1"}, None),
        ({"top": f"{PAIR}, common_cause: 0"}, None),
        ({"top": BETA, "motor": f"{SEEN}, repair: as_new"}, None),
        ({"top": BETA, "motor": "probability: 0.1"}, "leaves out motor"),
        ({"top": BETA, "motor": f"{SEEN}, outage: {{lift: 1 d}}"}, "out together"),
        ({"top": f"{BETA}, stagger: [lift]", "motor": f"{SEEN}, outage: {{lift: 1 d}}"}, None),
        ({"motor": f"{RATE}, detection: {{lift: 0}}"}, "No test can find a failure of motor"),
        ({"motor": REVEALED}, None),
        ({"motor": f"{RATE}, detection: {{lift: 0.8%}}"}, "for lift is above 1%"),
        ({"more": "objective:"}, None),
        ({"motor": "probability: 0.1, duty: 0.5"}, "change nothing"),
    ],
)
def test_warnings_are_given_once_and_only_where_due(parts, warning):
    found = cautions(read(text_of(**parts, spare="")))
    assert [warning in text for text in found] == ([True] if warning else [])


def test_yaml_is_read_as_version_1_2_with_aliases_and_merges():
    model = read("""Service Life: 2 Years
tests: {no: {interval: 6 mo}}
top: 007
components:
  007: &base {rate: 1e-6 /h, detection: {no: 80%}}
  on: {<<: *base, rate: 2E-6 per hour, repair: As New}
""")
    assert (model.service_life, model.top) == (2, "007")
    assert model.components["on"] == dormant.Component(
        rate=2e-6 * 8760, detection={"no": 0.8}, repair="as_new"
    )


def test_json_has_lines_too_and_may_be_indented_with_tabs():
    data = to_data(read(text_of())) | {"name": "\U0001f30a"}
    assert read(json.dumps(data, indent="\t")).name == "\U0001f30a"
    assert faults_of('{\n"top": "a",\n"top": "b"}')[-1].startswith("m.yaml:3: top: this key is rep")


@pytest.mark.parametrize("newline", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-be", "utf-16-le", "cp1252"])
def test_any_usual_encoding_and_line_ending(tmp_path, caplog, encoding, newline):
    text = text_of(top="or: [motor, brake]").replace("motor", "génératrice")
    pasted = text.replace("top: ", "top:\xa0").replace("\n  brake", "\n\xa0\xa0brake")
    (tmp_path / "m.yaml").write_bytes(pasted.replace("\n", newline).encode(encoding))
    assert dormant.load(tmp_path / "m.yaml") == read(text)
    assert not caplog.text


def test_another_code_page_keeps_the_numbers_and_warns_of_the_names(tmp_path, caplog):
    (tmp_path / "m.yaml").write_bytes(text_of().replace("motor", "двигатель").encode("cp1251"))
    assert dormant.load(tmp_path / "m.yaml").components.popitem()[1].rate == 0.1
    assert "m.yaml:6: the file is not UTF-8" in caplog.text


@pytest.mark.parametrize(
    ("name", "content", "said"),
    [
        ("none.yaml", None, "cannot be read"),
        ("a\0.yaml", None, "not a path"),
        ("m.yaml", b"", "not a model"),
        ("m.yaml", b"a: 1\n---\nb: 2", "second document"),
        ("m.yaml", bytes(range(256)), "not text"),
        ("m.csv", b"name,rate", "components: m.csv"),
        ("m.xlsx", b"name,rate", "not an .xlsx workbook"),
    ],
)
def test_files_that_are_no_models(tmp_path, name, content, said):
    if content is not None:
        (tmp_path / name).write_bytes(content)
    with pytest.raises(InputError, match=re.escape(said)):
        dormant.load(tmp_path / name)


def test_size_limits(tmp_path):
    with (tmp_path / "big.yaml").open("wb") as file:
        file.truncate(size_limits.FILE_BYTES + 1)
    with pytest.raises(InputError, match="over the limit of 20 MB"):
        dormant.load(tmp_path / "big.yaml")
    many = {f"c{i}": {"probability": 0.1} for i in range(size_limits.COMPONENTS + 1)}
    with pytest.raises(InputError, match="the limit is 50,000"):
        dormant.Model(service_life=1, top="c0", components=many)
    thousands = "copies: 1000, atleast: 1, of: "
    text = text_of(top=f"{thousands}pair", events=f"pair: {{{thousands}motor}}")
    assert "limit of 200,000 parts" in faults_of(text)[0]


@pytest.mark.parametrize(("seed", "levels"), [("x", 30), ("x" * 100_000, 4)], ids=["deep", "long"])
def test_runaway_aliases_are_refused(seed, levels):
    lines = [f"a{n + 1}: &a{n + 1} [{', '.join([f'*a{n}'] * 9)}]" for n in range(levels)]
    (fault,) = faults_of("\n".join([f"a0: &a0 {seed}", *lines]))
    assert "with its aliases written out" in fault


def chain(last):
    links = "\n  ".join(f"e{n}: {{or: [e{n + 1}, brake]}}" for n in range(5000))
    return text_of(top="or: [e0]", events=f"{links}\n  e5000: {{or: [{last}]}}")


def test_a_chain_of_5000_events_works():
    model = read(chain("motor"))
    assert len(model.events) == 5002 and not cautions(model)
    assert pickle.loads(pickle.dumps(model)) == model
    assert dormant.evaluate(model).average == pytest.approx(1 + math.expm1(-0.2) / 0.2, rel=1e-6)


def test_a_long_cycle_is_shown_by_its_ends():
    (fault,) = faults_of(chain("e0"))
    assert "e0 -> e1 -> " in fault and "e5000 -> e0." in fault and len(fault) < 500


def test_python_objects_are_checked_like_files():
    model = read(text_of())
    assert replace(model, service_life="18 mo").service_life == 1.5
    with pytest.raises(InputError, match=r"components\.motor\.rate: .* not a finite number"):
        replace(model, components={"motor": dormant.Component(rate=float("nan"))})


@given(st.floats(1e-12, 1e9) | st.integers(1, 9999).map(lambda n: n / 12))
def test_durations_and_rates_are_written_without_loss(value):
    assert quantities.parse_duration(quantities.write_duration(value)) == value
    assert quantities.parse_rate(quantities.write_rate(value)) == value


def assert_model_or_located_faults(make):
    try:
        model = make()
    except InputError as error:
        assert error.faults and all(f.place.startswith("m.yaml") for f in error.faults)
    else:
        cautions(model)
        assert from_data(to_data(model)) == model


SEEDS = [to_data(dormant.load(f"example:{name}")) for name in ("kinds", "valves")]
SEEDS.append(to_data(read(text_of(RATED, PAIR, more=FLOOD % WET))))
WORDS = "0 1 -1 2 1e308 1e-320 0.5 true 1e-300y 1e30y 0y 1y 1e12/y any valve proof lift".split()  # noqa: SIM905
KEYS = "or and not of copies atleast shared stagger catalog age weibull scale shape state".split()  # noqa: SIM905
SCALARS = st.none() | st.sampled_from(WORDS) | st.text(max_size=6) | st.floats() | st.integers()
VALUES = SCALARS | st.lists(SCALARS, max_size=3) | st.dictionaries(st.sampled_from(KEYS), SCALARS)


@settings(max_examples=300)
@given(st.sampled_from(SEEDS), st.lists(VALUES, min_size=1, max_size=2), st.randoms())
def test_no_data_gives_anything_but_a_model_or_an_input_error(seed, values, rng):
    data = copy.deepcopy(seed)
    for value in values:
        around = data
        while True:
            key = rng.choice([*around, rng.choice(KEYS)] if isinstance(around, dict) else [0, -1])
            with suppress(KeyError):
                if around[key] and isinstance(around[key], dict | list) and rng.random() < 0.85:
                    around = around[key]
                    continue
            break
        around[key] = value
    assert_model_or_located_faults(lambda: read(json.dumps(data)))


SYNTAX = [*"{}[]:,-?&*!|>'\"%#\n\t \\", "<<: ", "&a ", "*a", "---\n", "%YAML 9.9\n", '"\\ud83d"']


@settings(max_examples=200)
@given(st.lists(st.tuples(st.integers(0, 250), st.sampled_from(SYNTAX) | st.text(max_size=3))))
def test_no_text_gives_anything_but_a_model_or_an_input_error(edits):
    text = text_of()
    for at, piece in edits:
        text = text[:at] + piece + text[at + 1 :]
    assert_model_or_located_faults(lambda: read(text))


def test_one_time_may_stand_for_a_list_of_times():
    model = dormant.load("example:kinds")
    for times in (10, "120 mo", [10]):
        assert dormant.states(model, "embedded", times=times).times.tolist() == [10]
