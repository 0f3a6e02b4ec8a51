import csv
import json
import math
import re

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.integrate import quad

import dormant

# ERDC TR-05-3, table 8: pool, its probability, then failure probability and damage, for the gates
# and for the foundation.
TABLE_8 = [
    (5, 0.99, 0.0001, 100000, 0.00001, 200000),
    (10, 0.5, 0.01, 200000, 0.001, 500000),
    (15, 0.2, 0.1, 500000, 0.01, 700000),
    (20, 0.1, 0.2, 1000000, 0.1, 2000000),
    (25, 0.01, 0.5, 2000000, 0.5, 4000000),
    (30, 0.001, 0.9, 3000000, 0.9, 7000000),
    (35, 0.0001, 0.99, 5000000, 0.99, 15000000),
]
HEADER = "pool,probability,failure_probability,damage"
GATES = [f"{pool},{p},{pf},{damage}" for pool, p, pf, damage, _, _ in TABLE_8]
FOUNDATION = [f"{pool},{p},{pf},{damage}" for pool, p, _, _, pf, damage in TABLE_8]
POOLS = ["pool,probability,damage", "high,0.1,200000", "crest,0.01,5000000"]
MODEL = """
service_life: 10.5 y
top: hoist
events: {hoist: {or: [motor, rope]}}
components:
  motor: {weibull: {scale: 40 y, shape: 3}, age: 20 y}
  rope: {rate: 0.01 /y}
"""


@pytest.fixture
def write(tmp_path):
    def write(name, *lines):
        (tmp_path / name).write_text("\n".join(lines), encoding="utf-8")
        return tmp_path / name

    return write


def plain(q):
    return q * (0.1 * 2e5 + 0.01 * 5e6)


def averse(q):
    return q * (0.1 * 2e5 ** math.exp(q) + 0.01 * 5e6 ** math.exp(q))


@pytest.mark.parametrize(
    ("rows", "risk", "risk_averse"),
    [(GATES, 44204.9, "1.13395e+14"), (FOUNDATION, 49436.98, "2.09492e+15")],
)
def test_table_8(cli, write, rows, risk, risk_averse):
    path = write("pools.csv", HEADER, *rows)
    found = json.loads(cli("risk", path, "--json").stdout)
    assert found["risk"] == pytest.approx(risk, rel=1e-12)
    assert f"{found['risk_averse']:.5e}" == risk_averse
    text = cli("risk", path).stdout
    assert f"{risk:,.2f} a year (risk-averse: {risk_averse})" in text
    assert "add up to 1.8" in text


def test_the_report_s_single_example_is_ten_thousand(write):
    assert dormant.risk(write("p.csv", HEADER, "any,1,1%,1e6")).risk == pytest.approx(10_000)


def test_components_are_ranked_and_summed_under_the_report_s_headers(cli, write, tmp_path):
    rows = [*(f"gates,{row}" for row in GATES), *(f"$foundation{{$,{row}" for row in FOUNDATION)]
    path = write("p.csv", "Component,Pool (ft),P (pool),Pf @ pool,Damages @ pool", *rows)
    found = dormant.risk(path)
    assert [c.component for c in found.components] == ["$foundation{$", "gates"]
    assert found.risk == pytest.approx(44204.9 + 49436.98)
    assert cli("risk", path, "--plot", tmp_path / "risk.png").exit_code == 0


@settings(max_examples=8)
@given(rate=st.floats(1e-6, 30), interval=st.sampled_from([0.5, 2, 5]))
def test_risk_over_time_is_the_integral_of_the_curve(tmp_path_factory, rate, interval):
    path = tmp_path_factory.mktemp("risk") / "p.csv"
    path.write_text("\n".join(POOLS))
    pump = dormant.Component(rate=rate, detection={"run": 1})
    tests = {"run": dormant.Test(interval=1)}
    model = dormant.Model(service_life=10, tests=tests, top="pump", components={"pump": pump})
    found = dormant.risk(path, model, {"run": interval})
    for ours, measure in ((found.risk, plain), (found.risk_averse, averse)):
        area = quad(lambda t, f: f(-math.expm1(-rate * t)), 0, interval, measure, epsabs=0)[0]
        assert ours == pytest.approx(area / interval, rel=1e-6)


def test_alternatives_match_the_closed_form(write):
    def total(measure, motor=(), rope=()):
        def curve(t):
            new = max((year for year in motor if year < t), default=None)
            worn = ((20 + t) / 40) ** 3 - 0.5**3 if new is None else ((t - new) / 40) ** 3
            unseen = t - max((year for year in rope if year < t), default=0)
            return measure(-math.expm1(-worn - 0.01 * unseen))

        return quad(curve, 0, 10.5, points=[*motor, *rope, 1])[0]

    works = ["all,hoist,2.5,1000", "All,motor; rope,8,500", "ropes,rope,0,"]
    found = dormant.risk(
        write("p.csv", *POOLS),
        dormant.load(write("m.yaml", MODEL)),
        renew={"motor": 4},
        cost=9e4,
        alternatives=write("a.csv", "alternative,part,year,cost", *works),
    )
    nothing, motor, both, ropes = found.alternatives
    for option, years in ((nothing, [()]), (motor, [(4,)]), (both, [(2.5, 8), (2.5, 8)])):
        assert option.total_risk == pytest.approx(total(plain, *years), rel=1e-7)
        assert option.total_risk_averse == pytest.approx(total(averse, *years), rel=1e-7)
    benefit = total(plain) - total(plain, (2.5, 8), (2.5, 8))
    assert (both.net_benefit, both.benefit_cost_ratio) == pytest.approx(
        (benefit - 1500, benefit / 1500)
    )
    assert motor.yearly_risk[:4] == pytest.approx(nothing.yearly_risk[:4])
    assert (len(motor.yearly_risk), motor.cost) == (11, 9e4)
    assert (ropes.benefit, ropes.cost, ropes.net_benefit) == (
        pytest.approx(0, abs=1e-6),
        None,
        None,
    )


