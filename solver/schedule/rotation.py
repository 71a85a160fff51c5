"""Gives each date's vehicle days to the buses that stand in their depots."""

import datetime
from bisect import bisect_right, insort
from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from operator import itemgetter
from zoneinfo import ZoneInfo

from solver.schedule.result import Vehicle

Stock = tuple[str, str]
"""A vehicle type and a depot."""

_READY = itemgetter(0)


@dataclass
class Rotation:
    """`buses` names the bus of each date and vehicle id. `needed` counts the buses that each stock
    must start with, and `complete_on` is the date on which it first takes them all."""

    buses: dict[tuple[datetime.date, str], str] = field(default_factory=dict)
    types: dict[str, str] = field(default_factory=dict)
    needed: Counter[Stock] = field(default_factory=Counter)
    complete_on: dict[Stock, datetime.date] = field(default_factory=dict)


def rotate(
    days: Mapping[datetime.date, Sequence[Vehicle]],
    stay_seconds: int,
    time_zone: str | None,
    *,
    one_depot: bool = False,
) -> Rotation:
    """A bus runs one vehicle day of a date, and is ready `stay_seconds` after it pulls in.

    A pull-out takes the bus that was ready last, and a new one only where none is ready. So no
    fewer buses will do. With `one_depot`, a bus may leave from any depot.
    """
    rotation = Rotation()
    parked: defaultdict[Stock, list[tuple[int, str]]] = defaultdict(list)
    for date in sorted(days):
        start, returning = day_start(date, time_zone), []
        for vehicle in sorted(days[date], key=lambda each: each.activities[0].start):
            out, back = vehicle.activities[0], vehicle.activities[-1]
            stock = vehicle.type, "" if one_depot else out.origin
            if ready := bisect_right(parked[stock], start + out.start, key=_READY):
                _, bus = parked[stock].pop(ready - 1)
            else:
                bus = str(len(rotation.types) + 1)
                rotation.types[bus] = vehicle.type
                rotation.needed[stock] += 1
                rotation.complete_on[stock] = date
            rotation.buses[date, vehicle.id] = bus
            home = vehicle.type, "" if one_depot else back.destination
            returning.append((home, start + back.end + stay_seconds, bus))
        for home, time, bus in returning:
            insort(parked[home], (time, bus))
    return rotation


def day_start(date: datetime.date, time_zone: str | None) -> int:
    """In seconds since 1970. It is twelve hours before noon, also where the clocks change."""
    zone = ZoneInfo(time_zone) if time_zone else datetime.UTC
    return round(datetime.datetime.combine(date, datetime.time(12), zone).timestamp()) - 12 * 3600
