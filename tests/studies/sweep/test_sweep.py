"""A sweep's rows: classes, limits, varied values and portfolios."""

import json
from dataclasses import replace

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import dormant
from dormant.costs.classes import DEFAULT_CLASSES, ConsequenceClass, classes_of
from dormant.model.changes import find_slot, with_values
from dormant.model.fingerprint import fingerprint
from tests.support import dams
from tests.support.dams import write_dam

ONE = {"only": {"failure_cost": 5e6}}


@pytest.fixture
def dam(tmp_path):
    return write_dam(tmp_path / "dam.yaml")


def test_each_class_has_the_closed_form_answer(dam):
    rows = dormant.sweep(dam).rows
    assert [row.class_ for row in rows] == ["low", "significant", "high", "very high", "extreme"]
    assert [row.failure_cost for row in rows] == [5e5, 5e6, 5e7, 5e8, 5e9]
    assert [row.max_average for row in rows] == [0.1, 0.01, 0.001, 0.0001, 0.0001]
    for row in rows:
        years = dams.cheapest(0.01, 1000, row.failure_cost, row.max_average)
        assert row.best.feasible == (years is not None) == (row.decided_by != "out_of_reach")
        assert row.calendar.plan == {"lift": years or 1 / 12}
        expected = dams.total(0.01, 1000, row.failure_cost, years or 1 / 12)
        assert row.best.cost.total == pytest.approx(expected, rel=1e-6)
        assert row.current.average == pytest.approx(dams.average(0.01, 2), rel=1e-6)


def test_what_decides(dam):
    classes = {
        "cost": {"failure_cost": 5e6},
        "limit": {"failure_cost": 5e6, "max_average": 0.002},
        "range": {"failure_cost": 5e9},
        "out_of_reach": {"failure_cost": 5e6, "max_average": 1e-5},
    }
    assert [row.decided_by for row in dormant.sweep(dam, classes).rows] == list(classes)


def test_the_class_replaces_the_models_figures_and_keeps_its_other_terms(cli, tmp_path):
    own = "{class: unheard of, failure_cost: 1, max_average: 1e-9, max_peak: 0.003, demands: 2}"
    path = write_dam(tmp_path / "dam.yaml", objective=own)
    (row,) = dormant.sweep(path, {"low": {"failure_cost": 1e4}}).rows
    assert (row.max_average, row.binding, row.best.plan) == (None, ("max_peak",), {"lift": 0.25})
    assert row.best.cost.failure == pytest.approx(2e4 * dams.average(0.01, 0.25), rel=1e-6)
    text = cli("sweep", path).stdout
    assert "max_peak" in text.partition("All money")[0] and "every class: max_peak of 0.003" in text
    for row in dormant.sweep(path, limits=False).rows:
        assert row.max_average is None
        assert row.best.plan == {"lift": dams.cheapest(0.01, 1000, 2 * row.failure_cost)}


@settings(max_examples=4)
@given(st.lists(st.floats(1e5, 1.1e5), min_size=2, max_size=3), st.integers(0, 99))
def test_without_limits_a_higher_class_is_never_less_safe(costs, seed):
    model = dormant.Model(
        service_life=10,
        tests={"lift": {"cost": 300, "interval": 2, "search": [0.5, 10]}},
        top="hoist",
        components={"hoist": {"weibull": {"scale": 30, "shape": 2}, "detection": {"lift": 0.7}}},
    )
    classes = [{"class": str(at), "failure_cost": cost} for at, cost in enumerate(costs)]
    rows = dormant.sweep(model, classes, seed=seed, jobs=1).rows
    for which in ("best", "calendar"):
        ranked = [getattr(r, which).average for r in sorted(rows, key=lambda r: r.failure_cost)]
        assert ranked == sorted(ranked, reverse=True)


def test_rows_depend_on_no_order(tmp_path):
    paths = [
        write_dam(tmp_path / f"{rate}.yaml", rate=rate, allowed=dams.IN_A_RANGE)
        for rate in (0.01, 0.03)
    ]
    classes = [{"class": "a", "failure_cost": 2e5}, {"class": "b", "failure_cost": 3e6}]
    forward = dormant.sweep(paths, classes, seed=3, jobs=1).rows
    assert dormant.sweep(paths[::-1], classes[::-1], seed=3, jobs=1).rows == forward[::-1]


