"""Runs the paper's scenarios one after another, and prints its Tables 3 and 4 as one."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import typer

from app.cli.terminal import (
    Heading,
    exit_status,
    headline_lines,
    notice_lines,
    say,
    say_json,
    table,
)
from app.cli.watch import Watch
from solver.compare import ComparisonRow, comparison_row, scenarios
from solver.errors import PlanningError
from solver.io.load import read_inputs
from solver.io.source import Fetch
from solver.problem.build import build_problem
from solver.problem.fields import Notice
from solver.problem.fleet import Fleet
from solver.problem.job import Job


def compare_scenarios(job: Job, fetch: Fetch, retiming: bool, as_json: bool) -> None:
    """A scenario that fails is listed with its reason. The command fails only if all do."""
    rows: list[ComparisonRow] = []
    failures: dict[str, PlanningError] = {}
    with Watch() as watch:
        inputs = read_inputs(job, fetch)
        base = build_problem(job.model_copy(update={"model": "sv-ft"}), inputs)
        todo = scenarios(job, inputs.fleet or Fleet(), retiming)
        for number, scenario in enumerate(todo, 1):
            fleet = scenario.job.fleet if isinstance(scenario.job.fleet, Fleet) else inputs.fleet
            try:
                problem = build_problem(scenario.job, replace(inputs, fleet=fleet))
                result = watch.solve(problem, job.limits, f"{scenario.name} {number}/{len(todo)}")
                rows.append(comparison_row(scenario.name, result))
            except PlanningError as error:
                failures[scenario.name] = error
            if watch.interrupted:
                break
    if as_json:
        say_json(_document(rows, failures, base.assumptions, base.warnings))
    else:
        say(
            *headline_lines(base.warnings),
            *_table_lines(rows),
            *_failure_lines(failures),
            *notice_lines("Assumptions", base.assumptions),
            *notice_lines("Warnings", base.warnings),
        )
    if not rows:
        raise typer.Exit(exit_status(next(iter(failures.values()))))


def _document(
    rows: Sequence[ComparisonRow],
    failures: dict[str, PlanningError],
    assumptions: Sequence[Notice],
    warnings: Sequence[Notice],
) -> dict[str, object]:
    return {
        "rows": [row.model_dump(mode="json") for row in rows],
        "failures": [
            {"scenario": name, "code": error.code, "errors": [f.model_dump() for f in error.faults]}
            for name, error in failures.items()
        ],
        "assumptions": [notice.model_dump() for notice in assumptions],
        "warnings": [notice.model_dump() for notice in warnings],
    }


def _table_lines(rows: Sequence[ComparisonRow]) -> Iterator[str]:
    if not rows:
        return
    types = list(rows[0].vehicles_by_type)
    header = ["Scenario", "Cost", "Saving", "Buses", *types, "Time", "Gap", "Split", "Moved"]
    yield from table([header, *map(_cells, rows)])
    yield ""
    yield "Saving is against sv-ft. Gap is to a proven bound. Split counts trips, Moved lines."
    if rows[-1].stop_reason == "cancelled":
        yield f"Stopped during {rows[-1].scenario}, whose row is its best plan so far."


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


def _failure_lines(failures: dict[str, PlanningError]) -> Iterator[str]:
    for name, error in failures.items():
        yield from ("", Heading(f"No plan for {name}"))
        yield from (f"- {fault}" for fault in error.faults)
