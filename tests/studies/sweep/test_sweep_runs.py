"""What a sweep leaves in its folder; and that serial, parallel, resumed and cluster runs agree."""

import csv
import json
import subprocess

import pytest
from openpyxl import load_workbook

import dormant
from dormant.report.plots.sweep import intervals_figure, plot_front, plot_intervals, plot_varied
from dormant.studies.portfolio import searches
from dormant.studies.sweep import answers
from tests.support import dams
from tests.support.dams import write_dam
from tests.support.processes import local_cluster, start, wait_for

ONE = {"only": {"failure_cost": 5e6}}


@pytest.fixture
def searched(monkeypatch):
    """The names of the models that this process searches."""
    names, search = [], answers.optimize_each

    def spy(model, *rest):
        names.append(model.name)
        return search(model, *rest)

    monkeypatch.setattr(answers, "optimize_each", spy)
    return names


@pytest.fixture(scope="module")
def portfolio(tmp_path_factory):
    """A folder of dams, and its rows from one process."""
    folder = tmp_path_factory.mktemp("dams")
    for n in range(1, 9):
        own = "{class: significant}"
        write_dam(folder / f"{n}.yaml", rate=n / 300, objective=own, allowed=dams.IN_A_RANGE)
    return folder, dormant.sweep(folder, own_class=True, seed=5, jobs=1).rows


def contents(folder):
    return {path: path.read_bytes() for path in folder.rglob("*") if path.is_file()}


def test_the_files_agree_and_no_other_is_touched(cli, tmp_path, searched):
    write_dam(tmp_path / "dam.yaml", name=r"=1+1 $\\x$ <b>")
    (tmp_path / "classes.csv").write_text("class,failure_cost,max_average\n@a,5e6,\n-b,1,1e-6\n")
    (tmp_path / "notes.md").write_text("mine")
    before = contents(tmp_path)
    args = ("sweep", tmp_path, "--classes", tmp_path / "classes.csv", "--seed", 7, "--json")
    run = cli(*args, "--out", tmp_path)
    assert run.exit_code == 0
    assert before.items() < contents(tmp_path).items()
    data = json.loads((tmp_path / "sweep.json").read_text())
    assert data == json.loads(run.stdout)
    assert (data["version"], data["seed"]) == (dormant.__version__, 7)
    stamp = f"dormant {dormant.__version__}, seed 7, model hash {data['rows'][0]['model_hash']}."
    assert stamp in (tmp_path / "sweep.md").read_text()

    lines = list(csv.DictReader((tmp_path / "sweep.csv").read_text().splitlines()))
    assert [(line["model"][:5], line["class"]) for line in lines] == [
        ("'=1+1", "'@a"),
        ("'=1+1", "'-b"),
    ]
    assert [line["calendar_meets_limits"] for line in lines] == ["yes", "no"]
    assert (lines[0]["calendar_lift_years"], lines[0]["seed"]) == ("0.5", "7")
    new, old = (dams.total(0.01, 1000, 5e6, years) for years in (0.5, 2))
    assert float(lines[0]["calendar_cost_a_year"]) == pytest.approx(new / dams.LIFE)
    assert float(lines[0]["calendar_change_from_today"]) == pytest.approx(new / old - 1)

    book = load_workbook(tmp_path / "sweep.xlsx")
    cells = [cell for sheet in book for row in sheet.iter_rows() for cell in row]
    assert not any(cell.data_type == "f" for cell in cells)
    assert {stamp, "@a", data["rows"][0]["calendar"]["average"]} <= {c.value for c in cells}

    plots = [tmp_path / "sweep-intervals.png", tmp_path / "sweep-front.png"]
    assert plots[0].read_bytes().startswith(b"\x89PNG")
    drawn, picture = plots[0].stat().st_mtime_ns, plots[1].read_bytes()
    plots[1].write_bytes(b"damaged")
    again = cli(*args, "--out", tmp_path)
    assert (again.exit_code, again.stdout, len(searched)) == (0, run.stdout, 1)
    assert (plots[0].stat().st_mtime_ns, plots[1].read_bytes()) == (drawn, picture)


