"""Turns edits into a priced and checked result, by the same code as a planned one."""

from collections.abc import Sequence
from dataclasses import replace

from solver.blocks.vehicles import blocks_of, days_of
from solver.charging.detours import charge_with_detours
from solver.checker import drivable_vehicles, find_breaches
from solver.duties.objective import with_drivers_wage
from solver.editing.days import Days
from solver.editing.duties import edited_duties
from solver.editing.edits import Edits
from solver.editing.routing import Day, routed
from solver.editing.shifts import shifts_of
from solver.editing.violations import violations_of
from solver.errors import Fault, InputError
from solver.links.roles import list_roles
from solver.links.rule import build_links
from solver.planning.assemble import build_result
from solver.planning.buses import problem_of_buses
from solver.planning.current import price_current, price_today
from solver.problem.fields import Notice
from solver.problem.notices import with_examples
from solver.problem.problem import Problem
from solver.schedule.figures import trip_loads
from solver.schedule.links import trips_of
from solver.schedule.result import Result, Vehicle
from solver.schedule.run_sources import with_sources

_NO_DUTIES = Notice(
    code="duties_not_checked",
    message="Only the buses are priced and checked. For the duties, name the plan that was edited.",
    headline=True,
)


class Editor:
    """Edits one `plan` of the problem, which stays as it is. With none, the edits are all buses."""

    def __init__(self, problem: Problem, plan: Result | None = None) -> None:
        if plan is not None and blocks_of(problem, plan.vehicles) is None:
            message = "The plan has trips, types or depots that this job lacks. Is it another's?"
            raise InputError([Fault(code="unrelated_plan", message=message)])
        self._notes = [_NO_DUTIES] if problem.crew and plan is None else []
        self._buses = buses = problem_of_buses(problem)
        links = build_links(with_drivers_wage(buses))
        # A bus that parts a locked block is still routed. The checker reports the lock.
        self.links = replace(links, roles=list_roles(replace(buses, locked_blocks=()), links.named))
        self.problem, self.plan = problem if plan else replace(problem, crew=None), plan
        self._vehicles = {bus.id: bus for bus in plan.vehicles} if plan else {}
        self.days = Days(problem, list(self._vehicles.values()))
        self._loads = trip_loads(problem, plan.vehicles) if plan else ()
        self._drivable = drivable_vehicles(problem, plan) if plan else set()
        today = plan or price_today(self.problem, replace(buses, crew=None))
        self._current = today.current if today else None

    def vehicles(self, edits: Edits) -> list[Vehicle]:
        """All buses, in the plan's order and then the new ones. One that is unchanged is the
        plan's own object, with its detours and charges. The others have no charges yet."""
        days = self.days.of_edits(edits.buses)
        changed = [day for day in days if day is not self.days.planned.get(day.id)]
        gone = {bus.id for bus in edits.buses if not bus.trips} | {day.id for day in changed}
        buses = {name: bus for name, bus in self._vehicles.items() if name not in gone}
        if changed:
            buses |= {bus.id: bus for bus in self.driven(changed, list(buses.values()))}
        if not buses:
            raise InputError([Fault(code="no_buses", message="No bus has a trip.")])
        return [buses[name] for name in self._vehicles | buses if name in buses]

    def result(self, edits: Edits, warnings: Sequence[Notice] = ()) -> Result:
        """The edited plan. It claims no bound, and lists each broken rule under `violations`."""
        problem, plan, notes = self.problem, self.plan, [*self._notes, *warnings]
        vehicles = self.vehicles(edits)
        kept = {bus.id for bus in vehicles if bus is self._vehicles.get(bus.id)}
        if problem.electric and len(kept) < len(vehicles):
            vehicles = charge_with_detours(problem, self.links, vehicles, kept)
        days = self.days_of(vehicles)
        vehicles = [bus if bus.id in kept else with_sources(problem, [bus])[0] for bus in vehicles]
        lines = (
            [each.model_copy(update={"undo_cost": None}) for each in plan.shifts] if plan else None
        )
        shifts, trip_shifts = shifts_of(problem, days, lines)
        result = build_result(
            problem,
            vehicles,
            shifts=shifts,
            trip_shifts=trip_shifts,
            duties=edited_duties(problem, plan, vehicles, edits.duties) if plan else (),
            bound=None,
            stop_reason="edited",
            seconds=0,
            reference=plan.reference if plan else None,
            reference_proven=plan is None or not _is_estimate(plan),
            current=self._current,
            current_duties=plan.current_duties if plan else None,
            warnings=notes,
            is_draft=True,
            earlier_loads=self._loads,
        )
        breaches = find_breaches(problem, result, kept & self._drivable)
        if not (found := violations_of(problem, result, breaches)):
            return result
        texts = [each.message.removesuffix(".") for each in found]
        told = with_examples("broken_rules", "This plan breaks rules", len(found), texts, True)
        update = {"violations": tuple(found), "warnings": (told, *result.warnings)}
        return result.model_copy(update=update)

    def days_of(self, vehicles: Sequence[Vehicle]) -> list[Day]:
        return [
            self.days.planned[bus.id]
            if bus is self._vehicles.get(bus.id)
            else self.days.of_vehicle(bus)
            for bus in vehicles
        ]

    def todays_vehicles(self) -> list[Vehicle]:
        """Today's blocks as they are chained into buses, each of which is named by its blocks.
        There are none unless every trip has a block."""
        today = price_current(replace(self._buses, crew=None))
        blocks = {trip.id: trip.block or "" for trip in self.problem.trips}
        return [
            bus.model_copy(
                update={"id": "+".join(dict.fromkeys(map(blocks.__getitem__, trips_of(bus))))}
            )
            for bus in (today.vehicles if today else ())
        ]

    def driven(self, days: Sequence[Day], others: Sequence[Vehicle] = ()) -> list[Vehicle]:
        """The days as vehicles, with their empty runs. The `others` take room in the depots."""
        problem = self.problem
        written = days_of(problem, routed(problem, self.links, days, others), self.links)
        return [
            Vehicle(id=day.id, type=problem.vehicle_types[kind].id, activities=activities)
            for day, (kind, activities) in zip(days, written, strict=True)
        ]


def _is_estimate(plan: Result) -> bool:
    saving = plan.figures.saving_against_reference
    return saving is not None and saving.estimate
