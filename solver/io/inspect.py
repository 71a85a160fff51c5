"""Says what a file holds, or what a job would plan, without planning."""

import datetime
from bisect import bisect_left
from collections import Counter
from dataclasses import replace
from functools import reduce
from operator import or_

from solver.io.consistency import check_alone, check_crew_alone
from solver.io.crew_inputs import read_crew, read_duties
from solver.io.day import Day, line_summaries
from solver.io.documents import read_document
from solver.io.findings import Findings, Notices
from solver.io.formats import check_size, feed_in
from solver.io.json_input import is_json, parse_json
from solver.io.load import read_deadheads, read_fleet, read_inputs, read_timetable
from solver.io.period import load_period
from solver.io.plausibility import check_plausibility
from solver.io.road_map import read_map
from solver.io.road_map.extract import is_map, read_extract
from solver.io.source import Fetch, Source, UploadKind
from solver.io.summary import DayTypeSummary, Preview, ServiceDate, Summary
from solver.problem.build import build_problem
from solver.problem.crew import Crew
from solver.problem.fields import Notice
from solver.problem.fleet import Fleet
from solver.problem.job import Inputs, Job
from solver.problem.names import Names
from solver.problem.period import DayType
from solver.problem.problem import Problem
from solver.problem.reading import Reading
from solver.problem.timetable import Station

MAX_LISTED_DATES = 1100

_JSON_KEYS: dict[UploadKind, set[str]] = {
    "timetable": {"timetable", "trips", "stations"},
    "crew": {"crew", *Crew.model_fields},
    "duties": {"duties", "duty"},
    "fleet": {"fleet", *Fleet.model_fields},
    "deadheads": {"deadheads", "minutes", "from", "to"},
    "passenger_counts": {"passenger_counts", "counts", "trip", "passengers"},
}


def summarise(
    kind: UploadKind,
    source: Source,
    date: datetime.date | None = None,
    reading: Reading = Reading(),  # noqa: B008
) -> Summary:
    """What the file holds. It is refused only where no job could use it as it stands."""
    findings = Findings()
    if kind == "timetable":
        day = read_timetable(source, date, reading, None, findings)
        if day.format == "json" and day.timetable:
            check_alone(day.timetable, source.name)
        summary = _checked_summary(day, Job(timetable="-", date=date, reading=reading))
    elif kind == "passenger_counts":
        summary = _counts_summary(source, reading, findings)
    elif kind == "map":
        read_map(source)
        summary = Summary(kind=kind, format=f"osm-{read_extract(source).format}")
    elif kind == "crew":
        crew = read_crew(source, reading, findings)
        check_crew_alone(crew, source.name)
        rows = len(crew.duty_types) + len(crew.relief_points or ()) + len(crew.travel)
        summary = Summary(kind=kind, format=_format(source), row_count=rows, crew=crew)
    elif kind == "duties":
        duties = read_duties(source, reading, findings)
        summary = Summary(
            kind=kind,
            format=_format(source),
            row_count=len(duties),
            trip_count=len({each.trip for each in duties}),
            duty_count=len({each.duty for each in duties}),
        )
    elif kind == "fleet":
        fleet = read_fleet(source, reading, findings)
        check_alone(fleet, source.name)
        rows = len(fleet.vehicle_types) + len(fleet.depots) + len(fleet.line_vehicle_types)
        rows += len(fleet.chargers or ()) + len(fleet.energy_prices)
        summary = Summary(kind=kind, format=_format(source), row_count=rows, fleet=fleet)
    else:
        runs = read_deadheads(source, reading, findings)
        places = len({place for run in runs for place in (run.origin, run.destination)})
        summary = Summary(
            kind=kind, format=_format(source), row_count=len(runs), station_count=places
        )
    return summary.model_copy(
        update={"warnings": (*summary.warnings, *findings.warnings.collected())}
    )


def guess_kind(source: Source) -> UploadKind:
    """Which of a job's inputs the file is most like."""
    check_size(source)
    if is_map(source):
        return "map"
    if is_json(source):
        value = parse_json(source)
        sample = value[0] if isinstance(value, list) and value else value
        keys = sample.keys() if isinstance(sample, dict) else set()
        return next((kind for kind, own in _JSON_KEYS.items() if own & keys), "timetable")
    if feed := feed_in(source, Reading(), Notices()):
        return (
            "timetable"
            if "stop_times.txt" in feed or "board_alight.txt" not in feed
            else "passenger_counts"
        )
    from solver.io.table_kinds import guess_table_kind

    return guess_table_kind(source)


