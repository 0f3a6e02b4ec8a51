"""The one place where users' files are opened, decoded and replaced."""

import codecs
import errno
import logging
import os
import re
import stat
import uuid
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path

from dormant.model import size_limits
from dormant.model.errors import Fault, InputError

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8-sig"),
)
_NOT_WESTERN = re.compile(r"[^\0-\x7f]{3}|[ÂÃ][\xa0-\xbf]|[^\W\d][¡-¬®-±³¹-¿][^\W\d]")


def file_error(place: object, message: str) -> InputError:
    return InputError(Fault(message, place=str(place)))


def log_warnings(messages: Iterable[str]) -> None:
    for message in messages:
        logging.getLogger("dormant").warning("warning: %s", message)


def read_bytes(path: Path) -> bytes:
    try:
        with path.open("rb") as file:
            data = file.read(size_limits.FILE_BYTES + 1)
    except OSError as error:
        raise file_error(path, f"cannot be read ({error.strerror}). Check the path.") from None
    except ValueError:
        raise file_error(ascii(str(path)), "this is not a path. Check its characters.") from None
    if len(data) > size_limits.FILE_BYTES:
        megabytes = size_limits.FILE_BYTES // 10**6
        raise file_error(path, f"the file is over the limit of {megabytes} MB. Split it.")
    return data


def read_text(path: Path) -> str:
    """A file's text, in whichever usual encoding it was saved, with plain line endings."""
    data = read_bytes(path)
    encodings = [name for mark, name in _MARKS if data.startswith(mark)][:1]
    if not encodings and data[:200].count(0) > len(data[:200]) / 8:
        encodings = ["utf-16-le" if data.index(b"\0") % 2 else "utf-16-be"]
    for encoding in encodings or ["utf-8", "cp1252"]:
        try:
            text = data.decode(encoding)
        except UnicodeError:
            continue
        if "\0" not in text:
            text = text.replace("\r\n", "\n").replace("\r", "\n")
            if encoding == "cp1252" and (garbled := _NOT_WESTERN.search(text)):
                logging.getLogger("dormant").warning(
                    "warning: %s:%d: the file is not UTF-8, and is read as Western European, "
                    "which may garble its names. Save it as UTF-8.",
                    path,
                    text.count("\n", 0, garbled.start()) + 1,
                )
            return text
    raise file_error(path, "this is not text in a known encoding. Save it as UTF-8.")


def picture_kind(path: Path) -> str:
    """The format that a picture's extension names."""
    kind = path.suffix.lower().lstrip(".")
    if kind not in ("png", "svg", "pdf"):
        raise file_error(path, "this is no picture format that we write. Use .png, .svg or .pdf.")
    return kind


def spare_inputs(out: Path, inputs: Iterable[str | Path]) -> None:
    """Refuse to write over a file that is being read."""
    if os.path.exists(out) and any(os.path.exists(x) and out.samefile(x) for x in inputs):
        raise file_error(out, "this is the file being read. Give the new file another name.")


def is_disk_full(error: OSError) -> bool:
    return error.errno in (errno.ENOSPC, errno.EFBIG, getattr(errno, "EDQUOT", errno.ENOSPC))


def write_error(place: str | Path, error: OSError) -> InputError:
    cure = "Close it, or choose" if os.path.isfile(place) else "Choose"
    cure = "Make room on the disk, or choose" if is_disk_full(error) else cure
    return file_error(place, f"cannot be written ({error.strerror}). {cure} another path.")


def write_file(path: Path, content: str | bytes) -> None:
    """Write all of a file or none of it. Missing folders are made; links and permissions stay."""
    data = content.encode() if isinstance(content, str) else content
    try:
        if path.exists() and not path.is_file():  # a pipe or a device must not be replaced
            path.write_bytes(data)
        else:
            _replace(Path(os.path.realpath(path)), data)
    except OSError as error:
        raise write_error(path, error) from None
    except ValueError:
        raise file_error(ascii(str(path)), "this is not a path. Check its characters.") from None


def _replace(path: Path, data: bytes) -> None:
    mode = stat.S_IMODE(path.stat().st_mode) if path.exists() else None
    if mode is not None and not mode & 0o222:
        raise PermissionError(errno.EACCES, "it is read-only")
    draft = path.with_name(f".{path.name[:100]}.{uuid.uuid4().hex[:8]}.tmp")
    if not path.parent.exists():
        path.parent.mkdir(parents=True, exist_ok=True)
    try:
        draft.write_bytes(data)
        if mode is not None:
            with suppress(OSError):  # some shared drives keep no permissions
                draft.chmod(mode)
        os.replace(draft, path)
    finally:
        draft.unlink(missing_ok=True)
