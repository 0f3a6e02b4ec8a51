"""The screening methods, against the figures of Patev, Putcha and Foltz, ERDC TR-05-3."""

import json
import math
from dataclasses import replace
from datetime import datetime
from itertools import combinations

import openpyxl
import pytest

import dormant
from dormant import Component, Event, InputError, Model, Weibull
from dormant.model.published.criticality import CriticalityKind
from dormant.report.views.dispatch import view
from dormant.report.writers.markup import to_markdown
from tests.support.random_models import random_model

RATES = {"tg1": 1.2, "tg2": 1.2, "lines": 0.2, "substation": 0.3}
RATES |= {"emergency": 0.4, "control": 0.2, "motor": 0.1}
ELECTRICAL = Model(
    service_life=50,
    top="breakdown",
    events={
        "breakdown": Event(or_=["power", "control", "motor"]),
        "power": Event(and_=["sources", "emergency"]),
        "sources": Event(and_=["turbines", "commercial"]),
        "turbines": Event(and_=["tg1", "tg2"]),
        "commercial": Event(and_=["lines", "substation"]),
    },
    components={name: Component(rate=f"{rate}e-6 /h") for name, rate in RATES.items()},
)
# The report's table 2, with the weights and classes of its sections 4.1.2 and 4.2.2
TABLE = """component,mode,alpha,beta,share,class
tg1,bearing,0.5,0.1,0.5,2R4
,stator,0.2,0.2,,
,governor,0.3,1,,
tg2,bearing,0.5,0.1,0.5,2R4
tg2,stator,0.2,0.2,0.5,2R4
tg2,governor,0.3,1,0.5,2R4
lines,,,,0.6,2R4
substation,,,,0.4,2R3
turbines,,,,0.6,2R3
commercial,,,,0.4,2R3
sources,,,,0.8,2R3
emergency,,,,0.2,2/2
power,,,,0.7,2R3
control,,,,0.2,2R3
motor,,,,0.1,2R4
"""


@pytest.fixture
def ranked(tmp_path):
    def run(table, model=ELECTRICAL, **options):
        (tmp_path / "modes.csv").write_text(table, encoding="utf-8")
        return dormant.rank(model, tmp_path / "modes.csv", **options)

    return run


def items(result):
    return {item.name: item for item in (*result.components, *result.events)}


def test_the_reports_criticality_indices(ranked):
    result = ranked(TABLE, mission="1000 h")
    modes = {m.mode: m.index for m in result.modes if m.component == "tg1"}
    assert modes == pytest.approx({"governor": 360e-6, "bearing": 60e-6, "stator": 48e-6})
    found = {name: items(result)[name].index for name in ("tg1", "turbines", "commercial")}
    assert found == pytest.approx({"tg1": 468e-6, "turbines": 468e-6, "commercial": 240e-6})
    assert result.index == pytest.approx(317.008e-6)


def test_the_reports_mission_criticality(ranked):
    result = ranked(TABLE, mission="1000 h")
    found = items(result)
    assert found["tg1"].weighted == pytest.approx(1.2e-9, rel=1e-3, abs=0)
    assert found["turbines"].probability == pytest.approx(1.44e-18, rel=2e-3, abs=0)
    assert found["power"].probability == pytest.approx(34.56e-50, rel=2e-3, abs=0)
    assert result.probability == pytest.approx(2e-7, rel=1e-3, abs=0)
    assert result.critical_items == ("emergency",)
    assert "the cut sets give" in to_markdown(view(result))


def test_the_reports_table_2_as_it_is_printed(ranked):
    table = (
        "Component,Failure Mode,Failure Rate (/h),Fraction,Conditional Prob.,Time\n"
        "MOTOR,Bearing Failure,1.2e-6,0.5,0.1,1000 hrs\n"
        ",Stator Failure,1.2e-6,0.2,0.2,1000 hrs\n"
        ",Governor Failure,1.2e-6,0.3,1.0,1000 hrs\n"
    )
    result = ranked(table)
    assert items(result)["motor"].index == pytest.approx(468e-6)
    assert items(result)["control"].index == pytest.approx(200e-6)
    assert "own time is used for motor" in to_markdown(view(ranked(table, mission=1)))


