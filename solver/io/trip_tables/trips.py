"""From a table's rows to its trips and their stations."""

import datetime
from collections.abc import Iterator, Sequence

from solver.io import limits
from solver.io.tables.places import coordinates, kilometres
from solver.io.tables.table import Table, Values
from solver.io.tables.times import seconds_on
from solver.io.trip_tables.columns import PLACE, TripTable
from solver.problem.fields import DAY_SECONDS, Clock
from solver.problem.timetable import Station, Trip

_LONGEST_TRIP_OVER_MIDNIGHT_SECONDS = 8 * 3600
_LATEST_SECONDS = 100 * 3600
_TIMES = ("departure", "arrival", "until")


def read_trips(
    found: TripTable, ids: Sequence[str | None], date: datetime.date | None
) -> list[Trip]:
    """`date` is the service day of times that are written with a date."""
    table = found.table
    departures, arrivals = _times(table, date)
    texts = ("line", "direction", "from", "to", "vehicle_type", "block")
    values: Values = {
        "id": ids,
        **{name: table.texts(name) for name in texts},
        "km": kilometres(table, table.numbers("km")),
        "kwh": table.numbers("kwh"),
        "passengers": table.numbers("passengers"),
        "departure": departures,
        "arrival": arrivals,
        "calls": [found.calls.get(place) for place in table.raw(PLACE.name)],
    }
    trips = table.documents(Trip, values)
    return list(_repeated(table, trips, date)) if table.has_values("every") else trips


def locate_stations(table: Table, stations: dict[str, Station]) -> None:
    """Give each trip's ends the first coordinates that a row has for them."""
    for end in ("from", "to"):
        if f"{end}_lat" not in table and f"{end}_lon" not in table:
            continue
        values: Values = {"id": table.texts(end), **coordinates(table, f"{end}_lat", f"{end}_lon")}
        for station in table.documents(Station, values):
            known = stations[station.id]
            if known.lat is None:
                stations[station.id] = station
            elif station.lat is not None and station != known:
                message = "Rows give these stations different coordinates; the first are used"
                table.warnings.add("conflicting_coordinates", message, station.id)


def _clocks(table: Table, name: str, date: datetime.date | None) -> list[Clock | None]:
    return [
        Clock(seconds_on(each, date)) if each else None for each in table.moments(name, *_TIMES)
    ]


def _times(
    table: Table, date: datetime.date | None
) -> tuple[list[Clock | None], list[Clock | None]]:
    departures, arrivals = _clocks(table, "departure", date), _clocks(table, "arrival", date)
    durations = [None] * len(table) if all(arrivals) else table.numbers("minutes")
    faults = []
    for at, (departure, arrival) in enumerate(zip(departures, arrivals, strict=True)):
        if departure is not None and arrival is None and (minutes := durations[at]) is not None:
            arrival = arrivals[at] = Clock(departure + round(minutes * 60))
        if departure is None or arrival is None:
            continue
        if 0 <= arrival + DAY_SECONDS - departure <= _LONGEST_TRIP_OVER_MIDNIGHT_SECONDS:
            arrivals[at] = Clock(arrival + DAY_SECONDS)
            message = "These trips are taken to arrive after midnight"
            table.warnings.add("times_wrap_at_midnight", message, f"row {table.rows[at]}")
        elif arrival < departure:
            faults.append((at, f"the trip arrives at {arrival}, before it departs at {departure}"))
        elif departure < 0 or arrival >= _LATEST_SECONDS:
            faults.append((at, f"the trip does not run on the service day {date}"))
    table.refuse("arrival" if "arrival" in table else "minutes", faults)
    return departures, arrivals


def _repeated(table: Table, trips: list[Trip], date: datetime.date | None) -> Iterator[Trip]:
    """A row with an interval and a last departure stands for all its departures."""
    rows = zip(trips, table.numbers("every"), _clocks(table, "until", date), strict=True)
    count = 0
    for at, (trip, minutes, until) in enumerate(rows):
        if not minutes or until is None:
            if minutes:
                message = (
                    "These rows have an interval but no last departure, and are one trip each. To "
                    "repeat them, fill a column until"
                )
                table.warnings.add("unread_intervals", message, f"row {table.rows[at]}")
            yield trip
            continue
        if not 1 <= minutes <= 1440:
            table.refuse("every", [(at, "give an interval of 1 to 1,440 minutes")])
        shifts = range(0, (until - trip.departure) % DAY_SECONDS + 1, round(minutes * 60))
        if (count := count + len(shifts)) > limits.MAX_TRIPS:
            raise limits.over_limit(table.file, "trips at intervals", limits.MAX_TRIPS)
        for shift in shifts:
            departure, arrival = Clock(trip.departure + shift), Clock(trip.arrival + shift)
            own = {"id": f"{trip.id}@{departure}", "departure": departure, "arrival": arrival}
            yield trip.model_copy(update={**own, "block": None})
