"""The best solution and bound so far, which the threads of a search share."""

import math
from collections.abc import Callable
from threading import RLock

from solver.column_generation.program import Solution

OnBetter = Callable[[Solution, float], object]
"""Takes a solution without faults and the proven bound, whenever either has improved."""


class Incumbent:
    """`gap` is the share of the cost within which a solution counts as optimal."""

    def __init__(self, solution: Solution, gap: float, on_better: OnBetter | None) -> None:
        self.solution, self.bound = solution, -math.inf
        self.lock = RLock()
        self._gap, self._on_better = gap, on_better
        self._report()

    @property
    def cost(self) -> float:
        """Infinite while there are faults."""
        return math.inf if self.solution.faults else self.solution.cost

    @property
    def settled(self) -> bool:
        """Whether it is proven that the solution is optimal, or that there is none."""
        return self.bound >= self.cost * (1 - self._gap) - 1e-3

    def offer(self, solution: Solution | None) -> bool:
        """Takes a solution that is no worse. Tells whether it was better."""
        with self.lock:
            if solution is None or self.solution.beats(solution):
                return False
            better = solution.beats(self.solution)
            self.solution = solution
            if better:
                self._report()
            return better

    def prove(self, bound: float) -> None:
        with self.lock:
            if bound > self.bound:
                self.bound = bound
                self._report()

    def _report(self) -> None:
        if self._on_better is not None and not self.solution.faults:
            self._on_better(self.solution, self.bound)
