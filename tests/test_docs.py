"""Every example in the docs runs and prints what is shown, and no link is dead.

Each page runs in an empty folder. A fenced block is treated by its kind:

- with ``title="NAME"``, it is saved as that file;
- ``python`` is run, and so is each ``dormant`` line of ``sh``, which must succeed unless it ends
  in a remark such as ``# exit status 3``;
- ``console``, or ``text`` straight after ``sh``, is part of what the last ``sh`` block printed.
  Paragraphs and whole rows of a table may be left out, and ``...`` stands for any other gap.
"""

import re
import shlex
from pathlib import Path

import pytest

ROOT = Path(__file__).parent.parent
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]
FENCE = re.compile(r'^```(\w+)(?: title="([^"]+)")?\n(.*?)^```', re.MULTILINE | re.DOTALL)


def blocks(page):
    """The language, title and text of each fenced block."""
    text = page.read_text(encoding="utf-8")
    after_commands = r"(```sh\n(?:(?!```).*\n)*```\s*```)text"
    return FENCE.findall(re.sub(after_commands, r"\1console", text))


def words(text):
    """Text without its layout: line breaks, the width of columns and the rules of tables."""
    return " ".join(text.replace("─", " ").split())


def not_printed(shown, printed):
    """The paragraphs and table rows of `shown` that `printed` lacks."""
    rows = {words(line) for line in printed.splitlines()}
    for paragraph in shown.split("\n\n"):
        is_table = re.search(r"\S  +\S", paragraph)
        for piece in paragraph.splitlines() if is_table else [paragraph]:
            if is_table and "..." not in piece:
                found = words(piece) in rows or not words(piece)
            else:
                found = re.search(
                    ".*".join(map(re.escape, map(words, piece.split("...")))), words(printed)
                )
            if not found:
                yield piece


def test_shown_output_may_be_cut_short_but_not_wrong():
    printed = (
        "It costs $5 a\nyear, in all.\n\nPlan  Cost  Risk\n──────\nlift   125   0.25\nrun  3  0.1"
    )
    assert (
        list(not_printed("It costs $5 ... in all.\n\nlift  125  0.25\nrun  3 ...", printed)) == []
    )
    for wrong in ("It costs $6 a year", "lift  125  0.2", "lift  125", "run  4 ..."):
        assert list(not_printed(wrong, printed)) == [wrong]


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_examples_run_and_print_what_is_shown(page, cli, in_empty_folder):
    names, printed = {}, ""
    for language, title, text in blocks(page):
        if title:
            Path(title).parent.mkdir(exist_ok=True)
            Path(title).write_text(text, encoding="utf-8")
        elif language == "python":
            exec(compile(text, page.name, "exec"), names)
        elif language == "sh":
            printed = ""
            for line in text.replace("\\\n", " ").splitlines():
                command = line.rpartition("&& .venv/bin/")[2]
                if command.startswith("dormant "):
                    result = cli(*shlex.split(command, comments=True)[1:])
                    status = re.search(r"# exit status (\d)", line)
                    assert result.exit_code == (int(status[1]) if status else 0), result.output
                    printed += f"{result.stderr}\n{result.stdout}\n"
        elif language == "console":
            assert list(not_printed(text, printed)) == [], f"the program prints:\n{printed}"


@pytest.mark.parametrize("page", [*PAGES, *ROOT.glob("results/*.md")], ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    text = FENCE.sub("", page.read_text(encoding="utf-8"))
    targets = re.findall(r"\]\((?!http|#)([^)#]+)", text)
    assert [target for target in targets if not (page.parent / target).exists()] == []


def test_the_files_that_the_architecture_names_exist():
    page = (ROOT / "docs/background/architecture.md").read_text(encoding="utf-8")
    files = [path.as_posix() for path in (ROOT / "dormant").rglob("*.py")]
    named = set(re.findall(r"`([\w/]+/\w+\.py)`", page)) - {"studies/x.py"}
    assert len(named) > 20
    assert [name for name in named if not any(f.endswith(f"/{name}") for f in files)] == []


def test_the_index_and_the_site_list_every_page():
    docs = ROOT / "docs"
    pages = {page.relative_to(docs).as_posix() for page in PAGES[1:]} - {"index.md"}
    for listing in (docs / "index.md", ROOT / "mkdocs.yml"):
        listed = re.findall(r"[\w/-]+\.md", listing.read_text(encoding="utf-8"))
        assert pages - set(listed) == set(), f"add these to {listing.name}"