def test_each_model_of_a_portfolio_has_its_own_plots(cli, tmp_path):
    one = write_dam(tmp_path / "a" / "dam.yaml", objective="{class: low}")
    two = write_dam(tmp_path / "b" / "dam.yaml", objective="{class: high}", cost=0)
    run = cli("sweep", one, two, "gone.yaml", "--own-class", "--jobs", 1, "--out", tmp_path)
    assert run.exit_code == 2
    assert len(list((tmp_path / "sweep-plots").glob("dam-*-front.png"))) == 2
    lines = list(csv.DictReader((tmp_path / "sweep.csv").read_text().splitlines()))
    assert [bool(line["error"]) for line in lines] == [False, False, True]
    assert all(line["model_hash"] in (tmp_path / "sweep.md").read_text() for line in lines)


def test_the_files_and_the_terminal_do_not_depend_on_each_other(cli, tmp_path, monkeypatch):
    def closed(*args):
        raise BrokenPipeError

    path = write_dam(tmp_path / "dam.yaml", allowed="first: 2 y")
    with monkeypatch.context() as patch, pytest.raises(BrokenPipeError):
        patch.setattr("dormant.cli.planning.sweep.emit", closed)
        cli("sweep", path, "--out", tmp_path)
    (tmp_path / "sweep.xlsx").unlink()
    (tmp_path / "sweep.xlsx").mkdir()
    run = cli("sweep", path, "--out", tmp_path)
    assert run.exit_code == 2
    assert "How often to test" in run.stdout and "sweep.xlsx: cannot be written" in run.stderr


def test_the_plots_show_the_rows(tmp_path):
    path = write_dam(tmp_path / "dam.yaml")
    result = dormant.sweep(path)
    drawn = plot_intervals(result).lines[0].get_ydata()
    assert drawn == pytest.approx([2, 0.5, 1 / 12, 1 / 12, 1 / 12])
    front, today = (line.get_xydata() for line in plot_front(result).lines[:2])
    assert list(today[0]) == pytest.approx([500, dams.average(0.01, 2)])
    assert front[:, 1] == pytest.approx([dams.average(0.01, 1000 / x) for x in front[:, 0]])
    varied = dormant.sweep(path, ONE, vary={"lift.cost": [1000, 9000]}, jobs=1)
    assert list(intervals_figure(varied.rows).axes[0].lines[0].get_ydata()) == [0.5, 2]
    assert list(plot_varied(varied).lines[0].get_ydata()) == [0.5, 2]


def test_a_plot_of_a_portfolio_asks_which_model(tmp_path):
    paths = [write_dam(tmp_path / f"{cost}.yaml", cost=cost) for cost in (1000, 9000)]
    result = dormant.sweep([*paths, "gone.yaml"], ONE, jobs=1)
    drawn = [plot_intervals(result, model=row.model) for row in result.rows[:2]]
    assert [list(ax.lines[0].get_ydata()) for ax in drawn] == [[0.5], [2]]
    for plot, model, message in (
        (plot_front, None, "several models"),
        (plot_front, "gone.yaml", "no model with a searched test"),
        (plot_varied, result.rows[0].model, "varies no value"),
    ):
        with pytest.raises(dormant.InputError, match=message):
            plot(result, model=model)


@pytest.mark.parametrize("name", ["sweep.csv", "sweep.md", "sweep-front.png"])
def test_a_users_file_is_never_written_over(cli, tmp_path, name):
    write_dam(tmp_path / "dam.yaml")
    (tmp_path / name).write_text("mine")
    before = contents(tmp_path)
    run = cli("sweep", tmp_path, "--out", tmp_path)
    assert run.exit_code == 2
    assert f"{name}: the sweep would write over" in run.stderr
    assert contents(tmp_path) == before


