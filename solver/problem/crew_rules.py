"""The rules for duties with every place resolved: where drivers change, and how they get there."""

from collections.abc import Sequence
from itertools import product

from solver.problem.crew import Crew, DutyTrip, seconds_of
from solver.problem.fleet import Depot
from solver.problem.job import Inputs
from solver.problem.names import Names
from solver.problem.notices import Remarks
from solver.problem.problem import NO_RUN, CrewRules, EmptyRuns, ServiceTrip


def stops_for_reliefs(
    inputs: Inputs, trips: Sequence[ServiceTrip], depots: Sequence[Depot], names: Names
) -> list[str]:
    """The stations on trips' ways at which a driver can take over."""
    if (crew := inputs.crew) is None:
        return []
    named = [*(point.station for point in crew.relief_points or ()), *(each.id for each in depots)]
    named += [each.origin for each in inputs.duties if each.origin]
    called = {call.station for trip in trips for call in trip.calls}
    return [station for station in map(names.place, named) if station in called]


def crew_rules(
    crew: Crew,
    duties: Sequence[DutyTrip],
    trips: Sequence[ServiceTrip],
    depots: Sequence[Depot],
    runs: EmptyRuns,
    names: Names,
    remarks: Remarks,
) -> CrewRules:
    if crew.relief_points is None:
        breaks_at = {name: True for trip in trips for name in (trip.origin, trip.destination)}
        message = "No relief points were given, so drivers change and take breaks at every terminal"
        remarks.assume("assumed_relief_points", message, breaks_at)
    else:
        breaks_at = {names.place(point.station): point.breaks for point in crew.relief_points}
        idle = [station for station in breaks_at if station not in runs.index]
        remarks.warn("idle_relief_points", "No trip of this day stops at these relief points", idle)
        breaks_at = {station: breaks_at[station] for station in breaks_at if station not in idle}
    for depot in depots:
        breaks_at |= {
            name: True for name in (depot.id, names.place(depot.id)) if name in runs.index
        }

    rows_at: dict[str, list[int]] = {}
    for name, row in runs.index.items():
        rows_at.setdefault(names.place(name), []).append(row)
    travel, given = runs.seconds.copy(), dict[tuple[str, str], int]()
    for way in crew.travel:
        # Of several ways between two stations' platforms, the slowest holds.
        pair = names.place(way.origin), names.place(way.destination)
        given[pair] = max(given.get(pair, 0), seconds_of(way.minutes))
    for (origin, destination), seconds in given.items():
        for cell in product(rows_at.get(origin, ()), rows_at.get(destination, ())):
            travel[cell] = 0 if origin == destination else seconds
    homes = [runs.index[depot.id] for depot in depots]
    remarks.warn(
        "unreachable_relief_points",
        "Drivers cannot get between a depot and these relief points. Give travel times for them",
        (
            name
            for name, row in ((name, runs.index[name]) for name in breaks_at)
            if max(travel[homes, row].min(), travel[row, homes].min()) >= NO_RUN
        ),
    )
    return CrewRules(crew, breaks_at, travel, _todays_duties(duties, trips, runs, names, remarks))


def _todays_duties(
    duties: Sequence[DutyTrip],
    trips: Sequence[ServiceTrip],
    runs: EmptyRuns,
    names: Names,
    remarks: Remarks,
) -> tuple[DutyTrip, ...]:
    """None, with a warning, unless every trip has a duty and a block."""
    driven = {each.trip for each in duties}
    lacking = [trip.id for trip in trips if trip.id not in driven or trip.block is None]
    if not duties or lacking:
        message = "Today's duties are not priced, because these trips have no duty or no block"
        remarks.warn("incomplete_duties", message, lacking if duties else ())
        return ()
    places = (each.origin and names.place(each.origin) for each in duties)
    return tuple(
        each.model_copy(update={"origin": place if place in runs.index else None})
        for each, place in zip(duties, places, strict=True)
    )
