"""A descent from the annealing's best toward the published timetable, wherever that is free."""

from collections.abc import Iterator

import numpy as np

from solver.arrays import Ints
from solver.retiming.chain import Chain
from solver.threads import Deadline


def descend(chain: Chain, deadline: Deadline) -> Ints:
    """Move the chain to fewer minutes shifted for as long as that is no worse. Gives its shifts."""
    moved = True
    while moved:
        moved = False
        for shifts in _smaller_shifts(chain):
            if deadline.passed:
                break
            if np.abs(shifts).sum() < np.abs(chain.shifts).sum():
                moved |= chain.move_to(shifts, chain.objective)
    return chain.shifts


def _smaller_shifts(chain: Chain) -> Iterator[Ints]:
    """Allowed shifts in which a common offset goes, or one group or several go back or part way."""
    domain = chain.domain
    yield domain.centred(chain.shifts)
    for group in np.flatnonzero(chain.shifts).tolist():
        yield domain.dragged(chain.shifts, group, 0)
    for shift in np.unique(chain.shifts):
        alike = np.where(chain.shifts == shift, 0, chain.shifts)
        if domain.allows(alike):
            yield alike
    for minutes in (-1, 1):
        yield np.clip(chain.shifts + minutes, domain.low, domain.high)
    for group in range(len(domain)):
        if shift := chain.shifts[group]:
            yield domain.dragged(chain.shifts, group, shift - np.sign(shift))
