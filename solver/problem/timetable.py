"""One day's timetable, and the passenger counts that go with it."""

from pydantic import Field

from solver.problem.fields import (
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
    """A place where trips start, end or call. A merged station also answers to its `aliases`."""

    id: Id
    name: Text | None = None
    lat: Latitude | None = None
    lon: Longitude | None = None
    aliases: tuple[Id, ...] = ()


class Line(Document):
    """What passengers call a line, and who runs it."""

    id: Id
    name: Text | None = None
    agency: Text | None = None


class Call(Document):
    """A stop on the way. Only transfers look at these."""

    station: Id
    arrival: Clock
    departure: Clock


class Trip(Document):
    """One run of a line with passengers. `passengers` is the highest load on board."""

    id: Id
    line: Id
    direction: Id | None = None
    origin: Id = Field(alias="from")
    destination: Id = Field(alias="to")
    departure: Clock
    arrival: Clock
    km: Kilometres | None = None
    passengers: Passengers | None = None
    vehicle_type: Id | None = None
    block: Id | None = None
    calls: tuple[Call, ...] = ()


class TimedTransfer(Document):
    """A published promise that one trip waits for another, as GTFS `transfer_type` 1 makes.

    A line or trip that is left out stands for any. Retiming shortens no wait to less than
    `min_minutes`, and none that is already shorter.
    """

    from_station: Id
    to_station: Id
    from_line: Id | None = None
    to_line: Id | None = None
    from_trip: Id | None = None
    to_trip: Id | None = None
    min_minutes: Minutes = 0


class Timetable(Document):
    """The trips of one service day. `in_seat_transfers` are pairs of trip ids."""

    stations: tuple[Station, ...] = ()
    lines: tuple[Line, ...] = ()
    trips: tuple[Trip, ...] = Field(min_length=1)
    in_seat_transfers: tuple[tuple[Id, Id], ...] = ()
    timed_transfers: tuple[TimedTransfer, ...] = ()


class PassengerCount(Document):
    """The highest load of one trip. It overrides the trip's own `passengers`."""

    trip: Id
    passengers: Passengers