@pytest.mark.parametrize(
    ("cost", "verdict"),
    [(["--cost", "$1,000"], "pays:"), (["--cost", 1e9], "No alternative"), ([], "a cost")],
)
def test_the_command_leads_with_the_decision(cli, write, tmp_path, cost, verdict):
    files = write("p.csv", *POOLS), "--model", write("m.yaml", MODEL)
    out = "--curve", tmp_path / "years.csv", "--plot", tmp_path / "risk.svg"
    assert verdict in cli("risk", *files, "--renew", "motor=2", *cost, *out).stdout.splitlines()[0]
    years = list(csv.DictReader((tmp_path / "years.csv").read_text().splitlines()))
    average = dormant.evaluate(dormant.load(files[2])).average
    total = sum(float(year["risk: no rehabilitation"]) for year in years)
    assert total == pytest.approx(10.5 * plain(average), rel=1e-6)


@pytest.mark.parametrize(
    ("lines", "options", "message"),
    [
        (POOLS, [], '"failure_probability" is missing'),
        ([HEADER, "5,1.2,0.1,100"], [], "csv:2: probability: .*out of range"),
        ([HEADER, "5,0.1,0.1,-100"], [], "damage: .*out of range"),
        ([HEADER, *GATES, *FOUNDATION], [], "has this pool too"),
        ([HEADER, *GATES], ["--renew", "motor=3"], "need a model"),
        ([HEADER, *GATES], ["--top", "motor"], "--top: this needs a model"),
        (POOLS, ["--model", "example:gate", "--cost", 5], "belongs to a renewal"),
    ],
)
def test_bad_input_is_refused(cli, write, lines, options, message):
    done = cli("risk", write("p.csv", *lines), *options)
    assert done.exit_code == 2
    assert re.search(message, done.stderr)


def test_the_curve_never_replaces_an_input(cli, write):
    path = write("p.csv", *POOLS)
    assert cli("risk", path, "--model", "example:gate", "--curve", path).exit_code == 2
    assert path.read_text().splitlines() == POOLS
    parts = write("parts.csv", "name,rate (per year)", "motor,0.01")
    model = write("m.yaml", "service_life: 5 y", "top: motor", "components: parts.csv")
    assert "being read" in cli("risk", path, "--model", model, "--curve", parts).stderr
    assert parts.read_text().startswith("name,")


def test_a_cost_that_is_left_out_is_not_taken_as_free(write):
    works = write("a.csv", "alternative,part,year,cost", "a,motor,3,100", "a,rope,5,")
    model = dormant.load(write("m.yaml", MODEL))
    with pytest.raises(dormant.InputError, match=r"a\.csv:3: cost: other rows"):
        dormant.risk(write("p.csv", *POOLS), model, alternatives=works)


def test_each_bad_alternative_is_named_by_its_line(write):
    works = write("a.csv", "alternative,part,year,cost", "a,moter,3,1", "b,rope,2030,1")
    with pytest.raises(dormant.InputError, match=r'a.csv:2: .*"motor"\?\n.*a.csv:3: .*time 0'):
        dormant.risk(
            write("p.csv", *POOLS), dormant.load(write("m.yaml", MODEL)), alternatives=works
        )


@pytest.mark.parametrize(
    ("lines", "expected"),
    [
        (["pool,probability (per year),failure_probability,damage", "a,0.1,0.2,1000000"], 20_000),
        (["Level,Annual probability,Pf,Consequences", "a,0.1,0.2,1000000"], 20_000),
    ],
)
def test_pools_under_other_headers(write, lines, expected):
    assert dormant.risk(write("pools.csv", *lines)).risk == pytest.approx(expected)


def test_a_magnitude_above_the_header_is_refused_by_name(write):
    path = write("pools.csv", ",,,$ million", HEADER, "a,0.1,0.2,1", "b,0.01,0.5,2")
    with pytest.raises(dormant.InputError, match=r'damage: "\$ million"'):
        dormant.risk(path)


def test_a_column_may_be_named_and_unread_numbers_stand_beside_the_result(cli, write):
    path = write("pools.csv", "pool,probability,Pf,Harm,gates", "a,0.1,0.2,1000,3")
    lead, unread = cli("risk", path, "--column", "damage=Harm").stdout.split("\n\n")[:2]
    assert "The risk is 20 a year" in lead
    assert '"gates"' in unread
