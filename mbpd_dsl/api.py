"""The functions behind `evaluate`, `sweep`, `compare`, `report` and `export`.

Each checks its arguments and its outputs before any work. Heavy libraries load late.
"""

import os
import warnings
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from typing import Any, Literal, TypeVar, overload

from mbpd_dsl.analysis.rating import Rating, rate
from mbpd_dsl.common import files, interrupts
from mbpd_dsl.common.clock import Listener, check_listener
from mbpd_dsl.common.files import PathLike, Writer
from mbpd_dsl.errors import InputError, check_number, expect
from mbpd_dsl.model import json_form
from mbpd_dsl.model.design import Design
from mbpd_dsl.model.plant import Plant, check_plant
from mbpd_dsl.model.result import DEFAULT_GAP, Result
from mbpd_dsl.optimizer import AUTO_TIME_LIMIT, check_options, optimize
from mbpd_dsl.search.settings import SEARCHES, SearchSettings, checked_settings
from mbpd_dsl.study.comparison import Study, checked_methods, run_study
from mbpd_dsl.study.experiment import Experiment
from mbpd_dsl.study.runs import RunStore, StudyProtocol
from mbpd_dsl.study.sweep import Sweep, new_warnings, run_sweep
from mbpd_dsl.study.workers import Scheduler, open_workers

T = TypeVar("T", bound=Experiment)
_PATH = str, os.PathLike


def evaluate(
    plant: Plant, design: Result | Rating | Design | Mapping[str, Any] | PathLike
) -> Rating:
    """Rate given equipment: its best batches, its cost, and the capacity that it has to spare.

    `design` is an earlier answer; or a dict with a result's `stages`, `tanks` and `choices`; or the
    name of such a JSON file. Equipment that falls short is no error: see `Rating.feasible`.
    """
    from mbpd_dsl.analysis.equipment import read_equipment

    check_plant(plant)
    kinds = Result, Rating, Design, Mapping, *_PATH
    expect("design", design, kinds, "a result, a dict with `stages`, or the name of a JSON file")
    if isinstance(design, _PATH):
        return rate(plant, *read_equipment(plant, files.read_text(design), str(design)))
    if isinstance(design, Result | Rating):
        if design.design is None:
            raise InputError("this result has no design, so no equipment to rate")
        data = json_form.parse_object(design.to_json(), "design")
        del data["fingerprint"]  # the caller has both plants in hand, and means them to differ
    elif isinstance(design, Design):
        data = json_form.plain(design)
        data = {key: data[key] for key in ("stages", "tanks", "choices") if key in data}
    else:
        data = dict(design)
    return rate(plant, *read_equipment(plant, json_form.dumps(data, 0), "design"))


def sweep(
    plant: Plant,
    vary: str | Sequence[str] | Mapping[str, Any],
    *,
    steps: int | Sequence[int] | None = None,
    method: str = "auto",
    seed: int = 1,
    settings: SearchSettings | None = None,
    time_limit: float | None = None,
    gap: float = DEFAULT_GAP,
    polish: bool = False,
    output: PathLike | None = None,
    jobs: int | None = None,
    scheduler: Scheduler | None = None,
    progress: Listener = None,
    warn: Callable[[str], object] = warnings.warn,
) -> Sweep:
    """Optimize at each value of one setting, or at each pair of values of two.

    `vary` gives each name a list of values or a range, as in `{"horizon": [5000, 6000]}` or
    `{"resin.demand": "200..400 t"}`; or it is the text of each `--vary`. A range has `steps`
    values: by default 9, or 5 with two settings. `method` to `polish` are those of `optimize`, for
    each point. `output` is a folder for sweep.csv and sweep.png, or NAME.csv.

    The points are shared among `jobs` processes, by default one for each core, or the workers of a
    Dask `scheduler`: an address, or a `Client` or a cluster, which stays open. After Ctrl-C it
    gives those that have ended. `warn` hears of what stops no work: a doubtful unit, a lost worker,
    a file that could not be written.
    """
    from mbpd_dsl.reports.sweep.sweep_files import claim_table, write_sweep
    from mbpd_dsl.study.variation import plants_at, read_variations

    _check_study_arguments(plant, output, progress)
    seed, time_limit, gap, _ = check_options(method, seed, time_limit, gap)
    options = {"method": method, "seed": seed, "time_limit": time_limit, "gap": gap}
    options |= {"settings": checked_settings(settings), "polish": polish}
    variations = read_variations(vary, steps)
    plants = plants_at(plant, variations)
    for warning in new_warnings(plant, plants):
        warn(str(warning))
    table, writer = None if output is None else claim_table(output, plant), Writer()
    with interrupts.deferred():
        with open_workers(jobs, scheduler, warn) as workers:
            found = run_sweep(plant, variations, plants, options, workers, progress)
        if table:
            write_sweep(found, table, writer)
    return _finished(found, writer, warn)


