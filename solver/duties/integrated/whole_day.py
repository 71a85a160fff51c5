"""The integrated model for the whole day, over its likelier links: column generation and one dive.

Saving a duty takes changes all over the day, which no neighbourhood of a few duties holds.
"""

from dataclasses import dataclass, field

import numpy as np

from solver.column_generation.budget import Budget
from solver.column_generation.diving import DivingParameters, dive
from solver.column_generation.generation import Generation, GenerationParameters
from solver.column_generation.pricing import Effort
from solver.column_generation.restricted_master import RestrictedMasterParameters
from solver.duties.cutting import Crewed
from solver.duties.integrated.solution import crewed_of, legs_of, paths_of
from solver.duties.integrated.subproblem import Subproblem


@dataclass(frozen=True)
class WholeDayParameters:
    """How many other links the model holds, and how it is solved."""

    alternatives_per_move: float = 0.9
    root_share: float = 0.5
    """The LP takes up to this share of the time."""
    most_moves: int = 3500
    """With more, the arcs would not fit in memory."""
    generation: GenerationParameters = field(
        default=GenerationParameters(
            efforts=(Effort(6, 40), Effort(16, 60)), tolerance=8e-4, restarts=8, accuracy=1e-3
        )
    )
    diving: DivingParameters = field(
        default=DivingParameters(
            share=0.07,
            rounds=4,
            level=0,
            sure_share=0.3,
            noise=0.05,
            restricted_master=RestrictedMasterParameters(),
        )
    )


def relinked_whole_day(
    start: Crewed, parameters: WholeDayParameters, budget: Budget, random: np.random.Generator
) -> Crewed | None:
    """Other buses, with the duties that the dive found. Some of their work may lack a driver."""
    legs = legs_of(start)
    paths = paths_of(legs, start)
    if sum(len(path.moves) for path in paths) > parameters.most_moves:
        return None
    day = Subproblem.of(legs, paths, [], parameters.alternatives_per_move, random)
    generation = Generation(day.master, parameters.generation, random)
    generation.converge(budget.share(parameters.root_share))
    found = dive(generation, parameters.diving, budget)
    nearest = found and day.nearest_paths(found, budget)
    return crewed_of(legs, nearest) if nearest else None
