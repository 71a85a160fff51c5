"""A bus's way as a series of moves, each of which needs a driver and can be chosen by itself."""

from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from solver.arrays import Ints, ints
from solver.blocks.blocks import Blocks, roles_in
from solver.column_generation.rules import Records
from solver.duties.agreement import NEVER, TASK
from solver.duties.tasks import Relief, reliefs_on
from solver.links.rule import NO_DEPOT
from solver.links.ways import Pulls
from solver.network.instance import Instance
from solver.problem.problem import Problem

NO_LEG = PULL_IN = -1
_IN_DEPOT_BEFORE, _IN_DEPOT_AFTER = -1, -2


class Move(NamedTuple):
    """A part of a leg, which is one bus's run of one trip. The parts end at the trip's reliefs.

    Part 0 also has the way to the trip: from the `previous` leg, or else from `depot`. The part
    `PULL_IN` is the way on to `depot`. `home` is where the outing started, if any rule asks.
    """

    leg: int
    part: int
    previous: int = NO_LEG
    depot: int = NO_DEPOT
    home: int = NO_DEPOT

    @property
    def is_pull_out(self) -> bool:
        return self.part == 0 and self.previous == NO_LEG

    @property
    def leaves(self) -> int:
        """The leg from whose end it sets off, if any."""
        return self.leg if self.part == PULL_IN else self.previous


class Legs:
    """The rows of some blocks, whose links are open to change. `tied` has the legs that must follow
    another on its bus."""

    def __init__(self, problem: Problem, instance: Instance, blocks: Blocks) -> None:
        self.problem, self.instance, self.rows = problem, instance, blocks
        self.roles = roles_in(instance.links, blocks)
        self.vehicle_type: list[int] = blocks.vehicle_type.tolist()
        self.starts: list[Relief] = []
        self.ends: list[list[Relief]] = []
        for position, offset in zip(blocks.trip.tolist(), blocks.offset.tolist(), strict=True):
            trip = problem.trips[position]
            last = Relief(trip.arrival + offset, trip.destination)
            calls = dict.fromkeys(reliefs_on(problem, trip, offset))
            self.starts.append(Relief(trip.departure + offset, trip.origin))
            self.ends.append([*(call for call in calls if call != last), last])
        self._first_part: list[int] = np.cumsum([0, *map(len, self.ends)]).tolist()
        chains = (*problem.through_trips, *problem.locked_blocks)
        pairs, trips = {pair for chain in chains for pair in pairwise(chain)}, blocks.trip.tolist()
        going_on = np.flatnonzero(~blocks.ends_day).tolist()
        self.tied = {leg: leg + 1 for leg in going_on if (trips[leg], trips[leg + 1]) in pairs}
        self.returns_home = problem.rules.depot_return == "home"
        self.home_matters = self.returns_home or problem.crew_rules.terms.own_depot_buses_only

    def __len__(self) -> int:
        return len(self.starts)

    def part_number(self, move: Move) -> int:
        """A number for each part of each leg, whatever its way there. A pull-in has none."""
        return self._first_part[move.leg] + move.part

    def link_costs(self, before: Ints, after: Ints, depot: Ints | int = NO_DEPOT) -> Ints:
        """From legs to legs, in scaled units."""
        rows = self.rows
        first, second = ((self.roles[legs], rows.offset[legs]) for legs in (before, after))
        return self.instance.links.between(rows.vehicle_type[before], first, second, depot)

    def pull_outs(self, legs: Ints, depot: Ints | int) -> Pulls:
        links, rows = self.instance.links, self.rows[legs]
        return links.pull_out(
            rows.vehicle_type, links.departures(self.roles[legs], rows.offset), depot
        )

    def pull_ins(self, legs: Ints, depot: Ints | int) -> Pulls:
        links, rows = self.instance.links, self.rows[legs]
        return links.pull_in(
            rows.vehicle_type, links.arrivals(self.roles[legs], rows.offset), depot
        )

    def nodes(self, move: Move) -> tuple[int, int]:
        """Where the bus is before the move and after it. Only a depot's numbers are negative."""
        homes = len(self.problem.depots) + 1
        reached = self.part_number(move) if move.part > 0 else self._first_part[move.leaves + 1]
        before = _IN_DEPOT_BEFORE if move.is_pull_out else reached * homes + move.home + 1
        if move.part == PULL_IN:
            return before, _IN_DEPOT_AFTER
        return before, (self.part_number(move) + 1) * homes + move.home + 1

    def course(self, move: Move) -> tuple[Relief, Relief]:
        """When and where the move starts and ends."""
        ends, start = self.ends[move.leg], self.starts[move.leg]
        if move.depot == NO_DEPOT:
            since = ends[move.part - 1] if move.part else self.ends[move.previous][-1]
            return since, ends[move.part]
        depot = self.problem.depots[move.depot].id
        if move.part == PULL_IN:
            return ends[-1], Relief(self._arrival(ends[-1], depot), depot)
        run = self._arrival(Relief(start.time, depot), start.place) - start.time
        return Relief(start.time - run, depot), ends[0]

    def tasks(self, moves: Sequence[Move]) -> tuple[Records, Ints]:
        """The moves as the pricer's tasks, in the same order, and their stands."""
        index, points = self.problem.empty_runs.index, self.problem.crew_rules.breaks_at
        homes = [*(index[depot.id] for depot in self.problem.depots), NO_DEPOT]
        rows, stands = [], list[tuple[int, int]]()
        for number, move in enumerate(moves):
            (since, until), first_stand = self.course(move), len(stands)
            start = self.starts[move.leg]
            if move.previous != NO_LEG and points.get(start.place):
                stands.append((self._arrival(since, start.place), start.time))
            course = since.time, until.time, *self.nodes(move), index[since.place]
            outing = number, homes[move.home], NEVER, first_stand, len(stands)
            flags = move.is_pull_out, move.part == PULL_IN
            reliefs = since.place in points, until.place in points
            rows.append((*course, index[until.place], *outing, *flags, *reliefs))
        return np.array(rows, TASK), ints(stands)

    def _arrival(self, since: Relief, place: str) -> int:
        runs = self.problem.empty_runs
        period = runs.period(since.time) if len(runs.period_starts) > 1 else 0
        seconds = runs.period_seconds.item(period, runs.index[since.place], runs.index[place])
        return since.time + int(seconds)
