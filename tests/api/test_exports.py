"""The public names explain themselves: each has a docstring whose examples run, and a real type."""

import ast
import doctest
import inspect
from collections import Counter
from importlib import import_module
from pathlib import Path

import pytest

import dormant
from dormant import plots
from dormant.availability import closed_forms
from dormant.report.views.dispatch import VIEWS

PACKAGE = Path(dormant.__file__).parent
EXPORTS = {name: getattr(dormant, name) for name in dormant.__all__ if name != "__version__"}
CLOSED_FORMS = {
    name: function
    for name, function in inspect.getmembers(closed_forms, inspect.isfunction)
    if function.__module__ == closed_forms.__name__ and not name.startswith("_")
}
PUBLIC = {"dormant": dormant, **EXPORTS, **CLOSED_FORMS}
PUBLIC |= {"plots": plots, **{name: getattr(plots, name) for name in plots.__all__}}


@pytest.fixture(scope="module")
def classes():
    """The definition of every class in the package."""
    trees = (ast.parse(path.read_bytes()) for path in PACKAGE.rglob("*.py"))
    return [node for tree in trees for node in ast.walk(tree) if isinstance(node, ast.ClassDef)]


@pytest.mark.parametrize("name", PUBLIC)
def test_each_docstring_has_examples_that_run(name, in_empty_folder):
    """An example may use `dormant`, its exports, and the name that it describes."""
    names = {"dormant": dormant, **EXPORTS, name: PUBLIC[name]}
    examples = doctest.DocTestParser().get_doctest(
        inspect.getdoc(PUBLIC[name]), names, name, None, 0
    )
    assert examples.examples
    runner = doctest.DocTestRunner(optionflags=doctest.ELLIPSIS | doctest.NORMALIZE_WHITESPACE)
    report = []
    assert runner.run(examples, out=report.append).failed == 0, "".join(report)


def test_the_manual_names_every_export():
    page = (Path(__file__).parents[2] / "docs/reference/api.md").read_text(encoding="utf-8")
    assert [n for n in EXPORTS if f"`{n}`" not in page and f"`dormant.{n}`" not in page] == []


def test_every_result_has_a_view(classes):
    bases = {each.name: {ast.unparse(base) for base in each.bases} for each in classes}

    def lineage(name):
        return {name}.union(*map(lineage, bases.get(name, set()) - {name}))

    results = [name for name in bases if "Result" in lineage(name) - {name}]
    assert "Optimum" in results
    for result in results:
        shown_as = lineage(result) & set(VIEWS)
        assert shown_as, f"add {result} to VIEWS"
        for name in shown_as:
            assert callable(import_module(f"dormant.report.views.{VIEWS[name]}").describe)


def test_no_class_name_is_defined_twice(classes):
    assert [name for name, count in Counter(c.name for c in classes).items() if count > 1] == []
