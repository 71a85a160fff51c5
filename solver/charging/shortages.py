"""Says what seems to be short where the search found no plan that the batteries can run."""

from collections.abc import Iterator

from solver.charging.kernels.records import DAY, FIRST_FLEET_COUNT, NONE, Network
from solver.charging.obstacles import MOST_NAMED
from solver.charging.plan import Plan
from solver.errors import Fault
from solver.problem.problem import Problem
from solver.schedule.difficulty import COUNTS

_LEAST_RELIEF_SHARE = 0.1
"""A charger seems short if lifting its limits removes this share of the shortage."""


def likely_obstacles(problem: Problem, net: Network, plan: Plan) -> list[Fault]:
    """What the search's last plan, which is not feasible, lacked."""
    hints = [*_overruns(problem, plan), *_shortages(problem, net, plan)][:MOST_NAMED]
    message = (
        "The search found no schedule that the batteries can run. It is not proven that none "
        "exists. Give it more seconds, or loosen the limit that seems short."
    )
    return [
        Fault(code="out_of_time", message=message),
        *(Fault(code="seems_short", message=hint) for hint in hints),
    ]


def _overruns(problem: Problem, plan: Plan) -> Iterator[str]:
    names = [
        *(f"Today's number of {each}" for each in COUNTS.values()),
        *(f"The number available of type {kind.id}" for kind in problem.vehicle_types),
        *(f"The capacity of depot {depot.id}" for depot in problem.depots),
    ]
    for name, count in zip(names, plan.state.counts, strict=False):
        if count["value"] > count["most"]:
            yield f"{name}, {count['most']}, seems short: the last plan took {count['value']}."


def _shortages(problem: Problem, net: Network, plan: Plan) -> Iterator[str]:
    """A limit seems short where lifting it alone lessens the shortage."""
    helped = False
    for number, charger in enumerate(problem.chargers):
        if not (plan.shortage and plan.supply.chargers["ticks"][number]):
            continue
        lifted = plan.copy()
        own, enough = lifted.supply.chargers[number], len(plan.buses_in_use)
        own["kw"], own["points"], own["grid_kw"] = charger.kw, enough, charger.kw * enough
        gain = plan.shortage - lifted.rebooked(net).shortage
        if gain > _LEAST_RELIEF_SHARE * plan.shortage:
            limits = {"points": charger.points, "grid_kw": charger.grid_kw}
            given = " and ".join(f"{k} of {v:g}" for k, v in limits.items() if v is not None)
            helped = True
            yield f"The charger at {charger.at}, with {given}, seems {gain:,.0f} kWh a day short."
    if helped:
        return
    by_type = plan.state.counts[FIRST_FLEET_COUNT:]
    for kind, count in zip(problem.vehicle_types, by_type, strict=False):
        if plan.shortage and kind.battery and count["value"] == count["most"]:
            yield f"The number available of type {kind.id}, {count['most']}, seems short."
    buses = plan.state.buses[plan.buses_in_use]
    for bus in buses[buses["shortage"] > 0]:
        trips, leg = [], bus["first"]
        while leg != NONE:
            trips.append(problem.trips[net.legs[leg]["trip"]].id)
            leg = plan.state.visits[leg]["after"]
        run = f"trips {trips[0]} to {trips[-1]}" if len(trips) > 1 else f"trip {trips[0]}"
        yield (
            f"A bus of type {problem.vehicle_types[bus['kind']].id} lacks {bus['shortage']:,.1f} "
            f"kWh to run {run} and be full again {DAY // 3600} hours after it left."
        )
