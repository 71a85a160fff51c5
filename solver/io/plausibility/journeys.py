"""Journeys that the plan may cut in two."""

from itertools import pairwise

from solver.io.findings import Findings
from solver.io.plausibility.evidence import Evidence
from solver.problem.split_journeys import split_journeys


def note_split_journeys(evidence: Evidence, findings: Findings) -> None:
    rules = evidence.job.rules
    if rules.through_journeys:
        return
    # The timetable's own links have a warning of their own.
    known = {pair for group in rules.through_trips for pair in pairwise(group)}
    known.update(evidence.inputs.timetable.in_seat_transfers)
    findings.warnings.add_any(
        "split_journeys",
        "These pairs of trips look like one journey: the line goes on from the same station at "
        "once. The plan may change buses there, with passengers on board. To keep each on one "
        "bus with no layover, set rules.through_journeys. Trips",
        (
            " to ".join(pair)
            for pair in split_journeys(evidence.trips, evidence.names)
            if pair not in known
        ),
    )
