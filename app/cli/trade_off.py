"""Plans a job from today's blocks to the cheapest, and shows what each step saves and costs."""

from collections.abc import Iterator
from pathlib import Path

from app.cli.comparison import DIFFICULTY_HEADER, difficulty_cells
from app.cli.job_file import LocalFiles
from app.cli.scenarios import Outcomes, plan_scenarios, report, write_scenarios
from app.cli.terminal import table
from app.web.report import render_trade_off
from solver.compare import ComparisonRow, Scenario
from solver.io.exports import overview
from solver.problem.job import Inputs, Job
from solver.problem.problem import Problem
from solver.trade_off import trade_off

_CHART = "trade-off.html"
_BAR_WIDTH = 20


def plan_trade_off(job: Job, files: LocalFiles, out: Path | None, as_json: bool) -> None:
    """With `out`, each plan's files go in a folder of its name there, beside the chart."""

    def choose(_: Inputs, problem: Problem) -> list[Scenario]:
        has_blocks = all(trip.block is not None for trip in problem.trips)
        return trade_off(job, problem.vehicle_types, has_blocks)

    outcomes = plan_scenarios(job, files, choose, out and out / _CHART)
    report(outcomes, _lines, as_json)
    if out:
        chart = render_trade_off(job.name, outcomes.results)
        write_scenarios(outcomes, job, files, out / _CHART, chart, as_json)


def _lines(outcomes: Outcomes) -> Iterator[str]:
    *_, last = outcomes.results.values()
    rows = [row for row in (outcomes.today, *outcomes.rows) if row]
    savings = [1 - row.cost / rows[0].cost if rows[0].cost else 0 for row in rows]
    yield from (overview.scope(last), "")
    header = ["Plan", "Cost", "Saving", "Buses", *DIFFICULTY_HEADER, "Gap"]
    yield from table([header, *map(_cells, rows, savings)])
    series = savings, [row.line_changes for row in rows], [row.late_share or 0 for row in rows]
    bars = [[_bar(value, max(values)) for value in values] for values in series]
    chart = zip((row.scenario for row in rows), *bars, strict=True)
    yield from ("", *table([["", "Saving", "Line changes", "Late"], *chart], text_columns=4), "")
    yield f"Saving is against {rows[0].scenario}. Gap is to a proven bound, penalties included."
    saving = last.figures.saving_against_current or last.figures.saving_against_reference
    if saving and saving.estimate:
        yield "The savings are estimates: see the assumptions."
    yield from overview.definitions(last)


def _cells(row: ComparisonRow, saving: float) -> list[object]:
    gap = "-" if row.gap is None else f"{row.gap:.2%}"
    cost = f"{row.cost:,.2f}", f"{saving:.1%}"
    return [row.scenario, *cost, row.vehicle_count, *difficulty_cells(row), gap]


def _bar(value: float, greatest: float) -> str:
    return "#" * round(_BAR_WIDTH * value / greatest) if greatest > 0 else ""