@pytest.mark.parametrize(
    ("text", "weight", "critical"),
    [
        ("1/1", 0.99, True),
        ("1R2", 0.9, True),
        ("1r3", 0.7, None),
        ("1R5", 0.343, None),
        ("2/2", 0.01, True),
        ("2R3", 0.001, None),
        ("2 R 4", 1e-6, None),
        ("3/3", 0.001, False),
    ],
)
def test_the_reports_table_6(ranked, text, weight, critical):
    motor = items(ranked(f"component,class\nmotor,{text}\n"))["motor"]
    assert (motor.weight, motor.critical) == (pytest.approx(weight), critical)


def test_a_redundancy_screen_decides_only_for_deep_redundancy(ranked):
    result = ranked("component,screen\ntg1,fail\ntg2,pass\nmotor,pass\n")
    assert set(result.critical_items) == {"tg1", "motor", "control"}
    assert (items(result)["tg2"].critical, items(result)["lines"].critical) == (False, None)


def test_a_component_takes_the_class_of_its_worst_mode(ranked):
    result = ranked("component,mode,alpha,class\ntg1,a,0.5,1R3\ntg1,b,0.25,2/2\ntg1,c,0.25,3/3\n")
    assert items(result)["tg1"].class_ == "1R3"


@pytest.mark.parametrize("text", ["2-Feb", "Feb-02", "02/02/2026", "2026-02-02"])
def test_a_class_that_a_spreadsheet_made_into_a_date(text):
    assert str(CriticalityKind().read(text, (), None)) == "2/2"


def test_a_workbook_with_such_a_date(tmp_path):
    book = openpyxl.Workbook()
    for row in (["component", "class"], ["tg1", datetime(2026, 3, 3)]):
        book.active.append(row)
    book.save(tmp_path / "modes.xlsx")
    assert items(dormant.rank(ELECTRICAL, tmp_path / "modes.xlsx"))["tg1"].class_ == "3/3"


@pytest.mark.parametrize(
    ("table", "words"),
    [
        ("component,class\nmotr,1/1", r'2.*Did you mean "motor"'),
        ("component,class\nmotor,1R1", "not a criticality class"),
        ("component,class\nmotor,1/2", "not a criticality class"),
        ("component,class\n,1/1", "names no component"),
        ("component,mode,alpha\nmotor,a,0.5\nmotor,b,0.4", "add up to 0.9"),
        ("component,mode,alpha\nmotor,a,1\nmotor,b,", "Give each its share"),
        ("component,mode,alpha\nmotor,a,0.5\nmotor,A,0.5", "has this mode already"),
        ("component,rate\nmotor,1 /y\nmotor,2 /y", 'Give "motor" one rate'),
        ("component,rate\nmotor,1e-6", "unit"),
        ("component,beta\npower,0.5", "is an event"),
    ],
)
def test_bad_tables(ranked, table, words):
    with pytest.raises(InputError, match=f"modes.csv.*{words}"):
        ranked(table + "\n")


def test_ageing_parts_and_votes():
    rope = Component(weibull=Weibull(scale=40, shape=2), age=10, start_failure=0.01)
    events = {"ropes": Event(copies=3, atleast=2, of=["rope"])}
    model = Model(service_life=20, top="ropes", events=events, components={"rope": rope})
    result, hazard = dormant.rank(model), (30**2 - 10**2) / 40**2
    assert result.index == pytest.approx(3 * (hazard + 0.01))
    assert result.probability == pytest.approx(3 * (0.9 * (1 - 0.99 * math.exp(-hazard))) ** 2)
    assert not result.repeated


def test_a_copied_parts_own_common_cause_is_pointed_out():
    parts = {"rope": Component(rate=0.01, common_cause=0.1), "drum": Component(rate=0.01)}
    events = {
        "hoists": Event(copies=2, atleast=2, of=["hoist"]),
        "hoist": Event(or_=["rope", "drum"]),
    }
    model = Model(service_life=20, top="hoists", events=events, components=parts)
    assert dormant.rank(model).repeated == ("rope",)


