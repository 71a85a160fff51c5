"""Finds where the rules for duties contradict themselves, or name what does not exist."""

from collections.abc import Iterator

from solver.errors import Fault
from solver.problem.crew import Crew, DutyType
from solver.problem.fleet import Fleet
from solver.problem.names import Names
from solver.problem.validation import pointer, repeats, unknown

_RANGES = (
    ("min_piece_minutes", "max_piece_minutes"),
    ("min_gap_minutes", "max_gap_minutes"),
    ("min_piece_minutes", "max_spread_minutes"),
    ("min_piece_minutes", "max_work_minutes"),
    ("earliest_start", "latest_start"),
    ("earliest_end", "latest_end"),
    ("earliest_start", "latest_end"),
)


def crew_faults(crew: Crew, fleet: Fleet, names: Names) -> Iterator[Fault]:
    """`crew` has its preset filled in."""
    places = {*names.station_ids, *(depot.id for depot in fleet.depots)}
    breaks_at: dict[str, bool] = {}
    for position, point in enumerate(crew.relief_points or ()):
        path = "crew", "relief_points", position
        yield from unknown("station", point.station, places, *path, "station")
        if breaks_at.setdefault(names.place(point.station), point.breaks) != point.breaks:
            message = f"The relief point {point.station!r} is listed with breaks and without."
            yield _contradiction(message, *path, "breaks")
    minutes: dict[tuple[str, str], float] = {}
    for position, way in enumerate(crew.travel):
        path = "crew", "travel", position
        yield from unknown("station", way.origin, places, *path, "from")
        yield from unknown("station", way.destination, places, *path, "to")
        if minutes.setdefault((way.origin, way.destination), way.minutes) != way.minutes:
            message = f"The travel from {way.origin!r} to {way.destination!r} has two times."
            yield _contradiction(message, *path, "minutes")
    yield from rule_faults(crew)


def rule_faults(crew: Crew) -> Iterator[Fault]:
    """Those that do not depend on the timetable."""
    yield from repeats("duty type", (kind.id for kind in crew.duty_types), "crew", "duty_types")
    for position, kind in enumerate(crew.duty_types):
        for field, message in _type_contradictions(kind, crew):
            path = "crew", "duty_types", position
            yield _contradiction(f"Duty type {kind.id!r}: {message}", *path, field)
    yield from _mix_faults(crew)


def _contradiction(message: str, *path: str | int) -> Fault:
    return Fault(code="contradictory_crew_rules", message=message, pointer=pointer(*path))


def _type_contradictions(kind: DutyType, crew: Crew) -> Iterator[tuple[str, str]]:
    for low, high in _RANGES:
        least, most = getattr(kind, low), getattr(kind, high)
        if least is not None and most is not None and most < least:
            shown = (f"{each:g}" if isinstance(each, float) else each for each in (most, least))
            yield high, f"{high} ({next(shown)}) is less than {low} ({next(shown)})."
    signing = crew.sign_on_minutes + crew.sign_off_minutes
    needs = {
        "max_spread_minutes": signing,
        "max_work_minutes": signing,
        "max_stretch_minutes": max(crew.sign_on_minutes, crew.sign_off_minutes),
        "max_piece_minutes": 0,
    }
    for field, least in needs.items():
        if (most := getattr(kind, field)) is not None and most <= least:
            beside = " after signing on and off" if least else ""
            yield field, f"{field} ({most:g}) leaves no time to drive{beside}."
    start, end = kind.latest_start, kind.earliest_end
    if start is not None and end is not None and end - start > kind.max_spread_minutes * 60:
        yield (
            "earliest_end",
            f"a duty that starts by {start} and ends from {end} is longer than max_spread_minutes "
            f"({kind.max_spread_minutes:g}).",
        )


def _mix_faults(crew: Crew) -> Iterator[Fault]:
    if not crew.duty_types:
        message = "Give the crew at least one duty type, or a preset."
        yield Fault(code="no_duty_types", message=message, pointer="/crew/duty_types")
        return
    shares = [kind.max_share_percent for kind in crew.duty_types if kind.available != 0]
    total = sum(100 if share is None else share for share in shares)
    if total < 100 - 1e-9:
        message = (
            f"The duty types that are available may make up only {total:g}% of all duties. "
            "Raise max_share_percent or available, or leave one type without a limit."
        )
        yield _contradiction(message, "crew", "duty_types")
