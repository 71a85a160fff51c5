"""From a job's JSON and the files that it names to the problem.

The table and feed readers are imported on use, so that a job in JSON starts quickly.
"""

import datetime
from dataclasses import replace

from solver.errors import InputError
from solver.io import crew_inputs, deadhead_table, duty_table, fleet_table, limits
from solver.io.counts import loads
from solver.io.counts import reader as count_reader
from solver.io.day import Day, select_lines, too_many_trips
from solver.io.documents import read_document
from solver.io.findings import Findings, setting_fault
from solver.io.formats import check_size, feed_in
from solver.io.gtfs import reader as feed_reader
from solver.io.gtfs.calls import NO_RELIEFS, ReliefStops
from solver.io.json_input import is_json, parse_json, validate
from solver.io.plausibility import check_plausibility
from solver.io.road_map import read_map
from solver.io.source import Fetch, Source
from solver.io.translation.builder import TranslatedFeed
from solver.io.translation.supply import with_supplies
from solver.io.trip_tables import reader as table_reader
from solver.problem.base_plan import BasePlan
from solver.problem.build import build_problem
from solver.problem.fleet import Deadhead, Fleet
from solver.problem.job import Inputs, Job
from solver.problem.problem import Problem
from solver.problem.reading import Reading
from solver.problem.rules import Retiming
from solver.problem.timetable import PassengerCount


def parse_job(source: Source) -> Job:
    check_size(source)
    return validate(Job, parse_json(source), source.name)


def is_job(source: Source) -> bool:
    """Whether the file is a job and not a timetable. Raises InputError for JSON that is broken."""
    if not is_json(source):
        return False
    value = parse_json(source)
    return (
        isinstance(value, dict)
        and "trips" not in value
        and not value.keys().isdisjoint(Job.model_fields)
    )


def load_problem(job: Job, fetch: Fetch) -> Problem:
    return build_problem(job, read_inputs(job, fetch))


def require_one_day(job: Job) -> None:
    if job.dates is not None:
        message = "only a plan can be made for a period; for this, give one date in place of dates"
        raise InputError([setting_fault("needs_one_date", message, "/dates")])


def read_inputs(job: Job, fetch: Fetch) -> Inputs:
    """The job's inputs as documents, whether it holds them or names their files."""
    require_one_day(job)
    findings = Findings()
    road_map = None if job.map is None else read_map(fetch("map", job.map))
    crew = crew_inputs.crew_of(job, fetch, findings)
    duties = crew_inputs.duties_of(job, fetch, findings)
    if isinstance(job.timetable, str):
        source = fetch("timetable", job.timetable)
        reliefs = crew_inputs.relief_stops(crew, duties)
        day = read_timetable(source, job.date, job.reading, job.retiming, findings, reliefs)
    else:
        day = _selected(Day("json", job.timetable, job.date), job.reading, None)
    timetable = crew_inputs.with_blocks_of(duties, day.plannable())
    counts, fleet, deadheads = job.passenger_counts, job.fleet, job.deadheads
    if isinstance(counts, str):
        counts = _read_counts(fetch("passenger_counts", counts), day, job.reading, findings)
    if isinstance(fleet, str):
        fleet = read_fleet(fetch("fleet", fleet), job.reading, findings)
    if isinstance(deadheads, str):
        deadheads = read_deadheads(fetch("deadheads", deadheads), job.reading, findings)
    inputs = Inputs(
        timetable=timetable,
        date=day.date,
        passenger_counts=counts or (),
        fleet=fleet,
        deadheads=deadheads or (),
        base=read_base(fetch("base", job.base)) if isinstance(job.base, str) else job.base,
        assumptions=findings.assumptions.collected(),
        warnings=findings.warnings.collected(),
        paths=day.paths,
        road_map=road_map,
        crew=crew,
        duties=duty_table.duties_of_the_day(duties, day) if duties else (),
    )
    inputs = with_supplies(inputs, day.supplies, findings)
    return check_plausibility(inputs, day, job)


def read_timetable(
    source: Source,
    date: datetime.date | None,
    reading: Reading,
    retiming: Retiming | None,
    findings: Findings,
    reliefs: ReliefStops = NO_RELIEFS,
) -> Day:
    check_size(source)
    if is_json(source):
        day = Day("json", read_document("timetable", source), date)
    elif feed := feed_in(source, reading, findings.warnings):
        day = feed_reader.read_feed(feed, date, reading, retiming, findings, reliefs)
        return feed.completed(day) if isinstance(feed, TranslatedFeed) else day
    else:
        day = table_reader.read_timetable_table(source, date, reading, findings)
    return _selected(day, reading, source.name)


def read_fleet(source: Source, reading: Reading, findings: Findings) -> Fleet:
    check_size(source)
    if is_json(source):
        fleet: Fleet = read_document("fleet", source)
        return fleet
    return fleet_table.read_fleet_tables(source, reading, findings)


def read_deadheads(source: Source, reading: Reading, findings: Findings) -> tuple[Deadhead, ...]:
    check_size(source)
    if is_json(source):
        return tuple(read_document("deadheads", source))
    return deadhead_table.read_deadhead_table(source, reading, findings)


def read_base(source: Source) -> BasePlan:
    check_size(source)
    return validate(BasePlan, parse_json(source), source.name)


def _read_counts(
    source: Source, day: Day, reading: Reading, findings: Findings
) -> tuple[PassengerCount, ...]:
    check_size(source)
    if is_json(source):
        return tuple(read_document("passenger_counts", source))
    reading = reading.model_copy(update={"time_zone": reading.time_zone or day.time_zone})
    counts = count_reader.read_counts(source, reading, findings, day.trip_stops)
    return loads.trip_loads(counts, day, reading, findings)


def _selected(day: Day, reading: Reading, file: str | None) -> Day:
    whole = day.plannable()
    timetable = select_lines(whole, reading)
    others = {trip.id for trip in whole.trips} - {trip.id for trip in timetable.trips}
    count = len(timetable.trips)
    faults = (too_many_trips(count, file),) if count > limits.MAX_TRIPS else ()
    return replace(
        day, timetable=timetable, other_trips=others | set(day.other_trips), faults=faults
    )
