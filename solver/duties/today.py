"""The operator's own duties, priced and checked by the job's rules."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import pairwise, product

import numpy as np

from solver.blocks.blocks import Blocks
from solver.blocks.vehicles import vehicles_of
from solver.checker.duties import DutyDay, check_mix
from solver.checker.outings import Outings
from solver.checker.rules import Rule
from solver.duties.objective import with_drivers_wage
from solver.duties.tasks import Outing, Relief, outings_of
from solver.links.rule import NO_DEPOT, build_links
from solver.problem.crew import DutyTrip
from solver.problem.fields import Clock
from solver.problem.notices import counted
from solver.problem.problem import Problem
from solver.schedule.duties import CurrentDuties, Duty, Piece
from solver.schedule.duty_pricing import crew_cost, crew_figures, priced_duty
from solver.schedule.result import Vehicle


def price_current_duties(problem: Problem, blocks: Blocks) -> CurrentDuties | None:
    """`blocks` are today's. A broken rule is listed, never raised."""
    if problem.crew is None or not problem.crew.todays_duties:
        return None
    vehicles, by_trip = _block_vehicles(problem, blocks), defaultdict(list)
    for each in problem.crew.todays_duties:
        by_trip[each.trip].append(each)
    pieces = defaultdict(list)
    for outing in outings_of(list(vehicles.values())):
        for name, piece in _pieces(outing, by_trip):
            pieces[name].append(piece)
    outings, duties = Outings(problem, list(vehicles.values())), []
    breaches = defaultdict[Rule, list[str]](list)
    for name, own in pieces.items():
        own.sort(key=lambda piece: (piece.start, piece.end))
        duty, broken = _best_fit(problem, vehicles, outings, name, own)
        duties.append(duty)
        for rule in broken:
            breaches[rule].append(f"duty {name}")
    illegal = {name for names in breaches.values() for name in names}
    for rule, detail in check_mix(problem, duties):
        breaches[rule].append(detail)
    return CurrentDuties(
        cost=crew_cost(problem, duties),
        figures=crew_figures(problem, duties),
        legal_count=len(duties) - len(illegal),
        violations=tuple(
            notice
            for rule, names in breaches.items()
            for notice in counted(rule.name.lower(), rule.value, names)
        ),
        duties=tuple(sorted(duties, key=lambda duty: (duty.start, duty.end))),
    )


def _block_vehicles(problem: Problem, blocks: Blocks) -> dict[str, Vehicle]:
    """A bus for each block, from the depot that suits it best. It waits there between two trips
    where that costs less than keeping its driver."""
    links, by_block = build_links(with_drivers_wage(problem)), defaultdict(list)
    for row, trip in enumerate(blocks.trip.tolist()):
        by_block[problem.trips[trip].block or ""].append(row)
    kind, trip = blocks.vehicle_type, blocks.trip
    depots, following = range(len(problem.depots)), np.roll(trip, -1)
    outs = np.array([links.pull_out(kind, links.departures(trip, 0), d).cost for d in depots])
    ins = np.array([links.pull_in(kind, links.arrivals(trip, 0), d).cost for d in depots])
    direct, *visits = (
        links.between(kind, (trip, 0), (following, 0), d) for d in (NO_DEPOT, *depots)
    )
    vehicles = {}
    for name, rows in by_block.items():
        depot = int((outs[:, rows[0]] + ins[:, rows[-1]]).argmin())
        to_depot = np.where(visits[depot][rows] < direct[rows], depot, NO_DEPOT)
        to_depot[-1] = depot
        own = replace(blocks[np.array(rows)], from_depot=np.roll(to_depot, 1), to_depot=to_depot)
        vehicles[name] = vehicles_of(problem, own, links)[0].model_copy(update={"id": name})
    return vehicles


def _pieces(outing: Outing, by_trip: Mapping[str, list[DutyTrip]]) -> Iterator[tuple[str, Piece]]:
    """A new driver takes over where the trip before arrives, unless it is on the trip's way."""
    first, last = outing.activities[0], outing.activities[-1]
    arrival, changes = Relief(first.start, first.origin), list[tuple[Relief, str]]()
    for run in (activity for activity in outing.activities if activity.trip is not None):
        drivers = sorted(by_trip[run.trip or ""], key=lambda each: each.start or run.start)
        for nth, each in enumerate(drivers):
            on_the_way = each.start is not None and run.start <= each.start <= run.end
            if nth and not on_the_way:
                continue  # A second driver for the whole trip is a passenger or a trainee.
            relief = Relief(each.start or 0, each.origin or run.origin) if nth else arrival
            if not changes or changes[-1][1] != each.duty:
                changes.append((relief, each.duty))
        arrival = Relief(run.end, run.destination)
    for (since, duty), (until, _) in pairwise([*changes, (Relief(last.end, last.destination), "")]):
        ends = {"origin": since.place, "destination": until.place}
        start, end = Clock(since.time), Clock(max(since.time, until.time))
        yield duty, Piece(vehicle=outing.vehicle, start=start, end=end, **ends)


def _best_fit(
    problem: Problem,
    vehicles: Mapping[str, Vehicle],
    outings: Outings,
    name: str,
    pieces: Sequence[Piece],
) -> tuple[Duty, list[Rule]]:
    """Under the type and depot with which it breaks the fewest rules, and then costs least."""
    fits: list[tuple[Duty, list[Rule]]] = []
    for kind, depot in product(problem.crew_rules.terms.duty_types, problem.depots):
        duty = priced_duty(problem, vehicles, name, kind, depot.id, pieces)
        broken = DutyDay(problem, outings, duty).broken_rules()
        fits.append((duty, [rule for rule in broken if rule is not Rule.DUTY_FIGURES]))
    return min(fits, key=lambda fit: (len(fit[1]), fit[0].cost))
