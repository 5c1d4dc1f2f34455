"""Unpacks the parts of an xlsx file, only when needed and only up to the limits.

openpyxl's reader is not used: it gives a formula or its value but not both, sees merged cells only
by loading every sheet, and knows no Strict Open XML, which differs just in its namespaces.
"""

import io
import posixpath
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from xml.etree.ElementTree import Element, fromstring, iterparse

from mbpd_dsl.language import limits

_RAISED = str.maketrans("0123456789-", "⁰¹²³⁴⁵⁶⁷⁸⁹⁻")


class Unreadable(ValueError):
    """Says why a workbook cannot be read, in words for its user."""


@contextmanager
def reading() -> Iterator[None]:
    try:
        yield
    except Unreadable:
        raise
    except Exception:  # a damaged workbook fails anywhere in zip, XML or a reference
        raise Unreadable("it is not an xlsx workbook, or it is damaged") from None


class Archive:
    """Unpacks a workbook's parts, within the limits."""

    def __init__(self, path: Path) -> None:
        if path.stat().st_size > limits.WORKBOOK_BYTES:
            raise Unreadable(f"it is larger than the limit of {limits.WORKBOOK_BYTES:,} bytes")
        data = path.read_bytes()
        if data.startswith(b"\xd0\xcf\x11\xe0"):
            raise Unreadable("it has a password, or is an old .xls: save it as a plain .xlsx")
        with reading():
            self._zip = zipfile.ZipFile(io.BytesIO(data))
        self._unpacked = self._parsed = 0

    def __contains__(self, part: str) -> bool:
        return part in self._zip.NameToInfo

    def size(self, part: str) -> int:
        return self._zip.getinfo(part).file_size

    def data(self, part: str) -> bytes:
        """A part's bytes. Only deflate can be stopped at the size that a part claims."""
        info = self._zip.getinfo(part)
        if info.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
            raise Unreadable("it is packed in a way that no spreadsheet program uses")
        _check_size(self._unpacked + info.file_size, limits.WORKBOOK_BYTES)
        self._unpacked += info.file_size
        with self._zip.open(info) as stream:
            data = stream.read(info.file_size)
        if b"<!DOCTYPE" in data:
            raise Unreadable("it declares XML entities, which no spreadsheet program does")
        return data

    def tree(self, part: str) -> Element:
        """The part's XML, without namespaces in its tags."""
        _check_size(self.size(part), limits.SHEET_BYTES)
        _check_size(self._parsed + self.size(part), limits.SHEETS_BYTES)
        self._parsed += self.size(part)
        root = fromstring(self.data(part))
        for element in root.iter():
            element.tag = element.tag.rpartition("}")[2]
        return root

    def links(self, part: str) -> dict[str, tuple[str, str]]:
        """The kind and the name of each part that this one refers to, by the link's id."""
        folder, name = posixpath.split(part)
        return {
            link.attrib["Id"]: (
                link.attrib["Type"].rpartition("/")[2],
                posixpath.normpath(posixpath.join(folder, link.attrib["Target"])).lstrip("/"),
            )
            for link in self.tree(posixpath.join(folder, "_rels", f"{name}.rels"))
        }

    def strings(self, part: str) -> list[tuple[str, str]]:
        """The texts that all sheets share, read one by one: a large sheet's are among them."""
        data = self.data(part)
        if data.count(b"<") > limits.WORKBOOK_TAGS:
            raise Unreadable(f"its texts have more than the limit of {limits.WORKBOOK_TAGS:,} tags")
        _check_size(max(map(len, data.split(b"si>"))), limits.SHEET_BYTES)  # each is a tree
        strings = []
        for _, element in iterparse(io.BytesIO(data)):
            if element.tag.endswith("si"):
                strings.append(text_of(element))
                element.clear()
        return strings


def text_of(item: Element) -> tuple[str, str]:
    """A cell's text; and how it is shown, if it has raised or lowered digits."""
    if len(item) == 1 and item[0].tag.endswith("t"):  # no runs, as in nearly all
        return item[0].text or "", ""
    text = shown = item.findtext("{*}t") or ""
    for run in item.iterfind("{*}r"):
        piece, place = run.findtext("{*}t") or "", run.find("*/{*}vertAlign")
        is_raised = place is not None and place.get("val") != "baseline"
        text, shown = text + piece, shown + (piece.translate(_RAISED) if is_raised else piece)
    return text, shown * (shown != text)


def _check_size(size: int, limit: int) -> None:
    if size > limit:
        raise Unreadable(f"unpacked, it is larger than the limit of {limit:,} bytes")
