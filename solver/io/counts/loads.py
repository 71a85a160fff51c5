"""Reduces the observations to one load per trip, and reports what matched."""

import math
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence

from solver.errors import InputError
from solver.io.counts.matching import Matcher
from solver.io.counts.observations import Counts, TripKey
from solver.io.day import Day
from solver.io.findings import Findings
from solver.io.tables.day_types import DayType, day_type, days_like
from solver.problem.fields import Clock
from solver.problem.reading import Reading
from solver.problem.timetable import PassengerCount

_MAX_LOAD = 1_000_000


def trip_loads(
    counts: Counts, day: Day, reading: Reading, findings: Findings
) -> tuple[PassengerCount, ...]:
    """For each counted trip, the percentile of its loads on days like the planned one."""
    if counts.open_total:
        raise InputError([counts.open_total])
    kind = day_type(day.date) if day.date else _assumed_day_type(counts, findings)
    samples = _match(_loads_on(kind, counts, findings), day, counts.file, findings)
    if any(len(loads) > 1 for loads in samples.values()):
        message = (
            f"A trip that was counted on several days is planned for the load that "
            f"{reading.count_percentile:g}% of them stay within. To change that, set "
            "reading.count_percentile"
        )
        findings.assumptions.add("count_percentile", message)
    loads = {trip: percentile(found, reading.count_percentile) for trip, found in samples.items()}
    return tuple(
        PassengerCount(trip=trip, passengers=min(round(load, 6), _MAX_LOAD))
        for trip, load in loads.items()
    )


def percentile(values: Iterable[float], percent: float) -> float:
    """Interpolated between the two nearest ranks, as a spreadsheet's PERCENTILE is."""
    ranked = sorted(values)
    position = (len(ranked) - 1) * percent / 100
    below, above = ranked[math.floor(position)], ranked[math.ceil(position)]
    return below + (above - below) * (position % 1)


def _assumed_day_type(counts: Counts, findings: Findings) -> DayType:
    kinds = {each.day_type for each in counts.observations if each.day_type}
    kind: DayType = "weekday" if "weekday" in kinds else min(kinds, default="weekday")
    if len(kinds) > 1:
        findings.assumptions.add(
            "count_day_type", f"The job has no date, so {kind} counts are used"
        )
    return kind


def _loads_on(kind: DayType, counts: Counts, findings: Findings) -> dict[TripKey, list[float]]:
    loads = defaultdict(list)
    left_out = 0
    for each in counts.observations:
        days = days_like(kind, *each.period) if each.period else 1
        if days and each.day_type in (kind, None):
            loads[each.key].append(each.load / days)
        else:
            left_out += 1
    if left_out:
        message = f"{left_out:,} counts are not of a {kind}, and are not used"
        findings.assumptions.add("counts_of_other_days", message)
    return loads


def _match(
    loads: Mapping[TripKey, Sequence[float]], day: Day, file: str, findings: Findings
) -> dict[str, list[float]]:
    timetable = day.plannable()
    matcher = Matcher(timetable, day.other_trips)
    samples: dict[str, list[float]] = defaultdict(list)
    by_id: set[str] = set()
    unmatched: dict[str, None] = {}
    ambiguous: dict[str, None] = {}
    for written, found in loads.items():
        key = matcher.respelled(written)
        trips = matcher.by_id(key)
        by_id.update(trip.id for trip in trips)
        if not trips and len(trips := matcher.by_time(key)) != 1:
            (ambiguous if trips else unmatched)[_describe(key)] = None
            continue
        for trip in trips:
            samples[trip.id] += found
    message = (
        f"{file} gives a count to {len(samples):,} of {len(timetable.trips):,} trips: "
        f"{len(by_id):,} by trip id and {len(samples) - len(by_id):,} by line and departure"
    )
    (findings.assumptions if samples else findings.warnings).add("counts_matched", message)
    warn = findings.warnings.add_any
    warn("unmatched_counts", "These counts match no trip of this day", unmatched)
    warn(
        "ambiguous_counts",
        "These counts fit several trips, and need a trip id or direction",
        ambiguous,
    )
    # Trips with no load at all are listed when the problem is built, as `unknown_loads`.
    own = (t.id for t in timetable.trips if t.id not in samples and t.passengers is not None)
    warn("uncounted_trips", f"{file} has no count for these trips, so they keep their own", own)
    return samples


def _describe(key: TripKey) -> str:
    return key.trip or f"line {key.line} at {Clock(key.departure or 0)}"
