"""Trips that carry nobody. They are not work to plan, but tell the depots and the empty runs."""

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence, Set
from dataclasses import replace
from statistics import median

import numpy as np

from solver.io.findings import Findings
from solver.io.plausibility.bounds import reach_km
from solver.io.plausibility.evidence import Evidence
from solver.problem.fields import DAY_SECONDS
from solver.problem.fleet import Deadhead, Depot
from solver.problem.job import Inputs
from solver.problem.timetable import Line, Trip

_EMPTY_LINE = re.compile(
    r"dead.?(head|run)|empty(.run)?|garage.run|(not.in|out.of).service|pull.?(out|in|back)"
    r"|(leer|betriebs|(aus|ein)(rück|setz))fahrt|haut.le.pied|(leeg|materieel)rit"
    r"|tomkörning|tomkjøring",
    re.IGNORECASE,
)
"""What timetables give as the line or the headsign of a run without passengers."""


def take_out_garage_runs(evidence: Evidence, findings: Findings) -> Inputs | None:
    empty = set() if evidence.job.reading.keep_empty_trips else _empty_trips(evidence)
    if not empty:
        return None
    names = [trip.id for trip in evidence.trips if trip.id in empty]
    if len(names) == len(evidence.trips):
        message = (
            "By the timetable, no trip at all carries passengers. That is taken as a mistake, and "
            "all are planned"
        )
        findings.warnings.add("no_trip_with_passengers", message)
        return None
    findings.warnings.add_any(
        "garage_runs",
        "These trips carry no passengers, so the plan makes its own empty runs in their place. "
        "Their times are used where the deadheads give none. To plan them as they stand, set "
        "reading.keep_empty_trips=true. Left out",
        names,
    )
    return replace(
        evidence.without_trips(dict.fromkeys(empty)),
        garages=tuple(_garages(evidence, empty)),
        garage_runs=tuple(_runs(evidence, empty)),
    )


def carries_nobody(line: Line) -> bool:
    return says_empty(line.name or line.id)


def says_empty(text: str) -> bool:
    return bool(_EMPTY_LINE.fullmatch(text))


def _empty_trips(evidence: Evidence) -> set[str]:
    """A passenger count outweighs what the timetable says."""
    lines = {line.id for line in evidence.names.lines.values() if carries_nobody(line)}
    marked = evidence.day.empty_trips
    empty = {
        trip.id
        for trip in (evidence.trips if lines or marked else ())
        if (trip.id in marked or trip.line in lines) and not trip.passengers
    }
    return empty - {count.trip for count in evidence.inputs.passenger_counts if count.passengers}


def _garages(evidence: Evidence, empty: Set[str]) -> Iterator[Depot]:
    """Where buses set off empty at the start of their day, or arrive empty at its end.

    A terminal is a garage only if today's blocks both start and end there with an empty run.
    """
    place = evidence.names.place
    blocks: defaultdict[str | None, list[Trip]] = defaultdict(list)
    for trip in sorted(evidence.trips, key=lambda trip: (trip.departure, trip.arrival)):
        blocks[trip.block].append(trip)
    loose = _ends([trip for trip in blocks.pop(None, ()) if trip.id in empty])
    starts = {place(trips[0].origin) for trips in blocks.values() if trips[0].id in empty}
    ends = {place(trips[-1].destination) for trips in blocks.values() if trips[-1].id in empty}
    terminals = set(map(place, _ends([trip for trip in evidence.trips if trip.id not in empty])))
    for name in sorted({*starts, *ends, *map(place, loose)} - terminals | starts & ends):
        if station := evidence.names.stations.get(name):
            yield Depot(id=name, name=station.name, lat=station.lat, lon=station.lon)


def _ends(trips: Sequence[Trip]) -> set[str]:
    return {name for trip in trips for name in (trip.origin, trip.destination)}


def _runs(evidence: Evidence, empty: Set[str]) -> Iterator[Deadhead]:
    """For each pair of stations, the median of the runs whose time can be true."""
    place, seconds = evidence.names.place, evidence.seconds
    too_fast = np.fmax(evidence.km, evidence.straight_km) > reach_km(seconds)
    pairs: defaultdict[tuple[str, str], list[Trip]] = defaultdict(list)
    for _, trip in evidence.where((seconds > 0) & (seconds < DAY_SECONDS) & ~too_fast):
        if trip.id in empty and place(trip.origin) != place(trip.destination):
            pairs[place(trip.origin), place(trip.destination)].append(trip)
    for (origin, destination), trips in pairs.items():
        lengths = [trip.km for trip in trips if trip.km is not None]
        yield Deadhead(
            origin=origin,
            destination=destination,
            minutes=median(trip.arrival - trip.departure for trip in trips) / 60,
            km=median(lengths) if lengths else None,
        )
