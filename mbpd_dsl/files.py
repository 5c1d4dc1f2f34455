"""Writes files so that nothing is lost."""

import os
import shutil
import uuid
from collections.abc import Iterable
from pathlib import Path

from mbpd_dsl.errors import InputError

PathLike = str | os.PathLike[str]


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
