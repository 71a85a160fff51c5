"""Plans several scenarios of one job in turn. One that fails is kept with its reason."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path

import typer

from app.cli import outputs
from app.cli.job_file import LocalFiles
from app.cli.terminal import Heading, exit_status, headline_lines, notice_lines, say, say_json
from app.cli.watch import Watch
from solver.compare import ComparisonRow, Scenario, comparison_row, todays_row
from solver.errors import PlanningError
from solver.io.load import read_inputs
from solver.problem.build import build_problem
from solver.problem.fleet import Fleet
from solver.problem.job import Inputs, Job
from solver.problem.problem import Problem
from solver.schedule.result import Result


@dataclass
class Outcomes:
    """By scenario. `problem` is the job's under `sv-ft`, whose notices hold for all of them."""

    problem: Problem
    results: dict[str, Result] = field(default_factory=dict)
    failures: dict[str, PlanningError] = field(default_factory=dict)

    @property
    def rows(self) -> list[ComparisonRow]:
        return [comparison_row(name, result) for name, result in self.results.items()]

    @property
    def today(self) -> ComparisonRow | None:
        return next(map(todays_row, self.results.values()), None)


def plan_scenarios(
    job: Job,
    files: LocalFiles,
    choose: Callable[[Inputs, Problem], Sequence[Scenario]],
    page: Path | None = None,
) -> Outcomes:
    """With the `page` for `write_scenarios`, what that could not write is refused first."""
    with Watch() as watch:
        inputs = read_inputs(job, files.fetch)
        outcomes = Outcomes(build_problem(job.model_copy(update={"model": "sv-ft"}), inputs))
        todo = choose(inputs, outcomes.problem)
        if page:
            outputs.prepare_scenarios(page, (each.name for each in todo), files.paths)
        for number, scenario in enumerate(todo, 1):
            fleet = scenario.job.fleet if isinstance(scenario.job.fleet, Fleet) else inputs.fleet
            title = f"{scenario.name} {number}/{len(todo)}"
            try:
                problem = build_problem(scenario.job, replace(inputs, fleet=fleet))
                outcomes.results[scenario.name] = watch.solve(problem, job.limits, title)
            except PlanningError as error:
                outcomes.failures[scenario.name] = error
            if watch.interrupted:
                break
    return outcomes


def report(outcomes: Outcomes, lines: Callable[[Outcomes], Iterator[str]], as_json: bool) -> None:
    """Prints the `lines` about the plans, among the notices. The command fails if there is none."""
    problem = outcomes.problem
    if as_json:
        say_json(_document(outcomes))
    else:
        say(
            *headline_lines(problem.warnings),
            *(lines(outcomes) if outcomes.results else ()),
            *_caveat_lines(outcomes),
            *notice_lines("Assumptions", problem.assumptions),
            *notice_lines("Warnings", problem.warnings),
        )
    if not outcomes.results:
        raise typer.Exit(exit_status(next(iter(outcomes.failures.values()))))


def write_scenarios(
    outcomes: Outcomes, job: Job, files: LocalFiles, path: Path, page: str, as_json: bool
) -> None:
    """Writes a page about the plans, and beside it a folder of each plan's files."""
    outputs.write_file(path, page.encode())
    written = [f"Wrote {path.name} in {path.parent}"]
    for name, result in outcomes.results.items():
        folder, timetable = path.parent / name, files.sources.get("timetable")
        outputs.write_result(folder, result)
        written += outputs.write_exports(folder, result, timetable, job.reading, False)
    say("", *written, err=as_json)


def _document(outcomes: Outcomes) -> dict[str, object]:
    today = outcomes.today
    return {
        "rows": [row.model_dump(mode="json") for row in outcomes.rows],
        "today": today and today.model_dump(mode="json"),
        "failures": [
            {"scenario": name, "code": error.code, "errors": [f.model_dump() for f in error.faults]}
            for name, error in outcomes.failures.items()
        ],
        "assumptions": [notice.model_dump() for notice in outcomes.problem.assumptions],
        "warnings": [notice.model_dump() for notice in outcomes.problem.warnings],
    }


def _caveat_lines(outcomes: Outcomes) -> Iterator[str]:
    for name, result in outcomes.results.items():
        if result.stop_reason == "cancelled":
            yield f"Stopped during {name}, whose row is its best plan so far."
    for name, error in outcomes.failures.items():
        yield from ("", Heading(f"No plan for {name}"))
        yield from (f"- {fault}" for fault in error.faults)
