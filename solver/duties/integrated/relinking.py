"""Large neighbourhood search over buses and duties: free a few related duties with their links."""

import math
import threading
from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from functools import partial

import numpy as np

from solver.column_generation.budget import Budget
from solver.column_generation.diving import DivingParameters, dive
from solver.column_generation.generation import Generation, GenerationParameters
from solver.column_generation.pricing import Effort
from solver.column_generation.program import Solution
from solver.column_generation.proof import ProofParameters, enumerate_and_solve, raise_bound
from solver.column_generation.restricted_master import RestrictedMasterParameters
from solver.duties.cutting import Crewed
from solver.duties.integrated.moves import PULL_IN
from solver.duties.integrated.solution import NO_KIND, Path, crewed_of, legs_of, paths_of
from solver.duties.integrated.subproblem import Subproblem
from solver.duties.objective import bus_objective
from solver.schedule.pricing import HALF_A_CENT
from solver.threads import in_parallel


@dataclass(frozen=True)
class RelinkingParameters:
    """How many moves a neighbourhood frees, which ones, and how they are solved again."""

    first_moves: int = 80
    most_moves: int = 400
    size_range: tuple[float, float] = (0.8, 1.2)
    """The range of the random factor on each neighbourhood's size."""
    growth: float = 1.25
    patience: float = 1.0
    """The size grows by that factor once each move has been freed so often, on average, in vain."""
    meeting_seconds: int = 1800
    """Duties are related where their buses are at one station within about this time."""
    uncovered_weight: float = 100
    """Work without a driver is so many times likelier to be freed first."""
    alternatives_per_move: float = 1.0
    small_legs: int = 24
    """A day of up to so many legs is solved whole, and with every link."""
    last_tries: int = 150
    """The search ends once each move has been freed so often in vain at the largest size."""
    tries_before_proof: int = 12
    """On a small day, optimality is to be proven after so many tries."""
    tries: int | None = None
    """The most tries in all."""
    rounds: int = 40
    root_share: float = 0.5
    """Each LP gets at most so many rounds, and this share of the time that is left."""
    proof_share: float = 0.3
    generation: GenerationParameters = field(
        default=GenerationParameters(
            efforts=(Effort(6, 50), Effort(20, 100)), tolerance=5e-4, restarts=12, accuracy=5e-4
        )
    )
    proof: ProofParameters = field(
        default=ProofParameters(exact_rows=10**6, most_columns=6000, nodes=300)
    )
    small_diving: DivingParameters = field(
        default=DivingParameters(
            share=0.05,
            rounds=4,
            noise=0.3,
            dual_step=1,
            restricted_master=RestrictedMasterParameters(fractional=1000, columns=800, nodes=50),
        )
    )
    diving: DivingParameters = field(
        default=DivingParameters(
            share=0.2,
            rounds=2,
            level=0,
            sure_share=0.3,
            noise=0.1,
            restricted_master=RestrictedMasterParameters(80, columns=600, nodes=20, seconds=1),
        )
    )


