"""Trips whose running time cannot be true."""

import numpy as np

from solver.io.findings import Findings
from solver.io.plausibility.evidence import Evidence

MAX_SPEED_KMH = 130
"""No bus keeps this up from end to end, even on a motorway."""
ROUNDING_SECONDS = 60
"""Times are often published in whole minutes, so a trip may last this much longer."""


def note_impossible_speeds(evidence: Evidence, findings: Findings) -> None:
    km, seconds = np.fmax(evidence.km, evidence.straight_km), evidence.seconds
    too_fast = (seconds >= 0) & (km > MAX_SPEED_KMH * (seconds + ROUNDING_SECONDS) / 3600)
    findings.warnings.add_any(
        "impossible_speed",
        f"These trips would run at over {MAX_SPEED_KMH} km/h, so the plan may count on a bus that "
        "is not there yet. Correct their times, their lengths or their stops' coordinates",
        (
            f"{trip.id} ({km[at]:,.1f} km in {seconds[at] / 60:.0f} min)"
            for at, trip in evidence.where(too_fast)
        ),
    )