def test_sharing_and_common_cause_set_the_class_and_are_pointed_out():
    spillway = dormant.load("example:spillway")
    result = dormant.rank(spillway)
    classes = {"feeder_cable": "1/1", "generator": "1R2", "motor": "1R4", "gate_heater": "1R5"}
    assert {name: items(result)[name].class_ for name in classes} == classes
    assert result.repeated == ("power",)
    valve = dormant.rank(dormant.load("example:valves")).components[0]
    assert (valve.class_, valve.part) == ("1/1", "valve[common]")


def test_a_part_in_no_cut_set_is_not_critical():
    events = {"top": Event(or_=["motor", "both"]), "both": Event(and_=["motor", "tg1"])}
    idle = items(dormant.rank(replace(ELECTRICAL, top="top", events=events)))["tg1"]
    assert (idle.class_, idle.critical, idle.fussell_vesely) == ("3/3", False, 0)


def test_derived_classes_and_exact_shares_match_brute_force():
    def fails(model, name, failed):
        if name in model.components:
            return name in failed
        event = model.events[name]
        down = sum(fails(model, below, failed) for below in event.inputs)
        return down >= (len(event.inputs) if event.and_ else event.atleast or 1)

    models = (random_model(seed, coherent=True) for seed in range(60))
    plain = [m for m in models if m.events and not any(e.copies for e in m.events.values())]
    assert len(plain) >= 10
    for model in plain:
        names = list(model.components)
        sets = (set(c) for size in range(len(names)) for c in combinations(names, size + 1))
        cuts = [s for s in sets if fails(model, model.top, s)]
        minimal = [s for s in cuts if not any(other < s for other in cuts)]
        average = dormant.evaluate(model).average
        for item in dormant.rank(model).components:
            order = min((len(s) for s in minimal if item.name in s), default=0)
            assert item.class_ == {0: "3/3", 1: "1/1"}.get(order, f"1R{order}")
            sound = {**model.components, item.name: Component(probability=0)}
            without = dormant.evaluate(replace(model, components=sound)).average
            assert item.fussell_vesely == pytest.approx(1 - without / average, abs=1e-6)


def test_negation_is_refused():
    model = replace(ELECTRICAL, events={"breakdown": Event(not_=["motor"])})
    with pytest.raises(InputError, match=r"events\.breakdown: .*not or xor"):
        dormant.rank(model)


def test_the_command(cli, tmp_path):
    modes, plot = tmp_path / "modes.csv", tmp_path / "rank.png"
    modes.write_text("component,mode,beta\nguide_jam,debris,0.5\n")
    args = ("rank", "example:gate", "--modes", modes, "--mission", "10y")
    found = json.loads(cli(*args, "--json", "--plot", plot).stdout)
    assert found["modes"][0]["index"] == pytest.approx(0.025)
    weighted = [item["weighted"] for item in found["components"]]
    assert weighted == sorted(weighted, reverse=True)
    assert {"class", "fussell_vesely"} <= found["components"][0].keys()
    assert plot.read_bytes().startswith(b"\x89PNG")
    assert "critical items list" in cli(*args).stdout


def test_a_column_may_be_named_and_unread_numbers_stand_beside_the_result(tmp_path):
    (tmp_path / "modes.csv").write_text("Tag,beta,RPN\nmotor,0.5,120")
    result = dormant.rank(ELECTRICAL, tmp_path / "modes.csv", columns={"component": "Tag"})
    assert result.modes[0].beta == 0.5
    assert '"RPN"' in view(result)[2]


def test_a_calendar_year_is_no_mission_time(tmp_path):
    (tmp_path / "modes.csv").write_text("component,time (y)\nmotor,2035")
    with pytest.raises(InputError, match="calendar year"):
        dormant.rank(ELECTRICAL, tmp_path / "modes.csv")
