"""Reads text however it was saved, and writes so that nothing is lost."""

import os
import re
import shutil
import uuid
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path

from mbpd_dsl.errors import InputError

PathLike = str | os.PathLike[str]


_MARKED = ("utf-32-le", "utf-32-be", "utf-16-le", "utf-16-be", "utf-8")


def encoding_of(data: bytes) -> tuple[bytes, str]:
    """The byte-order mark and the encoding of text as Notepad or Excel saved it.

    Raises `ValueError` where the bytes are not text.
    """
    marks = [("\ufeff".encode(encoding), encoding) for encoding in _MARKED]
    guesses = [pair for pair in marks if data.startswith(pair[0])][:1]
    if not guesses and data.count(0) > len(data) // 4:
        guesses = [(b"", "utf-16-le" if data[1::2].count(0) > data[::2].count(0) else "utf-16-be")]
    for mark, encoding in guesses or [(b"", "utf-8"), (b"", "cp1252")]:
        with suppress(UnicodeDecodeError):
            if not re.search("[\x00-\x08]", data.decode(encoding)):
                return mark, encoding
    raise ValueError("not text in UTF-8, UTF-16 or Windows-1252")


def decode(data: bytes) -> str:
    mark, encoding = encoding_of(data)
    return data[len(mark) :].decode(encoding)


def check_target(path: PathLike, inputs: Iterable[PathLike] = ()) -> None:
    """Refuse a path that cannot take an output. Call it before long work, to fail early."""
    target = Path(path)
    try:
        if target.is_dir():
            raise InputError(f"{target}: this is a folder; give the name of a file")
        if not target.parent.is_dir():
            raise InputError(f"{target}: the folder {target.parent} does not exist")
        if target.exists() and any(Path(i).exists() and target.samefile(i) for i in inputs):
            raise InputError(f"{target}: this is an input, and would be lost; choose another name")
    except OSError as error:
        raise InputError(f"{target}: cannot write: {error.strerror}") from None


def write_atomically(path: PathLike, content: str | bytes, inputs: Iterable[PathLike] = ()) -> None:
    """Replace `path` in one step, so that a crash leaves the old file or the new one."""
    check_target(path, inputs)
    data = content.encode() if isinstance(content, str) else content
    try:
        if Path(path).exists() and not Path(path).is_file():
            Path(path).write_bytes(data)  # a device or a pipe must not be replaced
        else:
            _replace(Path(path).resolve(), data)
    except OSError as error:
        raise InputError(f"{path}: cannot write: {error.strerror}") from None


def make_folder(path: PathLike) -> None:
    """Make an output folder. A name that is empty, or looks like a file's, is taken for a slip."""
    like_a_file = Path(path).suffix.lower() in (".csv", ".png", ".xlsx", ".json", ".html")
    if not str(path) or (like_a_file and not Path(path).is_dir()):
        raise InputError(f"`{path}`: give the name of a folder")
    try:
        Path(path).mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(f"{path}: cannot make this folder: {error.strerror}") from None


def _replace(target: Path, data: bytes) -> None:
    draft = target.with_name(f".{uuid.uuid4().hex}.tmp")
    try:
        with draft.open("wb") as stream:
            stream.write(data)
            stream.flush()
            os.fsync(stream.fileno())
        if target.exists():
            shutil.copymode(target, draft)
        draft.replace(target)
    finally:
        draft.unlink(missing_ok=True)
