"""From a job with `dates` to its period: finds the day types, and reads each once."""

import datetime
from calendar import FRIDAY
from collections.abc import Callable, Hashable
from dataclasses import dataclass
from functools import cache

from solver.errors import InputError
from solver.io import limits
from solver.io.day import TripCounts, busiest_date
from solver.io.findings import Findings, Notices, setting_fault
from solver.io.formats import check_size, feed_in
from solver.io.gtfs.feed import Feed
from solver.io.gtfs.routes import read_routes, select_routes
from solver.io.gtfs.trips import read_services
from solver.io.json_input import is_json
from solver.io.load import load_problem, read_inputs, read_timetable
from solver.io.source import Fetch
from solver.io.translation.builder import TranslatedFeed
from solver.problem.dates import DateRange
from solver.problem.job import Inputs, Job
from solver.problem.period import Period, build_day_types, on_date
from solver.problem.problem import Problem

_NOTHING_RUNS = ("no_service", "no_trips")


@dataclass(frozen=True)
class _Calendar:
    """Dates with the same `key` have the same trips, and one with the key None has none."""

    key: Callable[[datetime.date], Hashable]
    trip_counts: TripCounts | None = None
    time_zone: str | None = None


def load_day_or_period(job: Job, fetch: Fetch) -> Problem | Period:
    return load_problem(job, fetch) if job.dates is None else load_period(job, job.dates, fetch)


def load_period(job: Job, dates: DateRange, fetch: Fetch) -> Period:
    if job.date is not None:
        raise _refusal("conflicting_dates", "give either date or dates, and not both")
    fetch, day_job = cache(fetch), job.model_copy(update={"dates": None})
    calendar = _calendar_of(day_job, fetch)

    def key(date: datetime.date) -> Hashable:
        """A file of counts may tell a Saturday's loads from a weekday's."""
        trips = calendar.key(date)
        kind_of_day = max(date.weekday(), FRIDAY) if isinstance(job.passenger_counts, str) else None
        return trips and (trips, kind_of_day)

    alike: dict[Hashable, list[datetime.date]] = {}
    for date in dates.dates():
        alike.setdefault(key(date), []).append(date)
    alike.pop(None, None)
    days = _read_days(day_job, fetch, list(alike.values()))
    if not days:
        raise _no_service(dates, calendar.trip_counts)
    days.sort(key=lambda day: (-len(day[1].timetable.trips), -len(day[0])))
    day_types = build_day_types(day_job, [(tuple(sorted(own)), inputs) for own, inputs in days])
    before = datetime.date.fromordinal(max(dates.first.toordinal() - 1, 1))
    like_eve = alike.get(key(before), [None])[0]
    return Period(
        dates=dates,
        day_types=day_types,
        eve=next((at for at, each in enumerate(day_types) if like_eve in each.dates), None),
        time_zone=job.reading.time_zone or calendar.time_zone,
        tied_lines=job.retiming.tied_lines if job.retiming else (),
        fleet=days[0][1].fleet,
    )


def _read_days(
    job: Job, fetch: Fetch, groups: list[list[datetime.date]]
) -> list[tuple[list[datetime.date], Inputs]]:
    """Groups of dates that turn out to have the same trips and loads become one."""
    days: dict[Hashable, tuple[list[datetime.date], Inputs]] = {}
    for dates in groups:
        try:
            inputs = read_inputs(job.model_copy(update={"date": dates[0]}), fetch)
        except InputError as error:
            if all(fault.code in _NOTHING_RUNS for fault in error.faults):
                continue
            raise on_date(error, dates[0]) from None
        content = frozenset(inputs.timetable.trips), frozenset(inputs.passenger_counts)
        days.setdefault(content, ([], inputs))[0].extend(dates)
        trip_count = sum(len(each.timetable.trips) for _, each in days.values())
        if len(days) > limits.MAX_DAY_TYPES or trip_count > limits.MAX_PERIOD_TRIPS:
            message = (
                f"a period may have {limits.MAX_DAY_TYPES} day types with "
                f"{limits.MAX_PERIOD_TRIPS:,} trips among them. This one reaches {len(days)} with "
                f"{trip_count:,} on {dates[0]}; end it before that date, or select fewer lines"
            )
            raise _refusal("limit_exceeded", message)
    return list(days.values())


def _calendar_of(job: Job, fetch: Fetch) -> _Calendar:
    source = fetch("timetable", job.timetable) if isinstance(job.timetable, str) else None
    if source is not None:
        check_size(source)
    if source is None or is_json(source):
        return _Calendar(lambda _: "every day")
    feed = feed_in(source, job.reading, Notices())
    if feed and not feed.equals and (calendar := _feed_calendar(feed, job)):
        return calendar
    # A feed gets here only with a fault, which its reader then names.
    day = read_timetable(source, None, job.reading, None, Findings())
    if feed:
        day.plannable()
    if counts := day.trip_counts:
        return _Calendar(lambda date: date if date in counts else None, counts)
    return _Calendar(datetime.date.isoweekday)


def _feed_calendar(feed: Feed, job: Job) -> _Calendar | None:
    feed.require("routes.txt", "trips.txt", "stops.txt", "stop_times.txt")
    routes = read_routes(feed)
    lines = {route.line.id for route in select_routes(routes.values(), job.reading)}
    services = read_services(feed, routes, lines)
    if not (trip_counts := services.trip_counts()):
        return None
    selected = {trip.service for trip in services.trips.values()}
    faults = feed.translation.operations.faults if isinstance(feed, TranslatedFeed) else {}

    def key(date: datetime.date) -> Hashable:
        running = frozenset(s for s in selected if services.calendar.runs(s, date))
        return (running, date in faults) if running else None

    return _Calendar(key, trip_counts, feed.time_zone())


def _no_service(dates: DateRange, trip_counts: TripCounts | None) -> InputError:
    message = f"no selected trip can be planned from {dates.first} to {dates.last}"
    if trip_counts:
        message += (
            f". There is service on {len(trip_counts):,} dates from {min(trip_counts)} to "
            f"{max(trip_counts)}, and the busiest is {busiest_date(trip_counts)}"
        )
    return _refusal("no_service", message)


def _refusal(code: str, message: str) -> InputError:
    return InputError([setting_fault(code, message, "/dates")])
