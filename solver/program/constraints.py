"""The program behind `sv-ft`, `sv-mt`, `mv-mt` and `mv-st`: its cost, and each constraint family.

x[e] is the flow on arc e, y[o] takes option o, z[l] counts the vehicles on leg l, and n[o, l] is
how many vehicles option o puts on leg l. Numbers in brackets are the paper's equations. `model.py`
makes each family a Pyomo constraint of the same name, and the fast LP reads the same rows.
"""

import numpy as np

from solver.arrays import Ints
from solver.program.formulation import Formulation
from solver.program.rows import NO_ROWS, Rows, Terms


def cost(program: Formulation) -> Ints:
    """min Σ c[e]·x[e] + Σ c[o]·y[o]; (1) and (5)."""
    costs = np.append(program.network.cost, program.option_cost)
    return np.pad(costs, (0, program.size - len(costs)))


def flow_balance(program: Formulation) -> Rows:
    """Outflow less inflow = supply at every node, the legs included; (2) and (6).

    With one layer per type, leg l carries Σ n[o, l]·y[o], which is (11) part by part.
    """
    network, options = program.network, program.options
    x = np.arange(program.first_option)
    if program.has_depot_choice:
        leg = np.arange(len(program.legs))
        column, vehicles = program.first_leg + leg, np.ones_like(leg)
    else:
        leg = program.part_leg
        column, vehicles = program.first_option + options.part_option, options.count
    terms: list[Terms] = [
        (network.tail, x, 1),
        (network.head, x, -1),
        (network.start[leg], column, vehicles),
        (network.end[leg], column, -vehicles),
    ]
    return Rows.of(terms, program.supply)


def one_option_per_trip(program: Formulation) -> Rows:
    """Σ y[o] = 1 over each trip's options; (3), (7) and (12), and in place of (10)."""
    trips, row = np.unique(program.options.trip, return_inverse=True)
    return Rows.of([(row, program.first_option + np.arange(len(row)), 1)], np.ones_like(trips))


def depot_choice(program: Formulation) -> Rows:
    """Σ n[o, l]·y[o] = Σ z[l] over a slot's legs, one per home depot. Not in the paper."""
    if not program.has_depot_choice:
        return NO_ROWS
    terms: list[Terms] = [
        (
            program.part_slot,
            program.first_option + program.options.part_option,
            program.options.count,
        ),
        (program.leg_slot, program.first_leg + np.arange(len(program.legs)), -1),
    ]
    return Rows.of(terms, np.zeros(program.slot_count))


def within_limits(program: Formulation) -> Rows:
    """Σ x[e] ≤ its limit, over the overnight arcs of a type or a depot, and over the arcs that
    change line, pull out or have a short layover. Not in the paper."""
    if not program.limits:
        return NO_ROWS
    fleets = len(program.network.overnight)
    arc, entry = program.network.uses(np.arange(fleets), fleets)
    terms = [(row, arc[np.isin(entry, n.entries)], 1) for row, n in enumerate(program.limits)]
    return Rows.of(terms, [limit.most for limit in program.limits])


EQUATIONS = (flow_balance, one_option_per_trip, depot_choice)
"""The families that hold with equality. The first has a row per node."""
