"""Takes a cooled chain back toward the published timetable, wherever that costs nothing."""

from collections.abc import Iterator

import numpy as np

from solver.arrays import Ints
from solver.retiming.chain import Chain
from solver.search.state import Deadline


def calm(chain: Chain, deadline: Deadline) -> Ints:
    """Move the chain to fewer minutes shifted for as long as that is no worse. Gives its shifts."""
    moved = True
    while moved:
        moved = False
        for shifts in _calmer(chain):
            if deadline.passed:
                break
            if np.abs(shifts).sum() < np.abs(chain.shifts).sum():
                moved |= chain.move_to(shifts, chain.objective)
    return chain.shifts


def _calmer(chain: Chain) -> Iterator[Ints]:
    """Allowed shifts in which a common offset goes, or one group or several go back or part way."""
    freedom = chain.freedom
    yield freedom.centred(chain.shifts)
    for group in np.flatnonzero(chain.shifts).tolist():
        yield freedom.dragged(chain.shifts, group, 0)
    for shift in np.unique(chain.shifts):
        alike = np.where(chain.shifts == shift, 0, chain.shifts)
        if freedom.allows(alike):
            yield alike
    for minutes in (-1, 1):
        yield np.clip(chain.shifts + minutes, freedom.low, freedom.high)
    for group in range(len(freedom)):
        if shift := chain.shifts[group]:
            yield freedom.dragged(chain.shifts, group, shift - np.sign(shift))
