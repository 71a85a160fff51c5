"""Joins the fleet and empty runs that came with a timetable to those that the job gives."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from solver.io.findings import Findings
from solver.problem.defaults import DEFAULT_TYPE
from solver.problem.fleet import Deadhead, Fleet
from solver.problem.job import Inputs
from solver.problem.names import Names
from solver.problem.timetable import Timetable


@dataclass(frozen=True)
class Supplies:
    """What came with a day's trips.

    `unknown_capacities` are the types that state no places. `lost_depots` are those of today's
    blocks that have neither coordinates nor empty runs.
    """

    fleet: Fleet
    deadheads: tuple[Deadhead, ...]
    unknown_capacities: tuple[str, ...]
    lost_depots: tuple[str, ...]


def with_supplies(inputs: Inputs, supplies: Supplies | None, findings: Findings) -> Inputs:
    """The job's own vehicle types, depots and runs go first. The timetable fills the gaps."""
    if supplies is None:
        return inputs
    timetable, own = inputs.timetable, inputs.fleet or Fleet()
    if own.vehicle_types:
        timetable = _with_known_types(timetable, own, findings)
    else:
        _note_assumed_types(supplies.fleet, supplies.unknown_capacities, findings)
    if not own.depots:
        message = (
            "These depots have neither coordinates nor empty runs, so their buses use the other "
            "depots. To plan with them, give a fleet that lists every depot with its lat and lon"
        )
        findings.warnings.add_any("unplaced_depots", message, supplies.lost_depots)
    fleet = own.model_copy(
        update={
            "vehicle_types": own.vehicle_types or supplies.fleet.vehicle_types,
            "depots": own.depots or supplies.fleet.depots,
        }
    )
    names = Names.of(timetable)
    places = {*names.stations, *(depot.id for depot in fleet.depots)}
    given = {(names.place(run.origin), names.place(run.destination)) for run in inputs.deadheads}
    supplied = (
        run
        for run in supplies.deadheads
        if {run.origin, run.destination} <= places and (run.origin, run.destination) not in given
    )
    return replace(
        inputs,
        timetable=timetable,
        fleet=fleet,
        deadheads=(*inputs.deadheads, *supplied),
        assumptions=findings.assumptions.collected(),
        warnings=findings.warnings.collected(),
    )


def _with_known_types(timetable: Timetable, fleet: Fleet, findings: Findings) -> Timetable:
    unknown = {trip.vehicle_type for trip in timetable.trips if trip.vehicle_type}
    unknown -= {kind.id for kind in fleet.vehicle_types}
    message = (
        "The fleet lacks these vehicle types of the timetable, so their trips take their line's "
        "or the default type. To keep them apart, give the fleet's types the same ids"
    )
    findings.warnings.add_any("unknown_timetable_types", message, sorted(unknown))
    trips = tuple(
        trip.model_copy(update={"vehicle_type": None}) if trip.vehicle_type in unknown else trip
        for trip in timetable.trips
    )
    return timetable.model_copy(update={"trips": trips})


def _note_assumed_types(
    fleet: Fleet, unknown_capacities: Sequence[str], findings: Findings
) -> None:
    findings.assumptions.add_any(
        "assumed_vehicle_types",
        "The timetable's vehicle types come without costs. Each is taken to cost "
        f"{DEFAULT_TYPE.fixed_cost:g} a day, {DEFAULT_TYPE.cost_per_hour:g} an hour moving and "
        f"{DEFAULT_TYPE.standing_cost_per_hour:g} an hour waiting. Types",
        (kind.id for kind in fleet.vehicle_types),
    )
    findings.assumptions.add_any(
        "assumed_capacity",
        f"These vehicle types come without places, and are taken to hold {DEFAULT_TYPE.capacity}",
        unknown_capacities,
    )
