"""Standard output that is sent to a file: it is written whole, or the command fails."""

import io
import os
import stat
import sys
from contextlib import suppress
from typing import Any

from dormant.formats.files import write_error


class WholeOutput(io.RawIOBase):
    """A file descriptor that takes back what it was given, if some of it cannot be written.

    Python's own stream may drop the rest of a write that a full disk cut short, and say nothing.
    """

    def __init__(self, descriptor: int) -> None:
        self.descriptor, self.written = descriptor, 0
        self.size_before = 0
        self.has_failed = False

    def writable(self) -> bool:
        return True

    def fileno(self) -> int:
        return self.descriptor

    def write(self, data: Any) -> int:
        rest = memoryview(data)
        if not self.written:
            self.size_before = os.fstat(self.descriptor).st_size
        while rest and not self.has_failed:
            try:
                count = os.write(self.descriptor, rest)
            except OSError as error:
                self.has_failed = True
                self._take_back()
                raise write_error("standard output", error) from None
            self.written, rest = self.written + count, rest[count:]
        return len(data)

    def _take_back(self) -> None:
        with suppress(OSError):
            is_all_ours = os.fstat(self.descriptor).st_size == self.size_before + self.written
            if is_all_ours:  # else another program writes here too, and its lines must stay
                os.ftruncate(self.descriptor, self.size_before)
                os.lseek(self.descriptor, self.size_before, os.SEEK_SET)


def guard_output() -> None:
    """Put a `WholeOutput` under standard output, unless that is a terminal, a pipe or a socket."""
    with suppress(AttributeError, OSError, ValueError):  # there is no file behind it
        mode = os.fstat(sys.stdout.fileno()).st_mode
        if not (sys.stdout.isatty() or stat.S_ISFIFO(mode) or stat.S_ISSOCK(mode)):
            raw: Any = WholeOutput(sys.stdout.fileno())
            sys.stdout = io.TextIOWrapper(raw, sys.stdout.encoding, write_through=True)