class Relinking:
    """`best` only improves. With the links open, no plan has an objective under `bound`."""

    def __init__(
        self, start: Crewed, parameters: RelinkingParameters, on_better: Callable[[Crewed], object]
    ) -> None:
        self.legs, self.parameters = legs_of(start), parameters
        self.best, self.bound, self.tries = start, -math.inf, 0
        self._objective, self._paths = self._priced(start), paths_of(self.legs, start)
        self._on_better, self._lock, self._busy = on_better, threading.Lock(), set[Path]()
        self._size, self._tries_without_gain = float(parameters.first_moves), 0.0
        self._small = len(self.legs) <= parameters.small_legs

    @property
    def finished(self) -> bool:
        proven = self.best.is_legal and self.bound >= self._objective - HALF_A_CENT
        tried = self.parameters.tries is not None and self.tries >= self.parameters.tries
        return proven or tried or self._tries_without_gain >= self.parameters.last_tries

    def work(self, budget: Budget, random: np.random.Generator) -> None:
        own = replace(budget, cores=1)
        in_parallel([partial(self._work, own, each) for each in random.spawn(budget.cores)])

    def _work(self, budget: Budget, random: np.random.Generator) -> None:
        parameters = self.parameters
        while not (budget.spent() or self.finished):
            with self._lock:
                paths, objective = self._paths, self._objective
                total = sum(len(path.moves) for path in paths)
                busy = self._busy if 3 * self._size < total else set()
                freed = paths if self._small else self._choose(paths, busy, random)
                self._busy |= set(freed)
                turn, self.tries = self.tries, self.tries + 1
            others = [path for path in paths if path not in set(freed)]
            alternatives = None if self._small else parameters.alternatives_per_move
            part = Subproblem.of(self.legs, freed, others, alternatives, random)
            generation = Generation(part.master, parameters.generation, random)
            generation.converge(budget.share(parameters.root_share), parameters.rounds)
            if self._small and turn == parameters.tries_before_proof and part.cost < math.inf:
                found = self._prove(
                    part, generation, objective, budget.share(parameters.proof_share)
                )
            else:
                diving = parameters.small_diving if self._small else parameters.diving
                found = dive(generation, diving, budget, part.cost - 2 * HALF_A_CENT)
            new = part.paths(found) if found and found.cost < part.cost + 1e-6 else None
            with self._lock:
                better = new is not None and self._replace(freed, new)
                self._busy -= set(freed)
                share = sum(len(path.moves) for path in freed) / total
                self._tries_without_gain = 0 if better else self._tries_without_gain + share
                room = self._size < min(total, parameters.most_moves) and not self._small
                if self._tries_without_gain >= parameters.patience and room:
                    self._size, self._tries_without_gain = self._size * parameters.growth, 0

    def _prove(
        self, part: Subproblem, generation: Generation, objective: float, budget: Budget
    ) -> Solution | None:
        raise_bound(generation, self.parameters.proof, budget, lambda _: None)
        found, bound = enumerate_and_solve(generation, self.parameters.proof, budget, part.cost)
        self.bound = max(self.bound, objective - part.cost + max(bound, generation.bound))
        return found

    def _choose(
        self, paths: Sequence[Path], busy: set[Path], random: np.random.Generator
    ) -> list[Path]:
        """Duties whose buses meet. Work without a driver comes first."""
        free = [path for path in paths if path not in busy] or list(paths)
        meetings = [self._meetings(path) for path in free]
        weight = self.parameters.uncovered_weight
        odds = np.array([weight if path.kind == NO_KIND else 1.0 for path in free], np.float64)
        size = self._size * random.uniform(*self.parameters.size_range)
        chosen, met = list[int](), Counter[object]()
        while size > 0 and len(chosen) < len(free):
            odds[chosen] = 0
            chosen.append(int(random.choice(len(free), p=odds / odds.sum())))
            size -= len(free[chosen[-1]].moves)
            met.update(meetings[chosen[-1]])
            relatedness = [sum(met[each] ** 0.5 for each in own & met.keys()) for own in meetings]
            odds = np.array(relatedness) ** 3 + 1e-3
        return [free[nth] for nth in chosen]

    def _meetings(self, path: Path) -> set[object]:
        legs, found = self.legs, set[object]()
        for move in path.moves:
            time, place = legs.starts[move.leg] if move.part == 0 else legs.ends[move.leg][-1]
            if move.part in (0, PULL_IN):
                found.add(
                    (legs.vehicle_type[move.leg], place, time // self.parameters.meeting_seconds)
                )
            found.update(node for node in legs.nodes(move) if node >= 0)
        return found

    def _replace(self, old: Sequence[Path], new: Sequence[Path]) -> bool:
        """Takes the new duties if all is then legal and no worse. Tells whether it is better."""
        gone = set(old)
        paths = [path for path in self._paths if path not in gone]
        if len(paths) + len(old) != len(self._paths) or gone == set(new):
            return False
        crewed = crewed_of(self.legs, paths := [*paths, *new])
        duties = sum(path.kind != NO_KIND for path in paths)
        if crewed is None or len(crewed.solution.columns) < duties:
            return False
        objective, faults = self._priced(crewed), crewed.solution.faults
        before = round(self.best.solution.faults, 6), self._objective
        if (round(faults, 6), objective - 1e-6) > before:
            return False
        self.best, self._objective, self._paths = crewed, objective, paths
        better = (round(faults, 6), objective + 1e-3) < before
        if better and crewed.is_legal:
            self._on_better(crewed)
        return better

    def _priced(self, crewed: Crewed) -> float:
        return bus_objective(crewed.problem, crewed.vehicles, ()) + crewed.solution.cost
