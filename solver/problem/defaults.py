"""The vehicle type that is assumed where a job gives none."""

from collections.abc import Sequence

from solver.problem.fleet import Fleet, VehicleType
from solver.problem.notices import Remarks
from solver.problem.timetable import Trip

DEFAULT_TYPE = VehicleType(
    id="bus", capacity=70, fixed_cost=200, cost_per_hour=55, waiting_cost_per_hour=30
)
_WITHOUT_WAGE = DEFAULT_TYPE.model_copy(update={"cost_per_hour": 25, "waiting_cost_per_hour": 0})


def with_vehicle_types(
    fleet: Fleet, trips: Sequence[Trip], remarks: Remarks, with_wage: bool = True
) -> Fleet:
    """The fleet, where it has no types, with a standard bus for each type that the job names."""
    if fleet.vehicle_types:
        return fleet
    bus = DEFAULT_TYPE if with_wage else _WITHOUT_WAGE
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
        f"No vehicle types were given. A bus is taken to hold {bus.capacity} and to cost "
        f"{bus.fixed_cost:g} a day, {bus.cost_per_hour:g} an hour moving and "
        f"{bus.standing_cost_per_hour:g} an hour waiting{'' if with_wage else ', without a driver'}"
        ". Types",
        named,
    )
    types = tuple(bus.model_copy(update={"id": name}) for name in named)
    default_type = default if default in named else None
    return fleet.model_copy(update={"vehicle_types": types, "default_vehicle_type": default_type})
