"""Shifts and options chosen together, by one integer program."""

from dataclasses import replace

import numpy as np

from solver.arrays import ints, spread
from solver.errors import Fault, InputError
from solver.milp.formulate import formulate
from solver.network.options import Options
from solver.retiming.freedom import Freedom
from solver.retiming.program import ShiftVariables
from solver.search.exact import branch, request_for
from solver.search.state import Search

MAX_VARIABLES = 600_000
"""Pyomo and HiGHS hold about this many in 2 GB."""


def estimate_variables(search: Search, freedom: Freedom) -> int:
    """About how many variables the program has, without building it.

    A leg brings two waiting arcs, two pulls per depot, and links to a share of the stations.
    """
    options, instance = search.options, search.instance
    versions = (freedom.high - freedom.low + 1)[freedom.task_group]
    arcs = np.zeros(len(search.problem.vehicle_types))
    for layer in instance.layers:
        arcs[layer.vehicle_type] += 2 + 2 * len(layer.depots) + len(instance.run_seconds) / 10
    slots = np.unique(ints([options.part_task, options.vehicle_type, options.offset]), axis=1)
    return int(versions[options.task].sum() + versions[slots[0]] @ arcs[slots[1]])


def check_size(search: Search, freedom: Freedom) -> None:
    if (size := estimate_variables(search, freedom)) > MAX_VARIABLES:
        message = (
            f"Retiming by milp would take about {size:,} variables, and {MAX_VARIABLES:,} fit. "
            "Use the method anneal, list more lines in fixed_lines, or lower max_shift_minutes."
        )
        fault = Fault(code="retiming_too_large", message=message, pointer="/retiming/method")
        raise InputError([fault])


def solve_with_shifts(search: Search, freedom: Freedom, *, prove: bool) -> bool:
    """Offer each solution to `search.best`, and with `prove` the bounds too.

    Tells whether HiGHS finished. Its bound is on cost and price together, so the bound on cost is
    lower by the most that shifts can be charged.
    """
    search.status.set("branching")
    best, formulation = search.best, formulate(search.instance, _at_every_shift(search, freedom))
    shifts = freedom.unmoved if best.plan is None else freedom.shifts_of(best.plan)
    variables = ShiftVariables(
        freedom.task_group, freedom.low, freedom.high, freedom.lead, freedom.minute_price, shifts
    )
    most_penalty = freedom.penalty(np.maximum(freedom.high, -freedom.low))

    def on_bound(bound: float) -> None:
        if prove and search.proofs_hold:
            best.raise_bound(bound - most_penalty)

    request = replace(request_for(search, formulation), extend=variables)
    return branch(search, request, on_bound) in ("optimal", "infeasible")


def _at_every_shift(search: Search, freedom: Freedom) -> Options:
    group = freedom.task_group[search.options.task]
    option, nth = spread((freedom.high - freedom.low + 1)[group])
    return search.options[option].shifted(freedom.low[group[option]] + nth)
