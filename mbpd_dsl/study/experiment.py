"""What a sweep and a study have in common: they may end early, and may leave files."""

from dataclasses import dataclass
from pathlib import Path

from mbpd_dsl.errors import InputError
from mbpd_dsl.model.shown import Shown
from mbpd_dsl.study.workers import Stop


@dataclass(frozen=True, kw_only=True, repr=False)
class Experiment(Shown):
    """A sweep or a study. `files` were written, and `unsaved` says why any other was not."""

    stopped_by: Stop | None = None
    files: tuple[Path, ...] = ()
    unsaved: tuple[str, ...] = ()

    @property
    def interrupted(self) -> bool:
        """Whether Ctrl-C, or the loss of the workers, left a part undone."""
        return self.stopped_by is not None

    @property
    def failures(self) -> tuple[str, ...]:
        """What went wrong without losing the finished work."""
        lost = [str(self.stopped_by)] if isinstance(self.stopped_by, InputError) else []
        return *lost, *self.unsaved

    def plot(self) -> bytes:
        """Its main picture, as the content of a PNG file."""
        if (picture := self._shown().picture()) is None:
            raise InputError("no run was made, so there is nothing to plot")
        return picture
