"""What worked with release 0.1.0 still works. Anything may be added, and nothing taken away.

That release itself made tests/data/release/interface.json and tests/data/format1/sweep/.
When a test here fails, mend the code: these files are never edited.
"""

import csv
import json
import pkgutil
import shutil
from pathlib import Path

import click
import pytest

import dormant
from dormant.cli.main import dormant as program
from dormant.studies.sweep import answers
from tests.support.interface import columns, key_paths, parameters, usage

DATA = Path(__file__).parents[1] / "data"
RELEASE = json.loads((DATA / "release/interface.json").read_text(encoding="utf-8"))


def broken_calls(old, new):
    """The parameters for which a call that suited `old` would fail on `new`, or mean otherwise."""

    def positional(signature):
        names = [each.partition("=")[0] for each in signature]
        return names[: next((i for i, n in enumerate(names) if n.startswith("*")), None)]

    now = {each.partition("=")[0]: each for each in new}
    was = {each.partition("=")[0]: each for each in old if each != "*"}
    gone = [n for n, each in was.items() if n not in now or ("=" in each and now[n] != each)]
    moved = [n for i, n in enumerate(positional(old)) if positional(new)[i : i + 1] != [n]]
    required = [n for n, each in now.items() if n not in was and "=" not in each and n[0] != "*"]
    return sorted({*gone, *moved, *required})


@pytest.mark.parametrize(
    ("new", "broken"),
    [
        ("a=0 b=1 more=2 * c=3 last=4", ""),
        ("a b=1 c=3", ""),
        ("b=1 a * c=3", "a b"),
        ("a * b=1 c=3", "b"),
        ("a b=2 * c", "b c"),
        ("a b=1 * d", "c d"),
    ],
)
def test_only_additions_to_a_signature_pass(new, broken):
    assert broken_calls(["a", "b=1", "*", "c=3"], new.split()) == broken.split()


@pytest.mark.parametrize("name", RELEASE["signatures"])
def test_each_name_is_where_it_was_and_takes_the_same_arguments(name):
    assert broken_calls(RELEASE["signatures"][name], parameters(pkgutil.resolve_name(name))) == []
    module, _, attribute = name.partition(":")
    if module == "dormant":
        assert attribute.partition(".")[0] in dormant.__all__


@pytest.mark.parametrize("name", RELEASE["commands"])
def test_each_command_keeps_its_flags(name):
    command = program.get_command(click.Context(program), name)
    assert set(RELEASE["commands"][name]) - set(usage(command)) == set()


@pytest.mark.parametrize("line", RELEASE["runs"])
def test_each_command_keeps_its_json_keys_and_csv_columns(line, cli, in_empty_folder):
    shutil.copytree(DATA / "release/inputs", ".", dirs_exist_ok=True)
    released, result = RELEASE["runs"][line], cli(*line.split(), "--json")
    assert result.exit_code == released["status"], result.output
    keys = key_paths(json.loads(result.stdout))
    filled = {key[:at] for key in keys for at, mark in enumerate(key) if mark in ".["}
    assert set(released["keys"]) - keys - filled == set()
    for file, names in released.get("columns", {}).items():
        assert [name for name in columns(file) if name in names] == names


def test_a_stored_sweep_resumes_with_no_search_run_again(cli, in_empty_folder, monkeypatch):
    stored = DATA / "format1/sweep"
    shutil.copytree(stored, ".", dirs_exist_ok=True)
    monkeypatch.setattr(answers, "optimize_each", lambda *_, **__: pytest.fail("searched again"))
    result = cli("sweep", "dams", "--classes", "classes.csv", "--jobs", 1, "--out", "tables")
    assert result.exit_code == 0, result.output

    def rows(folder):
        return json.loads((folder / "tables/sweep.json").read_bytes())["rows"]

    def table(folder):
        text = (folder / "tables/sweep.csv").read_text(encoding="utf-8-sig")
        return list(csv.DictReader(text.splitlines()))

    def holds(new, old):
        if isinstance(old, dict):
            return all(key in new and holds(new[key], old[key]) for key in old)
        return new == old

    for old, new in zip(rows(stored), rows(Path()), strict=True):
        assert holds(new, old | {"file": str(Path(old["file"]))}), (old, new)
    for old, new in zip(table(stored), table(Path()), strict=True):
        figures = {k: v for k, v in old.items() if v.replace(".", "").isdigit() and k != "version"}
        assert figures and {key: new[key] for key in figures} == figures