def test_own_class_runs_each_model_once(cli, tmp_path):
    write_dam(tmp_path / "dam 10.yaml", objective="{class: Very_High}", rate=0.001)
    write_dam(tmp_path / "dam 2.yaml", objective="{class: low, failure_cost: 7}")
    write_dam(tmp_path / "dam 3.yaml")
    write_dam(tmp_path / "dam 4.yaml", objective="{class: hihg}")
    run = cli("sweep", tmp_path, "--own-class", "--jobs", 1, "--json")
    rows = json.loads(run.stdout)["rows"]
    assert run.exit_code == 2
    assert [row["class"] for row in rows] == ["low", None, None, "very high"]
    assert rows[0]["failure_cost"] == 5e5
    assert "dam 2: The model's own failure_cost is set aside" in run.stderr
    assert "names no class" in rows[1]["error"]
    assert 'Did you mean "high"' in rows[2]["error"]
    spent = sum(1000 / rows[at]["calendar"]["plan"]["lift"] for at in (0, 3))
    assert (
        f"spend ${spent:,.0f} a year" in cli("sweep", tmp_path, "--own-class", "--jobs", 1).stdout
    )


def test_a_bad_model_stops_no_other(cli, dam, tmp_path):
    bad = write_dam(tmp_path / "bad.yaml", rate="often")
    run = cli("sweep", bad, tmp_path / "missing.yaml", dam)
    assert run.exit_code == 2
    assert run.stdout.count("error: see below") == 2
    assert "dam, for very high and extreme: the closest" in run.stdout
    assert "bad.yaml:8" in run.stdout and "bad.yaml:8" in run.stderr
    alone = cli("sweep", bad, "--out", tmp_path / "out")
    assert (alone.exit_code, alone.stdout) == (2, "")
    assert not (tmp_path / "out").exists()


def test_models_of_one_name_stay_apart_and_one_file_counts_once(tmp_path):
    one = write_dam(tmp_path / "a" / "dam.yaml")
    two = write_dam(tmp_path / "b" / "dam.yaml", rate=0.1)
    rows = dormant.sweep([one, two, tmp_path / "b" / ".." / "a"], ONE, jobs=1).rows
    assert [row.model for row in rows] == [f"dam ({one})", f"dam ({two})"]
    assert [row.best.plan["lift"] for row in rows] == [0.5, 0.25]
    model = dormant.load(one)
    twins = dormant.sweep([model, replace(model, service_life=5)], ONE, jobs=1).rows
    assert len({row.model for row in twins}) == 2


def test_a_folder_holds_more_than_models(tmp_path):
    from openpyxl import Workbook

    text = write_dam(tmp_path / "dam.yaml").read_text()
    (tmp_path / "dam.yaml").write_text(text.split("components:")[0] + "components: parts.xlsx")
    book = Workbook()
    book.active.append(["name", "rate", "detection: lift"])
    book.active.append(["hoist", "0.01 /y", 1])
    book.save(tmp_path / "parts.xlsx")
    for name in ("~$parts.xlsx", "._dam.yaml", "notes.txt"):
        (tmp_path / name).write_text("?")
    (tmp_path / "classes.yaml").write_text("high: {failure_cost: 5e7}")
    (row,) = dormant.sweep(tmp_path, tmp_path / "classes.yaml").rows
    assert row.best.plan == {"lift": dams.cheapest(0.01, 1000, 5e7)}


def test_a_model_with_nothing_searched_and_another_currency(cli, dam, tmp_path):
    fixed = write_dam(tmp_path / "fixed.yaml", allowed="first: 2 y")
    fixed.write_text(fixed.read_text() + "currency: CHF\n")
    run = cli("sweep", dam, fixed, "--jobs", 1)
    assert run.exit_code == 0
    assert "no test is searched, and today's plan has" in run.stdout
    assert "CHF" in run.stdout and "$1" not in run.stdout.partition("All money")[0]


