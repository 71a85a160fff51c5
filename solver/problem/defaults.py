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
    bus = DEFAULT_TYPE if with_wage else _WITHOUT_WAGE
    figures = (
        f"A bus is taken to hold {bus.capacity} and to cost "
        f"{bus.fixed_cost:g} a day, {bus.cost_per_hour:g} an hour moving and "
        f"{bus.standing_cost_per_hour:g} an hour waiting{'' if with_wage else ', without a driver'}"
    )
    if fleet.vehicle_types:
        # The form sends the assumed type back with the name that it was given.
        renamed = (
            kind.name
            for kind in fleet.vehicle_types
            if kind.name and kind == bus.model_copy(update={"id": kind.id, "name": kind.name})
        )
        message = f"These types still have the assumed figures. {figures}. Types"
        remarks.assume("assumed_vehicle_types", message, renamed)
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
    remarks.assume("assumed_vehicle_types", f"No vehicle types were given. {figures}. Types", named)
    types = tuple(bus.model_copy(update={"id": name}) for name in named)
    default_type = default if default in named else None
    return fleet.model_copy(update={"vehicle_types": types, "default_vehicle_type": default_type})
