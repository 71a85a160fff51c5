"""The charging curve: a battery's level against the time at a point of a given power."""

import math

from solver.charging.kernels.records import Record
from solver.compiled import inner


@inner
def level_after(kind: Record, kw: float, level: float, seconds: float) -> float:
    """The kWh in the battery after charging for so long."""
    for band in range(kind.bands):
        top = kind.band_top[band]
        if level < top and seconds > 0:
            per_second = min(kw, kind.band_kw[band]) / 3600
            gain = min(top - level, per_second * seconds)
            level, seconds = level + gain, seconds - gain / per_second
    return level


@inner
def level_before(kind: Record, kw: float, level: float, seconds: float) -> float:
    """The least kWh from which charging for so long reaches `level`."""
    for band in range(kind.bands - 1, -1, -1):
        bottom = kind.band_top[band - 1] if band else 0.0
        if level > bottom and seconds > 0:
            per_second = min(kw, kind.band_kw[band]) / 3600
            gain = min(level - bottom, per_second * seconds)
            level, seconds = level - gain, seconds - gain / per_second
    return level


@inner
def seconds_to(kind: Record, kw: float, level: float, target: float) -> int:
    """The time from one level to another, where each band takes whole seconds."""
    seconds = 0
    for band in range(kind.bands):
        top = min(kind.band_top[band], target)
        if level < top:
            seconds += math.ceil((top - level) * 3600 / min(kw, kind.band_kw[band]) - 1e-6)
            level = top
    return seconds