def test_vary_shows_where_the_plan_changes(cli, dam):
    costs, rates = (1000, 1100, 9000), (0.01, 0.04)
    result = dormant.sweep(dam, ONE, vary={"lift.cost": costs, "hoist.rate": rates}, jobs=1)
    plans = [dams.cheapest(rate, cost, 5e6) for cost in costs for rate in rates]
    assert [row.calendar.plan["lift"] for row in result.rows] == plans
    assert result.rows[3].varied == {"lift.cost": 1100, "hoist.rate": 0.04}
    neighbours = [(0, 2), (2, 4), (1, 3), (3, 5), (0, 1), (2, 3), (4, 5)]
    expected = {(a, b) for a, b in neighbours if plans[a] != plans[b]}
    assert {(change.before, change.after) for change in result.changes} == expected
    assert 0 < len(expected) < len(neighbours)
    text = cli("sweep", dam, "--vary", "tests.lift.cost=$1,000;$9,000", "--jobs", 1).stdout
    assert "tests.lift.cost from 1000 to 9000" in text


def test_a_varied_figure_of_the_class_takes_effect(dam):
    rows = dormant.sweep(dam, ONE, vary={"objective.failure_cost": [1e5, 1e8]}, jobs=1).rows
    assert [row.failure_cost for row in rows] == [1e5, 1e8]
    assert [r.best.plan["lift"] for r in rows] == [dams.cheapest(0.01, 1000, c) for c in (1e5, 1e8)]


def test_overrides_reach_every_model(cli, dam):
    rows = json.loads(cli("sweep", dam, "--service-life", "20 y", "--json").stdout)["rows"]
    assert rows[0]["current"]["cost"]["tests"] == pytest.approx(10_000)


@pytest.mark.parametrize(
    ("key", "value", "read", "expected"),
    [
        ("service_life", "30 y", lambda m: m.service_life, 30),
        ("Stoplog.Cost", "7", lambda m: m.tests["stoplog"].cost, 7),
        ("tests.full.search.2", "9 y", lambda m: m.tests["full"].search, (0.25, 9)),
        ("gear.weibull.scale", 50, lambda m: m.components["gear"].weibull.scale, 50),
        ("gear.detection.partial", "50%", lambda m: m.components["gear"].tests["partial"], 0.5),
        ("gear.detection.partial", "50%", lambda m: m.components["loaded"].tests["partial"], 0.8),
        ("covered.coverage.stoplog", 0.7, lambda m: m.components["covered"].tests["stoplog"], 0.7),
        ("gear.replace.every", "5 y", lambda m: m.components["gear"].replace.every, 5),
        ("gear.k_factors", "3", lambda m: m.components["gear"].k_factors, (3,)),
        ("gear.k_factors.2", "3", lambda m: m.components["gear"].k_factors, (2, 3, 1.3)),
        ("embedded.stages.2.shape", 4, lambda m: m.components["embedded"].stages[1].shape, 4),
        ("rebuilt.restore.6", 2, lambda m: m.components["rebuilt"].restore, {6: 2, 5: 3}),
        ("objective.demands", 3, lambda m: m.objective.demands, 3),
        ("top", "gear", lambda m: m.top, "gear"),
    ],
)
def test_any_value_can_be_changed(key, value, read, expected):
    model = dormant.load("example:kinds")
    before = fingerprint(model)
    changed = with_values(model, [(find_slot(model, key), value)], "vary")
    assert read(changed) == expected
    assert fingerprint(changed) != before == fingerprint(model)


def test_a_name_may_hold_dots():
    parts = {"No": {"probability": 0.1}, "No. 1": {"probability": 0.2}}
    model = dormant.Model(service_life=1, top="No. 1", components=parts)
    assert find_slot(model, "No. 1.probability").path == ("components", "No. 1", "probability")


