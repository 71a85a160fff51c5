"""The runs between all places as matrices, and quicker ways through other places."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import islice
from typing import Any, Self

import numpy as np
from numpy.typing import NDArray

from solver.arrays import Flags, Floats, Ints
from solver.problem.notices import MAX_EXAMPLES
from solver.problem.problem import NO_RUN, RunSource

_CELLS_IN_CACHE = 2**17


@dataclass(frozen=True)
class RunMatrix:
    """Runs by origin and destination, indexed like an array. `source` holds `RunSource` values."""

    seconds: NDArray[np.int32]
    km: Floats
    source: NDArray[np.uint8]

    def __getitem__(self, cells: Any) -> Self:
        return type(self)(self.seconds[cells], self.km[cells], self.source[cells])

    def __setitem__(self, cells: Any, runs: Self) -> None:
        self.seconds[cells], self.km[cells], self.source[cells] = runs.seconds, runs.km, runs.source

    def copy(self) -> Self:
        return type(self)(self.seconds.copy(), self.km.copy(), self.source.copy())


def first_pairs(names: Sequence[str], chosen: Flags) -> tuple[str, ...]:
    """The first chosen cells of a matrix, as examples for a notice."""
    pairs = (
        f"{origin} to {names[column]}"
        for origin, row in zip(names, chosen, strict=True)
        for column in np.flatnonzero(row).tolist()
    )
    return tuple(islice(pairs, MAX_EXAMPLES))


def take_quicker_ways(runs: RunMatrix, listed: Ints) -> None:
    """Floyd and Warshall's closure, in place. `listed` are the places with a known or routed run.

    Estimates obey the triangle inequality. So any other place, all of whose runs are estimates,
    can only shorten a way between two listed places.
    """
    if not listed.size:
        return
    cells = np.ix_(listed, listed)
    inner = runs[cells]
    for via in np.setdiff1d(np.arange(len(runs.seconds)), listed):
        _relax(inner, runs[listed, via], runs[via, listed])
    runs[cells] = inner
    for via in listed:
        _relax(runs, runs[:, via], runs[via])


def take_sure_quicker_ways(runs: RunMatrix, listed: Ints, given: Flags) -> None:
    """The closure, except that a run yields only to a way that is at least as sure.

    So a routed run yields to no estimate, and one `given` by the catalogue only to scheduled runs.
    Otherwise neither a map nor a scheduler could correct an estimate: some other terminal nearly
    always lies on the way, and the estimates to it and from it would bring the old time back.
    """
    cells = np.ix_(listed, listed)
    direct = runs[cells]
    take_quicker_ways(runs, listed)
    closed = runs[cells]
    for least_sure, kept in (
        (RunSource.MAP, direct.source == RunSource.MAP),
        (RunSource.TIMETABLE, given[cells]),
    ):
        undercut = kept & (closed.seconds < direct.seconds) & (closed.source > least_sure)
        if undercut.any():
            sure = direct.copy()
            sure.seconds[direct.source > least_sure] = NO_RUN
            take_quicker_ways(sure, np.arange(len(listed)))
            closed[undercut] = direct[undercut]
            quicker = undercut & (sure.seconds < direct.seconds)
            closed[quicker] = sure[quicker]
    runs[cells] = closed


def _relax(runs: RunMatrix, there: RunMatrix, onward: RunMatrix) -> None:
    """A way of two runs is as sure as the less sure of them."""
    count = len(runs.seconds)
    step = max(1, _CELLS_IN_CACHE // count)
    for first in range(0, count, step):
        through = there.seconds[first : first + step, None] + onward.seconds
        quicker = np.flatnonzero(through < runs.seconds[first : first + step])
        if quicker.size:
            rows, columns = np.divmod(quicker, count)
            runs[first + rows, columns] = RunMatrix(
                through[rows, columns],
                there.km[first + rows] + onward.km[columns],
                np.maximum(there.source[first + rows], onward.source[columns]),
            )
