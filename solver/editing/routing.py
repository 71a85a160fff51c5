"""Completes buses whose trips are given: their depots, and the way from each trip to the next."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from solver.arrays import Floats, Ints, ints
from solver.blocks.blocks import Blocks
from solver.editing.depots import FORBIDDEN, choose_depots
from solver.links.costs import UNREACHABLE
from solver.links.rule import NO_DEPOT, Links
from solver.problem.problem import Problem
from solver.schedule.result import Vehicle

OPEN = -2
"""In place of a depot: nothing is stated, so the cheapest is taken."""
_NOT_AS_STATED = FORBIDDEN / 100
"""More money than any way costs, so a stated way is kept wherever it can be driven."""


@dataclass(frozen=True)
class Day:
    """A bus by positions in the problem. `visits` has an entry for each trip but the last: the
    depot that follows it, `NO_DEPOT` or `OPEN`."""

    id: str
    kind: int
    trips: tuple[int, ...]
    delays: tuple[int, ...]
    visits: tuple[int, ...]
    start: int = OPEN
    end: int = OPEN


def routed(
    problem: Problem, links: Links, days: Sequence[Day], others: Sequence[Vehicle] = ()
) -> Blocks:
    """The days as blocks, even where they cannot be driven. The `others` take room in depots."""
    bus = np.repeat(np.arange(len(days)), [len(day.trips) for day in days])
    kinds, depots = ints([day.kind for day in days]), np.arange(len(problem.depots))[:, None]
    trip = ints([trip for day in days for trip in day.trips])
    delay = ints([delay for day in days for delay in day.delays])
    blocks = Blocks(bus, kinds[bus], trip, delay, *np.full((2, len(bus)), NO_DEPOT))
    first, last = blocks.starts_day, blocks.ends_day
    admitted = [[each.admits(kind.id) for kind in problem.vehicle_types] for each in problem.depots]
    refused = FORBIDDEN * ~np.array(admitted)

    def money(cost: Ints) -> Floats:
        return np.where(cost < UNREACHABLE, cost / links.costs.scale, FORBIDDEN)

    leaving = links.departures(trip[first], delay[first])
    ending = links.arrivals(trip[last], delay[last])
    out = money(ints([links.pull_out(kinds, leaving, n).cost for n in range(len(depots))]))
    back = money(ints([links.pull_in(kinds, ending, n).cost for n in range(len(depots))]))
    out, back = out + refused[:, kinds], back + refused[:, kinds]

    # A row per way between two trips: first the link, and then a visit to each depot.
    ways, owner = np.vstack(([NO_DEPOT], depots)), bus[~last]
    goes_home = problem.rules.depot_return == "home"
    stated = ints([visit for day in days for visit in day.visits])
    onward = np.zeros((len(ways), len(owner)))
    if len(owner):
        before, after = (trip[~last], delay[~last]), (trip[~first], delay[~first])
        onward = money(links.between(kinds[owner], before, after, ways))
        onward[1:] += refused[:, kinds[owner]]
    agrees = (ways == stated) | (stated == OPEN) | (goes_home & (ways >= 0) & (stated >= 0))
    onward = np.where(onward < FORBIDDEN, onward + _NOT_AS_STATED * ~agrees, FORBIDDEN)
    if goes_home:
        np.add.at(out.T, owner, np.minimum(onward[0], onward[1:]).T)

    wanted = ints([(day.start, day.end) for day in days]).T
    start, end = choose_depots(problem, kinds, out.T, back.T, wanted, others)
    if goes_home:
        onward[1:][depots != start[owner]] = np.inf
    blocks.to_depot[~last] = blocks.from_depot[~first] = ways[onward.argmin(axis=0), 0]
    blocks.from_depot[first], blocks.to_depot[last] = start, end
    return blocks
