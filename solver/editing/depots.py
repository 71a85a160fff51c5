"""Chooses where buses start and end, within the depots' room and balance."""

from collections.abc import Sequence

import highspy
import numpy as np
from numpy.typing import NDArray

from solver.arrays import Ints, ints
from solver.problem.problem import Problem
from solver.schedule.result import Vehicle

FORBIDDEN = 1e12
"""The price, in money, of what breaks a rule."""
_MAX_SECONDS = 5.0
_Prices = NDArray[np.float64]
_Columns = NDArray[np.int32]


def choose_depots(
    problem: Problem,
    kinds: Ints,
    out: _Prices,
    back: _Prices,
    stated: Ints,
    others: Sequence[Vehicle],
) -> tuple[Ints, Ints]:
    """Each bus's first and last depot, at the least sum of `out` and `back`, by bus and depot.

    `stated` has a row of first and a row of last depots, which are kept unless they are negative.
    Where no choice obeys the rules, each bus takes its own cheapest and the checker says so.
    """
    goes_home = problem.rules.depot_return == "home"
    prices = np.array([out + back] if goes_home else [out, back])
    stated = stated[: len(prices), :, None]
    prices[(stated >= 0) & (stated != np.arange(len(problem.depots)))] = np.inf
    choice = prices.argmin(axis=2)
    if (stated < 0).any():
        room, surplus = _left_by(problem, others)
        fits = np.all(np.bincount(choice[0], minlength=len(room)) <= room)
        balance = surplus.copy()
        np.add.at(balance, (kinds, choice[0]), 1)
        np.add.at(balance, (kinds, choice[-1]), -1)
        if not fits or balance.any():
            found = _assigned(prices - prices.min(axis=2, keepdims=True), kinds, room, surplus)
            choice = choice if found is None else found
    return ints(choice[0]), ints(choice[-1])


def _left_by(problem: Problem, vehicles: Sequence[Vehicle]) -> tuple[_Prices, Ints]:
    """Each depot's room, and by type and depot how many more of the vehicles start than end."""
    depots = {depot.id: number for number, depot in enumerate(problem.depots)}
    kinds = {kind.id: number for number, kind in enumerate(problem.vehicle_types)}
    room = np.array([np.inf if d.capacity is None else d.capacity for d in problem.depots], float)
    surplus = np.zeros((len(kinds), len(depots)), np.int64)
    for vehicle in vehicles:
        start, end = vehicle.activities[0].origin, vehicle.activities[-1].destination
        room[depots[start]] -= 1
        surplus[kinds[vehicle.type], depots[start]] += 1
        surplus[kinds[vehicle.type], depots[end]] -= 1
    return room, surplus


def _assigned(prices: _Prices, kinds: Ints, room: _Prices, surplus: Ints) -> Ints | None:
    """The assignment problem with side constraints, by HiGHS. None where it has no solution."""
    highs = highspy.Highs()  # type: ignore[no-untyped-call]
    highs.setOptionValue("output_flag", False)
    highs.setOptionValue("time_limit", _MAX_SECONDS)
    highs.setOptionValue("mip_rel_gap", 0.0)
    allowed = prices < FORBIDDEN / 2
    column = np.arange(prices.size, dtype=np.int32).reshape(prices.shape)
    every, whole = column.ravel(), np.ones(prices.size, np.uint8)
    highs.addVars(prices.size, np.zeros(prices.size), allowed.ravel().astype(float))
    highs.changeColsCost(prices.size, every, np.where(allowed, prices, 0).ravel())
    highs.changeColsIntegrality(prices.size, every, whole)

    def require(least: float, most: float, added: _Columns, taken: _Columns | tuple[()] = ()) -> None:
        signs = np.repeat([1.0, -1.0], [len(added), len(taken)])
        highs.addRow(least, most, len(signs), np.array([*added, *taken], np.int32), signs)

    for options in column.reshape(-1, len(room)):
        require(1, 1, options)
    for depot, most in enumerate(room):
        require(0, most, column[0, :, depot])
    if len(prices) == 2:
        for (kind, depot), more in np.ndenumerate(surplus):
            starts, ends = column[:, kinds == kind, depot]
            require(-float(more), -float(more), starts, ends)
    highs.run()
    if highs.getInfo().primal_solution_status != highspy.kSolutionStatusFeasible:
        return None
    return ints(np.reshape(highs.getSolution().col_value, prices.shape).argmax(axis=2))
