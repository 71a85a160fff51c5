"""The vehicle type and the depot that are assumed where a job gives none."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace

from solver.problem.empty_runs.catalogue import Run
from solver.problem.empty_runs.matrix import Roads, quickest_runs
from solver.problem.fields import Notice
from solver.problem.fleet import Depot, Fleet, VehicleType
from solver.problem.names import Names
from solver.problem.notices import Remarks
from solver.problem.problem import NO_RUN
from solver.problem.timetable import Trip

DEFAULT_TYPE = VehicleType(
    id="bus", capacity=70, fixed_cost=200, cost_per_hour=55, waiting_cost_per_hour=30
)
DEPOT_DEGREES_FROM_HUB = 0.015
DEPOT_MINUTES_FROM_HUB = 5
DEPOT_MINUTES_WITHOUT_A_WAY = 15


def with_vehicle_types(fleet: Fleet, trips: Sequence[Trip], remarks: Remarks) -> Fleet:
    """The fleet, where it has no types, with a standard bus for each type that the job names."""
    if fleet.vehicle_types:
        return fleet
    default = fleet.default_vehicle_type or DEFAULT_TYPE.id
    named = dict.fromkeys(
        [
            *(t.vehicle_type or fleet.line_vehicle_types.get(t.line, default) for t in trips),
            *fleet.line_vehicle_types.values(),
            *([default] if fleet.default_vehicle_type else []),
            *(name for depot in fleet.depots for name in depot.vehicle_types or ()),
        ]
    )
    remarks.assume(
        "assumed_vehicle_types",
        f"No vehicle types were given. A bus is taken to hold {DEFAULT_TYPE.capacity} and to cost "
        f"{DEFAULT_TYPE.fixed_cost:g} a day, {DEFAULT_TYPE.cost_per_hour:g} an hour moving and "
        f"{DEFAULT_TYPE.standing_cost_per_hour:g} an hour waiting. Types",
        named,
    )
    types = tuple(DEFAULT_TYPE.model_copy(update={"id": name}) for name in named)
    default_type = default if default in named else None
    return fleet.model_copy(update={"vehicle_types": types, "default_vehicle_type": default_type})


def assume_depot(
    terminals: Counter[str], names: Names, roads: Roads, remarks: Remarks
) -> tuple[Depot, Roads]:
    """A depot near the busiest terminal, and roads on which it reaches every terminal.

    Beside a catalogue it is joined by way of that terminal, so that estimated runs through an
    invented place never undercut measured ones.
    """
    hub = names.stations[terminals.most_common(1)[0][0]]
    taken = {*names.station_ids, *roads.catalogue.places}
    name = "depot"
    while name in taken:
        name += "*"
    lat = None if hub.lat is None else round(min(hub.lat + DEPOT_DEGREES_FROM_HUB, 90), 6)
    depot = Depot(id=name, name="Assumed depot", lat=lat, lon=hub.lon)
    located = not roads.catalogue.pairs and terminals.keys() <= roads.points.keys()
    if located and lat is not None and hub.lon is not None:
        roads = replace(roads, points={**roads.points, name: (lat, hub.lon)})
        distance = "1.7 km north of"
    else:
        roads = _joined(name, hub.id, list(terminals), roads, remarks)
        distance = f"{DEPOT_MINUTES_FROM_HUB} minutes from"
    message = (
        f"No depot was given. One is assumed {distance} the busiest terminal, {hub.name or hub.id}."
    )
    remarks.assumptions.append(Notice(code="assumed_depot", message=message))
    return depot, roads


def _joined(depot: str, hub: str, terminals: list[str], roads: Roads, remarks: Remarks) -> Roads:
    runs = quickest_runs({name: name for name in terminals}, roads, Remarks())
    centre = runs.index[hub]
    far = [(depot, n) for n, row in runs.index.items() if runs.seconds[centre, row] >= NO_RUN]
    far += [(n, depot) for n, row in runs.index.items() if runs.seconds[row, centre] >= NO_RUN]
    remarks.assume(
        "assumed_depot_runs",
        "With no coordinates or catalogue to go by, these runs are taken to last "
        f"{DEPOT_MINUTES_WITHOUT_A_WAY} minutes",
        map(" to ".join, far),
    )
    minutes = dict.fromkeys([(depot, hub), (hub, depot)], DEPOT_MINUTES_FROM_HUB)
    minutes |= dict.fromkeys(far, DEPOT_MINUTES_WITHOUT_A_WAY)
    speed = roads.estimates.speed_kmh
    added = {pair: Run(time * 60, time / 60 * speed) for pair, time in minutes.items()}
    return replace(roads, catalogue=replace(roads.catalogue, runs=roads.catalogue.runs | added))
