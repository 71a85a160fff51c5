"""Plans the charges of one bus whose stands are given, around those that are booked.

This is lot sizing with a bounded store, whose best policy is a threshold: in each slot, charge up
to the level from which the better slots that follow can take over. So a bus lacks energy only if
no plan in these slots could help. Without taper and setup, the plan is also the cheapest.
"""

import math

import numpy as np

from solver.charging.kernels.bookings import steady_until, tick_at
from solver.charging.kernels.curve import level_after, level_before, seconds_to
from solver.charging.kernels.records import (
    AFTER_LAST_TRIP,
    AT_END,
    BEFORE_FIRST_TRIP,
    DAY,
    MAX_CHARGES,
    MAX_SLOTS,
    NIGHT,
    NONE,
    WHERE_QUIET,
    Record,
    Records,
    Supply,
)
from solver.compiled import inner

NEGLIGIBLE_KWH = 1e-4
WORTHWHILE_SECONDS = 900
"""A gap between bookings that is shorter, and under a third of the stand, is a last resort."""
_NIGHT_PREFERENCE = 10.0
"""Of equally dear slots those of the night come first, since they hold no point that a bus in
service needs. The others' preference stays below this."""


@inner
def plan_charges(
    supply: Supply,
    stand_count: int,
    kind: Record,
    bus: Record,
    charges: Records,
    shortest: int,
    noise: float,
) -> float:
    """Fills `charges`, and the bus's `charges`, `early`, `late`, `premium` and `shortage`.

    The last stand is the night. Returns what the charges cost above the lowest price, with the
    standing that they add at the ends of the day. A charge lasts `shortest` seconds where it can.
    `noise`, from 0 to 1, varies the choice between equally dear slots.
    """
    margin, cost, least_gap = 0, 0.0, WORTHWHILE_SECONDS
    for _ in range(5):
        count, passed_over = _list_slots(supply, stand_count, kind, least_gap, noise)
        cost = _charge_by_thresholds(
            supply, count, supply.stands[stand_count - 1], kind, bus, charges, shortest, margin
        )
        # Standing at the ends of the day shortens the night, which the thresholds must foresee.
        if bus.shortage == 0 or (bus.early + bus.late <= margin and not passed_over):
            break
        margin, least_gap = max(margin, (bus.early + bus.late) * 9 // 8), 0
    bus.premium = cost
    return float(cost + kind.per_standing_second * (bus.early + bus.late))


@inner
def _list_slots(
    supply: Supply, stand_count: int, kind: Record, least_gap: int, noise: float
) -> tuple[int, bool]:
    """Their number, and whether a gap between bookings was passed over as too short."""
    prices, count, passed_over = supply.prices, 0, False
    for number in range(stand_count):
        stand = supply.stands[number]
        if stand.charger == NONE:
            continue
        charger, start, booked = supply.chargers[stand.charger], stand.start, False
        least = min(least_gap, (stand.end - stand.start) // 3)
        room = MAX_SLOTS if stand.when == NIGHT else MAX_SLOTS * 3 // 4
        while start < stand.end and count < room:
            part, clock = 0, start % DAY
            while prices[part].end <= clock:
                part += 1
            end = start - clock + prices[part].end
            if part == len(prices) - 1 and prices[0].premium == prices[part].premium:
                end += prices[0].end
            latest = min(end, stand.end)
            end, kw = steady_until(supply, charger, start, latest)
            goes_on = count > 0 and supply.slots[count - 1].end == start
            if kw > 0 and (booked or end < latest) and end - start < least and not goes_on:
                passed_over = True
            elif kw > 0:
                slot = supply.slots[count]
                slot.within = start > stand.start
                slot.charger, slot.when, slot.used = stand.charger, stand.when, stand.used
                slot.start, slot.end, slot.kw, slot.premium = start, end, kw, prices[part].premium
                # Long slots come first, which makes for few charges.
                share = min(1.0, kw * (end - start - charger.setup) / 3600 / kind.full)
                slot.preference = share * (1 - noise * np.random.random())
                if stand.when == NIGHT:
                    slot.preference += _NIGHT_PREFERENCE
                count += 1
            start, booked = end, end < latest
    return count, passed_over


@inner
def _price(slot: Record, kind: Record) -> float:
    """What a kWh costs in the slot. At the ends of the day the bus stands only to charge."""
    if slot.when == BEFORE_FIRST_TRIP or slot.when == AFTER_LAST_TRIP:
        return float(slot.premium + kind.per_standing_second * 3600 / slot.kw)
    return float(slot.premium)


@inner
def _threshold(
    supply: Supply,
    number: int,
    count: int,
    used: float,
    kind: Record,
    preference: float,
    margin: int,
) -> float:
    """The level to leave a slot with, if only cheaper slots follow, or as dear and more preferred.

    `used` is the whole day's kWh. The night is taken to be `margin` seconds shorter.
    """
    own = supply.slots[number]
    price, level = _price(own, kind), kind.full
    for later in range(count - 1, number, -1):
        slot = supply.slots[later]
        other = _price(slot, kind)
        if other < price or (other == price and slot.preference >= preference):
            # Each further band may lose a second to rounding.
            seconds = slot.end - slot.start - supply.chargers[slot.charger].setup - kind.bands + 1
            if slot.when == NIGHT and own.when != NIGHT:
                seconds, margin = seconds - margin, max(0, margin - seconds)
            level = min(level + used - slot.used, kind.full)
            level, used = max(level_before(kind, slot.kw, level, seconds), kind.reserve), slot.used
    return float(min(level + used - own.used, kind.full))


@inner
def _charge_by_thresholds(
    supply: Supply,
    count: int,
    night: Record,
    kind: Record,
    bus: Record,
    charges: Records,
    shortest: int,
    margin: int,
) -> float:
    level, used, shortage, cost = kind.full, 0.0, 0.0, 0.0
    bus.charges = bus.day_charges = bus.early = bus.late = 0
    for number in range(count):
        slot = supply.slots[number]
        level, used = level - slot.used + used, slot.used
        if level < kind.reserve:
            shortage, level = shortage + kind.reserve - level, kind.reserve
        if level > kind.full - NEGLIGIBLE_KWH:
            continue
        needed = _threshold(supply, number, count, night.used, kind, slot.preference, margin)
        if level > needed - NEGLIGIBLE_KWH:
            continue
        # Once plugged in, it also takes what it would otherwise plug in again for.
        rivals = math.inf if slot.when == NIGHT else _NIGHT_PREFERENCE
        target = _threshold(supply, number, count, night.used, kind, rivals, margin)
        if slot.when == NIGHT:
            slot.start = max(slot.start, night.start + bus.late)
            slot.end = min(slot.end, night.end - bus.early)
        elif slot.when != BEFORE_FIRST_TRIP and slot.when != AFTER_LAST_TRIP:
            target = max(target, level_after(kind, slot.kw, level, shortest))
        gain = _charge(supply, number, count, kind, bus, charges, level, target)
        level, cost = level + gain, cost + gain * slot.premium
        if slot.when != NIGHT:
            bus.day_charges = bus.charges
        if gain > 0 and slot.when == BEFORE_FIRST_TRIP:
            bus.early = max(bus.early, supply.stands[0].end - charges[0].start)
        elif gain > 0 and slot.when == AFTER_LAST_TRIP:
            bus.late = charges[bus.charges - 1].end - _last_arrival(supply)
    shortage += kind.full - level + night.used - used
    bus.shortage = shortage if shortage > 10 * NEGLIGIBLE_KWH else 0.0
    return cost


@inner
def _last_arrival(supply: Supply) -> int:
    number = 0
    while supply.stands[number].when != AFTER_LAST_TRIP:
        number += 1
    return int(supply.stands[number].start)


@inner
def _charge(
    supply: Supply,
    number: int,
    count: int,
    kind: Record,
    bus: Record,
    charges: Records,
    level: float,
    target: float,
) -> float:
    """Charges towards the target, with a new charge wherever the power changes. Returns the kWh."""
    slot = supply.slots[number]
    charger = supply.chargers[slot.charger]
    goes_on = slot.within and bus.charges > 0 and charges[bus.charges - 1].end == slot.start
    setup = 0 if goes_on else charger.setup
    start, seconds = slot.start, setup + seconds_to(kind, slot.kw, level, target)
    if start + seconds < slot.end and not goes_on and slot.when != AFTER_LAST_TRIP:
        # It ends with the slot where the next may go on from it, or the charger is less busy then.
        joins = number + 1 < count and supply.slots[number + 1].start == slot.end
        first, last = tick_at(supply, charger, start), tick_at(supply, charger, slot.end - 1)
        late = last.drawn_kw < first.drawn_kw
        if slot.when == NIGHT and charger.placement != WHERE_QUIET:
            late = charger.placement == AT_END
        if slot.when == BEFORE_FIRST_TRIP or (joins and target < kind.full) or late:
            start = slot.end - seconds
    gain = 0.0
    for band in range(kind.bands):
        wanted, kw = min(kind.band_top[band], target) - level, min(slot.kw, kind.band_kw[band])
        seconds = min(math.ceil(wanted * 3600 / kw - 1e-6), slot.end - start - setup)
        if wanted > 1e-9 and seconds > 0 and bus.charges < MAX_CHARGES:
            if not (goes_on and charges[bus.charges - 1].kw == kw):
                new = charges[bus.charges]
                new.charger, new.start, new.kwh, new.kw = slot.charger, start, 0.0, kw
                bus.charges += 1
            charge, kwh = charges[bus.charges - 1], min(wanted, kw * seconds / 3600)
            charge.end, charge.kwh = start + setup + seconds, charge.kwh + kwh
            level, gain, start, setup, goes_on = level + kwh, gain + kwh, charge.end, 0, True
    return gain
