"""A table's clock that starts again, at midnight or at noon."""

from collections.abc import Iterator, Sequence

from solver.io.findings import Findings
from solver.io.plausibility.evidence import Evidence
from solver.problem.fields import DAY_SECONDS, Clock
from solver.problem.job import Inputs
from solver.problem.timetable import Trip

_HOUR = 3600
_EVENING, _SMALL_HOURS_END, _MORNING = 20 * _HOUR, 3 * _HOUR, 7 * _HOUR
_LONGEST_GAP_SECONDS = 2.5 * _HOUR
"""Between two trips of one night, or of one morning."""


def count_on_past_midnight(evidence: Evidence, findings: Findings) -> Inputs | None:
    """0:15 below 23:45 is 24:15. A feed's and a document's times are defined, so they stand."""
    if not evidence.is_table:
        return None
    trips = list(evidence.trips)
    moved = list(_after_midnight(trips))
    for at in moved:
        trips[at] = _a_day_later(trips[at])
    findings.warnings.add_any(
        "clock_restarts",
        "These trips stand below those of the late evening, and are taken to leave after "
        "midnight. If they begin the day, move them to the top",
        (f"{trips[at].id} ({trips[at].departure})" for at in moved),
    )
    _note_small_hours(trips, findings)
    return evidence.with_trips(trips) if moved else None


def _after_midnight(trips: Sequence[Trip]) -> Iterator[int]:
    """Rising times that follow an evening's, and that end before the morning."""
    at, is_night = 1, bool(trips) and trips[0].departure >= _EVENING
    while at < len(trips):
        end = at + 1
        latest_start = _SMALL_HOURS_END + 2 * _HOUR * (trips[at].line == trips[at - 1].line)
        is_night = is_night or _is_same_route(trips[at - 1], trips[at])
        if is_night and trips[at].departure < latest_start:
            while end < len(trips) and _follows(trips[end - 1], trips[end]):
                end += 1
            if is_night := trips[end - 1].departure < _MORNING and _is_night(trips, at):
                yield from range(at, end)
        else:
            is_night = trips[at].departure >= _EVENING
        at = end


def _is_same_route(trip: Trip, below: Trip) -> bool:
    """Whether an afternoon's trip stands above the next of its route, which is listed by time."""
    same = (trip.line, trip.origin) == (below.line, below.origin)
    return same and trip.departure >= 12 * _HOUR and below.departure < _HOUR


def _is_night(trips: Sequence[Trip], at: int) -> bool:
    """A trip at 4:30 is the morning's first, unless it follows the one above without a break."""
    gap = (trips[at].departure - trips[at - 1].departure) % DAY_SECONDS
    return trips[at].departure < _SMALL_HOURS_END or gap <= _LONGEST_GAP_SECONDS


def _follows(trip: Trip, below: Trip) -> bool:
    return trip.line == below.line and 0 <= below.departure - trip.departure <= _LONGEST_GAP_SECONDS


def _a_day_later(trip: Trip) -> Trip:
    def later(arrival: int, departure: int) -> dict[str, Clock]:
        return {
            "arrival": Clock(arrival + DAY_SECONDS),
            "departure": Clock(departure + DAY_SECONDS),
        }

    calls = tuple(
        call.model_copy(update=later(call.arrival, call.departure)) for call in trip.calls
    )
    return trip.model_copy(update={**later(trip.arrival, trip.departure), "calls": calls})


def _note_small_hours(trips: Sequence[Trip], findings: Findings) -> None:
    early = [f"{t.id} ({t.departure})" for t in trips if t.departure < _SMALL_HOURS_END]
    first = min((trip.departure for trip in trips), default=0)
    last = max((trip.departure for trip in trips), default=0)
    if last >= _EVENING:
        message = (
            "These trips are planned at the start of the day, before the morning's. If they "
            "follow the evening's, write their times as 24:15"
        )
        findings.warnings.add_any("small_hours", message, early)
    elif first >= _HOUR and 11 * _HOUR <= last < 13 * _HOUR:
        message = (
            "No trip leaves after 13:00, but these are planned in the night. If they run in the "
            "afternoon, write their times as 13:15 or 1:15 pm"
        )
        findings.warnings.add_any("twelve_hour_clock", message, early, headline=True)
