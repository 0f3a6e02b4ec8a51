"""The XML of each sheet of a workbook, for what openpyxl's quick reader does not show."""

import io
import posixpath
import zipfile
from xml.etree.ElementTree import Element

from defusedxml.ElementTree import fromstring


def sheet_parts(data: bytes) -> dict[str, tuple[bytes, dict[str, str]]]:
    """By each sheet's title: its XML, and the text of its comments by cell."""
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        roots = [to for kind, to in _links(archive, "").values() if kind == "officeDocument"]
        book = roots[0] if roots else "xl/workbook.xml"
        links, present, found = _links(archive, book), set(archive.namelist()), {}
        for sheet in fromstring(archive.read(book)).iterfind(".//{*}sheet"):
            link = next((value for key, value in sheet.items() if key.endswith("}id")), "")
            if link in links and (part := links[link][1]) in present:
                comments = {
                    comment.get("ref", ""): _text(comment)
                    for kind, to in _links(archive, part).values()
                    if kind == "comments" and to in present
                    for comment in fromstring(archive.read(to)).iterfind(".//{*}comment")
                }
                found[sheet.get("name", "")] = archive.read(part), comments
        return found


def _links(archive: zipfile.ZipFile, part: str) -> dict[str, tuple[str, str]]:
    """The kind and path of each part that this one refers to, by the link's id."""
    folder, name = posixpath.split(part)
    try:
        listing = archive.read(posixpath.join(folder, "_rels", f"{name}.rels"))
    except KeyError:
        return {}
    return {
        link.get("Id", ""): (
            link.get("Type", "").rpartition("/")[2],
            posixpath.normpath(posixpath.join(folder, link.get("Target", ""))).lstrip("/"),
        )
        for link in fromstring(listing)
    }


def _text(comment: Element) -> str:
    return "".join(piece.text or "" for piece in comment.iterfind(".//{*}t")).strip()
