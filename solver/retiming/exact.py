"""Shifts and options chosen together, by one integer program."""

from dataclasses import replace

import numpy as np

from solver.arrays import ints, spread
from solver.errors import Fault, InputError
from solver.network.options import Options
from solver.problem.connections import trip_connections
from solver.program.formulate import formulate
from solver.program.formulation import LineShifts
from solver.retiming.domain import ShiftDomain, shift_domain
from solver.search.branch_and_bound import branch, request_for
from solver.search.state import Search

MAX_VARIABLES = 600_000
"""Pyomo and HiGHS hold about this many in 2 GB."""


def estimate_variables(search: Search, domain: ShiftDomain) -> int:
    """About how many variables the program has, without building it.

    A leg brings two waiting arcs, two pulls per depot, and links to a share of the stations.
    """
    options, instance = search.options, search.instance
    versions = (domain.high - domain.low + 1)[domain.trip_group]
    arcs = np.zeros(len(search.problem.vehicle_types))
    for layer in instance.layers:
        arcs[layer.vehicle_type] += 2 + 2 * len(layer.depots) + len(instance.links.runs.index) / 10
    slots = np.unique(ints([options.part_trip, options.vehicle_type, options.offset]), axis=1)
    return int(versions[options.trip].sum() + versions[slots[0]] @ arcs[slots[1]])


def check_size(search: Search, domain: ShiftDomain) -> None:
    if (size := estimate_variables(search, domain)) > MAX_VARIABLES:
        message = (
            f"Retiming by milp would take about {size:,} variables, and {MAX_VARIABLES:,} fit. "
            "Use the method anneal, list more lines in fixed_lines, or lower max_shift_minutes."
        )
        fault = Fault(code="retiming_too_large", message=message, pointer="/retiming/method")
        raise InputError([fault])


def solve_with_shifts(search: Search, *, prove: bool) -> bool:
    """Offer each solution to `search.best`, and with `prove` the bounds. Tells if HiGHS ended."""
    problem, best = search.problem, search.best
    domain = shift_domain(problem, search.instance, widest=True)
    formulation = formulate(search.instance, _at_every_shift(search.with_all_trip_shifts(), domain))
    start = domain.unmoved if best.plan is None else domain.shifts_in(best.plan.legs)
    ranges = domain.trip_group, domain.low, domain.high, domain.lead
    shifts = LineShifts(*ranges, domain.minute_price, start, trip_connections(problem))
    request = request_for(search, replace(formulation, shifts=shifts))
    ending = branch(search, request, best.raise_bound if prove else lambda _: None)
    return ending in ("optimal", "infeasible")


def _at_every_shift(search: Search, domain: ShiftDomain) -> Options:
    group = domain.trip_group[search.options.trip]
    option, nth = spread((domain.high - domain.low + 1)[group])
    options = search.options[option].shifted(domain.low[group[option]] + nth)
    return options[search.instance.trips.departure[options.trip] + 60 * options.minutes >= 0]
