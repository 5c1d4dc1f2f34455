"""One run of a study, and the folder that keeps each run as it ends."""

import hashlib
from dataclasses import asdict, dataclass
from pathlib import Path

from mbpd_dsl.common.clock import Clock
from mbpd_dsl.common.files import Writer, check_target, make_folder, write_atomically
from mbpd_dsl.errors import InputError
from mbpd_dsl.model import json_form
from mbpd_dsl.model.checker import check_design
from mbpd_dsl.model.design import Design
from mbpd_dsl.model.plant import Plant
from mbpd_dsl.search.settings import SearchSettings
from mbpd_dsl.version import __version__

CONVERGED = 1e-4


@dataclass(frozen=True)
class StudyProtocol:
    """Everything but the method and the seed that decides how a run comes out."""

    plant: Plant
    settings: SearchSettings
    time_limit: float | None = None
    polish: bool = False

    @property
    def key(self) -> str:
        settings = asdict(self.settings.filled())
        parts = (__version__, self.plant.fingerprint, settings, self.time_limit, self.polish)
        return hashlib.sha256(json_form.dumps(parts).encode()).hexdigest()[:12]


@dataclass(frozen=True)
class RunRecord:
    """One run of a search, with its best cost (`history`) and time after each generation."""

    protocol: str
    method: str
    seed: int
    evaluations: int
    design: Design | None
    polished: Design | None
    history: tuple[float | None, ...]
    cpu_seconds: tuple[float, ...]
    rejections: tuple[str, ...] = ()

    @property
    def converged_at(self) -> int | None:
        """The first generation that came within 0.01% of the run's final cost."""
        if (final := self.history[-1]) is None:
            return None
        near = (cost is not None and cost <= final * (1 + CONVERGED) for cost in self.history)
        return next(generation for generation, is_near in enumerate(near, 1) if is_near)


def make_run(protocol: StudyProtocol, method: str, seed: int) -> RunRecord:
    """Run the same search as `optimize` does with this method and seed."""
    from mbpd_dsl.compiler import Evaluator
    from mbpd_dsl.program.designs import tidy
    from mbpd_dsl.program.rules import program_of
    from mbpd_dsl.search.driver import search

    evaluator, clock = Evaluator(protocol.plant), Clock(protocol.time_limit)
    with clock.catching_interrupt():
        run = search(evaluator, method, seed, protocol.settings, clock)
    design, polished = run.best_design(), None
    design = design and tidy(protocol.plant, program_of(protocol.plant), design)
    if design and protocol.polish and not clock.interrupted:
        from mbpd_dsl.analysis.optimum import polish

        clock = Clock(protocol.time_limit)
        with clock.catching_interrupt():
            polished = polish(protocol.plant, design, clock)
    if clock.interrupted:  # a part of a run would spoil the statistics
        raise KeyboardInterrupt
    times = tuple(round(seconds, 5) for seconds in run.cpu_seconds)
    history, faults = tuple(run.history), tuple(run.rejections)
    return RunRecord(
        protocol.key, method, seed, run.evaluations, design, polished, history, times, faults
    )


class RunStore:
    """Keeps each run in `FOLDER/runs/KEY/METHOD-SEED.json`, under the key of its protocol.

    A run that cannot be saved stops nothing. `writer` keeps the first such failure.
    """

    def __init__(self, folder: Path, protocol: StudyProtocol, writer: Writer) -> None:
        self._plant, self._key, self._writer = protocol.plant, protocol.key, writer
        self.folder = folder / "runs" / self._key
        make_folder(self.folder)
        check_target(self.folder / "run.json")

    def _path(self, method: str, seed: int) -> Path:
        return self.folder / f"{method}-{seed}.json"

    def save(self, run: RunRecord) -> None:
        text = json_form.dumps({"format": 1, **asdict(run)}) + "\n"
        with self._writer.attempt(path := self._path(run.method, run.seed)):
            write_atomically(path, text)
        del self._writer.failures[1:]

    def load(self, method: str, seed: int) -> RunRecord | None:
        """The saved run; None where it is missing, damaged, another study's, or fails the check."""
        try:
            data = json_form.parse_object(self._path(method, seed).read_text(encoding="utf-8"), "")
            run = json_form.convert(RunRecord, data, "")
        except (OSError, UnicodeError, InputError):
            return None
        ours = (run.protocol, run.method, run.seed) == (self._key, method, seed)
        whole = len(run.history) == len(run.cpu_seconds) > 0
        failed = any(check_design(self._plant, d) for d in (run.design, run.polished) if d)
        return run if ours and whole and not failed else None
