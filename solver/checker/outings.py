"""Checks that every bus has exactly one driver while it is out, changed only where that can be."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field

from solver.checker.rules import Breach, Rule, on_vehicle
from solver.problem.problem import Problem
from solver.schedule.duties import Duty, Piece
from solver.schedule.result import Activity, Vehicle


@dataclass(eq=False)
class Outing:
    """A bus's time out of the depot, and the times and places at which its driver can change."""

    vehicle: str
    activities: list[Activity] = field(default_factory=list)
    reliefs: set[tuple[int, str]] = field(default_factory=set)

    @property
    def start(self) -> int:
        return self.activities[0].start

    @property
    def end(self) -> int:
        return self.activities[-1].end


class Outings:
    """The outings of some vehicles."""

    def __init__(self, problem: Problem, vehicles: Sequence[Vehicle]) -> None:
        trips, points = {trip.id: trip for trip in problem.trips}, problem.crew_rules.breaks_at
        self.by_vehicle: dict[str, list[Outing]] = defaultdict(list)
        for vehicle in vehicles:
            for each in vehicle.activities:
                if each.kind == "pull_out":
                    self.by_vehicle[vehicle.id].append(outing := Outing(vehicle.id))
                    outing.reliefs.add((each.start, each.origin))
                outing.activities.append(each)
                arrivals = [] if each.kind in ("pull_out", "deadhead") else [each]
                stops = [(int(arrival.end), arrival.destination) for arrival in arrivals]
                if each.trip is not None:
                    late = each.start - trips[each.trip].departure
                    stops += [(c.arrival + late, c.station) for c in trips[each.trip].calls]
                outing.reliefs.update(stop for stop in stops if stop[1] in points)

    def of(self, piece: Piece) -> Outing | None:
        outings = self.by_vehicle.get(piece.vehicle, ())
        within = [each for each in outings if each.start <= piece.start <= piece.end <= each.end]
        return min(within, key=lambda each: each.end - each.start, default=None)


def check_drivers(outings: Outings, duties: Sequence[Duty]) -> Iterator[Breach]:
    pieces: dict[Outing | None, list[Piece]] = defaultdict(list)
    for duty in duties:
        for piece in duty.pieces:
            pieces[outings.of(piece)].append(piece)
    for piece in pieces[None]:
        yield Rule.DRIVERS, f"vehicle {piece.vehicle} is not out from {piece.start} to {piece.end}"
    for outing in (each for own in outings.by_vehicle.values() for each in own):
        first, last = outing.activities[0], outing.activities[-1]
        own = sorted(pieces[outing], key=lambda piece: (piece.start, piece.end))
        left = [(first.start, first.origin), *((piece.end, piece.destination) for piece in own)]
        taken = [*((piece.start, piece.origin) for piece in own), (last.end, last.destination)]
        wrong = [min(one[0], two[0]) for one, two in zip(left, taken, strict=True) if one != two]
        if wrong or not own:
            yield Rule.DRIVERS, on_vehicle(outing.vehicle, wrong[0] if wrong else first.start)
