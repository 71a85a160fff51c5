"""Reduces the observations to one load per trip."""

import math
from collections.abc import Iterable

from solver.errors import InputError
from solver.io.counts.corrections import loads_of_days, with_riders_carried_over, without_impossible
from solver.io.counts.matching import match_counts
from solver.io.counts.observations import Counts
from solver.io.counts.occasions import of_days_like
from solver.io.day import Day
from solver.io.findings import Findings
from solver.problem.reading import Reading
from solver.problem.timetable import PassengerCount

_MAX_LOAD = 1_000_000


def trip_loads(
    counts: Counts, day: Day, reading: Reading, findings: Findings
) -> tuple[PassengerCount, ...]:
    """For each counted trip, the percentile of its loads on days like the planned one."""
    if counts.open_total:
        raise InputError([counts.open_total])
    matched = match_counts(of_days_like(counts, day, findings), day, counts.file, findings)
    runs = with_riders_carried_over(
        without_impossible(matched, findings), day.plannable(), findings
    )
    samples = {trip: list(loads_of_days(trip, own, findings)) for trip, own in runs.items()}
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
