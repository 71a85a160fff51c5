"""Loads that no bus can have carried."""

from statistics import median_low

from solver.io.findings import Findings
from solver.io.plausibility.evidence import Evidence
from solver.problem.job import Inputs

MAX_LOAD = 300
"""The longest buses hold about this many."""
FAULTY_LOAD = 999
"""From here on, among loads that buses can carry, a figure is a counter's fault or a code."""


def set_aside_impossible_loads(evidence: Evidence, findings: Findings) -> Inputs | None:
    """In a timetable's own column. The reader of counts does the same for each counted run."""
    loads = [trip.passengers for trip in evidence.trips if trip.passengers is not None]
    if not (
        evidence.is_table and loads and median_low(loads) <= MAX_LOAD < FAULTY_LOAD <= max(loads)
    ):
        return None
    trips = []
    for trip in evidence.trips:
        is_faulty = (trip.passengers or 0) >= FAULTY_LOAD
        trips.append(trip.model_copy(update={"passengers": None}) if is_faulty else trip)
        if is_faulty:
            message = "No bus carries these loads, so they are read as unknown. Correct them"
            findings.warnings.add("impossible_counts", message, f"{trip.id} ({trip.passengers:g})")
    return evidence.with_trips(trips)


def note_unlikely_loads(evidence: Evidence, findings: Findings) -> None:
    """Only in files: a job that states a load itself means it."""
    trips = evidence.trips if evidence.is_table else ()
    loads = {trip.id: trip.passengers for trip in trips if trip.passengers is not None}
    if isinstance(evidence.job.passenger_counts, str):
        loads |= {count.trip: count.passengers for count in evidence.inputs.passenger_counts}
    findings.warnings.add_any(
        "implausible_loads",
        f"These loads exceed {MAX_LOAD}, and would each need several buses. If the counts are "
        "totals over many days, set reading.count_days",
        (f"{trip} ({load:g})" for trip, load in loads.items() if load > MAX_LOAD),
    )
    if loads and max(loads.values()) < 2 and any(load % 1 for load in loads.values()):
        message = (
            "No trip has two passengers, so every trip fits the smallest bus. If the loads are "
            "shares of a bus's capacity, give numbers of people instead"
        )
        findings.warnings.add("loads_are_shares", message, headline=True)
