"""Cuts vehicles' outings into tasks, which run from one relief to the next."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from solver.arrays import Ints, ints
from solver.column_generation.rules import Records
from solver.duties.agreement import TASK
from solver.problem.crew import seconds_of
from solver.problem.problem import Problem, ServiceTrip
from solver.schedule.result import Activity, Vehicle


class Relief(NamedTuple):
    time: int
    place: str


@dataclass(frozen=True)
class Outing:
    """A bus's time from the start of a pull-out to the end of the next pull-in."""

    vehicle: str
    activities: tuple[Activity, ...]


@dataclass(frozen=True, eq=False)
class Tasks:
    """`records` are in the order of time, and number their `outings`. `stands` are the starts and
    ends of the stands in which a driver could take a break."""

    records: Records
    stands: Ints
    outings: Sequence[Outing]


def outings_of(vehicles: Sequence[Vehicle]) -> list[Outing]:
    outings = []
    for vehicle in vehicles:
        day = vehicle.activities
        starts = [nth for nth, activity in enumerate(day) if activity.kind == "pull_out"]
        outings += [Outing(vehicle.id, day[a:b]) for a, b in pairwise([*starts, len(day)])]
    return outings


def list_tasks(problem: Problem, outings: Sequence[Outing]) -> Tasks:
    trips, index = {trip.id: trip for trip in problem.trips}, problem.empty_runs.index
    rows, stands, node = [], list[tuple[int, int]](), 0
    for number, outing in enumerate(outings):
        reliefs = _usable_reliefs(problem, list(_reliefs(problem, trips, outing)))
        allows_break = [
            (one.end, other.start)
            for one, other in pairwise(outing.activities)
            if one.end < other.start and problem.crew_rules.breaks_at.get(one.destination)
        ]
        whole = number, index[reliefs[0].place], reliefs[-1].time
        for nth, (start, end) in enumerate(pairwise(reliefs)):
            first_stand = len(stands)
            stands += [stand for stand in allows_break if start.time <= stand[0] < end.time]
            course = start.time, end.time, node, node + 1, index[start.place], index[end.place]
            flags = nth == 0, nth == len(reliefs) - 2, True, True
            rows.append((*course, *whole, first_stand, len(stands), *flags))
            node += 1
        node += 1
    records = np.array(rows, TASK)
    return Tasks(records[in_time_order(records)], ints(stands), outings)


def in_time_order(records: Records) -> Ints:
    """Tasks of no time at one moment keep their order."""
    return ints(np.lexsort((records["end"], records["start"])))


def reliefs_on(problem: Problem, trip: ServiceTrip, offset: int) -> list[Relief]:
    """The reliefs at a trip's calls on the way, where it runs `offset` seconds late."""
    points = problem.crew_rules.breaks_at
    return [Relief(c.arrival + offset, c.station) for c in trip.calls if c.station in points]


def _usable_reliefs(problem: Problem, reliefs: Sequence[Relief]) -> list[Relief]:
    """Without those that would leave too short a piece at either end of the outing."""
    types, first, last = problem.crew_rules.terms.duty_types, reliefs[0], reliefs[-1]
    shortest = min(seconds_of(kind.min_piece_minutes) for kind in types)
    inner = (each for each in dict.fromkeys(reliefs) if each not in (first, last))
    return [
        first,
        *(r for r in inner if first.time + shortest <= r.time <= last.time - shortest),
        last,
    ]


def _reliefs(problem: Problem, trips: dict[str, ServiceTrip], outing: Outing) -> Iterator[Relief]:
    first, last = outing.activities[0], outing.activities[-1]
    yield Relief(first.start, first.origin)
    for activity in outing.activities:
        if activity.trip is not None:
            trip = trips[activity.trip]
            yield from reliefs_on(problem, trip, activity.start - trip.departure)
            if activity.destination in problem.crew_rules.breaks_at:
                yield Relief(activity.end, activity.destination)
    yield Relief(last.end, last.destination)
