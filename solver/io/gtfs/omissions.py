"""Says what of a feed the plan leaves out or has to guess, once the date is known."""

import datetime
from collections.abc import Container, Mapping

from solver.io.findings import Notices
from solver.io.gtfs.routes import ON_DEMAND_ROUTE_TYPES, Route
from solver.io.gtfs.stop_times import Run
from solver.io.gtfs.trips import FeedTrip, Services
from solver.io.plausibility.garage_runs import says_empty
from solver.problem.reading import Reading

UNDATED_HEADLINE_SHARE = 0.25
"""Feeds often keep some trips of expired services, so a few without a calendar are no alarm."""


def note_other_routes(
    routes: Mapping[str, Route], selected: Container[str], reading: Reading, warnings: Notices
) -> None:
    if reading.route_types is not None or reading.lines is not None:
        return
    for name, route in routes.items():
        if name in selected or route.is_bus:
            continue
        if route.route_type is None:
            message = "These routes have no readable route_type. Give buses the type 3. Left out"
            warnings.add("unknown_route_type", message, name)
        elif route.route_type in ON_DEMAND_ROUTE_TYPES:
            message = (
                "Call taxis and buses on demand run only when they are booked, so they get no bus. "
                "To plan them, add their type to reading.route_types. Left out"
            )
            warnings.add("on_demand_routes", message, f"{name} (type {route.route_type})")
        else:
            message = (
                "Only buses are planned. To add other modes, set reading.route_types. Left out"
            )
            warnings.add("other_modes", message, f"{name} (type {route.route_type})")


def note_doubts(
    services: Services, date: datetime.date, runs: Mapping[str, Run], warnings: Notices
) -> None:
    used = {trip.service for trip in services.trips.values()}
    warnings.add_any(
        "guessed_calendar",
        f"Which trips run on {date} rests on a guess, so the plan may have too many or too few. "
        "Correct these cells",
        (d.cell for d in services.calendar.doubts if d.service in used and d.dates.covers(date)),
        headline=True,
    )
    warnings.add_any(
        "frequencies_left_out",
        "Rows of frequencies.txt cannot be used, so the plan lacks departures of these trips",
        sorted(services.incomplete & services.on(date).keys()),
        headline=True,
    )
    total = services.undated_count + len(services.trips)
    if services.undated_count >= UNDATED_HEADLINE_SHARE * total:
        message = (
            f"{services.undated_count:,} of the feed's {total:,} trips name a service that is in "
            "no calendar, and are left out. If any run on this date, add their services"
        )
        warnings.add("trips_without_calendar", message, headline=True)
    warnings.add_any(
        "booked_trips",
        "These trips must be booked ahead at every stop, but each is given a bus. To leave out "
        "their lines, name the others in reading.lines. Trips",
        (
            f"{name} (line {services.trips[name].line})"
            for name, run in runs.items()
            if run.boarding == "booked"
        ),
    )
    # A trip that goes on from another of its block may have passengers on board.
    arrivals = {(services.trips[name].block, run.stops[-1]) for name, run in runs.items()}
    warnings.add_any(
        "trips_without_boarding",
        "Nobody may board these trips, and no bus brings passengers to their start. They are "
        "planned as they stand. If they are garage runs, set their drop_off_type to 1 too",
        (
            name
            for name, run in runs.items()
            if run.boarding == "on_board"
            and (services.trips[name].block, run.stops[0]) not in arrivals
            and not is_empty_run(services.trips[name], run)
        ),
    )


def is_empty_run(trip: FeedTrip, run: Run) -> bool:
    """A bus that shows "Not in service" may still set people down, if it calls on the way."""
    sets_down = len(run.stops) > 2
    return run.boarding == "nobody" or (not sets_down and says_empty(trip.headsign))


def left_out_count(
    services: Services, date: datetime.date, runs: Container[str], reading: Reading
) -> int:
    """The date's departures that cannot be planned. A trip of no known route may be any line's."""
    unfit = sum(services.departure_count(trip) for trip in services.on(date) if trip not in runs)
    if reading.lines is not None or reading.agencies is not None:
        return unfit
    return unfit + sum(services.unrouted[name] for name in services.calendar.services_on(date))
