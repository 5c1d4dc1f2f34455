"""The tables of a comparison."""

from collections.abc import Callable, Iterator
from dataclasses import replace

from mbpd_dsl.model.result import rejection
from mbpd_dsl.reports.design_tables import DesignTables
from mbpd_dsl.reports.table import Cell, Column, Style, Table, money, text_columns
from mbpd_dsl.study.comparison import Comparison, MethodRuns
from mbpd_dsl.study.statistics import Contrast, Spread


def comparison_report(study: Comparison) -> Iterator[str | Table]:
    plant, settings, contrast = study.protocol.plant, study.protocol.settings, study.contrast
    counts = {name: len(runs.trials) for name, runs in study.methods.items()}
    runs = " and ".join(f"{count} runs of {name}" for name, count in counts.items())
    if len(set(counts.values())) == 1:
        runs = f"{max(counts.values())} runs of {' and of '.join(counts)}"
    yield (
        f"{plant.name}: {runs}, {settings.preset} preset, "
        f"{settings.population} x {settings.generations}"
    )
    if study.stopped_by:
        yield "The study was interrupted: these are the runs that had finished."
    if reference := study.reference:
        yield f"The reference is {money(reference.cost, plant.currency)} ({reference.kind})."
        found = [cost for method in study.methods.values() for cost in method.feasible]
        if below := sum(cost < reference.cost * (1 - 1e-5) for cost in found):
            yield f"{below} runs are cheaper than that. An error is a distance, above or below."
    yield from (rejection(k, m.rejections) for k, m in study.methods.items() if m.rejections)
    yield contrast.verdict
    yield from _spreads(study, "Final costs", lambda runs: runs.spread)
    if study.protocol.polish:
        yield from _spreads(study, "Polished costs", lambda runs: runs.polished)
    yield from (_effort(study), _anova(contrast), _tests(study, contrast))
    for name, method in study.methods.items():
        if method.best:
            tables = DesignTables(plant, method.best)
            for table in (tables.equipment(), tables.tanks(), tables.idle_times()):
                yield replace(table, title=f"Best of {name}: {table.title}")


def _spreads(study: Comparison, title: str, pick: Callable[[MethodRuns], Spread]) -> list[Table]:
    spreads = {name: pick(runs) for name, runs in study.methods.items()}
    ranks = ("best", "median", "mean", "worst")

    def table(title: str, style: Style, rows: list[list[Cell]], note: str = "") -> Table:
        unit = study.protocol.plant.currency if style == "money" else ""
        columns = [Column("Figure", "text"), *(Column(name, style, unit) for name in spreads)]
        return Table(title, columns, rows, note)

    costs: list[list[Cell]] = [
        [key.replace("_", " "), *(getattr(each, key) for each in spreads.values())]
        for key in (*ranks, "standard_deviation", "standard_error")
    ]
    costs += [
        [
            f"95% interval of the mean, {end}",
            *(s.interval[k] if s.interval else None for s in spreads.values()),
        ]
        for k, end in enumerate(("from", "to"))
    ]
    errors: list[list[Cell]] = [
        [key, *(study.error(getattr(each, key)) for each in spreads.values())]
        for key in ranks
        if study.reference
    ]
    note = f"Against the reference ({study.reference.kind})." if study.reference else ""
    return [table(title, "money", costs), table(f"{title}: error", "percent", errors, note)]


def _effort(study: Comparison) -> Table:
    rows: list[list[Cell]] = [
        [name, len(runs.feasible), len(runs.trials), round(runs.cpu_seconds, 3), runs.converged_at]
        for name, runs in study.methods.items()
    ]
    columns = [Column("Method", "text"), Column("Feasible runs"), Column("Runs")]
    columns += [Column("Mean CPU time", unit="s"), Column("Generations to converge")]
    note = "A run has converged when it is within 0.01% of its own final cost; this is the median."
    return Table("Effort", columns, rows, note)


def _anova(contrast: Contrast) -> Table:
    a = contrast.anova
    rows: list[list[Cell]] = []
    if a.between_df and a.within_df and a.between_ss is not None and a.within_ss is not None:
        rows = [
            ["between methods", a.between_ss, a.between_df, a.between_ss / a.between_df, a.F, a.p],
            ["within methods", a.within_ss, a.within_df, a.within_ss / a.within_df, None, None],
            ["total", a.between_ss + a.within_ss, a.between_df + a.within_df, None, None, None],
        ]
    titles = ("Sum of squares", "Degrees of freedom", "Mean square", "F", "p")
    note = "It assumes normal costs, which these seldom are: trust the rank test first."
    return Table("One-way ANOVA", [Column("Source", "text"), *map(Column, titles)], rows, note)


def _tests(study: Comparison, contrast: Contrast) -> Table:
    ratio, ranks, names = contrast.variance_ratio, contrast.rank_test, list(study.methods)
    rows: list[list[Cell]] = [
        [f"F ratio of variances, {' over '.join(names)}", ratio.F, ratio.p, None],
        ["Mann-Whitney U", ranks.U, ranks.p, ranks.effect],
    ]
    columns = [*text_columns("Test"), Column("Statistic"), Column("p"), Column("Effect size A")]
    note = f"A is the chance that a run of {names[0]} is cheaper than one of {names[-1]}."
    if ranks.exact is False:
        note += " With so many runs, the rank test's p is the normal approximation."
    return Table("Tests", columns, [row for row in rows if row[1] is not None], note)


def runs_table(study: Comparison) -> Table:
    rows: list[list[Cell]] = [
        [
            name,
            trial.seed,
            *(design.cost if design else None for design in (trial.design, trial.polished)),
            trial.evaluations,
            trial.cpu_seconds[-1],
            trial.converged_at,
        ]
        for name, runs in study.methods.items()
        for trial in runs.trials
    ]
    titles = ("Seed", "Cost", "Polished cost", "Evaluations", "CPU seconds", "Converged at")
    return Table("Runs", [Column("Method", "text"), *map(Column, titles)], rows)
