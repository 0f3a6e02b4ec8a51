"""What MkDocs adds to the plain pages: the README, the results, and the API's docstrings."""

import inspect
import os
import re
from pathlib import Path
from types import ModuleType

from mkdocs.config.defaults import MkDocsConfig
from mkdocs.structure.files import File, Files
from mkdocs.structure.pages import Page

import dormant
from dormant import plots
from dormant.availability import closed_forms

ROOT = Path(__file__).resolve().parent.parent
LINK = re.compile(r"\[([^\]]*)\]\((?!\w+:|#)([^)#]+)(#[^)]*)?\)")


def on_files(files: Files, config: MkDocsConfig) -> Files:
    """Add the README and results/, which lie outside docs/."""
    outside = {f"results/{path.name}": path for path in ROOT.glob("results/*.*")}
    for uri, path in {"overview.md": ROOT / "README.md", **outside}.items():
        files.append(File.generated(config, uri, abs_src_path=str(path)))
    return files


def on_page_markdown(markdown: str, page: Page, config: MkDocsConfig, files: Files) -> str:
    if page.file.src_uri == "reference/api.md":
        markdown += _docstrings()
    markdown = re.sub(r'^(```\w+) title="(.+)"$', r"`\2`:\n\n\1", markdown, flags=re.MULTILINE)
    return _with_site_links(markdown.replace("\\$", "$"), page.file, files)


def _with_site_links(markdown: str, file: File, files: Files) -> str:
    """Point each link at its target's place in the site. A link to source code becomes text."""
    uris = {Path(each.abs_src_path).resolve(): each.src_uri for each in files if each.abs_src_path}

    def relink(link: re.Match[str]) -> str:
        text, target, anchor = link.groups("")
        path = (Path(str(file.abs_src_path)).parent / target).resolve()
        if path not in uris:
            return text if path.exists() else link[0]
        relative = Path(os.path.relpath(uris[path], Path(file.src_uri).parent)).as_posix()
        return f"[{text}]({relative}{anchor})"

    return LINK.sub(relink, markdown)


def _docstrings() -> str:
    """A mkdocstrings directive for each public function and class."""
    exports = [getattr(dormant, name) for name in dormant.__all__ if name != "__version__"]
    sections = {
        "The functions in full": [each for each in exports if not isinstance(each, type)],
        "The classes in full": [each for each in exports if isinstance(each, type)],
        "The plots in full": _functions_of(plots),
        "The closed forms in full": _functions_of(closed_forms),
    }
    lines = []
    for title, members in sections.items():
        lines.append(f"## {title}")
        for member in sorted(members, key=lambda each: each.__name__):
            lines.append(f"::: {member.__module__}.{member.__name__}")
    return "\n\n" + "\n\n".join(lines)


def _functions_of(module: ModuleType) -> list:
    """A module's public functions: those of its `__all__`, or else those that it defines."""
    functions = dict(inspect.getmembers(module, inspect.isfunction))
    own = [n for n, f in functions.items() if f.__module__ == module.__name__ and n[0] != "_"]
    return [functions[name] for name in getattr(module, "__all__", own)]
