import inspect
import pkgutil
from importlib import import_module
from pathlib import Path

import numpy as np
import pytest
from matplotlib.figure import Figure

import dormant
from dormant import plots
from dormant.report import plots as plot_modules
from dormant.report.plots.figures import render
from dormant.studies.optimize.trust import trust
from tests.support.pages import MARKUP, marked_up


@pytest.fixture(scope="module")
def results():
    model = marked_up()
    optimum = dormant.optimize(model, ["de"], jobs=1)
    return {
        "optimum": optimum,
        "assessment": optimum.current,
        "trust": trust(optimum.current),
        "explanation": dormant.explain(model),
        "longest": dormant.longest(model, model.searched[0], 0.004),
        "flood": dormant.flood(model),
        "states": dormant.states(model, f"worn {MARKUP}"),
    }


def test_every_plot_is_exported_and_documented():
    names = [m.name for m in pkgutil.iter_modules(plot_modules.__path__)]
    found = {key for name in names for key in vars(import_module(f"dormant.report.plots.{name}"))}
    assert set(plots.__all__) == {key for key in found if key.startswith("plot_")}
    manual = (Path(__file__).parents[2] / "docs/guide/report.md").read_text(encoding="utf-8")
    for name in plots.__all__:
        assert f"`{name}`" in manual
        parameters = inspect.signature(getattr(plots, name)).parameters
        assert list(parameters)[:2] == ["result", "ax"]
        assert parameters["ax"].default is None


@pytest.mark.parametrize(
    ("name", "result"),
    [
        ("unavailability", "assessment"),
        ("calendar", "optimum"),
        ("costs", "assessment"),
        ("cost_by_interval", "optimum"),
        ("convergence", "optimum"),
        ("importance", "explanation"),
        ("cut_sets", "explanation"),
        ("longest", "longest"),
        ("floods", "flood"),
        ("states", "states"),
    ],
)
def test_a_plot_draws_on_the_given_axes_or_its_own(results, name, result):
    plot, ax = getattr(plots, f"plot_{name}"), Figure().add_subplot()
    assert plot(results[result], ax) is ax
    assert ax.has_data()
    assert b"</svg>" in render(plot(results[result]).figure, "svg")


def test_the_drawn_curve_has_the_plan_s_average(results):
    plan = results["assessment"]
    times, values = plots.plot_unavailability(plan).lines[0].get_data()
    assert np.trapezoid(values, times) / times[-1] == pytest.approx(plan.average, rel=5e-3)


def test_results_are_tables_in_a_notebook(results):
    for result in results.values():
        assert "<table>" in result._repr_html_()
        assert "<img" not in result._repr_html_()
