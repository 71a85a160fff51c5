"""Plans a job with diesel and with batteries, and shows the buses and chargers that each takes."""

from collections.abc import Iterator
from pathlib import Path

from app.cli.job_file import LocalFiles
from app.cli.scenarios import Outcomes, plan_scenarios, report, write_scenarios
from app.cli.terminal import Heading, table
from solver.io.exports import overview
from solver.problem.job import Job
from solver.study import electric_study

_PAGE = "study.html"


def plan_study(job: Job, files: LocalFiles, out: Path | None, as_json: bool) -> None:
    """With `out`, each plan's files go in a folder of its name there, beside the study's page."""
    from app.web.report import render_study

    scenarios = electric_study(job)
    outcomes = plan_scenarios(job, files, lambda *_: scenarios, out and out / _PAGE)
    report(outcomes, _lines, as_json)
    if out:
        page = render_study(job.name, outcomes.results)
        write_scenarios(outcomes, job, files, out / _PAGE, page, as_json)


def _lines(outcomes: Outcomes) -> Iterator[str]:
    yield from (overview.scope(next(iter(outcomes.results.values()))), "")
    header = ["Case", "Buses", "Points", "Peak kW", "kWh", "Plug-ins", "Cost", "Gap"]
    rows = (
        [
            *(row.scenario, row.vehicle_count, row.points),
            *(None if n is None else f"{n:,.0f}" for n in (row.peak_kw, row.kwh, row.plug_ins)),
            *(f"{row.cost:,.2f}", None if row.gap is None else f"{row.gap:.2%}"),
        ]
        for row in outcomes.rows
    )
    yield from table([header, *rows])
    yield "Costs are a day's, and hold no charger and no grid connection."
    ranges = {n: r.current.block_ranges for n, r in outcomes.results.items() if r.current}
    if any(ranges.values()):
        yield from ("", Heading("Today's blocks that a battery bus could run as they are"))
    for name, blocks in ranges.items():
        able = [each.block for each in blocks if not each.lacking_kwh]
        listed = f": {', '.join(able)}" if 0 < len(able) < len(blocks) else ""
        yield from [f"- {name}, {len(able):,} of {len(blocks):,}{listed}"] * bool(blocks)
    own = dict.fromkeys(
        notice.message
        for result in outcomes.results.values()
        for notice in result.assumptions
        if notice not in outcomes.problem.assumptions
    )
    yield from ("", Heading("The cases assume"), *(f"- {message}" for message in own))
