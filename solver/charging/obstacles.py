"""Says why batteries leave a job with no schedule: by proof where it can, or else by its search."""

from collections.abc import Iterator

import numpy as np

from solver.arrays import Flags, Floats, ints
from solver.charging.kernels.records import DAY, FIRST_FLEET_COUNT, NONE, Network
from solver.charging.plan import Plan
from solver.charging.supply import most_kw, trip_kwh
from solver.errors import Fault
from solver.network.options import Options, list_options
from solver.problem.fleet import VehicleType
from solver.problem.problem import NO_RUN, Problem

_MOST_NAMED = 20
_KWH_TOLERANCE = 0.01
_PROVEN = "It is proven that no schedule exists."


def proven_obstacles(problem: Problem) -> list[Fault]:
    """None found proves nothing."""
    options, kinds = list_options(problem, problem.model), problem.vehicle_types
    uses, needs, usable = _energies(problem)
    lacking = _least_by_trip(options, np.maximum(needs - usable[:, None], 0))
    faults = []
    for trip in np.flatnonzero(lacking > _KWH_TOLERANCE)[:_MOST_NAMED]:
        tried = np.unique(options.vehicle_type[options.part_trip == trip])
        kind = min(tried, key=lambda n: (needs[n, trip] <= usable[n], needs[n, trip] - usable[n]))
        faults.append(_too_far(problem, trip, kinds[kind], uses[kind, trip], needs[kind, trip]))
    if faults:
        return list(dict.fromkeys(faults))
    used, supplied = _least_by_trip(options, uses).sum(), sum(map(most_kw, problem.chargers)) * 24
    if used <= supplied + _KWH_TOLERANCE * len(problem.trips):
        return []
    message = (
        f"The trips alone use {used:,.0f} kWh a day, and the chargers' points and grid_kw give at "
        f"most {supplied:,.0f} kWh in 24 hours. {_PROVEN} Add points, or raise grid_kw."
    )
    return [Fault(code="chargers_too_weak", message=message, pointer="/fleet/chargers")]


def in_range(problem: Problem, options: Options) -> Flags:
    """False for each option with a bus that is proven unable to run its trip."""
    _, needs, usable = _energies(problem)
    short = (needs > usable[:, None] + _KWH_TOLERANCE)[options.vehicle_type, options.part_trip]
    return np.asarray(np.bincount(options.part_option, short) == 0)


def _energies(problem: Problem) -> tuple[Floats, Floats, Floats]:
    """By type and trip the kWh that it uses and that it needs, and by type what a battery has."""
    kinds = problem.vehicle_types
    uses = np.array([_uses(problem, kind) for kind in kinds])
    needs = np.array([_needs(problem, kind, use) for kind, use in zip(kinds, uses, strict=True)])
    return uses, needs, np.array([_usable(kind) for kind in kinds])


def _usable(kind: VehicleType) -> float:
    return kind.battery.kwh - kind.battery.reserve_kwh if kind.battery else 0


def _uses(problem: Problem, kind: VehicleType) -> list[float]:
    return [trip_kwh(kind.battery, trip) if kind.battery else 0 for trip in problem.trips]


def _least_by_trip(options: Options, amounts: Floats) -> Floats:
    """Of amounts by type and trip, the least sum that any option of each trip has."""
    parts = options.count * amounts[options.vehicle_type, options.part_trip]
    least = np.full(amounts.shape[1], np.inf)
    np.minimum.at(least, options.trip, np.bincount(options.part_option, parts))
    return least


def _needs(problem: Problem, kind: VehicleType, uses: Floats) -> Floats:
    """The least kWh from a full battery, over each trip, to a charger; infinite with no night's.

    The bus may take any empty runs and any trips on the way, whatever their times.
    """
    if (battery := kind.battery) is None:
        return uses
    runs = problem.empty_runs
    chargers = {charger.at for charger in problem.chargers if charger.admits(kind.id)}
    depots = {depot.id for depot in problem.depots if depot.admits(kind.id)}
    if not chargers & depots:
        return np.full(len(uses), np.inf)
    by_run = battery.kwh_per_km * runs.period_km + battery.kwh_per_hour * runs.period_seconds / 3600
    steps = np.where(runs.period_seconds < NO_RUN, by_run, np.inf).min(axis=0)
    origin, goal = ints(
        [(runs.index[t.origin], runs.index[t.destination]) for t in problem.trips]
    ).T
    np.minimum.at(steps, (origin, goal), uses)
    sources = [runs.index[place] for place in chargers]
    there, back = _distances(steps, sources)[origin], _distances(steps.T, sources)[goal]
    # A trip that no run reaches has its own error, which names the missing runs.
    return np.asarray(uses + np.nan_to_num(there + back, posinf=0))


def _distances(steps: Floats, sources: list[int]) -> Floats:
    """Bellman and Ford's shortest paths from the nearest source."""
    reached = np.full(len(steps), np.inf)
    reached[sources] = 0
    while ((further := (reached[:, None] + steps).min(axis=0)) < reached).any():
        reached = np.minimum(reached, further)
    return reached


def _too_far(problem: Problem, position: int, kind: VehicleType, use: float, need: float) -> Fault:
    trip = problem.trips[position]
    if need == np.inf:
        message = (
            f"Trips need type {kind.id}, but no depot that holds it has a charger for it, so it "
            f"cannot be charged at night. {_PROVEN} Add a charger at one of its depots."
        )
        return Fault(code="no_depot_charger", message=message, pointer="/fleet/chargers")
    message = (
        f"No bus can run trip {trip.id} of line {trip.line} on a full battery. Type {kind.id} uses "
        f"{use:,.1f} kWh on it and {need - use:,.1f} kWh from and to the nearest chargers, and has "
        f"{_usable(kind):,.1f} kWh above its reserve. {_PROVEN} Use a larger battery or another "
        "type, or add a charger near the trip."
    )
    return Fault(code="trip_out_of_range", message=message)


def likely_obstacles(problem: Problem, net: Network, plan: Plan) -> list[Fault]:
    """What the search's last plan, which is not feasible, lacked."""
    hints = [*_overruns(problem, plan), *_shortages(problem, net, plan)][:_MOST_NAMED]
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
        *(f"Today's number of {each}" for each in ("line changes", "pull-outs", "short layovers")),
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
        if gain > 0.1 * plan.shortage:
            limits = {"points": charger.points, "grid_kw": charger.grid_kw}
            given = " and ".join(f"{k} of {v:g}" for k, v in limits.items() if v is not None)
            helped = True
            yield f"The charger at {charger.at}, with {given}, seems {gain:,.0f} kWh a day short."
    if helped:
        return
    for name, count in zip(
        problem.vehicle_types, plan.state.counts[FIRST_FLEET_COUNT:], strict=False
    ):
        if plan.shortage and name.battery and count["value"] == count["most"]:
            yield f"The number available of type {name.id}, {count['most']}, seems short."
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
