"""Journeys that the timetable lists more than once."""

from collections import Counter, defaultdict
from collections.abc import Hashable, Iterator
from functools import cache

from solver.io.findings import Findings
from solver.io.plausibility.bounds import HEADLINE_SHARE
from solver.io.plausibility.evidence import Evidence
from solver.problem.job import Inputs
from solver.problem.timetable import Trip


def check_copies(evidence: Evidence, findings: Findings) -> Inputs | None:
    """A copy may be a second bus on a full trip, so it is dropped only on request."""
    originals: dict[str, str] = {}
    second_buses, calendars = [], evidence.day.trip_services
    for twins in _twins(evidence):
        first, blocks = twins[0], {None, twins[0].block}
        for trip in twins[1:]:
            # The operator's own blocks, under one calendar, show that a further bus is meant.
            one_calendar = calendars.get(trip.id) == calendars.get(first.id)
            if one_calendar and first.block and trip.block not in blocks:
                second_buses.append(f"{trip.id} (beside {first.id})")
                blocks.add(trip.block)
            else:
                originals[trip.id] = first.id
    findings.assumptions.add_any(
        "second_buses",
        "These trips run at the very times of another, in a block of their own. Each is taken "
        "as a further bus on that journey",
        second_buses,
    )
    copies = [f"{copy} (as {original})" for copy, original in originals.items()]
    if evidence.job.reading.drop_copied_trips:
        message = "These trips repeat another, and are left out as reading.drop_copied_trips asks"
        findings.assumptions.add_any("dropped_copies", message, copies)
        return evidence.without_trips(originals) if originals else None
    findings.warnings.add_any(
        "copied_trips",
        "These trips repeat another trip's line, stops and times, and each takes a bus of its "
        "own. Unless they are meant as further buses, set reading.drop_copied_trips=true. Copies",
        copies,
        headline=len(copies) >= HEADLINE_SHARE * len(evidence.trips),
    )
    return None


def _twins(evidence: Evidence) -> Iterator[list[Trip]]:
    """The groups of trips that passengers cannot tell apart, each in the timetable's order."""
    place, lines, stops = evidence.names.place, evidence.names.lines, evidence.day.trip_stops
    places = evidence.day.stop_places

    @cache
    def way_of(pattern: tuple[str, ...]) -> Hashable:
        """A feed that was merged from two may list each stop twice."""
        return frozenset(enumerate(places.get(stop, stop) for stop in pattern))

    journeys: defaultdict[Hashable, dict[str, Trip]] = defaultdict(dict)
    times = [(trip.departure, trip.arrival) for trip in evidence.trips]
    sharing = Counter(times)
    for trip in (trip for trip, at in zip(evidence.trips, times, strict=True) if sharing[at] > 1):
        # A line that is listed twice has two ids, but one name.
        line = lines[trip.line]
        if trip.id in stops:
            way: Hashable = way_of(stops[trip.id])
        else:
            way = place(trip.origin), place(trip.destination), trip.km, trip.direction, line.agency
        journeys[line.name or line.id, way, trip.departure, trip.arrival].setdefault(trip.id, trip)
    return (list(twins.values()) for twins in journeys.values() if len(twins) > 1)
