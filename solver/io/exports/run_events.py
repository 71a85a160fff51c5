"""The plan's duties as TODS `run_events.txt`."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass

from solver.io.exports.archive import Row
from solver.io.exports.duty_listings import Step, steps_of
from solver.io.exports.gtfs.planned import PlannedFeed
from solver.io.findings import listed
from solver.problem.fields import Clock
from solver.schedule.duties import Duty

_EVENT_TYPES = {
    "sign_on": "Sign-on",
    "sign_off": "Sign-off",
    "travel": "Travel",
    "break": "Break",
    "layover": "Layover",
    "pull_out": "Pull-out",
    "pull_in": "Pull-back",
    "deadhead": "Deadhead",
    "service": "Operator",
}
_MID_TRIP, _AT_AN_END = 1, 2


@dataclass(frozen=True)
class FeedTrip:
    """A bus's activity as the exported feed has it. `times` are the arrivals at its `stops`."""

    id: str
    block: str
    stops: tuple[str, ...]
    times: tuple[int, ...] = ()


_Ends = tuple[FeedTrip | None, str, str]
"""The trip that a step is on, and the stops where it starts and ends."""


def run_event_rows(
    plan: PlannedFeed, service: str, trips: Mapping[int, FeedTrip], stops: Mapping[str, str]
) -> Iterator[Row]:
    """`trips` go by the `id()` of their activity. `stops` has one for each terminal and depot."""
    result = plan.result
    vehicles = {vehicle.id: vehicle for vehicle in result.vehicles}
    platforms = {station.id: {station.id, *station.aliases} for station in result.stations}
    days = [(duty, steps_of(duty, vehicles)) for duty in result.duties]
    on_the_way: dict[str, str] = {}
    ends: dict[int, _Ends] = {}
    for step in (step for _, steps in days for step in steps):
        if step.activity is not None and (trip := trips.get(id(step.activity))):
            first, last = trip.stops[0], trip.stops[-1]
            if step.start > step.activity.start:
                first = on_the_way[step.origin] = _call(trip, step.origin, step.start, platforms)
            if step.end < step.activity.end:
                last = _call(trip, step.destination, step.end, platforms)
            ends[id(step)] = trip, first, last
    known = {**on_the_way, **stops}
    for duty, steps in days:
        for sequence, event in enumerate(_connected(steps, ends, known), start=1):
            yield {"service_id": service, **_row(duty, sequence, *event)}
    if early := [duty.id for duty in result.duties if duty.start < 0]:
        plan.notes.append(
            f"TODS has no times before midnight, so these runs start at 00:00:00: {listed(early)}."
        )


def _connected(
    steps: Sequence[Step], ends: Mapping[int, _Ends], stops: Mapping[str, str]
) -> Iterator[tuple[Step, FeedTrip | None, str, str]]:
    """In TODS each event starts at the very stop where the last one ended, so a change of platform
    is an event too."""
    at, since = stops.get(steps[0].origin, steps[0].origin), steps[0].start
    for step in steps:
        onward = at if step.origin == step.destination else stops.get(step.destination)
        trip, first, last = ends.get(id(step), (None, at, onward or step.destination))
        if first != at:
            yield Step("layover", step.origin, step.origin, since, step.start), None, at, first
        yield step, trip, first, last
        at, since = last, step.end


def _call(trip: FeedTrip, station: str, time: int, platforms: Mapping[str, set[str]]) -> str:
    """The trip's stop at that station, or else the one where it is nearest to that time."""
    own, calls = platforms.get(station, {station}), zip(trip.stops, trip.times, strict=True)
    return min(calls, key=lambda call: (call[0] not in own, abs(call[1] - time)))[0]


def _row(
    duty: Duty, sequence: int, step: Step, trip: FeedTrip | None, first: str, last: str
) -> Row:
    whole = step.activity if trip else None
    return {
        "run_id": duty.id,
        "event_sequence": sequence,
        "piece_id": step.piece and f"{duty.id}-{step.piece}",
        "block_id": trip and trip.block,
        "job_type": "Operator",
        "event_type": _EVENT_TYPES[step.kind],
        "trip_id": trip and trip.id,
        "start_location": first,
        "start_time": str(Clock(max(step.start, 0))),
        "start_mid_trip": whole and (_MID_TRIP if step.start > whole.start else _AT_AN_END),
        "end_location": last,
        "end_time": str(Clock(max(step.end, 0))),
        "end_mid_trip": whole and (_MID_TRIP if step.end < whole.end else _AT_AN_END),
    }
