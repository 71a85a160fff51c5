"""Trips whose running time cannot be true."""

from collections import defaultdict

import numpy as np
from numpy.typing import NDArray

from solver.io.findings import Findings
from solver.io.plausibility.bounds import HEADLINE_SHARE, MAX_SPEED_KMH, reach_km
from solver.io.plausibility.evidence import Evidence

WALKING_KMH = 4
LONG_SECONDS = 2 * 3600
"""A shorter trip may well be slow: a bus can stand a while on its way."""
LONGEST_UNMEASURED_SECONDS = 11 * 3600
"""A trip of unknown length that lasts longer has most likely had a.m. and p.m. confused."""
USUAL_TIME_FACTOR = 4
"""No rush hour makes a trip last this many times as long as is usual on its route."""


def note_impossible_speeds(evidence: Evidence, findings: Findings) -> None:
    km, seconds = np.fmax(evidence.km, evidence.straight_km), evidence.seconds
    too_fast = (seconds >= 0) & (km > reach_km(seconds))
    for at, trip in evidence.where((seconds == 0) & np.isnan(km)):
        too_fast[at] = evidence.names.place(trip.origin) != evidence.names.place(trip.destination)
    findings.warnings.add_any(
        "impossible_speed",
        f"These trips take no time or would run at over {MAX_SPEED_KMH} km/h, so the plan may "
        "count on a bus that is not there yet. Correct their times, their lengths or their "
        "stops' coordinates",
        _described(evidence, too_fast, km),
        headline=bool(too_fast.mean() >= HEADLINE_SHARE),
    )


def note_endless_trips(evidence: Evidence, findings: Findings) -> None:
    seconds = evidence.seconds
    if not (long := seconds >= LONG_SECONDS).any():
        return
    # A loop has no straight line to go by, and a winding route is up to about three times its own.
    straight = np.where(evidence.straight_km > 1, evidence.straight_km, np.nan)
    km = np.where(evidence.km > 0, evidence.km, 3 * straight)
    endless = long & (
        (km < WALKING_KMH * seconds / 3600)
        | (np.isnan(km) & (seconds > LONGEST_UNMEASURED_SECONDS))
        | (seconds > USUAL_TIME_FACTOR * _usual_seconds(evidence))
    )
    findings.warnings.add_any(
        "implausible_running_time",
        "These trips last far longer than their length or their line's other trips suggest, and "
        "each holds a bus all that time. Check their first and last times",
        _described(evidence, endless, evidence.km),
        headline=bool(endless.mean() >= HEADLINE_SHARE),
    )


def _usual_seconds(evidence: Evidence) -> NDArray[np.float64]:
    """The median time of the trips that share a trip's line, ends and length."""
    routes = defaultdict(list)
    for at, trip in enumerate(evidence.trips):
        routes[trip.line, trip.origin, trip.destination, trip.km].append(at)
    usual = np.empty(len(evidence.trips))
    for positions in routes.values():
        usual[positions] = np.median(evidence.seconds[positions])
    return usual


def _described(evidence: Evidence, marked: NDArray[np.bool_], km: NDArray[np.float64]) -> list[str]:
    return [
        f"{trip.id} ({trip.origin} to {trip.destination}"
        + ("" if np.isnan(km[at]) else f", {km[at]:,.1f} km")
        + f" in {evidence.seconds[at] / 60:,.0f} min)"
        for at, trip in evidence.where(marked)
    ]