def preview(job: Job, fetch: Fetch) -> Preview:
    """The job as it would be planned, with all that is assumed. Of a period, its busiest day."""
    if job.dates is None:
        inputs, day_types = read_inputs(job, fetch), tuple[DayType, ...]()
        problem, fleet = build_problem(job, inputs), inputs.fleet
    else:
        period = load_period(job, job.dates, fetch)
        problem, fleet, day_types = period.day_types[0].problem, period.fleet, period.day_types
    problems = [each.problem for each in day_types] or [problem]
    lines = (line for each in problems for line in each.lines)
    trip_counts = reduce(or_, (Counter(trip.line for trip in each.trips) for each in problems))
    return Preview(
        day_types=tuple(
            DayTypeSummary(dates=each.dates, trip_count=len(each.problem.trips))
            for each in day_types
        ),
        date=problem.date,
        trip_count=len(problem.trips),
        counted_trip_count=sum(trip.passengers is not None for trip in problem.trips),
        block_count=len({trip.block for trip in problem.trips} - {None}),
        trips_without_block=sum(trip.block is None for trip in problem.trips),
        crew=problem.crew.terms if problem.crew else None,
        terminals=_terminals(problem),
        blocks=tuple(block.id for block in problem.base_blocks),
        lines=line_summaries(lines, trip_counts),
        fleet=(fleet or Fleet()).model_copy(
            update={"vehicle_types": problem.vehicle_types, "depots": problem.depots}
        ),
        assumptions=problem.assumptions,
        warnings=problem.warnings,
    )


def _terminals(problem: Problem) -> tuple[Station, ...]:
    uses = Counter(name for trip in problem.trips for name in (trip.origin, trip.destination))
    stations = {station.id: station for station in problem.stations}
    return tuple(stations[name] for name, _ in uses.most_common())


def _format(source: Source) -> str:
    if is_json(source):
        return "json"
    from solver.io.tables.sheets import table_format

    return table_format(source)


def _checked_summary(day: Day, job: Job) -> Summary:
    """The timetable as a job with no other input would plan it."""
    if day.timetable is None:
        return _timetable_summary(day)
    checked = check_plausibility(Inputs(day.timetable, day.date), day, job)
    summary = _timetable_summary(replace(day, timetable=checked.timetable))
    return summary.model_copy(update={"warnings": (*summary.warnings, *checked.warnings)})


def _timetable_summary(day: Day) -> Summary:
    obstacles = tuple(
        Notice(code=fault.code, message=f"A job with this selection would be refused: {fault}.")
        for fault in day.faults[:5]
    )
    summary = Summary(
        kind="timetable",
        format=day.format,
        date=day.date,
        trip_count=day.trip_counts.get(day.date, 0) if day.date else 0,
        dates=_listed_dates(day),
        line_count=len(day.lines_to_select),
        lines=day.lines_to_select,
        warnings=obstacles,
    )
    if day.timetable is None:
        return summary
    trips = day.timetable.trips
    lines = line_summaries(day.timetable.lines, Counter(trip.line for trip in trips))
    return summary.model_copy(
        update={
            "trip_count": len(trips),
            "line_count": len(lines),
            "station_count": len(Names.of(day.timetable).stations),
            "block_count": len({trip.block for trip in trips} - {None}),
            "lines": lines,
        }
    )


def _listed_dates(day: Day) -> tuple[ServiceDate, ...]:
    """All dates, or of a calendar that runs for many years, those around the chosen one."""
    dates = sorted(day.trip_counts)
    chosen = bisect_left(dates, day.date) if day.date else 0
    first = max(0, min(chosen - 31, len(dates) - MAX_LISTED_DATES))
    return tuple(
        ServiceDate(date=date, trip_count=day.trip_counts[date])
        for date in dates[first : first + MAX_LISTED_DATES]
    )


def _counts_summary(source: Source, reading: Reading, findings: Findings) -> Summary:
    check_size(source)
    if is_json(source):
        listed = read_document("passenger_counts", source)
        trips = len({count.trip for count in listed})
        return Summary(
            kind="passenger_counts", format="json", row_count=len(listed), trip_count=trips
        )
    from solver.io.counts.corrections import note_impossible
    from solver.io.counts.reader import read_counts

    counts = read_counts(source, reading, findings)
    if counts.open_total:
        findings.warnings.add(counts.open_total.code, counts.open_total.message)
    else:
        note_impossible(counts.observations, findings)
    per_date = Counter(each.when.date for each in counts.observations if each.when.date)
    return Summary(
        kind="passenger_counts",
        format=counts.format,
        row_count=counts.row_count,
        trip_count=len({each.key for each in counts.observations}),
        dates=_listed_dates(Day(counts.format, None, trip_counts=per_date)),
    )
