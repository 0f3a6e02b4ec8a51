"""An XML file as elements that know their line. Entities are refused, and nothing is fetched."""

import json
import re
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any, NoReturn
from xml.parsers import expat

from dormant.formats.files import file_error, read_bytes, read_text
from dormant.model.errors import InputError, quoted

OUR_ATTRIBUTE = "dormant"
"""The attribute that carries, as JSON, what the format has no word for: costs, ranges, limits."""

ROOTS = ("opsa-mef", "open-psa")
"""The format's root element, and the one that XFTA writes."""

_NO_ELEMENTS = expat.errors.codes[expat.errors.XML_ERROR_NO_ELEMENTS]
_DECLARED = re.compile(rb"\s*<\?xml[^>]{0,100}encoding\s*=\s*[\"']((?!utf)[\w.-]+)", re.IGNORECASE)
# Without a document type, the parser refuses an unknown entity; with one, it may skip it.
_PROLOGUE = re.compile(r"\A\s*<\?xml[^>]{0,200}>|<!DOCTYPE[^>\[]{0,500}(\[\s*\]\s*)?>")


@dataclass(slots=True, eq=False)
class Element:
    """Its tag and the keys of its attributes are in lower case."""

    tag: str
    attributes: dict[str, str]
    file: str
    line: int
    children: list["Element"]
    text: str = ""

    @property
    def place(self) -> str:
        return f"{self.file}:{self.line}"

    @property
    def content(self) -> list["Element"]:
        """The children, without those that only document the element."""
        return [child for child in self.children if child.tag not in ("label", "attributes")]

    @property
    def label(self) -> str:
        return " ".join(word for c in self.children if c.tag == "label" for word in c.text.split())

    def walk(self) -> Iterator["Element"]:
        """The element and all inside it, in the file's order."""
        stack = [self]
        while stack:
            yield (element := stack.pop())
            stack += reversed(element.children)

    def error(self, message: str) -> InputError:
        return file_error(self.place, message)

    def required(self, key: str) -> str:
        if value := self.attributes.get(key):
            return value
        raise self.error(f'<{self.tag}> has no {key}. Add {key}="...".')

    def count(self, key: str) -> int:
        text = self.required(key)
        if not text.isdecimal() or len(text) > 9:
            raise self.error(f"{key} is {quoted(text)}. Write a whole number.")
        return int(text)

    def truth(self) -> bool:
        """The value of a Boolean constant."""
        value = self.required("value").lower()
        if value not in ("true", "false", "1", "0"):
            raise self.error(f"{quoted(value)} is not true or false. Write one of the two.")
        return value in ("true", "1")

    def only(self, wanted: str) -> "Element":
        """The one formula or expression inside."""
        content = self.content
        if len(content) != 1:
            name = self.attributes.get("name")
            subject = quoted(name) if name else f"<{self.tag}>"
            found = "more than one" if content else "no"
            raise self.error(f"{subject} has {found} {wanted}. Give it one.")
        return content[0]

    def carried(self, *keys: str) -> dict[str, Any]:
        """What our own writer left in this element's attributes, which may have these keys."""
        for item in (i for c in self.children if c.tag == "attributes" for i in c.children):
            if item.attributes.get("name") == OUR_ATTRIBUTE:
                with suppress(ValueError, RecursionError):
                    data = json.loads(item.required("value"))
                    if isinstance(data, dict) and data.keys() <= set(keys):
                        return data
                raise item.error(f'the attribute "{OUR_ATTRIBUTE}" is damaged. Remove it.')
        return {}


def read_elements(path: Path, is_fragment: bool = False) -> Element:
    """The root element of a file. That of a fragment, which another file includes, may be any."""
    name = str(path)
    stack = [Element("", {}, name, 0, [])]
    parser = expat.ParserCreate()
    parser.buffer_text = True

    def start(tag: str, attributes: dict[str, str]) -> None:
        clean = {key.lower(): value.strip() for key, value in attributes.items()}
        element = Element(tag.lower(), clean, name, parser.CurrentLineNumber, [])
        if len(stack) == 1 and element.tag not in ROOTS and not is_fragment:
            message = f"this is not an Open-PSA file: it starts with <{tag}>, not <opsa-mef>."
            raise element.error(message)
        stack[-1].children.append(element)
        stack.append(element)

    def add_text(text: str) -> None:
        if stack[-1].tag == "label":
            stack[-1].text += text
        elif not text.isspace():
            message = f"<{stack[-1].tag}> holds the text {quoted(text.strip())}, which means "
            raise stack[-1].error(message + "nothing there. Put it in a <label>, or remove it.")

    def refuse_declarations(*_: object) -> NoReturn:
        message = "XML entities and other declarations are refused. Write their text in place."
        raise file_error(f"{name}:{parser.CurrentLineNumber}", message)

    parser.StartElementHandler = start
    parser.EndElementHandler = lambda _: stack.pop()
    parser.CharacterDataHandler = add_text
    parser.StartDoctypeDeclHandler = refuse_declarations
    try:
        parser.Parse(_PROLOGUE.sub(lambda found: "\n" * found[0].count("\n"), _text(path)), True)
    except expat.ExpatError as error:
        if not stack[0].children and error.code == _NO_ELEMENTS:
            raise file_error(name, "the file is empty. Save the fault tree again.") from None
        message = f"not valid XML: {expat.ErrorString(error.code)}. Check the tags and quotes here."
        raise file_error(f"{name}:{error.lineno}", message) from None
    return stack[0].children[0]


def _text(path: Path) -> str:
    data = read_bytes(path)
    if declared := _DECLARED.match(data):
        # Editors save as UTF-8 and leave the declaration; Windows calls its code page Latin-1.
        name = declared[1].decode().lower()
        for encoding in ("utf-8", "cp1252" if name in ("iso-8859-1", "latin1") else name):
            with suppress(LookupError, UnicodeError):
                return data.decode(encoding).encode().decode()
    return read_text(path)