@pytest.mark.parametrize(
    ("options", "message"),
    [
        (["--vary", "lfit.cost=1,2"], 'Did you mean "lift"'),
        (["--vary", "tests.lift.cots=1,2"], 'Did you mean "cost"'),
        (["--vary", "hoist.detection.lfit=0.5"], 'Did you mean "lift"'),
        (["--vary", "tests.lift=1"], "Add one of: cost"),
        (["--vary", "lift.cost.x=1"], "nothing under"),
        (["--vary", "lift.choices.0=1 y"], "Count from 1"),
        (["--vary", "lift.cost"], "incomplete"),
        (["--vary", "lift.cost=,"], "no values"),
        (["--vary", "lift.cost=1,000,2,000"], "comma may lie within"),
        (["--vary", "hoist.detection.lift=0,5,0,8"], "comma may lie within"),
        (["--vary", "lift.cost=5,5.0"], "given twice"),
        (["--vary", "lift.cost=1", "--vary", "tests.lift.cost=2"], "varied twice"),
        (["--vary", "service_life=30,40 y"], "has no unit"),
        (["--vary", "hoist.detection.lift=0.5,2"], "out of range"),
        (["--vary", "hoist.probability=0.5"], "exactly one"),
        (["--vary", "objective.max_peak=0.5", "--no-limits"], "limits are dropped"),
        (["--vary", "objective.class=low"], "--own-class"),
        (["--vary", "hoist.error_factor=2,3"], "only dormant uncertainty uses it"),
        (["--vary", "error_factor=2,3"], "only dormant uncertainty uses it"),
        (["--jobs", "0"], "out of range"),
        (["--scheduler", "nowhere"], "tcp://HOST:PORT"),
    ],
)
def test_bad_options(cli, dam, options, message):
    run = cli("sweep", dam, *options)
    assert (run.exit_code, run.stdout) == (2, "")
    assert message in run.stderr


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("c.csv", "class,failure_cost,max_average\nA,2e6,0.05\nB,3000000,\n"),
        ("c.csv", "\ufeffName;Failure cost ($);Max average\r\nA;2 000 000;5%\r\nB;3e6;-\r\n"),
        ("c.yaml", "A: {failure_cost: 2e6, max_average: 0.05}\nB: {failure_cost: 3e6}"),
        (
            "c.yml",
            "classes:\n- {name: A, failure_cost: 2e6, max_average: 5%}\n"
            "- {class: B, failure_cost: 3e6, max_average: }",
        ),
        (
            "c.json",
            '[{"class": "A", "failure_cost": 2e6, "max_average": 0.05},'
            ' {"class": "B", "failure_cost": 3e6, "max_average": null}]',
        ),
    ],
)
def test_tables_of_classes(tmp_path, name, text):
    (tmp_path / name).write_text(text, encoding="utf-8", newline="")
    expected = (ConsequenceClass("A", 2e6, 0.05), ConsequenceClass("B", 3e6))
    assert classes_of(tmp_path / name) == expected
    assert classes_of(None) == DEFAULT_CLASSES


@pytest.mark.parametrize(
    ("name", "text", "message"),
    [
        ("c.csv", "class,failure_cost\nHigh,1\nhigh,2\n", "c.csv:3.*given twice"),
        ("c.csv", "class,max_average\nhigh,0.1\n", "failure_cost.* is missing"),
        ("c.csv", "class,failure_cost,max_avrage\nhigh,1,0.1\n", "max_average"),
        ("c.csv", "class,failure_cost,max_average\nhigh,-1,2\n", "(?s)failure_cost.*max_average"),
        ("c.yaml", "a: {failure_cost: 1}\nb: {failure_cots: 1}", "c.yaml:2.*Did you mean"),
        ("c.yaml", "a: {failure_cost: 1}\na: {failure_cost: 2}", "repeated"),
        ("c.yaml", "- low", "a mapping belongs here"),
        ("c.yaml", "", "no classes"),
    ],
)
def test_bad_tables_of_classes(tmp_path, name, text, message):
    (tmp_path / name).write_text(text)
    with pytest.raises(dormant.InputError, match=message):
        classes_of(tmp_path / name)


@pytest.mark.parametrize("values", ["1,500", "12,500", "1,500,2,500", "5000,1,250"])
def test_a_comma_that_may_mark_thousands_is_queried(cli, values):
    result = cli("sweep", "example:hoist", "--vary", f"lift.cost={values}")
    assert result.exit_code == 2 and "a comma may lie within a number" in result.stderr
