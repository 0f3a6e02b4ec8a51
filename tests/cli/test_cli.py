import csv
import json
import subprocess
import sys

import numpy as np
import pytest

import dormant
from dormant.formats.load import EXAMPLES


@pytest.mark.parametrize("name", EXAMPLES)
def test_every_example_is_valid(cli, name):
    result = cli("check", f"example:{name}", "--json")
    assert result.exit_code == 0
    assert json.loads(result.stdout)["components"] >= 1


def test_evaluate_prints_one_object_with_its_settings(cli):
    options = ["--interval", "partial_lift=12 mo", "--interval", "full_lift=12y", "--at", "3y"]
    data = json.loads(
        cli("evaluate", "example:gate", *options, "--max-average", "5%", "--json").stdout
    )
    assert (data["format"], data["version"]) == (1, dormant.__version__)
    assert data["settings"]["max_average"] == 0.05
    assert data["plan"]["partial_lift"] == 1
    assert data["cost"]["total"] == pytest.approx(860969.2933, rel=1e-6)
    assert (data["feasible"], data["exceeded"]) == (False, ["max_average"])
    assert 0 < data["point"] < data["peak"]


def test_overrides_replace_the_file(cli):
    options = ["--top", "operator", "--service-life", "10 y", "--failure-cost", "$2,000"]
    data = json.loads(cli("evaluate", "example:kinds", *options, "--json").stdout)
    assert data["cost"]["failure"] == pytest.approx(2)
    assert data["cost"]["tests"] == pytest.approx(10 * (1000 + 1000 + 50000 / 15))


def test_the_curve_has_both_sides_of_each_jump(cli, tmp_path):
    path = tmp_path / "curve.csv"
    found = json.loads(cli("evaluate", "example:gate", "--curve", path, "--json").stdout)
    with path.open() as file:
        times, values = np.array(list(csv.reader(file))[1:], dtype=float).T
    assert (times[0], times[-1]) == (0, 50)
    assert values.max() == pytest.approx(found["peak"], rel=1e-9)
    assert np.trapezoid(values, times) / 50 == pytest.approx(found["average"], rel=1e-4)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        (["--interval", "stoplg=1y"], 'Did you mean "stoplog"?'),
        (["--interval", "stoplog=2"], "has no unit"),
        (["--interval", "stoplog=0y"], "above 0"),
        (["--service-life", "0"], "above 0"),
        (["--interval", "stoplog"], "TEST=DURATION"),
        (["--interval", "stoplog=0.1h"], "the limit is 500,000"),
        (["--top", "motr"], 'Did you mean "motor"?'),
        (["--at", "51y"], "at most 50 y"),
        (["--max-average", "nan"], "not a number"),
        (["--curve", "gate.yaml"], ".csv"),
    ],
)
def test_a_bad_option_exits_2_with_its_cure(cli, options, message):
    result = cli("evaluate", "example:gate", *options)
    assert (result.exit_code, result.stdout) == (2, "")
    assert message in result.stderr


def test_check_refuses_a_search_range_that_could_not_be_evaluated(cli, tmp_path):
    path = tmp_path / "pump.yaml"
    path.write_text(
        "service_life: 50 y\ntests: {run: {interval: 1 y, search: [1 h, 1 y]}}\ntop: pump\n"
        "components: {pump: {weibull: {scale: 9 y, shape: 2}, repair: as_new, detection: {run: 1}}}"
    )
    result = cli("check", path)
    assert result.exit_code == 2
    assert "pump.yaml:2: tests:" in result.stderr


def test_help_leads_with_the_main_job_and_cuts_no_line_short(cli):
    text = cli("--help").stdout
    assert text.index("  optimize ") < text.index("  evaluate ") < text.index("  hazard ")
    assert "...\n" not in text.partition("\n")[2]


@pytest.mark.parametrize(
    ("command", "unwanted"),
    [
        (["--help"], "numba scipy matplotlib openpyxl deap joblib"),
        (["check", "example:gate"], "numba scipy matplotlib openpyxl deap joblib"),
        (
            ["evaluate", "example:gate"],
            "scipy.optimize scipy.stats matplotlib openpyxl deap joblib",
        ),
    ],
)
def test_a_command_imports_only_what_it_needs(command, unwanted):
    run = [sys.executable, "-X", "importtime", "-m", "dormant", *command]
    log = subprocess.run(run, capture_output=True, text=True, check=True).stderr
    imported = {line.rpartition("|")[2].strip() for line in log.splitlines()}
    assert "click" in imported
    assert not imported & set(unwanted.split())


def test_every_public_name_exists():
    assert all(getattr(dormant, name) for name in [*dormant.__all__, "plots"])


@pytest.mark.parametrize(
    "name", ["explain", "longest", "hazard", "rank", "risk", "fit", "condition"]
)
def test_a_plot_that_cannot_be_written_is_refused_before_the_work(cli, name):
    result = cli(name, "never read", "--plot", "plot.txt")
    assert result.exit_code == 2 and "Use .png, .svg or .pdf" in result.stderr
