"""The duties of an edited plan."""

from collections.abc import Iterator, Mapping, Sequence

from solver.editing.edits import EditedDuty
from solver.errors import Fault
from solver.problem.problem import Problem
from solver.problem.validation import pointer, refuse, unknown
from solver.schedule.duties import Duty, Piece
from solver.schedule.duty_pricing import priced_duty
from solver.schedule.result import Result, Vehicle


def edited_duties(
    problem: Problem, plan: Result, vehicles: Sequence[Vehicle], edits: Sequence[EditedDuty]
) -> list[Duty]:
    """The plan's duties with the edits, fitted to the edited vehicles.

    A piece goes with its bus's outing: it grows and shrinks with the pull-out and the pull-in, and
    is dropped with it. Whether the duties are still legal is for the checker to say.
    """
    refuse(_faults(problem, edits))
    if problem.crew is None:
        return []
    buses, before = {bus.id: bus for bus in vehicles}, {bus.id: bus for bus in plan.vehicles}
    kinds = {kind.id: kind for kind in problem.crew_rules.terms.duty_types}
    stated: dict[str, Duty | EditedDuty] = {duty.id: duty for duty in plan.duties}
    stated.update((duty.id, duty) for duty in edits)
    duties = []
    for duty in stated.values():
        given = [Piece(**dict(piece)) for piece in duty.pieces]
        if isinstance(duty, Duty) and all(buses.get(p.vehicle) is before[p.vehicle] for p in given):
            duties.append(duty)
        elif pieces := [fitted for piece in given for fitted in _fitted(piece, before, buses)]:
            kind, pieces = kinds[duty.type], joined(pieces, buses)
            duties.append(priced_duty(problem, buses, duty.id, kind, duty.depot, pieces))
    return duties


def joined(pieces: Sequence[Piece], buses: Mapping[str, Vehicle]) -> list[Piece]:
    """The pieces in the order of time. Two that meet on one outing become one."""
    whole: list[Piece] = []
    for piece in sorted(pieces, key=lambda piece: piece.start):
        meets = whole and (whole[-1].vehicle, whole[-1].end) == (piece.vehicle, piece.start)
        if meets and all(each.start != piece.start for each in _outings(buses[piece.vehicle])):
            piece = piece.model_copy(
                update={"start": whole[-1].start, "origin": whole.pop().origin}
            )
        whole.append(piece)
    return whole


def _fitted(
    piece: Piece, before: Mapping[str, Vehicle], buses: Mapping[str, Vehicle]
) -> Iterator[Piece]:
    """The piece on the outing that it overlaps most, if there is one."""
    if piece.vehicle not in buses:
        return
    outings = _outings(buses[piece.vehicle])
    outing = max(outings, key=lambda each: min(each.end, piece.end) - max(each.start, piece.start))
    if outing.start > piece.end or outing.end < piece.start:
        return
    earlier = _outings(before[piece.vehicle]) if piece.vehicle in before else []
    if piece.start < outing.start or any(piece.start == each.start for each in earlier):
        piece = piece.model_copy(update={"start": outing.start, "origin": outing.origin})
    if piece.end > outing.end or any(piece.end == each.end for each in earlier):
        piece = piece.model_copy(update={"end": outing.end, "destination": outing.destination})
    yield piece


def _outings(bus: Vehicle) -> list[Piece]:
    outs, ins = ([a for a in bus.activities if a.kind == kind] for kind in ("pull_out", "pull_in"))
    return [
        Piece(vehicle=bus.id, origin=a.origin, destination=b.destination, start=a.start, end=b.end)
        for a, b in zip(outs, ins, strict=True)
    ]


def _faults(problem: Problem, edits: Sequence[EditedDuty]) -> Iterator[Fault]:
    kinds = {kind.id for kind in problem.crew.terms.duty_types} if problem.crew else set()
    depots, places = {depot.id for depot in problem.depots}, problem.empty_runs.index
    for number, duty in enumerate(edits):
        yield from unknown("duty type", duty.type, kinds, "duties", number, "type", owner="crew")
        yield from unknown("depot", duty.depot, depots, "duties", number, "depot", owner="fleet")
        for turn, piece in enumerate(duty.pieces):
            where = "duties", number, "pieces", turn
            for place in piece.origin, piece.destination:
                yield from unknown("station", place, places, *where)
            if piece.end < piece.start:
                message = "This piece ends before it starts."
                yield Fault(code="invalid_piece", message=message, pointer=pointer(*where))
