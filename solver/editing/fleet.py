"""Why a plan needs its buses: the trips that force their number, and a shift that frees one.

The fewest buses are a minimum path cover of the trips, which a maximum matching of arrivals to
departures gives (Dantzig and Fulkerson, 1954). The alternating paths from the unmatched arrivals
then mark trips of which no two can follow each other (König's theorem). Only time is heeded: the
layovers and the quickest empty runs, with each trip on its planned type.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import islice
from typing import NamedTuple, Self

import numpy as np

from solver.arrays import Flags, Ints, ints
from solver.editing.edits import ForcingTrip, FreeingShift, TypeNeed
from solver.editing.routing import Day
from solver.links.rule import Links
from solver.problem.fields import Clock
from solver.problem.problem import Problem

MAX_SHIFT_MINUTES = 30
_MOST_TRIED_SHIFTS = 60
_NONE = -1


@dataclass(frozen=True)
class _Runs:
    """A row per trip of a bus. `planned` is the row that follows it in the plan: that link counts
    as possible whatever time it has, as a lock or `like_today` may waive the layover."""

    origin: Ints
    destination: Ints
    leaves: Ints
    ready: Ints
    planned: Ints
    seconds: Ints

    def mirrored(self) -> Self:
        """With time running backwards."""
        ends = self.destination, self.origin, -self.ready, -self.leaves
        return type(self)(*ends, _inverse(self.planned), self.seconds.T)

    def lacking(self, before: Ints, after: Ints) -> Ints:
        """The seconds that a bus would be late."""
        running = self.seconds[self.destination[before], self.origin[after]]
        return ints(self.ready[before] + running - self.leaves[after])


class _Search(NamedTuple):
    """The arrivals that alternating paths reach, and by departure the arrival that leads to it."""

    arrivals: Flags
    parent: Ints


def explain_fleet(problem: Problem, links: Links, days: Sequence[Day]) -> list[TypeNeed]:
    """What forces the number of buses, for each type that the `days` use."""
    by_kind = {kind: [d for d in days if d.kind == kind] for kind in sorted({d.kind for d in days})}
    return [_need(problem, links, own) for own in by_kind.values()]


def _need(problem: Problem, links: Links, days: Sequence[Day]) -> TypeNeed:
    trip, runs = _runs_of(links, days)
    buses = [day.id for day in days for _ in day.trips]
    following = runs.planned.copy()
    search = _maximise(runs, following)

    def trip_at(row: int) -> ForcingTrip:
        name = problem.trips[trip[row]].id
        return ForcingTrip(trip=name, vehicle=buses[row], start=Clock(runs.leaves[row]))

    tried = islice(_shifts(runs, following, search.arrivals), _MOST_TRIED_SHIFTS)
    found = next((each for each in tried if _frees_a_bus(runs, following, *each)), None)
    forcing = np.flatnonzero(search.arrivals & (search.parent == _NONE))
    return TypeNeed(
        type=problem.vehicle_types[days[0].kind].id,
        vehicles=len(days),
        fewest=int((following == _NONE).sum()),
        trips=tuple(sorted(map(trip_at, forcing.tolist()), key=lambda each: each.start)),
        shift=FreeingShift(**dict(trip_at(found[0])), minutes=found[1]) if found else None,
    )


def _runs_of(links: Links, days: Sequence[Day]) -> tuple[Ints, _Runs]:
    trips, trip = links.trips, ints([trip for day in days for trip in day.trips])
    delay = ints([delay for day in days for delay in day.delays])
    leaves, arrives = trips.departure[trip] + delay, trips.arrival[trip] + delay
    # A trip that takes no time must not follow itself.
    ready = np.maximum(arrives + trips.layover_seconds[trip], leaves + 1)
    planned = np.arange(1, len(trip) + 1)
    planned[np.append(leaves[1:] < arrives[:-1], True)] = _NONE
    planned[np.cumsum([len(day.trips) for day in days]) - 1] = _NONE
    ends = trips.origin[trip], trips.destination[trip]
    return trip, _Runs(*ends, leaves, ready, planned, links.periods.quickest)


def _inverse(following: Ints) -> Ints:
    preceding = np.full(len(following), _NONE)
    preceding[following[following != _NONE]] = np.flatnonzero(following != _NONE)
    return preceding


def _search(runs: _Runs, following: Ints) -> _Search:
    """Breadth first. A level reaches all that leaves a place after its first bus can be there."""
    preceding, parent = _inverse(following), np.full(len(following), _NONE)
    reached = following == _NONE
    level = np.flatnonzero(reached)
    while len(level):
        there = runs.ready[level, None] + runs.seconds[runs.destination[level]]
        in_time = there.min(axis=0)[runs.origin] <= runs.leaves
        leader = np.where(in_time, level[there.argmin(axis=0)][runs.origin], _NONE)
        linked = level[runs.planned[level] != _NONE]
        leader[runs.planned[linked]] = linked
        new = (leader != _NONE) & (parent == _NONE)
        parent[new] = leader[new]
        level = preceding[new & (preceding != _NONE)]
        reached[level] = True
    return _Search(reached, parent)


def _maximise(runs: _Runs, following: Ints) -> _Search:
    """Augments the matching `following` in place, and gives the search that found no more."""
    while True:
        search = _search(runs, following)
        free = np.flatnonzero((search.parent != _NONE) & (_inverse(following) == _NONE))
        if not len(free):
            return search
        departure = free[0]
        while departure != _NONE:
            arrival = search.parent[departure]
            following[arrival], departure = departure, following[arrival]


def _shifts(runs: _Runs, following: Ints, arrivals: Flags) -> Iterator[tuple[int, int]]:
    """Rows and minutes, the smallest first. A further link helps only between an arrival and a
    departure that can each be left unmatched (the Dulmage-Mendelsohn decomposition)."""
    departures = np.flatnonzero(_search(runs.mirrored(), _inverse(following)).arrivals)
    found = set()
    for before in np.flatnonzero(arrivals).tolist():
        minutes = -(-runs.lacking(ints(before), departures) // 60)
        near = (minutes <= MAX_SHIFT_MINUTES) & (departures != before)
        for after, lack in zip(departures[near].tolist(), minutes[near].tolist(), strict=True):
            found.add((after, lack))
            if runs.leaves[before] >= 60 * lack:
                found.add((before, -lack))
    return iter(sorted(found, key=lambda each: (abs(each[1]), each[1] < 0, each[0])))


def _frees_a_bus(runs: _Runs, following: Ints, row: int, minutes: int) -> bool:
    """The shift may break a link of the trip's own, so the matching is made again."""
    moved = 60 * minutes * (np.arange(len(following)) == row)

    def kept(links: Ints) -> Ints:
        rows, tighter = np.arange(len(links)), moved > moved[links]
        is_late = runs.lacking(rows, links) + moved - moved[links] > 0
        return np.where(tighter & is_late, _NONE, links)

    times = {"leaves": runs.leaves + moved, "ready": runs.ready + moved}
    trial = kept(following)
    _maximise(replace(runs, **times, planned=kept(runs.planned)), trial)
    return bool((trial == _NONE).sum() < (following == _NONE).sum())
