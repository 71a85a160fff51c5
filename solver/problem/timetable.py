"""One day's timetable, and the passenger counts that go with it."""

from pydantic import Field

from solver.problem.fields import (
    Amount,
    Clock,
    Document,
    Id,
    Kilometres,
    Latitude,
    Longitude,
    Minutes,
    Passengers,
    Text,
)


class Station(Document):
    """A place where trips start, end or call."""

    id: Id
    """The id that trips, empty runs and rules use for this station."""
    name: Text | None = None
    """A label for people."""
    lat: Latitude | None = None
    """Latitude in degrees north (WGS 84)."""
    lon: Longitude | None = None
    """Longitude in degrees east (WGS 84)."""
    aliases: tuple[Id, ...] = ()
    """Other ids, such as those of its platforms, that any field may use for it."""


class Line(Document):
    """What passengers call a line, and who runs it."""

    id: Id
    """The id that trips and rules use for this line. From GTFS, its `route_id`."""
    name: Text | None = None
    """What passengers call it."""
    agency: Text | None = None
    """Who runs it."""


class Call(Document):
    """A stop on the way. Only transfers and drivers' reliefs look at these."""

    station: Id
    """The station's id."""
    arrival: Clock
    """When the trip arrives there, as HH:MM:SS from the start of the service day."""
    departure: Clock
    """When the trip leaves there, as HH:MM:SS from the start of the service day."""


class Trip(Document):
    """One run of a line with passengers."""

    id: Id
    """The trip's id, unique within the day."""
    line: Id
    """Its line's id."""
    direction: Id | None = None
    """A label for its direction on the line."""
    origin: Id = Field(alias="from")
    """The station where it starts."""
    destination: Id = Field(alias="to")
    """The station where it ends."""
    departure: Clock
    """When it starts, as HH:MM:SS from the start of the service day."""
    arrival: Clock
    """When it ends, as HH:MM:SS from the start of the service day. It may pass 24:00:00."""
    km: Kilometres | None = None
    """Its length in kilometres. By default it is estimated from coordinates."""
    kwh: Amount | None = Field(default=None, exclude_if=lambda value: value is None)
    """What any electric bus uses on it, in kWh. By default its battery's rates give that."""
    passengers: Passengers | None = None
    """The most people on board at once. If unknown, the trip needs its current type's capacity."""
    vehicle_type: Id | None = None
    """The type that runs it today. By default, its line's or the fleet's."""
    block: Id | None = None
    """The id of today's block that runs it."""
    calls: tuple[Call, ...] = ()
    """Its stops on the way, in order."""


class TimedTransfer(Document):
    """A published promise that one trip waits for another, as GTFS `transfer_type` 1 makes.

    A line or trip that is left out stands for any. Retiming shortens no wait to less than
    `min_minutes`, and none that is already shorter.
    """

    from_station: Id
    """The station where passengers get off."""
    to_station: Id
    """The station where they get on."""
    from_line: Id | None = None
    """The line that they arrive on. By default, any."""
    to_line: Id | None = None
    """The line that they leave on. By default, any."""
    from_trip: Id | None = None
    """The trip that they arrive on. By default, any."""
    to_trip: Id | None = None
    """The trip that they leave on. By default, any."""
    min_minutes: Minutes = 0
    """The minutes that the change takes."""


class Timetable(Document):
    """The trips of one service day."""

    stations: tuple[Station, ...] = ()
    """The stations. By default, those that the trips name."""
    lines: tuple[Line, ...] = ()
    """The lines' names and agencies. A line need not be listed."""
    trips: tuple[Trip, ...] = Field(min_length=1)
    """The trips of the day."""
    in_seat_transfers: tuple[tuple[Id, Id], ...] = ()
    """Pairs of trip ids that one bus is published to run in a row, as for an in-seat transfer."""
    timed_transfers: tuple[TimedTransfer, ...] = ()
    """Connections that the timetable promises."""


class PassengerCount(Document):
    """The highest load of one trip. It overrides the trip's own `passengers`."""

    trip: Id
    """The trip's id."""
    passengers: Passengers
    """The most people on board at once."""
