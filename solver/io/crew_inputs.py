"""A job's rules for duties and its operator's own duties, from whichever files hold them."""

from collections.abc import Sequence

from solver.io import crew_table, duty_table
from solver.io.documents import read_document
from solver.io.findings import Findings, Notices
from solver.io.formats import check_size, feed_in
from solver.io.gtfs.calls import ReliefStops
from solver.io.json_input import is_json
from solver.io.source import Fetch, Source
from solver.problem.crew import Crew, DutyTrip
from solver.problem.job import Job
from solver.problem.reading import Reading
from solver.problem.timetable import Timetable


def read_crew(source: Source, reading: Reading, findings: Findings) -> Crew:
    check_size(source)
    if is_json(source):
        crew: Crew = read_document("crew", source)
        return crew
    return crew_table.read_crew_tables(source, reading, findings)


def read_duties(source: Source, reading: Reading, findings: Findings) -> tuple[DutyTrip, ...]:
    check_size(source)
    if is_json(source):
        return tuple(read_document("duties", source))
    if feed := feed_in(source, reading, Notices()):
        return duty_table.duties_in_feed(feed)
    return duty_table.read_duty_table(source, reading, findings)


def crew_of(job: Job, fetch: Fetch, findings: Findings) -> Crew | None:
    if isinstance(job.crew, str):
        return read_crew(fetch("crew", job.crew), job.reading, findings)
    return job.crew


def duties_of(job: Job, fetch: Fetch, findings: Findings) -> tuple[DutyTrip, ...]:
    """The job's `duties`, or else those in its timetable's file. Without a crew there are none."""
    if job.crew is None:
        if job.duties is not None:
            message = "Today's duties are not used, because the job has no crew to price them by"
            findings.warnings.add("duties_without_crew", message)
        return ()
    if isinstance(job.duties, str):
        return read_duties(fetch("duties", job.duties), job.reading, findings)
    if job.duties is not None or not isinstance(job.timetable, str):
        return job.duties or ()
    source = fetch("timetable", job.timetable)
    check_size(source)
    if is_json(source):
        return ()
    feed = feed_in(source, job.reading, Notices())
    return (
        duty_table.duties_in_feed(feed) if feed else duty_table.duties_in_table(source, job.reading)
    )


def relief_stops(crew: Crew | None, duties: Sequence[DutyTrip]) -> ReliefStops:
    if crew is None:
        return ReliefStops()
    named = {point.station for point in crew.relief_points or ()}
    named |= {each.origin for each in duties if each.origin}
    return ReliefStops(frozenset(named), every_terminal=crew.relief_points is None)


def with_blocks_of(duties: Sequence[DutyTrip], timetable: Timetable) -> Timetable:
    """A timetable that has no blocks takes those that today's duties name."""
    blocks = {each.trip: each.block for each in duties if each.block}
    if not blocks or any(trip.block for trip in timetable.trips):
        return timetable
    trips = (trip.model_copy(update={"block": blocks.get(trip.id)}) for trip in timetable.trips)
    return timetable.model_copy(update={"trips": tuple(trips)})
