"""A day with its lines moved, as a problem of its own, and its result in the job's terms again."""

from collections.abc import Iterable, Mapping
from dataclasses import replace

from solver.checker import check_result
from solver.planning.assemble import UnsoundScheduleError
from solver.planning.caveats import UNUSED_START
from solver.problem.connections import protected_connections
from solver.problem.fields import Clock
from solver.problem.problem import LinkCounts, Problem, ServiceTrip
from solver.problem.rules import Retiming
from solver.schedule.difficulty import harder_than_today
from solver.schedule.figures import saving, trip_loads
from solver.schedule.penalties import penalties_of
from solver.schedule.pricing import baseline
from solver.schedule.result import Activity, Result, Shift

Shifts = Mapping[str, int]
"""The minutes of each line that moves."""

_UNPROVEN = "reference_not_proven"
_OF_THE_MOVED_DAY = (UNUSED_START.code, _UNPROVEN, "harder_than_today")


def shifts_of(plans: Iterable[Result]) -> dict[str, int]:
    return {shift.line: shift.minutes for plan in plans for shift in plan.shifts}


def moved_problem(problem: Problem, shifts: Shifts, unmoved: Result | None) -> Problem:
    """Its lines stand at `shifts` and move no further.

    Today's blocks and duties belong to the published times. Only the counts of `unmoved`'s come
    along.
    """
    problem = replace(problem, retiming=_of_single_trips(problem, shifts))
    if not shifts:
        return problem
    counts = problem.base_counts
    if counts is None and unmoved and unmoved.current and problem.rules.like_today:
        today = unmoved.current.figures
        counts = LinkCounts(today.line_changes, today.pull_outs or 0, today.short_layovers or 0)
    trips = tuple(_moved_trip(trip, 60 * shifts.get(trip.line, 0)) for trip in problem.trips)
    crew = problem.crew and replace(problem.crew, todays_duties=())
    return replace(problem, trips=trips, base_counts=counts, crew=crew)


def as_start(earlier: Result, shifts: Shifts) -> Result:
    """Its trips at `shifts`. A search takes the types and splits from it, and links them anew."""
    before = shifts_of([earlier])

    def moved(activity: Activity) -> Activity:
        line = activity.line or ""
        seconds = 60 * (shifts.get(line, 0) - before.get(line, 0))
        times = {"start": Clock(activity.start + seconds), "end": Clock(activity.end + seconds)}
        return activity.model_copy(update=times) if seconds else activity

    vehicles = tuple(
        vehicle.model_copy(update={"activities": tuple(map(moved, vehicle.activities))})
        for vehicle in earlier.vehicles
    )
    return earlier.model_copy(update={"vehicles": vehicles, "shifts": ()})


def restored(problem: Problem, result: Result, shifts: Shifts, unmoved: Result | None) -> Result:
    """The moved day's result as one of `problem`, measured against the baselines of `unmoved`.

    Its bounds hold only at these shifts, and are dropped. Raises if it fails the checker.
    """
    own = tuple(Shift(line=n.id, minutes=shifts[n.id]) for n in problem.lines if n.id in shifts)
    reference, current = (unmoved.reference, unmoved.current) if unmoved else (None, None)
    unproven = (
        [notice for notice in unmoved.warnings if notice.code == _UNPROVEN] if unmoved else []
    )
    buses = baseline(problem, result.vehicles)
    savings = {
        "saving_against_reference": reference and saving(problem, buses, reference, not unproven),
        "saving_against_current": current
        and saving(problem, buses, current, current.cheapest_chaining),
    }
    penalties = result.penalties | penalties_of(problem, result.vehicles, own)
    warnings = (notice for notice in result.warnings if notice.code not in _OF_THE_MOVED_DAY)
    whole = result.model_copy(
        update={
            "shifts": own,
            "trips": trip_loads(problem, result.vehicles),
            "reference": reference,
            "current": current,
            "current_duties": unmoved and unmoved.current_duties,
            "figures": result.figures.model_copy(update=savings),
            "penalties": penalties,
            "objective": round(result.cost.total + sum(penalties.values()), 2),
            "warnings": (
                *warnings,
                *harder_than_today(problem, result.figures, current),
                *unproven,
            ),
            **dict.fromkeys(("bound", "gap", "objective_bound", "fingerprint")),
        }
    )
    if violations := check_result(problem, whole):
        raise UnsoundScheduleError(violations)
    return whole


def _of_single_trips(problem: Problem, shifts: Shifts) -> Retiming | None:
    """Where the shifts changed a protected wait, the trips of its lines change it no further."""
    retiming = problem.retiming
    if retiming is None or not retiming.max_trip_shift_minutes:
        return None
    pairs = ((each.from_line, each.to_line) for each in protected_connections(problem))
    held = (line for a, b in pairs if shifts.get(a) != shifts.get(b) for line in (a, b))
    return retiming.model_copy(
        update={
            "max_shift_minutes": 0,
            "line_max_shift_minutes": {},
            "fixed_lines": tuple(dict.fromkeys((*retiming.fixed_lines, *held))),
        }
    )


def _moved_trip(trip: ServiceTrip, seconds: int) -> ServiceTrip:
    calls = tuple(
        replace(call, arrival=call.arrival + seconds, departure=call.departure + seconds)
        for call in trip.calls
    )
    departure, arrival = trip.departure + seconds, trip.arrival + seconds
    return replace(trip, departure=departure, arrival=arrival, calls=calls, block=None)