def compare(
    plant: Plant,
    *,
    runs: int = 30,
    methods: Sequence[str] = SEARCHES,
    seed: int = 1,
    settings: SearchSettings | None = None,
    time_limit: float | None = None,
    polish: bool = False,
    reference: float | None = None,
    proof_time_limit: float = AUTO_TIME_LIMIT,
    output: PathLike | None = None,
    jobs: int | None = None,
    scheduler: Scheduler | None = None,
    progress: Listener = None,
    warn: Callable[[str], object] = warnings.warn,
) -> Study:
    """Run each search many times, with seeds that count up from `seed`, and compare their costs.

    Errors are measured against the cost `reference`, or else against a proof. `output` is a folder
    for the tables, the plots and each run as it ends; a study resumes from there. The other
    arguments are those of `sweep`.
    """
    from mbpd_dsl.reports.study.study_folder import claim_folder, write_study

    _check_study_arguments(plant, output, progress)
    seed, time_limit, _, _ = check_options("ga", seed, time_limit)
    methods = checked_methods(methods)
    seeds = range(seed, seed + check_number("runs", runs, 1, 100_000, whole=True))
    limit = check_number("proof_time_limit", proof_time_limit, 0)
    given = None if reference is None else check_number("reference", reference, 1e-100, 1e100)
    protocol = StudyProtocol(plant, checked_settings(settings), time_limit, polish)
    writer = Writer()
    with interrupts.deferred():
        with open_workers(jobs, scheduler, warn) as workers:
            folder = None if output is None else claim_folder(output, plant)
            store = RunStore(folder, protocol, writer) if folder else None
            basis = given or optimize(plant, time_limit=limit, progress=progress, jobs=jobs)
            interrupts.check()
            study = run_study(protocol, methods, seeds, basis, workers, store, progress)
        if folder and study.methods and not study.interrupted:
            write_study(study, folder, writer)
    return _finished(study, writer, warn)


@overload
def report(plant: Plant, result: Result | Rating | PathLike, path: None = None) -> str: ...
@overload
def report(plant: Plant, result: Result | Rating | PathLike, path: PathLike) -> None: ...
def report(
    plant: Plant, result: Result | Rating | PathLike, path: PathLike | None = None
) -> str | None:
    """Write the design report to NAME.html or NAME.xlsx; without a `path`, give the page's text.

    The design is checked again, against `plant`. `result` may be the name of a result file. As in
    the command, its overrides are then applied, unless the plant has its own for them.
    """
    from mbpd_dsl.reports.result import report_files

    check_plant(plant)
    expect("result", result, (Result, Rating, *_PATH), "a result, or the name of its JSON file")
    _check_path("path", path)
    name = str(result) if isinstance(result, _PATH) else "result"
    if path is not None:
        inputs = *plant.origin.inputs, *([name] if isinstance(result, _PATH) else [])
        files.check_outputs(inputs, files.check_report_name(path))
    if isinstance(result, _PATH):
        result = Result.from_json(files.read_text(result), name)
        plant = report_files.with_stored_overrides(plant, result, name)
    elif isinstance(result, Rating):
        result = result.as_result()
    document = report_files.document_of(plant, result, name)
    if path is None:
        return document.page()
    files.write_atomically(path, report_files.file_content(document, path))
    return None


def export(
    plant: Plant, format: Literal["pyomo", "gams"] | None = None, path: PathLike | None = None
) -> str:
    """The plant as a MINLP, in a file that stands alone. Gives its text, and writes it to `path`.

    The `format` is by default "gams" for NAME.gms, and else "pyomo".
    """
    from mbpd_dsl.export import export as model_text

    check_plant(plant)
    _check_path("path", path)
    files.check_outputs(plant.origin.inputs, path)
    is_gams = str(path).lower().endswith(".gms")
    text = model_text(plant, format or ("gams" if is_gams else "pyomo"))
    if path is not None:
        files.write_atomically(path, text)
    return text


def _check_study_arguments(plant: Plant, output: PathLike | None, progress: Listener) -> None:
    check_plant(plant)
    check_listener(progress)
    _check_path("output", output)


def _check_path(name: str, path: PathLike | None) -> None:
    expect(name, path, str | os.PathLike | None, "a name on the disk")


def _finished(outcome: T, writer: Writer, warn: Callable[[str], object]) -> T:
    """Record the files, and warn. Only now raise an error in `progress`, or a fault of ours."""
    if outcome.stopped_by and not isinstance(outcome.stopped_by, KeyboardInterrupt | InputError):
        raise outcome.stopped_by
    outcome = replace(outcome, files=tuple(writer.written), unsaved=tuple(writer.failures))
    for message in (*writer.warnings, *outcome.failures):
        warn(message)
    return outcome
