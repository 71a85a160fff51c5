"""Fills in what an electric fleet leaves out: its chargers, and the lengths of empty runs."""

from collections.abc import Sequence
from dataclasses import replace

from solver.problem.electric import Charger
from solver.problem.fleet import Depot, Fleet
from solver.problem.geography import points_of
from solver.problem.job import Inputs
from solver.problem.names import Names
from solver.problem.notices import Remarks

DEFAULT_DEPOT_KW = 150
EMPTY_RUN_KMH = 30
"""The speed that gives an empty run its length, where neither that nor coordinates are known."""


def charger_place(charger: Charger, fleet: Fleet, names: Names) -> str:
    """The id of its depot, or else its station's own id."""
    is_depot = any(depot.id == charger.at for depot in fleet.depots)
    return charger.at if is_depot else names.place(charger.at)


def with_charger_places(fleet: Fleet, names: Names, remarks: Remarks) -> Fleet:
    """The fleet, with each charger at its station's own id. With no battery, it has none."""
    if fleet.chargers is None:
        return fleet
    if not fleet.electric:
        message = "No vehicle type has a battery, so these chargers are not used"
        remarks.warn("idle_chargers", message, (charger.at for charger in fleet.chargers))
        return fleet.model_copy(update={"chargers": None})
    moved = (c.model_copy(update={"at": charger_place(c, fleet, names)}) for c in fleet.chargers)
    return fleet.model_copy(update={"chargers": tuple(moved)})


def chargers_of(fleet: Fleet, depots: Sequence[Depot], remarks: Remarks) -> tuple[Charger, ...]:
    """The fleet's chargers, or those that are assumed in its depots."""
    if not fleet.electric or fleet.chargers is not None:
        return fleet.chargers or ()
    message = f"No chargers were given. Enough points of {DEFAULT_DEPOT_KW} kW are assumed at"
    remarks.assume("assumed_chargers", message, (depot.id for depot in depots))
    return tuple(Charger(at=depot.id, kw=DEFAULT_DEPOT_KW) for depot in depots)


def with_run_lengths(inputs: Inputs, fleet: Fleet, names: Names, remarks: Remarks) -> Inputs:
    """The inputs, with a length for each deadhead that coordinates cannot give one.

    A run of 0 km would be free to a battery.
    """
    if not fleet.electric:
        return inputs
    located = {*points_of(names.stations.values()), *map(names.place, points_of(fleet.depots))}
    runs, guessed = [], []
    for run in inputs.deadheads:
        if (
            run.km is None
            and not {names.place(run.origin), names.place(run.destination)} <= located
        ):
            guessed.append(f"{run.origin} to {run.destination}")
            run = run.model_copy(update={"km": round(run.minutes / 60 * EMPTY_RUN_KMH, 3)})
        runs.append(run)
    message = f"The length of these deadheads is estimated from their time, at {EMPTY_RUN_KMH} km/h"
    remarks.assume("estimated_deadhead_km", message, guessed)
    return replace(inputs, deadheads=tuple(runs))
