"""Finds a result's trips in the feed, and names the trips and blocks of the export."""

import datetime
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import pairwise

from solver.io.exports.gtfs.caveats import broken_id_notes
from solver.io.exports.gtfs.dates import PlanDates, plan_dates
from solver.io.exports.gtfs.names import Names, dated_id, gtfs_date
from solver.io.exports.gtfs.working import Working, hand_over
from solver.io.findings import listed, refusal
from solver.io.gtfs.feed import Feed
from solver.io.gtfs.omissions import is_empty_run
from solver.io.gtfs.routes import read_routes, select_routes
from solver.io.gtfs.stop_times import Run, StopTimes
from solver.io.gtfs.stops import read_stops
from solver.io.gtfs.trips import Services, read_services
from solver.io.plausibility.garage_runs import carries_nobody
from solver.problem.reading import Reading
from solver.schedule.long_days import is_long
from solver.schedule.result import Result


@dataclass(frozen=True)
class PlannedFeed:
    """A feed and the plan for it.

    `by_vehicle` holds each bus's workings in its order, and `by_source` those of each trip in
    trips.txt by time: none for a trip that the plan withdraws. `notes`
    gathers what the user should know of the export.
    """

    feed: Feed
    result: Result
    date: datetime.date
    services: Services
    dates: PlanDates
    by_vehicle: dict[str, list[Working]]
    by_source: dict[str, list[Working]]
    notes: list[str]

    def keeps_original(self, trip: str) -> bool:
        """Whether a trip stays in the feed as it is: it is not planned, or runs on other dates."""
        return (
            trip not in self.by_source or self.services.trips[trip].service in self.dates.remainders
        )


def plan_in_feed(
    feed: Feed,
    result: Result,
    reading: Reading,
    on: Sequence[datetime.date] | None,
    notes: list[str],
) -> PlannedFeed:
    """The plan runs `on` those dates, or else on all that have the same trips."""
    date = on[0] if on else result.date or datetime.date.today()
    routes = read_routes(feed)
    lines = {route.line.id for route in select_routes(routes.values(), reading)}
    # A stored plan may have lines that are no longer selected by default, such as call taxis.
    lines |= {trip.line for trip in result.trips}
    services = read_services(feed, routes, lines)
    runs = StopTimes(feed, services.on(date), services.all_ids, read_stops(feed)).runs
    sources = _sources(feed, services, runs, result, date)
    worked = {trip for trip, _ in sources.values()}
    withdrawn = [
        trip
        for trip, run in runs.items()
        if trip not in worked
        and (
            is_empty_run(services.trips[trip], run)
            or carries_nobody(routes[services.trips[trip].line].line)
            or (reading.drop_copied_trips and services.departure_count(trip))
        )
    ]
    if withdrawn:
        message = "Garage runs and copies that the plan does without do not run on its dates"
        notes.append(f"{message} ({len(withdrawn):,}): {listed(withdrawn, 3)}.")
    dates = plan_dates(feed, services, {*worked, *withdrawn}, date, on)
    by_source: dict[str, list[Working]] = {trip: [] for trip in withdrawn}
    planned = PlannedFeed(feed, result, date, services, dates, {}, by_source, notes)
    _add_workings(planned, sources)
    _name_blocks(planned)
    _note_long_days(planned)
    notes += broken_id_notes(feed)
    return planned


def _sources(
    feed: Feed, services: Services, runs: Mapping[str, Run], result: Result, date: datetime.date
) -> dict[str, tuple[str, Run]]:
    """For each trip of the result, its id in trips.txt and its stop times."""
    source_of = {name: trip for trip in runs for name in services.departure_ids(trip)}
    found = {
        trip.id: source_of.get(name := trip.id.strip()) or source_of.get(dated_id(name, date), "")
        for trip in result.trips
    }
    if missing := [trip for trip, source in found.items() if source not in runs]:
        message = f"this is not the planned timetable: on {date} it lacks {listed(missing, 5)}"
        raise refusal("other_timetable", message, feed.archive.name)
    return {trip: (source, runs[source]) for trip, source in found.items()}


def _add_workings(plan: PlannedFeed, sources: Mapping[str, tuple[str, Run]]) -> None:
    """A trip keeps its id unless other dates need it. Further buses on it get `+2` and on."""
    names, buses = Names(plan.services.all_ids), Counter[str]()
    steps = [(a, a.trip, v.id) for v in plan.result.vehicles for a in v.activities if a.trip]
    for activity, trip, vehicle in sorted(steps, key=lambda step: step[0].start):
        source, run = sources[trip]
        service, rank = plan.services.trips[source].service, buses[trip]
        buses[trip] += 1
        copied = service in plan.dates.remainders
        name = dated_id(trip, plan.date) if copied and trip == source else trip
        name = source if source == dated_id(trip, plan.date) and not copied else name
        name += f"+{rank + 1}" if rank else ""
        offset = activity.start - run.departure
        working = Working(
            id=source if name == source else names.new(name),
            source=source,
            run=run,
            service=plan.dates.service if copied else service,
            activity=activity,
            rank=rank,
            offset=offset,
            earliest=max(0, min(run.times[0], run.departure) + offset),
            latest=max(run.times[-1], run.arrival) + offset,
        )
        plan.by_source.setdefault(source, []).append(working)
        plan.by_vehicle.setdefault(vehicle, []).append(working)
    for workings in plan.by_vehicle.values():
        for before, after in pairwise(workings):
            hand_over(before, after)


def _name_blocks(plan: PlannedFeed) -> None:
    """A block is a bus's whole day, under a name that no other date or trip uses."""
    rows = plan.feed.rows("trips.txt", ("trip_id",), ("block_id",))
    names = Names(block for _, (trip, block) in rows if plan.keeps_original(trip))
    for vehicle, workings in plan.by_vehicle.items():
        block = names.new(f"{gtfs_date(plan.date)}-{vehicle}")
        for working in workings:
            working.block = block


def _note_long_days(plan: PlannedFeed) -> None:
    """A day of more than 24 hours overlaps itself where the plan runs on two dates in a row."""
    long = [plan.by_vehicle[bus.id][0].block for bus in plan.result.vehicles if is_long(bus)]
    if long and any((later - date).days == 1 for date, later in pairwise(plan.dates.dates)):
        plan.notes.append(
            "These blocks last over 24 hours, so one bus cannot run them on two dates in a row: "
            f"{listed(long, 3)}."
        )
