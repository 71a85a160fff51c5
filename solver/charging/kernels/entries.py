"""The kernels that Python calls."""

import math

import numpy as np

from solver.arrays import Ints
from solver.charging.kernels.bookings import book
from solver.charging.kernels.charges import plan_charges
from solver.charging.kernels.moves import copy_bus, try_move
from solver.charging.kernels.records import NO_LIMIT, NONE, Network, Records, State, Supply
from solver.charging.kernels.trial import enter, keep_way, price_without_battery, replace_buses
from solver.compiled import kernel


@kernel
def replan(net: Network, supply: Supply, state: State, order: Ints) -> bool:
    """Plans the charges of all buses anew in this order, and tells if each can drive its day.

    The totals, counts and bookings must be empty. Until its turn, a bus keeps what it has booked
    by day but not by night, so the nights are packed with no gaps between them.
    """
    for number in order:
        state.buses[number].charges = state.buses[number].day_charges
        enter(net, supply, state, number, number, 1)
    for number in order:
        copy_bus(state, 0, number)
        if price_without_battery(net, state, 0, False) == math.inf:
            return False
        bus, steps = state.buses[number], state.steps[0]
        for position in range(bus.size):
            keep_way(steps[position], state.visits[steps[position].leg])
        steps[bus.size].way = bus.last_way
        if not replace_buses(net, supply, state, number, NONE, NO_LIMIT, 0.0):
            return False
    return True


@kernel
def anneal(
    net: Network,
    supply: Supply,
    state: State,
    moves: int,
    temperature: float,
    exchange_share: float,
    best_cost: float,
    seed: int,
) -> int:
    """Tries so many moves at one temperature, and returns how many it tried.

    It returns early with a plan that breaks no rule and costs less than `best_cost`, but not before
    the moves outweigh the caller's work of copying that plan.
    """
    np.random.seed(seed)
    totals, least_moves = state.totals[0], len(net.legs)
    for done in range(moves):
        feasible = totals.short_buses == 0 and totals.overrun == 0
        if feasible and totals.cost < best_cost and done > least_moves:
            return done
        try_move(net, supply, state, temperature, exchange_share)
    return moves


@kernel
def recharge(
    supply: Supply, stand_count: int, kind: Records, bus: Records, charges: Records, shortest: int
) -> None:
    """Frees the charges of a bus, plans them anew in `supply.stands`, and books them.

    `kind` and `bus` hold one record each.
    """
    book(supply, charges, bus[0].charges, 0, -1)
    bus[0].cost = plan_charges(supply, stand_count, kind[0], bus[0], charges, shortest, 0.0)
    book(supply, charges, bus[0].charges, 0, 1)


@kernel
def book_given(supply: Supply, charges: Records) -> None:
    """Books the charges of a bus that keeps them."""
    book(supply, charges, len(charges), 0, 1)
