"""Bad input: what is wrong, where, and the cure."""

import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from difflib import get_close_matches
from functools import cached_property

KeyPath = tuple[str | int, ...]
"""The way to a value in a model, such as ``("components", "motor", "rate")``."""

_MOST_SHOWN = 50


@dataclass(frozen=True)
class Fault:
    """One thing wrong. `place` is a file with its line or cell, or a command-line option."""

    message: str
    path: KeyPath = ()
    place: str = ""

    def __str__(self) -> str:
        key = ".".join(step for step in self.path if isinstance(step, str))
        return ": ".join(part for part in (self.place, key, self.message) if part)


class InputError(ValueError):
    """Input that cannot be used. `faults` lists all that was found wrong with it.

    Examples
    --------
    >>> try:
    ...     dormant.evaluate(dormant.load("example:gate"), {"no_such_test": 1})
    ... except dormant.InputError as error:
    ...     print(len(error.faults))
    1
    """

    def __init__(self, *faults: Fault | str) -> None:
        super().__init__(*faults)
        self.faults = tuple(Fault(f) if isinstance(f, str) else f for f in faults)

    def __str__(self) -> str:
        lines = list(dict.fromkeys(map(str, self.faults)))
        if len(lines) > _MOST_SHOWN:
            lines[_MOST_SHOWN:] = [f"... and {len(lines) - _MOST_SHOWN:,} more faults"]
        return "\n".join(lines)


@dataclass(frozen=True)
class Source:
    """Where a model came from: its file, the place of each value, and the reader's remarks.

    `notes` are warnings. `left_out` tells of comments and the like, which a copy would not have.
    `files` are the paths that were read.
    """

    name: str = ""
    places: Mapping[KeyPath, str] = field(default_factory=dict)
    notes: tuple[str, ...] = ()
    left_out: tuple[str, ...] = ()
    files: tuple[str, ...] = ()

    @cached_property
    def _plain_places(self) -> dict[KeyPath, str]:
        return {_plain(path): place for path, place in self.places.items()}

    def locate(self, path: KeyPath) -> str:
        """The place of a value, or else of the nearest entry around it."""
        for length in range(len(path), -1, -1):
            around = path[:length]
            if place := self.places.get(around) or self._plain_places.get(_plain(around)):
                return place
        return self.name

    def error(self, *faults: Fault) -> InputError:
        """The error for these faults, each given its place."""
        return InputError(
            *(Fault(f.message, f.path, f.place or self.locate(f.path)) for f in faults)
        )


def plain_key(key: object) -> str:
    """A key or header without its letter case, and with underscores for spaces and hyphens."""
    return re.sub(r"[\s_-]+", "_", str(key).strip().casefold())


def _plain(path: KeyPath) -> KeyPath:
    return tuple(plain_key(step) if isinstance(step, str) else step for step in path)


def quoted(value: object) -> str:
    """A user's value as a message shows it: in quotes, and never long."""
    text = str(value)
    return f'"{text if len(text) <= 60 else text[:57] + "..."}"'


def unknown(kind: str, name: object, known: Iterable[str]) -> str:
    """The message for a name that does not exist, with the likeliest cure."""
    names = list(known)
    text = f"there is no {kind} {quoted(name)}."
    near = [n for n in names if n[:1] == str(name)[:1]][:500] if len(names) > 500 else names
    if close := get_close_matches(str(name)[:100], near, n=1):
        return f'{text} Did you mean "{close[0]}"?'
    if 0 < len(names) <= 25:
        return f"{text} Use one of: {', '.join(names)}."
    return f"{text} Define it, or correct the name."
