"""Every example in the docs runs, page by page in an empty folder, and no link is dead."""

import re
import shlex
from pathlib import Path

import pytest

ROOT = Path(__file__).parent.parent
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]
FENCE = re.compile(r'^```(\w+)(?: title="([^"]+)")?\n(.*?)^```', re.MULTILINE | re.DOTALL)


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_examples_run(page, cli, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    names, printed = {}, ""
    for language, title, text in FENCE.findall(page.read_text(encoding="utf-8")):
        if title:
            Path(title).parent.mkdir(exist_ok=True)
            Path(title).write_text(text, encoding="utf-8")
        elif language == "python":
            exec(compile(text, page.name, "exec"), names)
        elif language == "sh":
            for line in text.replace("\\\n", " ").splitlines():
                if line.startswith("dormant "):
                    result = cli(*shlex.split(line, comments=True)[1:])
                    assert result.exit_code == 0, f"{line}\n{result.stderr}"
                    printed = result.stdout
        elif language == "console":  # part of what the last command printed, however it is wrapped
            for paragraph in text.split("\n\n"):
                assert " ".join(paragraph.split()) in " ".join(printed.split())


@pytest.mark.parametrize("page", [*PAGES, *ROOT.glob("results/*.md")], ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    text = FENCE.sub("", page.read_text(encoding="utf-8"))
    targets = re.findall(r"\]\((?!http|#)([^)#]+)", text)
    assert [target for target in targets if not (page.parent / target).exists()] == []


def test_the_index_and_the_site_list_every_page():
    docs = ROOT / "docs"
    pages = {page.relative_to(docs).as_posix() for page in PAGES[1:]} - {"index.md"}
    for listing in (docs / "index.md", ROOT / "mkdocs.yml"):
        listed = re.findall(r"[\w/-]+\.md", listing.read_text(encoding="utf-8"))
        assert pages - set(listed) == set(), f"add these to {listing.name}"
