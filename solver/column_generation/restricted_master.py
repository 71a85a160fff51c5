"""The restricted master heuristic: branch and bound over a fixed set of promising columns.

A dive loses little until few columns are fractional, and then most of its gap at once. So that last
part is solved again by HiGHS, among the columns of low reduced cost and those that the dive went on
to use. Joncour et al., "Column generation based primal heuristics" (2010).
"""

import math
from dataclasses import dataclass, field

from solver.column_generation.budget import Budget
from solver.column_generation.columns import Columns
from solver.column_generation.generation import Generation
from solver.column_generation.pricing import Effort
from solver.column_generation.program import Solution


@dataclass(frozen=True)
class RestrictedMasterParameters:
    """When branch and bound takes over from a dive, and among which columns."""

    fractional: int = 120
    """It takes over an LP with at most so many fractional columns."""
    effort: Effort = field(default=Effort(100, 200))
    reach: float = 10
    """Pricing with that effort lists columns whose reduced cost is under so many times
    `Master.scale`."""
    columns: int = 1500
    """So many of the best columns are kept."""
    nodes: int = 200
    seconds: float = 5
    """HiGHS's limits."""


class RestrictedMaster:
    """Starts from a generation as it stands, which may then go on."""

    def __init__(
        self, generation: Generation, parameters: RestrictedMasterParameters, budget: Budget
    ) -> None:
        self._master, self._parameters = generation.master.copy(), parameters
        kinds, reach = range(len(self._master.program.kinds)), parameters.reach * self._master.scale
        listed = generation.price_kinds(kinds, parameters.effort, budget, reach)
        self._master.add(Columns.joined(*(each.columns for each in listed)))
        self._master.purge(parameters.columns)

    def add(self, columns: Columns) -> None:
        self._master.add(columns)

    def improve(self, known: Solution | None, budget: Budget, under: float) -> Solution | None:
        """A solution that beats the `known` one and costs less than `under`, or else that one."""
        master, parameters = self._master, self._parameters
        if known is not None:
            master.add(known.columns)
            under = min(under, known.cost + master.program.penalty * math.ceil(known.faults))
        if budget.spent() or under <= master.value + master.scale:
            return known
        limited = budget.within(parameters.seconds)
        found, _ = master.solve_integer(limited, parameters.nodes, under)
        return found if found is not None and found.beats(known) else known
