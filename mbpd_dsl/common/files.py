"""Reads files whichever way they were saved, and writes them so that nothing is lost."""

import errno
import os
import shutil
import uuid
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path

from mbpd_dsl.common.encoding import decode
from mbpd_dsl.errors import InputError

PathLike = str | os.PathLike[str]
_WRITE_BITS = 0o222  # the superuser may write without them, and does not mean to


class Writer:
    """Writes several files. One that fails stops no other."""

    def __init__(self) -> None:
        self.written: list[Path] = []
        self.failures: list[str] = []
        self.warnings: list[str] = []  # about the content of files, to give once all are saved

    @contextmanager
    def attempt(self, path: PathLike) -> Iterator[None]:
        """Go on after the body, even if it cannot write this output."""
        try:
            yield
        except InputError as error:
            self.failures.append(str(error))
        except OSError as error:
            self.failures.append(f"{path}: cannot write: {error.strerror}")

    def write(self, path: PathLike, make: Callable[[], str | bytes]) -> None:
        """Make and write one file. Making it may fail too: a workbook or a plot needs the disk."""
        with self.attempt(path):
            write_atomically(path, make())
            self.written.append(Path(path))


def read_text(path: PathLike) -> str:
    """The text of a result or a design."""
    if "\n" in str(path) or str(path).startswith('{"'):
        raise InputError("give the name of a file, not its text; `Result.from_json` reads that")
    try:
        return decode(Path(path).read_bytes())
    except OSError as error:
        raise InputError(f"{path}: cannot read the file: {error.strerror}") from None
    except ValueError as error:
        raise InputError(f"{path}: this file is binary or in another code page: {error}") from None


def check_outputs(inputs: Iterable[PathLike], *paths: PathLike | None) -> None:
    """Refuse, before any work, outputs that cannot be written or that would destroy something."""
    given, inputs = [path for path in paths if path is not None], list(inputs)
    for path in given:
        check_target(path, inputs)
        if Path(path).suffix.lower() == ".plant":
            raise InputError(f"{path}: an output may not take the name of a plant")
    if len(set(map(os.path.realpath, given))) < len(given):
        raise InputError("two outputs have the same name; give each its own")


def check_report_name(path: PathLike) -> PathLike:
    if Path(path).suffix.lower() not in (".html", ".htm", ".xlsx"):
        raise InputError(f"{path}: a report's name ends in .html or .xlsx")
    return path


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
        if target.exists() and not target.stat().st_mode & _WRITE_BITS:
            raise InputError(f"{target}: cannot write: the file is read-only")
        if target.is_file():
            os.close(os.open(target, os.O_WRONLY))  # on Windows, Excel locks what it has open
        if not _is_stream(target):
            _try_folder(Path(os.path.realpath(target)).parent)
        elif not os.access(target, os.W_OK):
            raise PermissionError(errno.EACCES, os.strerror(errno.EACCES))
    except OSError as error:
        raise InputError(f"{target}: cannot write: {error.strerror}") from None


def write_atomically(path: PathLike, content: str | bytes) -> None:
    """Replace `path` in one step, so that a crash leaves the old file or the new one."""
    check_target(path)
    data = content.encode() if isinstance(content, str) else content
    try:
        if _is_stream(Path(path)):
            Path(path).write_bytes(data)
        else:
            _replace(Path(os.path.realpath(path)), data)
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


def _is_stream(target: Path) -> bool:
    """Whether it is a device or a pipe, which must not be replaced."""
    return target.exists() and not target.is_file()


def _try_folder(folder: Path) -> None:
    """Raise `OSError` unless a file can be made in the folder."""
    # Its mode means nothing on Windows, nor on `/` and `/root`, which may be 555 or 550.
    by_mode = os.name == "posix" and str(folder) not in ("/", "/root")
    if by_mode and not folder.stat().st_mode & _WRITE_BITS:
        raise PermissionError(errno.EACCES, "the folder is read-only")
    with _draft(folder) as draft:
        draft.touch()


@contextmanager
def _draft(folder: Path) -> Iterator[Path]:
    """The name for a temporary file, which is removed after the body."""
    draft = folder / f".{uuid.uuid4().hex}.tmp"
    try:
        yield draft
    finally:
        draft.unlink(missing_ok=True)


def _replace(target: Path, data: bytes) -> None:
    with _draft(target.parent) as draft:
        with draft.open("wb") as stream:
            stream.write(data)
            stream.flush()
            os.fsync(stream.fileno())
        if target.exists():
            shutil.copymode(target, draft)
        draft.replace(target)
