"""Asks of what any reader has read whether it can be true. docs/checks.md lists the checks.

A check takes the evidence and the findings. It repairs only what is certain, and then returns the
repaired inputs. Each warning names the items, what they do to the plan, and the remedy.
"""

from collections.abc import Callable
from dataclasses import replace

from solver.io.day import Day
from solver.io.findings import Findings
from solver.io.plausibility.catalogue import check_catalogue
from solver.io.plausibility.coordinates import check_places
from solver.io.plausibility.copies import check_copies
from solver.io.plausibility.evidence import Evidence
from solver.io.plausibility.garage_runs import take_out_garage_runs
from solver.io.plausibility.journeys import note_split_journeys
from solver.io.plausibility.left_out import note_left_out_share
from solver.io.plausibility.running_times import note_endless_trips, note_impossible_speeds
from solver.problem.job import Inputs, Job

Check = Callable[[Evidence, Findings], Inputs | None]

# Each check sees the repairs of those before it, so repairs of clocks and units come first.
CHECKS: tuple[Check, ...] = (
    check_places,
    take_out_garage_runs,
    check_copies,
    note_impossible_speeds,
    note_endless_trips,
    note_split_journeys,
    check_catalogue,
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
