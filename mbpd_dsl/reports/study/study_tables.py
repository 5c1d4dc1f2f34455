"""The tables of a study."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace
from functools import partial

from mbpd_dsl.model.result import rejection
from mbpd_dsl.reports.design.cost_tables import cost_rule
from mbpd_dsl.reports.design.design_tables import DesignTables
from mbpd_dsl.reports.design.revamp_tables import KEPT_BOUGHT_IDLE
from mbpd_dsl.reports.render.table import Cell, Column, Table, money
from mbpd_dsl.reports.result.result_tables import result_report
from mbpd_dsl.search.settings import SEARCHES
from mbpd_dsl.study.comparison import Study

_Maker = Callable[[Study, str], Table | None]
_RANKS = ("best", "median", "mean", "worst")
_RUNS = "Runs"
_OF_BEST = {
    "Equipment": DesignTables.equipment,
    "Tanks": DesignTables.tanks,
    "Idle times (h)": DesignTables.idle_times,
}
_WHOLE_COST = {
    "Cost by stage": DesignTables.stage_costs,
    "Cost by product": DesignTables.product_costs,
}
_DECISIONS = {
    KEPT_BOUGHT_IDLE: DesignTables.revamp,
    "Choices": DesignTables.choices,
    "Requirements": DesignTables.requirements,
}
_OF_BEST |= _DECISIONS | _WHOLE_COST


def study_report(study: Study) -> Iterator[str | Table]:
    if study.refutation:
        yield from result_report(study.plant, study.refutation)
        return
    plant, settings = study.plant, study.protocol.settings
    counts = {name: len(runs.records) for name, runs in study.methods.items()}
    runs = " and ".join(f"{count} runs of {name}" for name, count in counts.items())
    if len(set(counts.values())) == 1:
        runs = f"{max(counts.values())} runs of {' and of '.join(counts)}"
    yield (
        f"{plant.name}: {runs}, {settings.preset} preset, "
        f"{settings.population} x {settings.generations}"
    )
    if study.stopped_by:
        yield "The study was interrupted: these are the runs that had finished."
    if not plant.cost_is_investment:
        yield cost_rule(plant)
    if reference := study.reference:
        yield f"The reference is {money(reference.cost, plant.currency)} ({reference.kind})."
        found = [cost for method in study.methods.values() for cost in method.feasible]
        if below := sum(cost < reference.cost * (1 - 1e-5) for cost in found):
            yield f"{below} runs are cheaper than that. An error is a distance, above or below."
    yield from (rejection(k, m.rejections) for k, m in study.methods.items() if m.rejections)
    yield study.difference.verdict
    yield from (table for table in study_tables(study) if table.title != _RUNS)


def study_tables(study: Study) -> list[Table]:
    makers = _makers(study.methods, study.protocol.polish)
    return [table for title, make in makers.items() if (table := make(study, title))]


def _makers(methods: Iterable[str], polish: bool) -> dict[str, _Maker]:
    """The maker of each table, by its title."""
    costs = {"Final costs": "spread"} | ({"Polished costs": "polished"} if polish else {})
    makers: dict[str, _Maker] = {}
    for title, kind in costs.items():
        makers |= {title: partial(_costs, kind), f"{title}: error": partial(_errors, kind)}
    makers |= {"Effort": _effort, "One-way ANOVA": _anova, "Tests": _tests}
    for name in methods:
        makers |= {f"Best of {name}: {title}": partial(_best, name, title) for title in _OF_BEST}
    return makers | {_RUNS: _runs}


def _costs(kind: str, study: Study, title: str) -> Table:
    spreads = [getattr(runs, kind) for runs in study.methods.values()]
    rows: list[list[Cell]] = [
        [key.replace("_", " "), *(getattr(each, key) for each in spreads)]
        for key in (*_RANKS, "standard_deviation", "standard_error")
    ]
    for k, end in enumerate(("from", "to")):
        ends = (each.interval[k] if each.interval else None for each in spreads)
        rows.append([f"95% interval of the mean, {end}", *ends])
    columns = (Column(name, "money", study.plant.currency) for name in study.methods)
    return Table(title, ["Figure", *columns], rows)


def _errors(kind: str, study: Study, title: str) -> Table:
    spreads = [getattr(runs, kind) for runs in study.methods.values()]
    ranks = _RANKS if study.reference else ()
    rows = [(key, *(study.error(getattr(each, key)) for each in spreads)) for key in ranks]
    note = f"Against the reference ({study.reference.kind})." if study.reference else ""
    return Table(title, ["Figure", *(Column(m, "percent") for m in study.methods)], rows, note)


def _best(method: str, part: str, study: Study, title: str) -> Table | None:
    best = study.methods[method].best
    if best is None or (part in _WHOLE_COST and study.plant.cost_is_investment):
        return None
    table = _OF_BEST[part](DesignTables(study.plant, best))
    return replace(table, title=title) if table.rows or part not in _DECISIONS else None


def _effort(study: Study, title: str) -> Table:
    rows: list[list[Cell]] = [
        [name, len(runs.feasible), len(runs.records), round(runs.cpu_seconds, 3), runs.converged_at]
        for name, runs in study.methods.items()
    ]
    times = Column("Mean CPU time", unit="s"), Column("Generations to converge")
    note = "A run has converged when it is within 0.01% of its own final cost; this is the median."
    return Table(title, ["Method", Column("Feasible runs"), Column("Runs"), *times], rows, note)


def _anova(study: Study, title: str) -> Table:
    a = study.difference.anova
    rows: list[list[Cell]] = []
    if a.between_df and a.within_df and a.between_ss is not None and a.within_ss is not None:
        rows = [
            ["between methods", a.between_ss, a.between_df, a.between_ss / a.between_df, a.F, a.p],
            ["within methods", a.within_ss, a.within_df, a.within_ss / a.within_df, None, None],
            ["total", a.between_ss + a.within_ss, a.between_df + a.within_df, None, None, None],
        ]
    titles = ("Sum of squares", "Degrees of freedom", "Mean square", "F", "p")
    note = "It assumes normal costs, which these seldom are: trust the rank test first."
    return Table(title, ["Source", *map(Column, titles)], rows, note)


def _tests(study: Study, title: str) -> Table:
    ratio, ranks = study.difference.variance_ratio, study.difference.rank_test
    names = list(study.methods)
    rows: list[list[Cell]] = [
        [f"F ratio of variances, {' over '.join(names)}", ratio.F, ratio.p, None],
        ["Mann-Whitney U", ranks.U, ranks.p, ranks.effect],
    ]
    columns = "Test", Column("Statistic"), Column("p"), Column("Effect size A")
    note = f"A is the chance that a run of {names[0]} is cheaper than one of {names[-1]}."
    if ranks.exact is False:
        note += " With so many runs, the rank test's p is the normal approximation."
    return Table(title, columns, [row for row in rows if row[1] is not None], note)


def _runs(study: Study, title: str) -> Table:
    rows: list[list[Cell]] = []
    for name, runs in study.methods.items():
        for run in runs.records:
            costs = (design.cost if design else None for design in (run.design, run.polished))
            effort = run.evaluations, run.cpu_seconds[-1], run.converged_at
            rows.append([name, run.seed, *costs, *effort])
    titles = ("Seed", "Cost", "Polished cost", "Evaluations", "CPU seconds", "Converged at")
    return Table(title, ["Method", *map(Column, titles)], rows)


TITLES = tuple(_makers(SEARCHES, polish=True))
"""Every title that a table of a study can have."""
