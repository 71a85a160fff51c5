"""What `omloop inspect` prints of an input file, or of a whole job."""

from collections.abc import Iterator, Sequence
from pathlib import Path

from app.cli.job_file import Flags, input_kind, open_job, reading_with_flags
from app.cli.terminal import Heading, counted, headline_lines, notice_lines, say, say_json, table
from solver.io.files import read_path
from solver.io.inspect import guess_kind, preview, summarise
from solver.io.load import is_job
from solver.io.summary import LineSummary, Preview, ServiceDate, Summary
from solver.problem.fleet import Fleet
from solver.problem.reading import Reading

_DATE_GROUPS_SHOWN = 8


def inspect_file(path: Path, kind: str | None, flags: Flags, as_json: bool) -> None:
    source = read_path(path)
    if kind is None and is_job(source):
        job, files = open_job(path, flags)
        planned = preview(job, files.fetch)
        document = {**planned.model_dump(mode="json"), "line_count": len(planned.lines)}
        lines = _preview_lines(source.name, planned)
    else:
        summary = summarise(
            guess_kind(source) if kind is None else input_kind(kind),
            source,
            flags["date"],
            reading_with_flags(Reading(), flags),
        )
        document = summary.model_dump(mode="json")
        lines = _summary_lines(source.name, summary)
    if as_json:
        say_json(document)
    else:
        say(*lines)


def _summary_lines(name: str, summary: Summary) -> Iterator[str]:
    yield Heading(f"{name}: {summary.kind.replace('_', ' ')} ({summary.format})")
    counts = {
        "row": summary.row_count,
        "trip": summary.trip_count,
        "line": summary.line_count,
        "station": summary.station_count,
        "block": summary.block_count,
        "run": summary.duty_count,
        "duty type": len(summary.crew.duty_types) if summary.crew else None,
    }
    found = ", ".join(counted(count, noun) for noun, count in counts.items() if count is not None)
    if found:
        yield f"{summary.date:%A} {summary.date}: {found}" if summary.date else found
    yield from headline_lines(summary.warnings)
    yield from _date_lines(summary.dates)
    yield from _line_lines(summary.lines)
    if summary.fleet:
        yield from _fleet_lines(summary.fleet)
    yield from notice_lines("Warnings", summary.warnings)


def _preview_lines(name: str, job: Preview) -> Iterator[str]:
    yield Heading(f"{name}: job")
    day = f"{job.date:%A} {job.date}: " if job.date else ""
    yield (
        f"{day}{counted(job.trip_count, 'trip')} ({job.counted_trip_count:,} with a count), "
        f"{counted(len(job.lines), 'line')}, {counted(job.block_count, 'block')}"
    )
    yield from headline_lines(job.warnings)
    yield from _line_lines(job.lines)
    yield from _fleet_lines(job.fleet)
    yield from notice_lines("Assumptions", job.assumptions)
    yield from notice_lines("Warnings", job.warnings)


def _date_lines(dates: Sequence[ServiceDate]) -> Iterator[str]:
    """A year of dates fits in a few lines when those with as many trips are taken together."""
    groups: dict[int, list[ServiceDate]] = {}
    for day in dates:
        groups.setdefault(day.trip_count, []).append(day)
    rows = []
    for trips, days in sorted(groups.items(), reverse=True)[:_DATE_GROUPS_SHOWN]:
        weekdays = {day.date.weekday(): f"{day.date:%a}" for day in days}
        names = " ".join(weekdays[number] for number in sorted(weekdays))
        rows.append([names, days[0].date, days[-1].date, len(days), f"{trips:,}"])
    if rows:
        yield from ("", *table([["Days", "From", "To", "Dates", "Trips"], *rows], text_columns=3))
    if len(groups) > len(rows):
        yield "Dates with fewer trips are listed by --json."


def _line_lines(lines: Sequence[LineSummary]) -> Iterator[str]:
    rows = [[line.id, line.name, line.agency, f"{line.trip_count:,}"] for line in lines]
    if rows:
        yield from ("", *table([["Line", "Name", "Agency", "Trips"], *rows], text_columns=3))


def _fleet_lines(fleet: Fleet) -> Iterator[str]:
    types = [
        [t.id, t.capacity, f"{t.fixed_cost:,.2f}", f"{t.cost_per_hour:,.2f}", t.available]
        for t in fleet.vehicle_types
    ]
    depots = [[d.id, d.name, d.lat, d.lon, d.capacity] for d in fleet.depots]
    if types:
        yield from ("", *table([["Type", "Capacity", "Per day", "Per hour", "Available"], *types]))
    if depots:
        yield from ("", *table([["Depot", "Name", "Lat", "Lon", "Capacity"], *depots], 2))
