"""The blocks that locks, `link_change_cost` and `like_today` refer to: today's, or a base's."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise

from solver.errors import Fault
from solver.problem.base_plan import BaseActivity, BasePlan, BaseVehicle
from solver.problem.fleet import Fleet
from solver.problem.names import Names
from solver.problem.notices import Remarks, counted
from solver.problem.problem import BaseBlock, LinkCounts, ServiceTrip
from solver.problem.rules import Rules
from solver.problem.through import todays_blocks
from solver.problem.validation import pointer, refuse


@dataclass(frozen=True)
class Base:
    """The fields of `Problem` that describe these blocks."""

    blocks: tuple[BaseBlock, ...]
    standing_links: dict[tuple[int, int], int]
    counts: LinkCounts | None = None


def base_of_today(trips: Sequence[ServiceTrip], rules: Rules, remarks: Remarks) -> Base:
    blocks = tuple(BaseBlock(name, tuple(found)) for name, found in todays_blocks(trips).items())
    loose = [trip.id for trip in trips if trip.block is None]
    if rules.link_change_cost:
        message = "link_change_cost does not hold these trips in place, since they have no block"
        remarks.warn("trips_without_block", message, loose)
    if not rules.like_today:
        return Base(blocks, {})
    message = (
        "A plan like today's needs today's block on every trip, or an earlier plan as its base. "
        "These trips have no block"
    )
    refuse(
        Fault(code=notice.code, message=notice.message, pointer=pointer("rules", "like_today"))
        for notice in counted("no_blocks", message, loose)
    )
    links = (pair for block in blocks for pair in pairwise(block.trips))
    return Base(blocks, {(a, b): trips[b].departure - trips[a].arrival for a, b in links})


def base_of_plan(
    plan: BasePlan, trips: Sequence[ServiceTrip], rules: Rules, names: Names, remarks: Remarks
) -> Base:
    """Trips that are gone from the timetable are left out, and so are buses that have no other."""
    refuse(_plan_faults(plan, names))
    served = dict.fromkeys(run.trip or "" for bus in plan.vehicles for run in _services(bus))
    message = "The base runs trips that this timetable does not have"
    remarks.warn("base_trips_gone", message, (name for name in served if name not in names.trips))
    message = "These trips are not in the base"
    remarks.warn("trips_not_in_base", message, (name for name in names.trips if name not in served))
    blocks = tuple(block for bus in plan.vehicles if (block := _block(bus, names)).trips)
    standing = _standing_links(plan, trips, names) if rules.like_today else {}
    return Base(blocks, standing, _counts(plan, rules))


def with_block_types(
    trips: Sequence[ServiceTrip], fleet: Fleet, remarks: Remarks
) -> tuple[ServiceTrip, ...]:
    """One bus runs a block today, so its trips all get the largest of their current types."""
    capacities = {kind.id: kind.capacity for kind in fleet.vehicle_types}
    typed, mixed = list(trips), []
    for name, block in todays_blocks(trips).items():
        kinds = dict.fromkeys(trips[position].vehicle_type for position in block)
        if len(kinds) > 1:
            mixed.append(name)
            largest = max(kinds, key=capacities.__getitem__)
            for position in block:
                typed[position] = replace(trips[position], vehicle_type=largest)
    message = "These blocks have trips of several types, so the largest is taken as today's for all"
    remarks.assume("assumed_block_type", message, mixed)
    return tuple(typed)


def _plan_faults(plan: BasePlan, names: Names) -> Iterator[Fault]:
    seen = set()
    for position, bus in enumerate(plan.vehicles):
        runs = [(run.trip, run.start) for run in _services(bus)]
        where = pointer("base", "vehicles", position)
        if bus.id in seen:
            message = f"The base lists the bus {bus.id!r} twice. Give each its own id."
            yield Fault(code="duplicate_id", message=message, pointer=where)
        if any(trip is None for trip, _ in runs) or len(set(runs)) < len(runs):
            message = f"The base's bus {bus.id!r} runs a trip twice at once, or one with no id."
            yield Fault(code="invalid_base", message=message, pointer=where)
        seen.add(bus.id)
    if not any(run.trip in names.trips for bus in plan.vehicles for run in _services(bus)):
        message = "The base runs none of this timetable's trips. Is it the plan of another day?"
        yield Fault(code="unrelated_base", message=message, pointer=pointer("base"))


def _services(bus: BaseVehicle) -> Iterator[BaseActivity]:
    return (run for run in bus.activities if run.kind == "service")


def _block(bus: BaseVehicle, names: Names) -> BaseBlock:
    trips = tuple(names.trips[run.trip] for run in _services(bus) if run.trip in names.trips)
    return BaseBlock(bus.id, trips, bus.type)


def _links(plan: BasePlan) -> Iterator[tuple[BaseActivity, BaseActivity, int]]:
    """Each two trips in a row with no depot visit between, and their empty running seconds."""
    for bus in plan.vehicles:
        before, running = None, 0
        for run in bus.activities:
            if run.kind == "deadhead":
                running += run.end - run.start
                continue
            if before is not None and run.kind == "service":
                yield before, run, running
            before, running = run if run.kind == "service" else None, 0


def _standing_links(
    plan: BasePlan, trips: Sequence[ServiceTrip], names: Names
) -> dict[tuple[int, int], int]:
    """A link no longer stands where one of its trips is gone, or meets the other elsewhere."""
    gaps: dict[tuple[int, int], int] = {}
    for before, after, _ in _links(plan):
        if before.trip in names.trips and after.trip in names.trips:
            first, second = names.trips[before.trip], names.trips[after.trip]
            places = names.place(before.destination), names.place(after.origin)
            if places == (trips[first].destination, trips[second].origin):
                gap = after.start - before.end
                gaps[first, second] = min(gap, gaps.get((first, second), gap))
    return gaps


def _counts(plan: BasePlan, rules: Rules) -> LinkCounts:
    links, preferred = list(_links(plan)), rules.preferred_layover_seconds
    return LinkCounts(
        line_changes=sum(before.line != after.line for before, after, _ in links),
        pull_outs=sum(run.kind == "pull_out" for bus in plan.vehicles for run in bus.activities),
        short_layovers=sum(b.start - a.end - running < preferred for a, b, running in links),
    )
