"""Finds installed fonts for the characters that matplotlib's own font lacks."""

from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import Any

from matplotlib import font_manager
from matplotlib.figure import Figure
from matplotlib.ft2font import FT2Font
from matplotlib.text import Text

_DEFAULT_FONT = "DejaVu Sans"
_UNASSIGNED = 0x378  # a font that has this has a placeholder for every character
_UNREADABLE = OSError, RuntimeError, ValueError


@contextmanager
def fallback_fonts(figure: Figure) -> Iterator[list[str]]:
    """Give the figure's texts fonts that have their characters; yield those that no font has.

    Render it in the body: after that, matplotlib knows only the fonts that it knew before.
    """
    texts = figure.findobj(Text)
    characters = dict.fromkeys("".join(text.get_text() for text in texts).replace("\n", ""))
    wanted = set(characters) - _drawable(_file_of(_DEFAULT_FONT), set(characters))
    if not wanted:
        yield []
        return
    with _installed_fonts():
        families, missing = _choose_families(wanted)
        for text in texts:
            text.set_fontfamily([_DEFAULT_FONT, *families])
        yield [each for each in characters if each in missing]


@contextmanager
def _installed_fonts() -> Iterator[None]:
    """Add, for the body, the fonts that were installed after matplotlib made its cache."""
    manager = font_manager.fontManager
    known = manager.ttflist
    manager.ttflist = list(known)
    try:
        for path in sorted(set(font_manager.findSystemFonts()) - {font.fname for font in known}):
            with suppress(Exception):  # as matplotlib does: a broken font may raise anything
                manager.addfont(path)
        yield
    finally:
        manager.ttflist = known


def _choose_families(wanted: set[str]) -> tuple[list[str], set[str]]:
    """Choose font families for the characters; and give the characters that none has."""
    families, missing, coverage = [], set(wanted), dict(_coverage(wanted))
    while useful := [name for name in coverage if coverage[name] & missing]:
        # The fewest fonts, so that a name is in one style; and the plainest.
        best = min(useful, key=lambda n: (-len(coverage[n] & missing), "Serif" in n, len(n), n))
        families.append(best)
        missing -= coverage[best]
    return families, missing


def _coverage(wanted: set[str]) -> Iterator[tuple[str, set[str]]]:
    """Each family that has some of the characters, with those that its regular face has."""
    fonts = font_manager.fontManager.ttflist
    files = {path for path in {font.fname for font in fonts} if _drawable(path, wanted)}
    for name in {font.name for font in fonts if font.fname in files}:
        with suppress(ValueError):
            yield name, _drawable(_file_of(name), wanted)


def _file_of(family: str) -> str:
    return font_manager.findfont(
        font_manager.FontProperties(family=[family]), fallback_to_default=False
    )


def _drawable(path: str, wanted: set[str]) -> set[str]:
    """Those of the characters that the font in this file can draw."""
    index = getattr(path, "face_index", 0)  # in a collection, from matplotlib 3.11 on
    face: Any = {"face_index": index} if index else {}
    with suppress(*_UNREADABLE):
        font = FT2Font(str(path), **face)
        if font.scalable and not font.get_char_index(_UNASSIGNED):
            return {each for each in wanted if font.get_char_index(ord(each))}
    return set()
