"""Each charger's points and power, booked by whole ticks round the clock."""

from solver.charging.kernels.records import DAY, Record, Records, Supply
from solver.compiled import inner

_LEAST_SHARE = 0.1
"""Less than this share of a point's power is not worth plugging in for."""


@inner
def book(supply: Supply, charges: Records, count: int, bus: int, sign: int) -> None:
    """Books a bus's charges with a `sign` of 1, and frees them with -1.

    Where a charge goes on from another within a tick, the first has booked that tick, and at no
    less power.
    """
    for number in range(count):
        charge, last = charges[number], charges[max(number - 1, 0)]
        charger = supply.chargers[charge.charger]
        if not charger.ticks:
            continue
        seconds, ticks, points = charger.tick_seconds, charger.ticks, charger.points
        goes_on = last.end == charge.start and last.charger == charge.charger
        first = (charge.start + (seconds - 1 if goes_on else 0)) // seconds
        position, kw, offset = first % ticks, sign * charge.kw, charger.first_tick
        point_kw, grid_kw = charger.kw, charger.grid_kw
        for _ in range(first, (charge.end + seconds - 1) // seconds):
            tick = supply.ticks[offset + position]
            tick.held += sign
            tick.drawn_kw += kw
            room = min(point_kw, grid_kw - tick.drawn_kw)
            tick.free_kw = room if tick.held < points and room >= _LEAST_SHARE * point_kw else 0.0
            tick.holder = bus
            position = position + 1 if position < ticks - 1 else 0


@inner
def tick_at(supply: Supply, charger: Record, time: int) -> Record:
    """A charger with no limit has no ticks, and gets one that is never booked."""
    if not charger.ticks:
        return supply.ticks[len(supply.ticks) - 1]
    return supply.ticks[charger.first_tick + time % DAY // charger.tick_seconds]


@inner
def steady_until(supply: Supply, charger: Record, start: int, end: int) -> tuple[int, float]:
    """The power that is free at `start`, and the time up to `end` until which it stays so."""
    if not charger.ticks:
        return end, charger.kw
    seconds, ticks, offset = charger.tick_seconds, charger.ticks, charger.first_tick
    position, until = start // seconds % ticks, start // seconds * seconds
    kw = supply.ticks[offset + position].free_kw
    while until < end and supply.ticks[offset + position].free_kw == kw:
        until += seconds
        position = position + 1 if position < ticks - 1 else 0
    return min(until, end), kw


@inner
def free_seconds(supply: Supply, charger: Record, start: int, end: int) -> float:
    """The time at full power that a stand is worth, after each setup."""
    seconds, setup = 0.0, charger.setup
    while start < end:
        until, kw = steady_until(supply, charger, start, end)
        seconds += max(0, until - start - setup) * kw / charger.kw
        start, setup = until, 0 if kw > 0 else charger.setup
    return seconds
