"""Runs the paper's scenarios one after another, and prints its Tables 3 and 4 as one."""

from collections.abc import Iterator

from app.cli.job_file import LocalFiles
from app.cli.scenarios import Outcomes, plan_scenarios, report
from app.cli.terminal import table
from solver.compare import UNRESTRICTED, ComparisonRow, scenarios
from solver.io.exports import overview
from solver.problem.fleet import Fleet
from solver.problem.job import Job

DIFFICULTY_HEADER = ("Line changes", "Pull-outs", "Short layovers", "Late")


def compare_scenarios(job: Job, files: LocalFiles, retiming: bool, as_json: bool) -> None:
    outcomes = plan_scenarios(
        job, files, lambda inputs, _: scenarios(job, inputs.fleet or Fleet(), retiming)
    )
    report(outcomes, _lines, as_json)


def difficulty_cells(row: ComparisonRow) -> list[str]:
    counts = row.line_changes, row.pull_outs, row.short_layovers
    return [*(f"{count:,}" for count in counts), f"{row.late_share:.1%}"]


def _lines(outcomes: Outcomes) -> Iterator[str]:
    rows, first = outcomes.rows, next(iter(outcomes.results.values()))
    types = list(rows[0].vehicles_by_type)
    header = ["Scenario", "Cost", "Saving", "Buses", *types, "Time", "Gap", "Split", "Moved"]
    yield from table([header, *map(_cells, rows)])
    yield ""
    yield "Saving is against sv-ft. Gap is to a proven bound. Split counts trips, Moved lines."
    if UNRESTRICTED in outcomes.results:
        yield f"In {UNRESTRICTED}, each type's only_lines is lifted, so it may run on every line."
    yield ""
    every = filter(None, (outcomes.today, *rows))
    yield from table(
        [["How hard to run", *DIFFICULTY_HEADER]]
        + [[row.scenario, *difficulty_cells(row)] for row in every]
    )
    yield from ("", *overview.definitions(first))


def _cells(row: ComparisonRow) -> list[object]:
    return [
        row.scenario,
        f"{row.cost:,.2f}",
        "-" if row.saving_percent is None else f"{row.saving_percent:.2f}%",
        row.vehicle_count,
        *row.vehicles_by_type.values(),
        f"{row.seconds:.1f} s",
        "-" if row.gap is None else f"{row.gap:.2%}",
        row.trips_split,
        row.lines_shifted,
    ]
