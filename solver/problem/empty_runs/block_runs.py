"""What today's blocks show about the empty runs that are only estimated."""

from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from solver.problem.empty_runs.estimate import Roads
from solver.problem.geography import straight_km
from solver.problem.notices import Remarks
from solver.problem.problem import EmptyRuns, ServiceTrip
from solver.problem.through import todays_blocks

MAX_SPEED_KMH = 90
"""A block that asks for more has a fault, such as a trip that lacks its last stop."""

Gaps = dict[tuple[str, str], set[int]]
"""The seconds that blocks leave between two trips, by the stations between which they run empty."""


def gaps_in_blocks(trips: Sequence[ServiceTrip], roads: Roads) -> Gaps:
    """Only for pairs that have coordinates and are not in the catalogue."""
    gaps: Gaps = {}
    listed = set(roads.catalogue.pairs)
    for block in todays_blocks(trips).values():
        for before, after in pairwise(trips[position] for position in block):
            pair, seconds = (before.destination, after.origin), after.departure - before.arrival
            estimated = pair not in listed and all(end in roads.points for end in pair)
            if estimated and pair[0] != pair[1] and seconds >= 0:
                gaps.setdefault(pair, set()).add(seconds)
    return gaps


def driven_seconds(gaps: Gaps, roads: Roads) -> dict[tuple[str, str], int]:
    """For each pair, the shortest gap in which a bus can credibly drive it."""
    driven = {}
    for pair, seconds in gaps.items():
        start, end = (np.array(roads.points[name]) for name in pair)
        km = float(straight_km(start, end)) * roads.estimates.detour_factor
        if credible := [gap for gap in seconds if gap >= km / MAX_SPEED_KMH * 3600]:
            driven[pair] = min(credible)
    return driven


def note_short_gaps(gaps: Gaps, runs: EmptyRuns, remarks: Remarks) -> None:
    needed = {pair: runs.seconds.item(runs.index[pair[0]], runs.index[pair[1]]) for pair in gaps}
    remarks.warn(
        "blocks_outrun_estimates",
        "Today's blocks leave less time for these empty runs than the plan does, so the plan may "
        "need more buses than today. If they can be driven so, give them as deadheads",
        (
            f"{' to '.join(pair)} ({min(seconds) / 60:.3g} min against {needed[pair] / 60:.3g})"
            for pair, seconds in gaps.items()
            if min(seconds) < needed[pair]
        ),
    )
