"""Quicker ways through other places."""

import numpy as np
from numpy.typing import NDArray

_CELLS_IN_CACHE = 2**17


def take_quicker_ways(
    seconds: NDArray[np.int32], km: NDArray[np.float64], listed: NDArray[np.intp]
) -> None:
    """Floyd and Warshall's closure, in place. `listed` are the places with a known run.

    Estimates obey the triangle inequality. So any other place, all of whose runs are estimates,
    can only shorten a way between two listed places.
    """
    if not listed.size:
        return
    cells = np.ix_(listed, listed)
    inner_seconds, inner_km = seconds[cells], km[cells]
    for via in np.setdiff1d(np.arange(len(seconds)), listed):
        legs = seconds[listed, via], seconds[via, listed], km[listed, via], km[via, listed]
        _relax(inner_seconds, inner_km, *legs)
    seconds[cells], km[cells] = inner_seconds, inner_km
    for via in listed:
        _relax(seconds, km, seconds[:, via], seconds[via], km[:, via], km[via])


def _relax(
    seconds: NDArray[np.int32],
    km: NDArray[np.float64],
    seconds_in: NDArray[np.int32],
    seconds_out: NDArray[np.int32],
    km_in: NDArray[np.float64],
    km_out: NDArray[np.float64],
) -> None:
    step = max(1, _CELLS_IN_CACHE // len(seconds))
    for first in range(0, len(seconds), step):
        through = seconds_in[first : first + step, None] + seconds_out
        quicker = np.flatnonzero(through < seconds[first : first + step])
        if quicker.size:
            rows, columns = np.divmod(quicker, len(seconds))
            km[first + rows, columns] = km_in[first + rows] + km_out[columns]
            seconds[first + rows, columns] = through[rows, columns]
