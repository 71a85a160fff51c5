"""Joins a journey's times to the stops of its pattern."""

from collections.abc import Iterator

from solver.io.netex.journeys import NO_TIME, Journey
from solver.io.netex.network import Network, Pattern, PatternPoint
from solver.io.translation.builder import UntimedError, Visit
from solver.problem.fields import DAY_SECONDS

_MIDNIGHT_DROP_SECONDS = 12 * 3600


def visits_of(journey: Journey, network: Network) -> list[Visit]:
    """Its stops, by the ids of their scheduled stop points. Raises UntimedError."""
    pattern = network.pattern(journey.pattern, journey.validity.file)
    if journey.stops:
        found = _timetabled(journey, pattern)
    else:
        found = list(_by_run_times(journey, pattern, network))
    last = len(found) - 1
    visits = [
        visit
        for at, (visit, is_stop) in enumerate(found)
        if is_stop or (at in (0, last) and (journey.runs_empty or not any(s for _, s in found)))
    ]
    if len(visits) < 2:
        raise UntimedError("too_few_stops", "have fewer than two stops", "")
    if visits[0].departure is None or visits[-1].arrival is None:
        raise UntimedError("no_fixed_times", "have no fixed first or last time", "")
    if metres := journey.metres or (pattern.metres if pattern else None):
        visits[0], visits[-1] = visits[0]._replace(metres=0), visits[-1]._replace(metres=metres)
    return visits


def _timetabled(journey: Journey, pattern: Pattern | None) -> list[tuple[Visit, bool]]:
    """Passing times that name no point stand in the order of the pattern's points."""
    points = pattern.points if pattern else ()
    positions = {point.id: at for at, point in enumerate(points)}
    if len(points) != len(journey.stops) and not any(s.pattern_point for s in journey.stops):
        points = tuple(point for point in points if point.is_stop)
    in_step = len(points) == len(journey.stops)
    named = len(positions) == len(points)
    found = []
    for at, stop in enumerate(journey.stops):
        position = positions.get(stop.pattern_point) if named else None
        if stop.place:
            position, point = at, PatternPoint("", stop.place, True, *stop[2:], ())
        elif position is not None or in_step:
            position = at if position is None else position
            point = points[position]
        else:
            detail = stop.pattern_point or journey.pattern
            raise UntimedError(
                "unknown_terminal", "name a pattern or a point that is missing", detail
            )
        found.append((position, at, point))
    visits, latest = [], None
    assert journey.times is not None
    for _, at, point in sorted(found):
        given = [time for time in journey.times[2 * at : 2 * at + 2] if time != NO_TIME]
        # Some files leave out the day offset after midnight, or give it for one time of a stop.
        for index, time in enumerate(given):
            if latest is not None and latest - time > _MIDNIGHT_DROP_SECONDS:
                time += DAY_SECONDS
            given[index] = latest = time
        arrival, departure = (given[0], given[-1]) if given else (None, None)
        visit = Visit(point.place, arrival, departure, point.boarding, point.alighting)
        visits.append((visit, point.is_stop))
    return visits


def _by_run_times(
    journey: Journey, pattern: Pattern | None, network: Network
) -> Iterator[tuple[Visit, bool]]:
    times, time = network.run_times.get(journey.run_times), journey.departure
    if time is None and journey.headways:
        time = journey.headways[0].first
    if times is None or time is None or pattern is None:
        raise UntimedError("no_fixed_times", "have neither passing times nor running times", "")
    by_ends = {network.link_ends.get(link): seconds for link, seconds in times.links.items()}
    before = None
    for point in pattern.points:
        arrival = time
        if before:
            onward = (times.links[link] for link in before.onward_links if link in times.links)
            seconds = next(onward, by_ends.get((before.place, point.place)))
            if seconds is None:
                detail = f"{before.place} to {point.place}"
                raise UntimedError("no_fixed_times", "lack a running time", detail)
            arrival = time + seconds
            time = arrival + (0 if point is pattern.points[-1] else times.waits.get(point.place, 0))
        yield Visit(point.place, arrival, time, point.boarding, point.alighting), point.is_stop
        before = point