def test_nor_is_a_model_in_a_folder_that_was_swept(cli, tmp_path):
    path = write_dam(tmp_path / "dam.yaml")
    dormant.sweep(path, ONE, resume=tmp_path)
    dormant.save(dormant.load(path), tmp_path / "sweep.json")
    assert "would write over" in cli("sweep", path, "--out", tmp_path).stderr


def test_only_what_changed_is_redone(tmp_path, searched, monkeypatch):
    write_dam(tmp_path / "a.yaml")
    text = write_dam(tmp_path / "b.yaml").read_text()
    (tmp_path / "b.yaml").write_text(text.split("components:")[0] + "components: parts.csv")
    parts = "name,rate,detection: lift\nhoist,{} /y,1\n".format
    (tmp_path / "parts.csv").write_text(parts(0.02))

    def redone(classes=ONE, **options):
        searched.clear()
        rows = dormant.sweep(tmp_path, classes, jobs=1, resume=tmp_path, **options).rows
        names = list(searched)
        assert rows == dormant.sweep(tmp_path, classes, jobs=1, **options).rows
        return names

    assert redone() == ["a", "b"]
    assert redone() == []
    (tmp_path / "a.yaml").write_text((tmp_path / "a.yaml").read_text() + "# a remark\n")
    (tmp_path / "parts.csv").write_text(parts(0.2))
    assert redone() == ["b"]
    assert redone({"renamed": ONE["only"]}) == []
    assert redone({"only": {"failure_cost": 5e6, "max_average": 0.001}}) == ["a", "b"]
    for options in ({"seed": 1}, {"service_life": 5}, {"methods": ["crs"]}):
        assert redone(**options) == ["a", "b"]
    for damage in ('{"rows": [', '{"rows": [{}]}', "[]"):
        for path in (tmp_path / ".dormant-sweep").glob("*.json"):
            path.write_text(damage)
        assert redone() == ["a", "b"]
    monkeypatch.setattr(searches, "__version__", "98")
    assert redone(seed=2) == ["a", "b"]
    monkeypatch.setattr(searches, "__version__", "99")
    assert redone(seed=2) == ["a", "b"]


def test_a_parallel_sweep_that_is_killed_resumes(portfolio, tmp_path, searched):
    folder, rows = portfolio
    args = ("sweep", folder, "--own-class", "--seed", 5, "--jobs", 2, "--out", tmp_path)
    with start("dormant", *args, stdout=subprocess.PIPE, stderr=subprocess.PIPE) as run:
        wait_for(lambda: len(list(tmp_path.glob("*/*.json"))) >= 2 or run.poll() is not None)
        run.kill()
        run.communicate(timeout=120)  # the pipes close only once the workers have ended too
    assert dormant.sweep(folder, own_class=True, seed=5, jobs=1, resume=tmp_path).rows == rows
    assert len(searched) <= len(rows) - 2


@pytest.fixture
def cluster(tmp_path):
    with local_cluster(tmp_path) as running:
        yield running


def test_a_cluster_that_loses_a_worker_gives_the_same_rows(portfolio, cluster, searched):
    from distributed import Client

    from dormant.studies.portfolio.parallel import in_parallel

    (folder, rows), (address, workers) = portfolio, cluster
    with Client(address, set_as_default=False) as client:
        client.wait_for_workers(2, timeout=300)

    def kill_one(done, total):
        if done >= total / 4:
            workers[0].kill()

    result = dormant.sweep(folder, own_class=True, seed=5, scheduler=address, progress=kill_one)
    assert result.rows == rows
    assert not searched
    assert dormant.budget(folder, 40_000, scheduler=address) == dormant.budget(
        folder, 40_000, jobs=1
    )
    assert [worker.poll() is None for worker in workers] == [False, True]

    class Unreadable:
        def __reduce__(self):
            return int, ("as if the scheduler lacked our package",)

    with pytest.raises(dormant.InputError, match="the cluster gave up"):  # and does not hang
        list(in_parallel(str, [(Unreadable(),)], None, address))
