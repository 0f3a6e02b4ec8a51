"""A file with the files that it includes in place. They must lie in its folder, or below it."""

import os
import re
from pathlib import Path, PureWindowsPath
from urllib.parse import unquote

from dormant.formats.openpsa.elements import ROOTS, Element, read_elements
from dormant.model import size_limits
from dormant.model.errors import quoted

_MOST_FILES = 1000
_MOST_LEVELS = 20
_SIMPLE_POINTER = re.compile(r"xpointer\(\s*((?:/(?:[\w-]+|\*))+)\s*\)")


def read_with_includes(path: Path, allowed: bool) -> tuple[Element, list[Path]]:
    """A file's root element, and the files that it included. Unless `allowed`, none is opened."""
    root, reader = read_elements(path), _Reader(path, allowed)
    reader.expand(root, (path,))
    return root, reader.files


class _Reader:
    def __init__(self, path: Path, allowed: bool) -> None:
        self.folder, self.allowed = Path(os.path.realpath(path.parent)), allowed
        self.files: list[Path] = []
        self.size = 0

    def expand(self, root: Element, trail: tuple[Path, ...]) -> None:
        """Replace each include under `root`. `trail` has the files that led here, its own last."""
        for parent in [
            element for element in root.walk() if any(map(_is_include, element.children))
        ]:
            parent.children = [
                new
                for child in parent.children
                for new in (self._included(child, trail) if _is_include(child) else [child])
            ]

    def _included(self, include: Element, trail: tuple[Path, ...]) -> list[Element]:
        if not self.allowed:
            raise include.error(
                f"<{include.tag}> is not followed here. Join the files first, with: "
                "dormant convert THIS.xml model.yaml"
            )
        if include.attributes.get("parse", "xml") != "xml":
            raise include.error('only XML can be included. Remove parse="...".')
        path = self._path(include, trail[-1].parent)
        if any(path.samefile(outer) for outer in trail):
            raise include.error(f"{path.name} comes to include itself. Remove this include.")
        self.files.append(path)
        self.size += path.stat().st_size
        is_too_much = len(self.files) > _MOST_FILES or self.size > size_limits.FILE_BYTES
        if is_too_much or len(trail) > _MOST_LEVELS:
            raise include.error(
                f"the includes pass the limit of {_MOST_FILES:,} files, {_MOST_LEVELS} levels or "
                f"{size_limits.FILE_BYTES // 10**6} MB in all. Include less."
            )
        document = Element("", {}, str(path), 0, [read_elements(path, is_fragment=True)])
        self.expand(document, (*trail, path))
        return [
            inner
            for element in _pointed_at(include, document)
            for inner in (element.children if element.tag in ROOTS else [element])
            if inner.tag != "label"
        ]

    def _path(self, include: Element, folder: Path) -> Path:
        given = include.attributes.get("file") or unquote(include.required("href"))
        path = folder / given.replace("\\", "/")
        # The text is judged first: merely to look at a network path is to contact its host.
        is_relative = not (PureWindowsPath(given).anchor or ":" in given or "\0" in given)
        if not is_relative or not Path(os.path.realpath(path)).is_relative_to(self.folder):
            raise include.error(
                f"{quoted(given)} is not included, because only a file in the model's own folder "
                "or below it can be. Move it there, and give its path from this file."
            )
        if not os.path.isfile(path):
            raise include.error(
                f"there is no file {path} to include. Give its path from this file."
            )
        return path


def _is_include(element: Element) -> bool:
    return element.tag.rpartition(":")[2] == "include"


def _pointed_at(include: Element, document: Element) -> list[Element]:
    """The elements that the include's xpointer chooses; without one, the root."""
    pointer = include.attributes.get("xpointer")
    if not pointer:
        return document.children
    steps = _SIMPLE_POINTER.fullmatch(pointer)
    found = [document] if steps else []
    for step in steps[1].lower().split("/")[1:] if steps else ():
        found = [
            child for element in found for child in element.children if step in ("*", child.tag)
        ]
    if not found:
        problem = "chooses nothing" if steps else "is not a plain path of tags"
        raise include.error(
            f"the xpointer {quoted(pointer)} {problem}. Remove it, to include the whole file."
        )
    return found
