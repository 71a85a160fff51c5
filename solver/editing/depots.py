"""Chooses where buses start and end, within the depots' room and balance."""

from collections.abc import Sequence

import numpy as np

from solver.arrays import Floats, Ints, ints
from solver.network.small_programs import SmallProgram
from solver.problem.problem import Problem
from solver.schedule.result import Vehicle

FORBIDDEN = 1e12
"""The price, in money, of what breaks a rule."""


def choose_depots(
    problem: Problem,
    kinds: Ints,
    out: Floats,
    back: Floats,
    stated: Ints,
    others: Sequence[Vehicle],
) -> tuple[Ints, Ints]:
    """Each bus's first and last depot, at the least sum of `out` and `back`, by bus and depot.

    `stated` has a row of first and a row of last depots, which are kept unless they are negative.
    Where no choice obeys the rules, it breaks them by as few buses as it can.
    """
    goes_home = problem.rules.depot_return == "home"
    prices = np.array([out + back] if goes_home else [out, back])
    stated = stated[: len(prices), :, None]
    prices[(stated >= 0) & (stated != np.arange(len(problem.depots)))] = np.inf
    choice = prices.argmin(axis=2)
    if (stated < 0).any():
        extra = prices - prices.min(axis=2, keepdims=True)
        choice = _assigned(extra, kinds, *_left_by(problem, others, len(kinds)))
    return ints(choice[0]), ints(choice[-1])


def _left_by(problem: Problem, vehicles: Sequence[Vehicle], more: int) -> tuple[Ints, Ints]:
    """Each depot's room for `more` buses, and by type and depot how many more of the vehicles end
    there than start."""
    depots = {depot.id: number for number, depot in enumerate(problem.depots)}
    kinds = {kind.id: number for number, kind in enumerate(problem.vehicle_types)}
    room = ints(
        [len(vehicles) + more if d.capacity is None else d.capacity for d in problem.depots]
    )
    surplus = np.zeros((len(kinds), len(depots)), np.int64)
    for vehicle in vehicles:
        start, end = vehicle.activities[0].origin, vehicle.activities[-1].destination
        room[depots[start]] -= 1
        surplus[kinds[vehicle.type], depots[start]] -= 1
        surplus[kinds[vehicle.type], depots[end]] += 1
    return room, surplus


def _assigned(extra: Floats, kinds: Ints, room: Ints, surplus: Ints) -> Ints:
    """An assignment problem with side constraints. `extra` is by end of the day, bus and depot.

    The rows are each end's one depot, each depot's room, and the balance where the two ends may
    differ. Each of the last two has a column for falling short and one for going over.
    """
    ends, buses, depots = extra.shape
    end, bus, depot = ints(np.indices(extra.shape)).reshape(3, -1)
    column, first = np.arange(extra.size), ends * buses
    right = np.concatenate((np.ones(first, np.int64), room, surplus.ravel() * (ends - 1)))
    balance = first + depots + kinds[bus] * depots + depot
    entries: list[tuple[Ints, Ints, Ints]] = [
        (end * buses + bus, column, np.ones_like(end)),
        (first + depot[end == 0], column[end == 0], np.ones(buses * depots, np.int64)),
        *([(balance, column, 1 - 2 * end)] if ends == 2 else []),
    ]
    cheapest = extra.argmin(axis=2)
    taken, lacking = ints(depot == cheapest[end, bus]), right.copy()
    for rows, columns, signs in entries:
        np.subtract.at(lacking, rows, signs * taken[columns])
    soft, lacking = np.arange(first, len(right)), lacking[first:]
    if lacking[:depots].min() >= 0 and not lacking[depots:].any():
        return ints(cheapest)
    allowed = extra.ravel() < FORBIDDEN / 2
    money = np.where(allowed, extra.ravel(), 0)
    fine = np.full(2 * len(soft), 1 + money.sum())
    fine[:depots] = 0
    slack = np.tile(soft, 2), extra.size + np.arange(len(fine)), np.repeat([1, -1], len(soft))
    upper = np.concatenate((allowed.astype(float), np.full(len(fine), np.inf)))
    program = SmallProgram(np.concatenate((money, fine)), upper, [*entries, slack], right)
    start = np.concatenate((taken, np.maximum(lacking, 0), np.maximum(-lacking, 0)))
    found = program.solve_whole(start, within=0.001)
    return ints(found[: extra.size].reshape(extra.shape).argmax(axis=2))
