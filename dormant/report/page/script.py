"""The page's JavaScript modules, joined into one script so that the report stays one file."""

import re
from pathlib import Path

from markupsafe import Markup

_IMPORT = re.compile(r'^import \{(.*)\} from "(.*)";\n', re.MULTILINE)
_EXPORT = re.compile(r"^export (?=(?:const|function|class) (\w+|\[.*?\]))", re.MULTILINE)


def script(entry: str) -> Markup:
    """A module in the assets after all that it imports, each in a scope of its own."""
    joined: dict[Path, str] = {}

    def add(path: Path) -> str:
        def bound(found: re.Match[str]) -> str:
            return f"const {{{found[1]}}} = {add((path.parent / found[2]).resolve())};\n"

        if path not in joined:
            text = _IMPORT.sub(bound, path.read_text(encoding="utf-8"))
            names = ", ".join(name.strip("[]") for name in _EXPORT.findall(text))
            body = f"{_EXPORT.sub('', text)}return {{ {names} }};"
            joined[path] = f"const module{len(joined)} = (() => {{\n{body}\n}})();"
        return f"module{list(joined).index(path)}"

    add(Path(__file__).with_name("assets") / entry)
    return Markup("\n".join(['"use strict";', *joined.values()]))
