"""Asks of what any reader has read whether it can be true. docs/checks.md lists the checks.

A check takes the evidence and the findings. It repairs only what is certain, and then returns the
repaired inputs. Each warning names the items, what they do to the plan, and the remedy.
"""

from collections.abc import Callable
from dataclasses import replace

from solver.io.day import Day
from solver.io.findings import Findings
from solver.io.plausibility.catalogue import check_catalogue
from solver.io.plausibility.clock_restarts import count_on_past_midnight
from solver.io.plausibility.coordinates import check_places
from solver.io.plausibility.copies import check_copies
from solver.io.plausibility.evidence import Evidence
from solver.io.plausibility.garage_runs import take_out_garage_runs
from solver.io.plausibility.journeys import note_split_journeys
from solver.io.plausibility.left_out import note_left_out_share
from solver.io.plausibility.loads import note_unlikely_loads, set_aside_impossible_loads
from solver.io.plausibility.running_times import note_endless_trips, note_impossible_speeds
from solver.io.plausibility.spellings import (
    merge_spellings,
    note_similar_stations,
    resolve_deadhead_names,
)
from solver.io.plausibility.units import (
    note_costs_of_a_year,
    repair_deadhead_units,
    repair_trip_lengths,
)
from solver.problem.job import Inputs, Job

Check = Callable[[Evidence, Findings], Inputs | None]

# Each check sees the repairs of those before it, so repairs of clocks and units come first.
CHECKS: tuple[Check, ...] = (
    count_on_past_midnight,
    merge_spellings,
    resolve_deadhead_names,
    check_places,
    repair_trip_lengths,
    repair_deadhead_units,
    set_aside_impossible_loads,
    take_out_garage_runs,
    check_copies,
    note_impossible_speeds,
    note_endless_trips,
    note_split_journeys,
    check_catalogue,
    note_similar_stations,
    note_unlikely_loads,
    note_costs_of_a_year,
    note_left_out_share,
)


def check_plausibility(inputs: Inputs, day: Day, job: Job) -> Inputs:
    """The inputs, repaired, with the checks' warnings and assumptions added."""
    findings, evidence = Findings(), Evidence(inputs, day, job)
    for check in CHECKS:
        if repaired := check(evidence, findings):
            evidence = Evidence(repaired, day, job)
    return replace(
        evidence.inputs,
        assumptions=(*inputs.assumptions, *findings.assumptions.collected()),
        warnings=(*inputs.warnings, *findings.warnings.collected()),
    )
