"""The duties that could take a piece of work, and at what price."""

from collections.abc import Iterator, Sequence

from solver.checker.duties import DutyDay
from solver.checker.outings import Outings
from solver.editing.duties import joined
from solver.editing.edits import DutyOffer
from solver.errors import Fault, InputError
from solver.problem.problem import Problem
from solver.schedule.duties import Duty, Piece
from solver.schedule.duty_pricing import priced_duty
from solver.schedule.result import Result


def duty_offers_for(problem: Problem, plan: Result, vehicle: str, time: int) -> list[DutyOffer]:
    """The duties that could take the piece under way on the bus at that time, the cheapest first.

    Where the bus has no driver then, it is that work which is offered. Limits on the mix of duty
    types are not heeded.
    """
    buses = {bus.id: bus for bus in plan.vehicles}
    outings = Outings(problem, plan.vehicles) if problem.crew else None
    if outings is None or (found := _work_at(outings, plan.duties, vehicle, time)) is None:
        message = f"The bus {vehicle!r} needs no driver at that time."
        raise InputError([Fault(code="unknown_piece", message=message)])
    (piece, owner), kinds = found, {kind.id: kind for kind in problem.crew_rules.terms.duty_types}

    def legal(name: str, depots: Sequence[str], pieces: Sequence[Piece]) -> Iterator[Duty]:
        for depot in depots:
            for kind in kinds.values():
                duty = priced_duty(problem, buses, name, kind, depot, joined(pieces, buses))
                if not DutyDay(problem, outings, duty).broken_rules():
                    yield duty

    saved = owner.cost if owner else 0
    if owner and (rest := [each for each in owner.pieces if each is not piece]):
        saved -= priced_duty(problem, buses, owner.id, kinds[owner.type], owner.depot, rest).cost
    offers = []
    for taker in (None, *plan.duties):
        own = taker.pieces if taker else ()
        if any(each.start < piece.end and piece.start < each.end for each in own):
            continue
        depots = [taker.depot] if taker else [depot.id for depot in problem.depots]
        best = min(legal("", depots, [*own, piece]), key=lambda duty: duty.cost, default=None)
        if best and (taker or not owner or len(owner.pieces) > 1):
            change = round(best.cost - (taker.cost if taker else 0) - saved, 2)
            name = taker.id if taker else None
            offers.append(
                DutyOffer(duty=name, type=best.type, depot=best.depot, cost_change=change)
            )
    return sorted(offers, key=lambda offer: offer.cost_change)


def _work_at(
    outings: Outings, duties: Sequence[Duty], vehicle: str, time: int
) -> tuple[Piece, Duty | None] | None:
    driven = [(p, duty) for duty in duties for p in duty.pieces if p.vehicle == vehicle]
    for piece, duty in driven:
        if piece.start <= time < piece.end:
            return piece, duty
    for outing in outings.by_vehicle.get(vehicle, ()):
        if outing.start <= time < outing.end:
            first, last = outing.activities[0], outing.activities[-1]
            left = [(p.end, p.destination) for p, _ in driven if first.start < p.end <= time]
            taken = [(p.start, p.origin) for p, _ in driven if time < p.start < last.end]
            start, origin = max(left, default=(first.start, first.origin))
            end, goal = min(taken, default=(last.end, last.destination))
            return Piece(
                vehicle=vehicle, origin=origin, destination=goal, start=start, end=end
            ), None
    return None
