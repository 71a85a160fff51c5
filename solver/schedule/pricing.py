"""What vehicle days take in time, distance and money."""

import math
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import accumulate, pairwise

from solver.problem.fields import Clock
from solver.problem.problem import Problem
from solver.schedule.energy import energy_cost
from solver.schedule.lateness import late_share
from solver.schedule.links import links_of, pull_outs_of
from solver.schedule.result import Baseline, Cost, Usage, Vehicle

HALF_A_CENT = 0.005
"""The most that rounding to a cent changes an amount. Amounts that are nearer count as equal."""


@dataclass(slots=True)
class _Tally:
    vehicles: int = 0
    service_seconds: int = 0
    empty_seconds: int = 0
    waiting_seconds: int = 0
    service_km: float = 0
    empty_km: float = 0

    def add(self, vehicle: Vehicle) -> None:
        self.vehicles += 1
        for activity in vehicle.activities:
            if activity.kind == "service":
                self.service_seconds += activity.end - activity.start
                self.service_km += activity.km
            else:
                self.empty_seconds += activity.end - activity.start
                self.empty_km += activity.km
        # Today's blocks may overlap, and an overlap earns nothing back.
        self.waiting_seconds += sum(
            max(0, after.start - before.end)
            for before, after in pairwise(vehicle.activities)
            if before.kind != "pull_in"
        )


def rounding_allowance(roundings: int) -> float:
    """How far so many roundings to a cent can move an amount, with room for floating point."""
    return (roundings + 0.2) * HALF_A_CENT


def cents(amount: float) -> int:
    """Rounds half up, whatever noise floating point left on a half cent."""
    return math.floor(round(amount * 100, 4) + 0.5)


def baseline(problem: Problem, vehicles: Sequence[Vehicle]) -> Baseline:
    """The cost and figures of vehicle days. They need not obey the rules."""
    tallies = _tallies(problem, vehicles)
    return Baseline(
        cost=_cost(problem, tallies, energy_cost(problem, vehicles)),
        vehicle_count=len(vehicles),
        figures=_usage(problem, vehicles, tallies),
    )


def vehicle_cost(problem: Problem, vehicles: Sequence[Vehicle]) -> Cost:
    return _cost(problem, _tallies(problem, vehicles), energy_cost(problem, vehicles))


def _tallies(problem: Problem, vehicles: Sequence[Vehicle]) -> dict[str, _Tally]:
    tallies = {kind.id: _Tally() for kind in problem.vehicle_types}
    for vehicle in vehicles:
        tallies[vehicle.type].add(vehicle)
    return tallies


def _cost(problem: Problem, tallies: dict[str, _Tally], energy: float) -> Cost:
    fixed = service = empty = waiting = 0.0
    for kind in problem.vehicle_types:
        tally, per_second = tallies[kind.id], kind.cost_per_hour / 3600
        fixed += tally.vehicles * kind.fixed_cost
        service += tally.service_seconds * per_second + tally.service_km * kind.cost_per_km
        empty += tally.empty_seconds * per_second + tally.empty_km * kind.cost_per_km
        waiting += tally.waiting_seconds * kind.standing_cost_per_hour / 3600
    # Rounding the running sums makes the parts add up to the rounded total.
    sums = [cents(amount) for amount in accumulate((0, fixed, service, empty, waiting, energy))]
    fixed, service, empty, waiting, energy = ((high - low) / 100 for low, high in pairwise(sums))
    return Cost(
        total=sums[-1] / 100,
        fixed=fixed,
        service=service,
        empty=empty,
        waiting=waiting,
        energy=energy,
    )


def _usage(problem: Problem, vehicles: Sequence[Vehicle], tallies: dict[str, _Tally]) -> Usage:
    starts = Counter(vehicle.activities[0].origin for vehicle in vehicles if vehicle.activities)
    peak_vehicles, peak_time = peak_in_use(vehicles)
    every = tallies.values()
    links = [link for vehicle in vehicles for link in links_of(vehicle)]
    preferred = problem.rules.preferred_layover_seconds
    return Usage(
        vehicles_by_type={name: tally.vehicles for name, tally in tallies.items()},
        vehicles_by_depot={depot.id: starts[depot.id] for depot in problem.depots},
        peak_vehicles=peak_vehicles,
        peak_time=Clock(peak_time),
        service_hours=round(sum(tally.service_seconds for tally in every) / 3600, 2),
        empty_hours=round(sum(tally.empty_seconds for tally in every) / 3600, 2),
        waiting_hours=round(sum(tally.waiting_seconds for tally in every) / 3600, 2),
        service_km=round(sum(tally.service_km for tally in every), 1),
        empty_km=round(sum(tally.empty_km for tally in every), 1),
        line_changes=sum(link.changes_line for link in links),
        pull_outs=sum(map(pull_outs_of, vehicles)),
        short_layovers=sum(link.slack_seconds < preferred for link in links),
        late_share=late_share(problem, vehicles),
    )


def peak_in_use(vehicles: Sequence[Vehicle]) -> tuple[int, int]:
    """The most vehicles out of a depot at once, and when that is first so."""
    changes = sorted(
        (activity.start, 1) if activity.kind == "pull_out" else (activity.end, -1)
        for vehicle in vehicles
        for activity in vehicle.activities
        if activity.kind in ("pull_out", "pull_in")
    )
    levels = accumulate(step for _, step in changes)
    timeline = zip(levels, (time for time, _ in changes), strict=True)
    return max(timeline, key=lambda point: point[0], default=(0, 0))
