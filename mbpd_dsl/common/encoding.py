"""Reads text however it was saved."""

import re
from contextlib import suppress

from mbpd_dsl.common.garbling import garbled_word
from mbpd_dsl.common.text import printable

GUESSED = "cp1252"
"""The encoding of text that is not Unicode. Nothing in a file confirms it."""

_MARKED = ("utf-32-le", "utf-32-be", "utf-16-le", "utf-16-be", "utf-8")


def encoding_of(data: bytes) -> tuple[bytes, str]:
    """The byte-order mark and the encoding of text as Notepad or Excel saved it.

    Raises `ValueError` where the bytes are not text.
    """
    marks = [("\ufeff".encode(encoding), encoding) for encoding in _MARKED]
    guesses = [pair for pair in marks if data.startswith(pair[0])][:1]
    if not guesses and data.count(0) > len(data) // 4:
        guesses = [(b"", "utf-16-le" if data[1::2].count(0) > data[::2].count(0) else "utf-16-be")]
    for mark, encoding in guesses or [(b"", "utf-8"), (b"", GUESSED)]:
        with suppress(UnicodeDecodeError):
            if not re.search("[\x00-\x08]", data.decode(encoding)):
                return mark, encoding
    raise ValueError("not text in UTF-8, UTF-16 or Windows-1252")


def decode(data: bytes) -> str:
    mark, encoding = encoding_of(data)
    return data[len(mark) :].decode(encoding)


def doubt(data: bytes) -> str:
    """A sentence with the first word that `decode` may have garbled; empty if there is none."""
    with suppress(ValueError):
        if encoding_of(data)[1] == GUESSED and (word := garbled_word(decode(data))):
            return misreading(word[0])
    return ""


def misreading(word: str) -> str:
    return (
        f"the file is not UTF-8, and Windows-1252 reads `{printable(word[:40])}` in it, so it may "
        "be in another code page: save it as UTF-8"
    )
