"""A result's duties as flat tables, and each duty as the steps of a driver's day."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass

from solver.io.exports.listings import Cell, Listing, line_names, listing, place_names
from solver.problem.fields import Clock
from solver.schedule.duties import Duty, DutyEvent, Piece
from solver.schedule.result import Activity, Result, Vehicle


@dataclass(frozen=True)
class Step:
    """A duty's event, or the part of a bus's `activity` within its piece of that number."""

    kind: str
    origin: str
    destination: str
    start: Clock
    end: Clock
    piece: int | None = None
    vehicle: str | None = None
    activity: Activity | None = None


def steps_of(duty: Duty, vehicles: Mapping[str, Vehicle]) -> list[Step]:
    steps = [_event(event) for event in duty.events]
    for number, piece in enumerate(duty.pieces, start=1):
        steps += _driving(number, piece, vehicles[piece.vehicle].activities)
    return sorted(steps, key=lambda step: (step.start, step.end))


def _event(event: DutyEvent) -> Step:
    return Step(event.kind, event.origin, event.destination, event.start, event.end)


def _driving(number: int, piece: Piece, activities: Sequence[Activity]) -> Iterator[Step]:
    for each in activities:
        start, end = max(each.start, piece.start), min(each.end, piece.end)
        # An activity of no time at a relief belongs to the driver who arrives there.
        instant = each.start == each.end and (each.start > piece.start or each.kind == "pull_out")
        if start < end or (start == end and instant):
            origin = each.origin if start == each.start else piece.origin
            destination = each.destination if end == each.end else piece.destination
            yield Step(each.kind, origin, destination, start, end, number, piece.vehicle, each)


def duty_steps(result: Result) -> Listing:
    """A row per step, in each duty's order. It can be read back as today's duties."""
    header = (
        "duty duty_type depot sequence piece kind start end vehicle line line_name trip "
        "from from_name to to_name"
    )
    return listing(header, _step_rows(result))


def _step_rows(result: Result) -> Iterator[tuple[Cell, ...]]:
    lines, places = line_names(result), place_names(result)
    vehicles = {vehicle.id: vehicle for vehicle in result.vehicles}
    for duty in result.duties:
        for sequence, step in enumerate(steps_of(duty, vehicles), start=1):
            line, trip = (step.activity.line, step.activity.trip) if step.activity else (None, None)
            yield (
                *(duty.id, duty.type, duty.depot, sequence, step.piece, step.kind),
                *(step.start, step.end, step.vehicle, line, lines.get(line or ""), trip),
                *(step.origin, places.get(step.origin)),
                *(step.destination, places.get(step.destination)),
            )


def duty_totals(duties: Sequence[Duty]) -> Listing:
    header = (
        "duty duty_type depot sign_on sign_off pieces buses spread_minutes work_minutes "
        "driving_minutes paid_minutes overtime_minutes guarantee_minutes cost"
    )
    rows = (
        (
            *(duty.id, duty.type, duty.depot, duty.start, duty.end, len(duty.pieces)),
            ", ".join(dict.fromkeys(piece.vehicle for piece in duty.pieces)),
            *(round((duty.end - duty.start) / 60, 3), duty.work_minutes, duty.driving_minutes),
            *(duty.paid_minutes, duty.overtime_minutes, duty.guarantee_minutes, duty.cost),
        )
        for duty in duties
    )
    return listing(header, rows)
